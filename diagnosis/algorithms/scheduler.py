"""Which check each worker runs next, for any algorithm that only asks yes or no.

The scheduler knows neither threads nor solvers, and reads time from a clock that it is given.
Workers drive it in real time, and the replay drives the same code in virtual time.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from diagnosis.algorithms.lookahead import LookAhead, QuestionAt, Visit
from diagnosis.algorithms.lookup import Entry, LookUpTable
from diagnosis.algorithms.sets import EMPTY, Set


class Walk(NamedTuple):
    """One look-ahead. `worker` planned again; it is None at a miss of the table."""

    worker: int | None
    started: float
    ended: float
    visits: list[Visit]


@dataclass
class Log:
    """What happened, kept only for a trace. `lookups` has each question's entry and hit or miss."""

    entries: list[Entry] = field(default_factory=list)
    lookups: list[tuple[Entry, bool]] = field(default_factory=list)
    walks: list[Walk] = field(default_factory=list)


class Scheduler:
    """Serves one run, and one thread at a time. For `interrupt` and `refuted`, see `Workers`."""

    def __init__(
        self,
        lookahead: type[LookAhead],
        question_at: QuestionAt,
        max_gcc: int,
        clock: Callable[[], float],
        log: Log | None = None,
        interrupt: Callable[[int], None] | None = lambda worker: None,
        refuted: Callable[[Set], bool] = lambda members: False,
    ) -> None:
        self.table = LookUpTable(clock, interrupt, log.entries if log else None)
        self.refuted = refuted
        self._lookahead = lookahead(self.table, max_gcc, question_at)
        self.runs_ahead = self._lookahead.runs_ahead
        self._clock = clock
        self._log = log
        self._question = EMPTY, EMPTY, EMPTY
        self._hit = self._plan_again = False

    def asked(self, c: Set, b: Set, rho: Set) -> None:
        """The algorithm has the outcome of its last question, and now asks this one."""
        self._question = c, b, rho
        self._lookahead.asked(c, b)
        entry = self.table.entries.get(b | c)
        if entry and entry.cancelled and entry.outcome is None:  # The look-ahead guessed wrong.
            del self.table.entries[b | c]
        self._hit = self.table.exist_cc(b | c)

    def look_ahead(self, worker: int | None = None) -> None:
        """Afterwards the table has the check of the latest question, and some that may follow."""
        self._plan_again = False
        if self._log is None:
            self._lookahead.look_ahead(*self._question, None)
            return
        visits: list[Visit] = []
        start = self._clock()
        self._lookahead.look_ahead(*self._question, visits)
        if visits:
            self._log.walks.append(Walk(worker, start, self._clock(), visits))

    def look_up(self, members: Set) -> Entry:
        """The entry that is needed. Afterwards its check has started, or is the next to start."""
        table = self.table
        entry = table.entries[members]
        if entry.worker is None:
            table.queue.remove(entry)
            table.queue.insert(0, entry)
        if self._log:
            self._log.lookups.append((entry, self._hit))
        return entry

    def take(self, worker: int) -> Entry | None:
        """The check that an idle worker should start now."""
        latest = next(reversed(self.table.running.values()), None)
        if latest and not latest.cancelled and self.refuted(latest.members):
            return None  # Its answer is moments away; racing ahead would keep it from the GIL.
        if self._plan_again:
            self.look_ahead(worker)
        if not self.table.queue:
            return None
        entry = self.table.running[worker] = self.table.queue.pop(0)
        entry.worker, entry.started = worker, self._clock()
        return entry

    def finish(self, worker: int, outcome: bool | None, error: str = "") -> None:
        """The worker's check has ended. It has no `outcome` if interrupted, or with an `error`."""
        entry = self.table.running.pop(worker)
        entry.ended, entry.outcome, entry.error = self._clock(), outcome, error
        if outcome is not None:
            self._plan_again |= self._lookahead.answered(entry)
        elif not (entry.cancelled or error):
            raise RuntimeError("the solver gave no answer")

    def waiting(self) -> int:
        return len(self.table.queue)

    def working(self) -> bool:
        return any(not entry.cancelled for entry in self.table.running.values())

    def close(self) -> None:
        self._plan_again = False
        self.table.cancel(lambda entry: True)
