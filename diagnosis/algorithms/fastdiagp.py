"""FastDiagP: Algorithm 3 of the paper, the Consistent function that FD (fastdiag.py) calls.

    Consistent(C, B, ρ):
        if ¬ExistCC(B ∪ C): LookAhead(C, B, {ρ})
        return LookUp(B ∪ C)

It knows nothing of what a check is. `Workers` run the checks: SAT solvers in threads
(solving/threads.py), or any function on any executor (executor_workers.py).
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from time import perf_counter
from typing import Any, Protocol

from diagnosis.algorithms.fastdiag import Consistent
from diagnosis.algorithms.lookup import Entry
from diagnosis.algorithms.scheduler import LOOKAHEADS, Log, Scheduler, Walk
from diagnosis.algorithms.sets import Set

__all__ = ["LOOKAHEADS", "Log", "Scheduler", "Walk", "Workers", "fastdiagp"]


class Workers(Protocol):
    """Take checks from a scheduler, and give it their outcomes, each time holding `lock`."""

    @property
    def lock(self) -> AbstractContextManager[Any]: ...

    @property
    def interrupt(self) -> Callable[[int], None] | None:
        """Ends a worker's check early. None if a check, once started, runs to its end."""

    def refuted(self, members: Set) -> bool:
        """Whether a check of these members will end at once, as inconsistent."""

    def serving(self, scheduler: Scheduler) -> AbstractContextManager[None]:
        """Work for the scheduler inside this context. Afterwards no further check starts."""

    def outcome(self, entry: Entry) -> bool:
        """Wait for the entry's check. Raises WorkerError if it failed, or StoppedError."""


@contextmanager
def fastdiagp(
    workers: Workers, lookahead: str, max_gcc: int, log: Log | None = None
) -> Iterator[Consistent]:
    """Consistent for one run of FastDiag, which must ask its questions in FD's order."""
    scheduler = Scheduler(lookahead, max_gcc, perf_counter, log, workers.interrupt, workers.refuted)
    table = scheduler.table

    def consistent(c: Set, b: Set, rho: Set) -> bool:
        with workers.lock:
            scheduler.asked(c, b, rho)
            if not table.exist_cc(b | c):
                scheduler.look_ahead()
            entry = scheduler.look_up(b | c)
        return workers.outcome(entry)

    with workers.serving(scheduler):
        yield consistent
