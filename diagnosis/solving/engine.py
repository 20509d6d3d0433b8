"""Keeps a model's solvers warm, lends them out, and frees them with the model."""

import os
import threading
import weakref
from dataclasses import dataclass
from time import perf_counter

from diagnosis.model import FeatureModel
from diagnosis.model.cnf import Cnf
from diagnosis.solving.solver import Solver
from diagnosis.solving.stop import POLL_SECONDS, Stop

# Every use of temporary clauses leaves a dead variable behind; then the solver is replaced.
_RETIRED_LIMIT = 2_000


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

    def __init__(self, cnf: Cnf) -> None:
        self.cnf = cnf
        # Clauses on neighbouring variables lie together in memory, which makes checks quicker.
        self._clauses = sorted(cnf.clauses, key=lambda clause: min(map(abs, clause), default=0))
        self.lent = 0
        self._idle: list[Solver] = []
        self._capacity = max(2, min(8, available_cores()))
        self._changed = threading.Condition(threading.Lock())
        self._probe: Probe | None = None
        self._closed = False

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

    def borrow(self, count: int, stop: Stop) -> "Loan":
        """Solvers for the caller alone. Waits while too many are out, which bounds memory."""
        with self._changed:
            while self.lent and self.lent + count > self._capacity:
                stop.check()
                self._changed.wait(POLL_SECONDS)
            self.lent += count
            loan = Loan(self, count, self._idle[:count])
            del self._idle[:count]
        try:
            if self._probe and self._probe.solution:
                for solver in loan.solvers:
                    solver.tidy(self._probe.solution)
            while len(loan.solvers) < count:
                stop.check()
                loan.solvers.append(Solver(self._clauses, self.cnf.variables))
        except BaseException:
            self.take_back(loan)
            raise
        return loan

    def take_back(self, loan: "Loan") -> None:
        with self._changed:
            self.lent -= loan.count
            for solver in reversed(loan.solvers):
                if self._closed or solver.broken or solver.retired > _RETIRED_LIMIT:
                    solver.close()
                else:
                    self._idle.insert(0, solver)
            self._changed.notify_all()

    def close(self) -> None:
        """Free the idle solvers now, and the lent ones when they come back."""
        with self._changed:
            self._closed = True
            while self._idle:
                self._idle.pop().close()


@dataclass(slots=True)
class Loan:
    engine: Engine
    count: int
    solvers: list[Solver]

    def __enter__(self) -> list[Solver]:
        return self.solvers

    def __exit__(self, *_: object) -> None:
        self.engine.take_back(self)


# A collected model drops its engine, and PySAT frees a solver with its last reference.
_engines: weakref.WeakKeyDictionary[FeatureModel, Engine] = weakref.WeakKeyDictionary()
_registry = threading.Lock()


def engine_of(model: FeatureModel) -> Engine:
    engine = _engines.get(model)
    if engine is None:
        created = Engine(model.cnf)
        with _registry:
            engine = _engines.setdefault(model, created)
    return engine


def release(model: FeatureModel) -> None:
    """Free the model's solvers without waiting for it to be collected. It stays usable."""
    with _registry:
        engine = _engines.pop(model, None)
    if engine:
        engine.close()
