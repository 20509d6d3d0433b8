"""The LookUp table, and what a look-ahead strategy is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

from diagnosis.algorithms.sets import Set

# What a look-ahead call did: ran AddCC, found its check in the table, or had no budget left.
Effect: TypeAlias = Literal["new", "known", "cut"]


@dataclass(slots=True, eq=False)
class Entry:
    """One check of B ∪ C. `outcome` is None until a worker has the answer."""

    members: Set
    queued: float
    worker: int | None = None
    started: float | None = None
    ended: float | None = None
    outcome: bool | None = None
    cancelled: bool = False


# One look-ahead call: the position of its parent call (-1 for none), the parent's assumed
# outcome, the case of Algorithm 4, C, B, φ, the effect, and the check's entry.
Visit: TypeAlias = tuple[int, bool | None, str, Set, Set, tuple[Set, ...], Effect, Entry | None]


class LookUpTable:
    def __init__(self, clock: Callable[[], float], interrupt: Callable[[int], None]) -> None:
        self.entries: dict[Set, Entry] = {}
        self.queue: list[Entry] = []
        self.running: dict[int, Entry] = {}
        self.history: list[Entry] | None = None
        self.clock = clock
        self._interrupt = interrupt

    def exist_cc(self, members: Set) -> bool:
        return members in self.entries

    def add_cc(self, members: Set) -> Entry:
        entry = self.entries[members] = Entry(members, self.clock())
        self.queue.append(entry)
        if self.history is not None:
            self.history.append(entry)
        return entry

    def cancel(self, needless: Callable[[Entry], bool]) -> list[Entry]:
        """Take needless checks out of the queue, interrupt the running ones, and list both."""
        unanswered = (*self.queue, *self.running.values())
        cancelled = [entry for entry in unanswered if not entry.cancelled and needless(entry)]
        for entry in cancelled:
            entry.cancelled = True
            if entry.worker is None:
                entry.ended = self.clock()
            else:
                self._interrupt(entry.worker)
        if cancelled:
            self.queue = [entry for entry in self.queue if not entry.cancelled]
        return cancelled


class Strategy(Protocol):
    """Fills the table. Where `visits` is a list, each call of the look-ahead is added to it."""

    runs_ahead: bool  # Whether it finds FD's next questions without hearing from FD.

    def asked(self, c: Set, b: Set) -> None:
        """FD asks for B ∪ C."""

    def answered(self, entry: Entry) -> bool:
        """A check has its outcome. Return whether to look ahead again."""

    def look_ahead(self, c: Set, b: Set, rho: Set, visits: list[Visit] | None) -> None:
        """Add checks. C, B and ρ are those of FD's latest question."""
