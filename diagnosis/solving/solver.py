"""One incremental MiniSat behind a small interface. A solver serves one thread at a time."""

import struct
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from time import perf_counter
from typing import Any, Self

from pysat.solvers import Minisat22

from diagnosis.errors import FastDiagPError, WorkerError
from diagnosis.solving.background import Background
from diagnosis.solving.stop import POLL_SECONDS, Stop
from diagnosis.solving.turns import TURNS, Claim

# A check that takes longer is a hard one, and goes on in turns.
_EASY_SECONDS = 0.25
# A search first runs within a budget, which nearly all checks meet. Only one that goes on needs a
# thread to watch its time. PySAT parses a budget as a C long into a 64-bit variable, so where a
# long has 32 bits, as on Windows, the upper half is whatever was on the stack, and none is used.
_HAS_BUDGETS = struct.calcsize("l") == 8
_UNWATCHED_CONFLICTS = 1_000
_UNWATCHED_PROPAGATIONS = 1_000_000
# Giving up the GIL for a short check costs a busy server more than the check does.
_CONFLICTS_WITH_GIL = 200
_SOLUTIONS_UNTIL_TIDY = 32


class BaseSolver:
    """What both kinds of solver do. Every search can be interrupted, and none outlasts its Stop."""

    _backend: Any

    def __init__(self, clauses: Iterable[Sequence[int]], variables: int) -> None:
        self._sat = self._backend(bootstrap_with=clauses)
        self._sat.add_clause((variables + 1, -variables - 1))  # declares the unused variables too
        self._variables = variables
        self.retired = 0
        self.broken = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._sat.delete()

    def solution(self) -> list[int]:
        """After a consistent check: the true literal of variable v, at index v - 1."""
        solution: list[int] = self._sat.get_model()
        return solution

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        """Add clauses for good, so not to a borrowed solver. They may bring new variables, unless
        `temporary` is used too."""
        self._sat.append_formula(clauses)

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

    def prefer(self, literals: Sequence[int]) -> None:
        """Try these values first in the next check."""
        self._sat.set_phases(literals)

    def prefer_nothing_selected(self) -> None:
        """Go back to the values with which checks on feature models are fastest."""
        self.prefer(range(-self._variables, 0))

    def start_afresh(self) -> None:
        """Forget where the last search went. MiniSat goes back there, even in an easy check that
        could avoid the part of the model that it was stuck in."""
        self._sat.set_activities({})
        self.prefer_nothing_selected()

    def _search(self, assumptions: Sequence[int], over: Callable[[], bool]) -> bool | None:
        """Solve without the GIL. None means that it was interrupted, or that `over()` came true."""
        outcome = self._search_within(_UNWATCHED_CONFLICTS, assumptions, gil=False)
        if outcome is not None or over():
            return outcome
        ended = threading.Event()

        def watch() -> bool:
            try:
                while not (ended.wait(POLL_SECONDS) or over()):
                    pass
            finally:
                if late := not ended.is_set():
                    self._sat.interrupt()
            return late

        with Background("watchdog", watch, ended.set) as watchdog:
            watched: bool | None = self._sat.solve_limited(assumptions, True)
        if watchdog.result():
            self._sat.clear_interrupt()
        return watched

    def _search_within(
        self, conflicts: int, assumptions: Sequence[int], *, gil: bool
    ) -> bool | None:
        if not _HAS_BUDGETS:
            return None
        self._sat.conf_budget(conflicts)
        self._sat.prop_budget(_UNWATCHED_PROPAGATIONS + self._variables)
        outcome: bool | None = self._sat.solve_limited(assumptions, not gil)
        self._sat.conf_budget(-1)  # This lifts both budgets.
        return outcome

    def _failure(self, error: Exception) -> WorkerError:
        self.broken = True
        return WorkerError(f"the solver failed during a check: {error!r}")


class Solver(BaseSolver):
    """Checks sets of assumptions."""

    _backend = Minisat22

    def __init__(self, clauses: Iterable[Sequence[int]], variables: int) -> None:
        super().__init__(clauses, variables)
        self._solutions = 0
        self._interrupted = False

    def solve(self, assumptions: Sequence[int], stop: Stop) -> bool:
        """Whether the assumptions are consistent. Raises StoppedError when `stop` says so."""
        stop.check()
        try:
            # With the GIL, PySAT would answer Ctrl-C by jumping out of the main thread's solver.
            main = threading.current_thread() is threading.main_thread()
            outcome = None if main else self._solve_with_gil(assumptions)
            if outcome is None:
                outcome = self._solve(assumptions, stop.reason, main)
            if outcome is None:
                stop.check()
                raise RuntimeError("no answer")
            return outcome
        except FastDiagPError:
            raise
        except Exception as error:
            raise self._failure(error) from error

    def solve_interruptibly(self, assumptions: Sequence[int]) -> bool | None:
        """Solve without the GIL. None means that another thread called `interrupt`."""
        return self._solve(assumptions, bool, False)

    def _solve_with_gil(self, assumptions: Sequence[int]) -> bool | None:
        outcome = self._search_within(_CONFLICTS_WITH_GIL, assumptions, gil=True)
        self._solutions += outcome is True
        return outcome

    def _solve(
        self, assumptions: Sequence[int], stopped: Callable[[], object], main: bool
    ) -> bool | None:
        if self._interrupted:
            return None
        start = perf_counter()
        hard = start + _EASY_SECONDS

        def ended() -> bool:
            return self._interrupted or bool(stopped())

        outcome = self._search(assumptions, lambda: perf_counter() > hard or ended())
        if outcome is None and perf_counter() > start + POLL_SECONDS:
            self.start_afresh()
        if outcome is None and not ended():
            go_on = self._solve_aside if main else self._solve_in_turns
            outcome = go_on(assumptions, ended)
            self.start_afresh()
        self._solutions += outcome is True
        return outcome

    def _solve_in_turns(self, assumptions: Sequence[int], ended: Callable[[], bool]) -> bool | None:
        claim, outcome = Claim(_EASY_SECONDS), None
        while outcome is None and not ended():
            with TURNS.take(claim, ended) as over:
                outcome = None if ended() else self._search(assumptions, over)
        return outcome

    def _solve_aside(self, assumptions: Sequence[int], ended: Callable[[], bool]) -> bool | None:
        """In another thread, as Python sees Ctrl-C only when its main thread is out of C."""
        work = partial(self._solve_in_turns, assumptions, ended)
        try:
            with Background("solver", work, self.interrupt) as check:
                return check.result()
        finally:
            self.resume()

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
        self._interrupted = True
        self._sat.interrupt()

    def resume(self) -> None:
        self._interrupted = False
        self._sat.clear_interrupt()

    def core(self) -> list[int]:
        """After an inconsistent check: assumptions that are enough to make it so."""
        return self._sat.get_core() or []
