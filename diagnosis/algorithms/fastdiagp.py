"""FastDiagP's Consistent function (Algorithm 3), and the scheduling of its checks.

The scheduler knows neither threads nor solvers, and reads time from a clock that it is given.
The worker crew drives it in real time, and the replay drives the same code in virtual time.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

from diagnosis.algorithms.best_first import BestFirstLookAhead
from diagnosis.algorithms.lookup import Entry, LookUpTable, Strategy, Visit
from diagnosis.algorithms.paper_lookahead import PaperLookAhead
from diagnosis.algorithms.sets import EMPTY, Set

LOOKAHEADS: dict[str, Callable[[LookUpTable, int], Strategy]] = {
    "best-first": BestFirstLookAhead,
    "paper": PaperLookAhead,
}

# One look-ahead: the worker that ran it (None at a table miss), start, end, and its calls.
Walk: TypeAlias = tuple[int | None, float, float, list[Visit]]


@dataclass
class Log:
    """What happened, kept only for a trace. `lookups` has each question's entry and hit or miss."""

    entries: list[Entry] = field(default_factory=list)
    lookups: list[tuple[Entry, bool]] = field(default_factory=list)
    walks: list[Walk] = field(default_factory=list)


class Scheduler:
    def __init__(
        self, lookahead: str, max_gcc: int, clock: Callable[[], float], log: Log | None = None
    ) -> None:
        self.interrupt: Callable[[int], None] = lambda worker: None
        self.refuted: Callable[[Set], bool] = lambda members: False
        self.table = LookUpTable(clock, lambda worker: self.interrupt(worker))
        self.table.history = log.entries if log else None
        self._strategy = LOOKAHEADS[lookahead](self.table, max_gcc)
        self.runs_ahead = self._strategy.runs_ahead
        self._clock = clock
        self._log = log
        self._question = EMPTY, EMPTY, EMPTY
        self._plan_again = False

    def ask(self, c: Set, b: Set, rho: Set) -> Entry:
        """Algorithm 3. The caller completes LookUp by waiting for the entry's outcome."""
        table = self.table
        self._question = c, b, rho
        self._strategy.asked(c, b)
        hit = table.exist_cc(b | c)
        if not hit:
            self._look_ahead(None)
        entry = table.entries[b | c]
        if entry.cancelled and entry.outcome is None:
            raise RuntimeError("a check that FD needs was cancelled")
        if entry.worker is None:
            table.queue.remove(entry)
            table.queue.insert(0, entry)
        if self._log:
            self._log.lookups.append((entry, hit))
        return entry

    def take(self, worker: int) -> Entry | None:
        """The check that an idle worker should start now."""
        latest = next(reversed(self.table.running.values()), None)
        if latest and not latest.cancelled and self.refuted(latest.members):
            return None  # Its answer is moments away; racing ahead would keep it from the GIL.
        if self._plan_again:
            self._look_ahead(worker)
        if not self.table.queue:
            return None
        entry = self.table.running[worker] = self.table.queue.pop(0)
        entry.worker, entry.started = worker, self._clock()
        return entry

    def finish(self, worker: int, outcome: bool | None) -> None:
        """The worker's check has ended; `outcome` is None if it was interrupted."""
        entry = self.table.running.pop(worker)
        entry.ended, entry.outcome = self._clock(), outcome
        if outcome is not None:
            self._plan_again |= self._strategy.answered(entry)
        elif not entry.cancelled:
            raise RuntimeError("the solver gave no answer")

    def waiting(self) -> int:
        return len(self.table.queue)

    def working(self) -> bool:
        return any(not entry.cancelled for entry in self.table.running.values())

    def close(self) -> None:
        self._plan_again = False
        self.table.cancel(lambda entry: True)

    def _look_ahead(self, worker: int | None) -> None:
        self._plan_again = False
        if self._log is None:
            self._strategy.look_ahead(*self._question, None)
            return
        visits: list[Visit] = []
        start = self._clock()
        self._strategy.look_ahead(*self._question, visits)
        if visits:
            self._log.walks.append((worker, start, self._clock(), visits))
