"""`Crew`, the first release's interface to `SolverThreads`."""

from collections.abc import Callable, Sequence
from typing import Any, Self

from diagnosis.solving.solver import Solver
from diagnosis.solving.stop import Stop
from diagnosis.solving.threads import Check as Job
from diagnosis.solving.threads import Schedule as Agenda
from diagnosis.solving.threads import SolverThreads, start_on_own_core

__all__ = ["Agenda", "Crew", "Job", "start_on_own_core"]


class Crew:
    def __init__(
        self,
        solvers: Sequence[Solver],
        agenda: Any,
        check: Callable[[Solver, int], bool | None],
        stop: Stop,
    ) -> None:
        self._threads = SolverThreads(solvers, check, stop)
        self._agenda = agenda
        agenda.interrupt = self._threads.interrupt
        self._serving = self._threads.serving(agenda)
        self._serving.__enter__()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._serving.__exit__(None, None, None)

    def consistent(self, c: int, b: int, rho: int) -> bool:
        with self._threads.lock:
            job = self._agenda.ask(c, b, rho)
        return self._threads.outcome(job)
