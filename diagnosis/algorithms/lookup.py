"""The paper's LookUp table: every check that a look-ahead has added, and its outcome once known."""

from collections.abc import Callable
from dataclasses import dataclass

from diagnosis.algorithms.sets import Set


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
