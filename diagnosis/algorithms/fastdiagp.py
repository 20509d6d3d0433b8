"""FastDiagP: FastDiag whose checks go through Algorithm 3 of the paper, so that workers can run
the checks that may come next.

It is from Le et al., "FastDiagP: An Algorithm for Parallelized Direct Diagnosis", AAAI 2023.
Algorithm 3 knows neither who asks nor what a check is, so `speculating` serves every algorithm that
only asks yes or no, on any kind of `Workers`.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import Any, Protocol

from diagnosis.algorithms.algorithm import Consistent, Listing
from diagnosis.algorithms.fastdiag import FASTDIAG
from diagnosis.algorithms.lookup import Entry
from diagnosis.algorithms.scheduler import Scheduler
from diagnosis.algorithms.sets import Set


class Workers(Protocol):
    """They take checks from a scheduler and give it the outcomes, each time holding `lock`."""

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
def speculating(scheduler: Scheduler, workers: Workers) -> Iterator[Consistent]:
    """Algorithm 3, for the length of one run."""

    def consistent(c: Set, b: Set, rho: Set) -> bool:
        with workers.lock:
            scheduler.asked(c, b, rho)
            if not scheduler.table.exist_cc(b | c):
                scheduler.look_ahead()
            entry = scheduler.look_up(b | c)
        return workers.outcome(entry)

    with workers.serving(scheduler):
        yield consistent


_ALGORITHM_3 = """
if ¬ExistCC(B ∪ C) then | if the table has no check of B ∪ C
  LookAhead(C, B, {ρ}) | look ahead, starting with this check
end if
return LookUp(B ∪ C) | return its answer, waiting for it if need be
"""
CONSISTENT = Listing("3", "Consistent", "Algorithm 3", "Consistent(C, B, ρ): Boolean", _ALGORITHM_3)

FASTDIAGP = replace(
    FASTDIAG,
    name="fastdiagp",
    title="FastDiagP",
    about="Halves the list, and checks ahead on other cores",
    takes_workers=True,
    sequential=FASTDIAG.name,
)
