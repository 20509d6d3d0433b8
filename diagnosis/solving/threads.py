"""Worker threads for one run, each with a solver of its own or with a process to wait for.

MiniSat solves without the GIL and can be interrupted, so threads are enough. A worker that finishes
a check takes the next one itself, so no check waits for another thread to wake.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Generic, Protocol, TypeVar

from diagnosis.errors import FastDiagPError, WorkerError
from diagnosis.solving.background import Background
from diagnosis.solving.solver import Solver
from diagnosis.solving.stop import POLL_SECONDS, Stop


class Check(Protocol):
    members: int
    outcome: bool | None


class Schedule(Protocol):
    """Decides what the workers do. It is called from one thread at a time."""

    runs_ahead: bool

    def take(self, worker: int) -> Check | None: ...
    def finish(self, worker: int, outcome: bool | None) -> None: ...
    def waiting(self) -> int: ...
    def working(self) -> bool: ...
    def close(self) -> None: ...


class Interruptible(Protocol):
    def interrupt(self) -> None:
        """End the current check, and every later one until `resume`. Any thread may call this."""

    def resume(self) -> None: ...


S = TypeVar("S", bound=Interruptible)


def start_on_own_core(worker: int, *, stay: bool = False) -> None:
    """Linux starts threads beside their creator, and takes milliseconds to spread them out.

    If the thread is to `stay`, so do the processes that it starts.
    """
    if hasattr(os, "sched_setaffinity"):
        with suppress(OSError):
            cores = sorted(os.sched_getaffinity(0))
            os.sched_setaffinity(0, {cores[worker % len(cores)]})
            if not stay:
                os.sched_setaffinity(0, cores)


class SolverThreads(Generic[S]):
    """The scheduler's `Workers` for checks that can be interrupted.

    `check` gives None if it was. If any check raises, even a speculative one, the run ends.
    """

    _schedule: Schedule

    def __init__(
        self,
        solvers: Sequence[S],
        check: Callable[[S, int], bool | None],
        stop: Stop,
        refuted: Callable[[int], bool] = lambda members: False,
        *,
        stay_on_cores: bool = False,
    ) -> None:
        self.lock = threading.Lock()
        self._solvers = solvers
        self._check = check
        self._stop = stop
        self._refuted = refuted
        self._stay = stay_on_cores
        self._work = threading.Condition(self.lock)
        self._answered = threading.Condition(self.lock)
        self._threads: list[Background[None]] = []
        self._awaited: Check | None = None
        self._failure: tuple[int, BaseException] | None = None
        self._open = True

    def interrupt(self, worker: int) -> None:
        self._solvers[worker].interrupt()

    def refuted(self, members: int) -> bool:
        return self._refuted(members)

    @contextmanager
    def serving(self, scheduler: Schedule) -> Iterator[None]:
        """Afterwards the threads have ended, and the solvers are ready for others."""
        self._schedule = scheduler
        try:
            yield
        finally:
            with self.lock:
                self._open = False
                scheduler.close()
                self._work.notify_all()
            for thread in self._threads:
                thread.stop()
            for solver in self._solvers:
                solver.resume()
            self._solvers = ()

    def outcome(self, entry: Check) -> bool:
        self._stop.check()
        while len(self._threads) < len(self._solvers):
            worker = len(self._threads)
            self._threads.append(Background(f"worker-{worker + 1}", partial(self._serve, worker)))
        with self.lock:
            self._awaited = entry
            self._work.notify(self._schedule.waiting())
            while entry.outcome is None and not self._failure:
                if not self._answered.wait(POLL_SECONDS):
                    self._stop.check()
            if self._failure:
                worker, error = self._failure
                if isinstance(error, FastDiagPError):
                    raise error
                raise WorkerError(
                    f"worker {worker + 1} failed during a check: {error!r}"
                ) from error
            return bool(entry.outcome)

    def _serve(self, worker: int) -> None:
        solver = self._solvers[worker]
        try:
            start_on_own_core(worker, stay=self._stay)
            with self.lock:
                entry = self._next(worker)
            while entry:
                outcome = self._check(solver, entry.members)
                with self.lock:
                    self._schedule.finish(worker, outcome)
                    # Waking the coordinator takes a core from a worker. Where the workers can
                    # go on alone, it collects the answers when it polls or they run out of work.
                    if entry is self._awaited and not self._schedule.runs_ahead:
                        self._answered.notify()
                    entry = self._next(worker)
        except BaseException as error:
            if isinstance(solver, Solver):
                solver.broken = True
            with self.lock:
                self._failure = self._failure or (worker, error)
                self._answered.notify()

    def _next(self, worker: int) -> Check | None:
        while self._open:
            if entry := self._schedule.take(worker):
                # Under the lock, so an interrupt meant for the last check cannot hit this one.
                self._solvers[worker].resume()
                self._work.notify(self._schedule.waiting())
                return entry
            if not self._schedule.working():
                self._answered.notify()
            self._work.wait()
        return None
