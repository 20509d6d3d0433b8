"""The bookkeeping of one run: its checks, its time, the best set so far, and its trace."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from time import perf_counter
from typing import TypeVar

from diagnosis.algorithms import sets
from diagnosis.algorithms.core_guided import FindCore, core_guided
from diagnosis.algorithms.fastdiag import Consistent, FastDiag
from diagnosis.algorithms.fastdiagp import Workers, fastdiagp
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.api.results import Result
from diagnosis.model import Requirement
from diagnosis.tracing import Trace
from diagnosis.tracing.recorder import Recorder

T = TypeVar("T")


class Run:
    """Each `by_…` method returns the positions of the preferred diagnosis among `size` items.

    If it raises StoppedError instead, `best` is the best set that it found consistent.
    """

    def __init__(self, size: int, algorithm: str, lookahead: str, *, trace: bool) -> None:
        self.algorithm = algorithm
        self.workers = self.max_gcc = 1
        self.best = EMPTY
        self._everything = sets.everything(size)
        self._lookahead = lookahead
        self._recorder = Recorder(perf_counter) if trace else None
        self._parallel = False
        self._checks = 0
        self._start = self._seconds = 0.0

    def by_fastdiag(self, check: Consistent) -> Sequence[int]:
        with self._timed():
            return self._halve(check)

    def by_fastdiagp(self, workers: Workers) -> Sequence[int]:
        self._parallel = True
        log = self._recorder.log if self._recorder else None
        with self._timed(), fastdiagp(workers, self._lookahead, self.max_gcc, log) as consistent:
            return self._halve(consistent)

    def by_cores(self, find_core: FindCore) -> Sequence[int]:
        find = self._recorder.timed(find_core) if self._recorder else find_core

        def counted(members: Set) -> Set | None:
            core = find(members)
            self._answered(members, core is None)
            return core

        with self._timed():
            diagnosis = self._everything and core_guided(self._everything, counted)
        return sets.positions(diagnosis or EMPTY)

    def by_one_solve(self, solve: Callable[[], Sequence[int]]) -> Sequence[int]:
        """In a trace, the solve is one consistent check of what it keeps."""
        with self._timed():
            positions = self._recorder.timed(solve)() if self._recorder else solve()
        self._answered(self._everything & ~sets.of(positions) if self._recorder else EMPTY, True)
        return positions

    def _halve(self, check: Consistent) -> Sequence[int]:
        check = self._recorder.timed(check) if self._recorder else check

        def counted(c: Set, b: Set, rho: Set) -> bool:
            outcome = check(c, b, rho)
            self._answered(b | c, outcome)
            return outcome

        return sets.positions(FastDiag(counted).diagnose(self._everything))

    def _answered(self, members: Set, outcome: bool) -> None:
        self._checks += 1
        if outcome:
            self.best = members
        if self._recorder and not self._parallel:
            self._recorder.solved_inline(members, outcome)

    @contextmanager
    def _timed(self) -> Iterator[None]:
        self._start = self._start or perf_counter()
        try:
            yield
        finally:
            self._seconds = perf_counter() - self._start

    def result(
        self,
        positions: Sequence[int],
        diagnosis: Sequence[T],
        stopped: str,
        source: str,
        requirements: Callable[[], Sequence[Requirement]],
        not_enforced: tuple[str, ...] = (),
    ) -> Result[T]:
        """`source` and `requirements` name the model and all the items in a trace."""
        assemble = None
        if self._recorder:
            blank = Trace(
                source,
                tuple(requirements()),
                self.algorithm,
                self._lookahead,
                self.workers,
                self.max_gcc,
                self._parallel,
                self._seconds,
                diagnosis=sets.of(positions),
                stopped=stopped,
                not_enforced=not_enforced,
            )
            assemble = partial(self._recorder.complete, blank, self._start)
        return Result(
            None if positions and not self._checks else not positions,
            tuple(diagnosis),
            self._checks,
            self._seconds,
            tuple(positions),
            self.workers,
            self.max_gcc,
            stopped if positions else "",
            not_enforced,
            assemble,
            self.algorithm,
        )
