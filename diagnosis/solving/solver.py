"""One incremental MiniSat behind a small interface. A solver serves one thread at a time."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Self

from pysat.solvers import Minisat22

from diagnosis.errors import FastDiagPError, WorkerError
from diagnosis.solving.stop import POLL_SECONDS, Stop

# Nearly all checks on feature models end within this many conflicts, and so need no watching.
_EASY_CONFLICTS = 500
_SOLUTIONS_UNTIL_TIDY = 32
_MAIN_THREAD = threading.main_thread().ident


class Solver:
    def __init__(self, clauses: Iterable[Sequence[int]], variables: int) -> None:
        self._sat = Minisat22(bootstrap_with=clauses)
        self._sat.add_clause((variables + 1, -variables - 1))  # declares the unused variables too
        self._variables = variables
        self.retired = 0
        self.broken = False
        self._solutions = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._sat.delete()

    def solve(self, assumptions: Sequence[int], stop: Stop) -> bool:
        """Whether the assumptions are consistent. Raises StoppedError when `stop` says so."""
        stop.check()
        try:
            self._sat.conf_budget(_EASY_CONFLICTS)
            # Giving up the GIL for a short check costs a busy server more than the check does.
            # The main thread must, or PySAT would answer Ctrl-C by jumping out of the solver.
            outcome = self._sat.solve_limited(assumptions, threading.get_ident() == _MAIN_THREAD)
            self._solutions += outcome is True
            return self._solve_watched(assumptions, stop) if outcome is None else bool(outcome)
        except FastDiagPError:
            raise
        except Exception as error:
            self.broken = True
            raise WorkerError(f"the solver failed during a check: {error!r}") from error

    def _solve_watched(self, assumptions: Sequence[int], stop: Stop) -> bool:
        with ThreadPoolExecutor(1, "fastdiagp-check") as helper:
            future = helper.submit(self.solve_interruptibly, assumptions)
            try:
                while not wait([future], POLL_SECONDS).done:
                    stop.check()
            finally:
                self.interrupt()
                wait([future])
                self.resume()
        outcome = future.result()
        if outcome is None:
            raise RuntimeError("no answer")
        return outcome

    def solve_interruptibly(self, assumptions: Sequence[int]) -> bool | None:
        """Solve without the GIL. None means that another thread called `interrupt`."""
        self._sat.conf_budget(-1)
        outcome: bool | None = self._sat.solve_limited(assumptions, True)
        self._solutions += outcome is True
        return outcome

    def tidy(self, solution: Sequence[int]) -> None:
        """Go back to the model's order of variables and to a solution, every so often.

        A consistent check visits every variable, and is quickest when it walks through memory in
        order and meets no conflict. Tidying costs about half of one such check.
        """
        if self._solutions >= _SOLUTIONS_UNTIL_TIDY:
            self._solutions = 0
            self._sat.set_activities({})
            self.prefer(solution)

    def interrupt(self) -> None:
        """End the current check, and every later one until `resume`. Any thread may call this."""
        self._sat.interrupt()

    def resume(self) -> None:
        self._sat.clear_interrupt()

    def core(self) -> list[int]:
        """After an inconsistent check: assumptions that are enough to make it so."""
        return self._sat.get_core() or []

    def solution(self) -> list[int]:
        """After a consistent check: the true literal of variable v, at index v - 1."""
        solution: list[int] = self._sat.get_model()
        return solution

    def prefer(self, literals: Sequence[int]) -> None:
        """Try these values first in the next check."""
        self._sat.set_phases(literals)

    def prefer_nothing_selected(self) -> None:
        """Go back to the values with which checks on feature models are fastest."""
        self.prefer(range(-self._variables, 0))

    @contextmanager
    def temporary(self, clauses: Iterable[Sequence[int]]) -> Iterator[int]:
        """Add clauses that bind only checks which assume the literal that this yields."""
        self.retired += 1
        switch = self._variables + 1 + self.retired
        self._sat.add_clause((switch, -switch))
        for clause in clauses:
            self._sat.add_clause((*clause, -switch))
        try:
            yield switch
        finally:
            self._sat.add_clause((-switch,))
