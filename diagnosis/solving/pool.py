"""Warm solvers of one kind for one formula, lent to one thread at a time."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Generic, TypeVar

from diagnosis.solving.solver import BaseSolver
from diagnosis.solving.stop import POLL_SECONDS, Stop

S = TypeVar("S", bound=BaseSolver)

# Every use of temporary clauses leaves a dead variable behind; then the solver is replaced.
_RETIRED_LIMIT = 2_000
# Nobody waits for solvers that have been out for longer than this: more are built instead, up to
# `_MOST_BORROWERS`.
_PATIENCE_SECONDS = 0.5
_MOST_BORROWERS = 64


class Pool(Generic[S]):
    """`capacity` solvers serve all the short work, which bounds memory."""

    def __init__(self, build: Callable[[], S], capacity: int) -> None:
        self.lent = 0
        self._build = build
        self._capacity = capacity
        self._kept = capacity
        self.idle: list[S] = []
        self._loans: dict[object, tuple[float, int]] = {}  # since when, and how many
        self._changed = threading.Condition(threading.Lock())

    @contextmanager
    def borrow(self, count: int, stop: Stop) -> Iterator[list[S]]:
        """Solvers for the caller alone."""
        loan = object()
        with self._changed:
            while self.lent and not self._has_room(count):
                stop.check()
                self._changed.wait(POLL_SECONDS)
            self.lent += count
            self._loans[loan] = perf_counter(), count
            self._kept = self._kept and max(self._kept, count)
            solvers, self.idle = self.idle[:count], self.idle[count:]
        try:
            while len(solvers) < count:
                stop.check()
                solvers.append(self._build())
                self._loans[loan] = perf_counter(), count
            yield solvers
        finally:
            with self._changed:
                self.lent -= count
                del self._loans[loan]
                self._take_back(solvers)
                self._changed.notify_all()

    def _has_room(self, count: int) -> bool:
        recently = perf_counter() - _PATIENCE_SECONDS
        short = sum(size for since, size in self._loans.values() if since > recently)
        return len(self._loans) < _MOST_BORROWERS and (not short or short + count <= self._capacity)

    def _take_back(self, solvers: list[S]) -> None:
        for solver in reversed(solvers):
            if solver.broken or solver.retired > _RETIRED_LIMIT:
                solver.close()
            else:
                self.idle.insert(0, solver)
        while len(self.idle) > self._kept:
            self.idle.pop().close()

    def close(self) -> None:
        """Free the idle solvers now, and the lent ones when they come back."""
        with self._changed:
            self._kept = 0
            self._take_back([])
