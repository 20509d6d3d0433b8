"""The LookUp table, and what a look-ahead strategy is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol, TypeAlias

from diagnosis.algorithms.sets import Set

# What a look-ahead call did: ran AddCC, found its check in the table, or had no budget left.
Effect: TypeAlias = Literal["new", "known", "cut"]


@dataclass(slots=True, eq=False)
class Entry:
    """One check of B ∪ C. `outcome` is None until a worker has it, and stays so on an `error`."""

    members: Set
    queued: float
    worker: int | None = None
    started: float | None = None
    ended: float | None = None
    outcome: bool | None = None
    cancelled: bool = False
    error: str = ""


class Visit(NamedTuple):
    """One look-ahead call. `parent` is the position of its caller, or -1, whose outcome it has
    `assumed`. `case` is that of Algorithm 4."""

    parent: int
    assumed: bool | None
    case: str
    c: Set
    b: Set
    phi: tuple[Set, ...]
    effect: Effect
    entry: Entry | None


class LookUpTable:
    """Without `interrupt`, a check that has started is never cancelled. `history` gets every
    entry that is added."""

    def __init__(
        self,
        clock: Callable[[], float],
        interrupt: Callable[[int], None] | None,
        history: list[Entry] | None = None,
    ) -> None:
        self.entries: dict[Set, Entry] = {}
        self.queue: list[Entry] = []
        self.running: dict[int, Entry] = {}
        self.history = history
        self.clock = clock
        self.interrupt = interrupt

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
        unanswered = [*self.queue, *self.running.values()] if self.interrupt else self.queue
        cancelled = [entry for entry in unanswered if not entry.cancelled and needless(entry)]
        for entry in cancelled:
            entry.cancelled = True
            if entry.worker is None:
                entry.ended = self.clock()
            elif self.interrupt:
                self.interrupt(entry.worker)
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
