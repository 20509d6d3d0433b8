"""Keeps a model's solvers warm, lends them out, and frees them with the model."""

import os
import threading
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from time import perf_counter

from diagnosis.model import FeatureModel
from diagnosis.model.cnf import Cnf
from diagnosis.solving.ordered_solver import OrderedSolver
from diagnosis.solving.pool import Pool
from diagnosis.solving.solver import Solver
from diagnosis.solving.stop import Stop


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Probe:
    """One valid product (None if there is none), and the time of a consistent check."""

    solution: list[int] | None
    seconds: float


class Engine:
    """Holds no reference to its model, so that the model can be collected."""

    def __init__(self, cnf: Cnf, *, sort: bool = True) -> None:
        self.cnf = cnf
        self.clauses = list(cnf.clauses)
        if sort:  # Checks are quicker if clauses on neighbouring variables lie together in memory.
            self.clauses.sort(key=lambda clause: min(map(abs, clause or (0,))))
        capacity = max(2, min(8, available_cores()))
        self._solvers = Pool(partial(Solver, self.clauses, cnf.variables), capacity)
        self.ordered = Pool(partial(OrderedSolver, self.clauses, cnf.variables), capacity)
        self._probe: Probe | None = None

    @property
    def lent(self) -> int:
        return self._solvers.lent + self.ordered.lent

    def probe(self, stop: Stop) -> Probe:
        if self._probe is None:
            with self.borrow(1, stop) as (solver,):
                times: list[float] = []
                while len(times) < 4 and sum(times) < 0.1:
                    start = perf_counter()
                    consistent = solver.solve((), stop)
                    times.append(perf_counter() - start)
                self._probe = Probe(solver.solution() if consistent else None, min(times))
        return self._probe

    @contextmanager
    def borrow(self, count: int, stop: Stop) -> Iterator[list[Solver]]:
        """Solvers for the caller alone."""
        with self._solvers.borrow(count, stop) as solvers:
            if self._probe and self._probe.solution:
                for solver in solvers:
                    solver.tidy(self._probe.solution)
            yield solvers

    def add(self, clause: Sequence[int]) -> None:
        """Add a clause for good, so only to an engine of one's own, with no solver lent."""
        self.clauses.append(tuple(clause))
        self._probe = None
        for solver in (*self._solvers.idle, *self.ordered.idle):
            solver.add([clause])

    def close(self) -> None:
        """Free the idle solvers now, and the lent ones when they come back."""
        self._solvers.close()
        self.ordered.close()


# A collected model drops its engine, and PySAT frees a solver with its last reference.
_engines: weakref.WeakKeyDictionary[FeatureModel, Engine] = weakref.WeakKeyDictionary()
_registry = threading.Lock()


def engine_of(model: FeatureModel) -> Engine:
    engine = _engines.get(model)
    if engine is None:
        # A model with bounds lives only until a slider moves, so sorting would not pay.
        created = Engine(model.cnf, sort=model.plain is model)
        with _registry:
            engine = _engines.setdefault(model, created)
    return engine


def release(model: FeatureModel) -> None:
    """Free the model's solvers without waiting for it to be collected. It stays usable."""
    for bounded in model.forget_bounds():
        release(bounded)
    with _registry:
        engine = _engines.pop(model, None)
    if engine:
        engine.close()
