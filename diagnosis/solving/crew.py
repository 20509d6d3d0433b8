"""Worker threads that run checks in parallel, one solver each, for the length of one run.

Threads rather than processes: MiniSat solves without the GIL and can be interrupted. A worker
that finishes a check takes the next one itself, so no check waits for another thread to wake.
"""

import os
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Protocol, Self

from diagnosis.errors import WorkerError
from diagnosis.solving.solver import Solver
from diagnosis.solving.stop import POLL_SECONDS, Stop


class Job(Protocol):
    members: int
    outcome: bool | None


class Agenda(Protocol):
    """Decides what the workers do. The crew calls it from one thread at a time."""

    interrupt: Callable[[int], None]
    runs_ahead: bool

    def ask(self, c: int, b: int, rho: int) -> Job: ...
    def take(self, worker: int) -> Job | None: ...
    def finish(self, worker: int, outcome: bool | None) -> None: ...
    def waiting(self) -> int: ...
    def working(self) -> bool: ...
    def close(self) -> None: ...


def start_on_own_core(worker: int) -> None:
    """Linux starts threads beside their creator, and takes milliseconds to spread them out."""
    if hasattr(os, "sched_setaffinity"):
        with suppress(OSError):
            cores = sorted(os.sched_getaffinity(0))
            os.sched_setaffinity(0, {cores[worker % len(cores)]})
            os.sched_setaffinity(0, cores)


class Crew:
    def __init__(
        self,
        solvers: Sequence[Solver],
        agenda: Agenda,
        check: Callable[[Solver, int], bool | None],
        stop: Stop,
    ) -> None:
        self._solvers = solvers
        self._agenda = agenda
        self._check = check
        self._stop = stop
        self._lock = threading.Lock()
        self._work = threading.Condition(self._lock)
        self._answered = threading.Condition(self._lock)
        self._threads: list[threading.Thread] = []
        self._awaited: Job | None = None
        self._failure: tuple[int, BaseException] | None = None
        self._open = True
        agenda.interrupt = lambda worker: solvers[worker].interrupt()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._open = False
            self._agenda.close()
            self._work.notify_all()
        for thread in self._threads:
            thread.join()
        for solver in self._solvers:
            solver.resume()
        self._agenda.interrupt = lambda worker: None  # The solvers go back to their model.

    def consistent(self, c: int, b: int, rho: int) -> bool:
        """Ask the agenda for B ∪ C, and wait until a worker has the answer."""
        self._stop.check()
        with self._lock:
            job = self._awaited = self._agenda.ask(c, b, rho)
            self._work.notify(self._agenda.waiting())
        while len(self._threads) < len(self._solvers):
            self._hire(len(self._threads))
        with self._lock:
            while job.outcome is None and not self._failure:
                if not self._answered.wait(POLL_SECONDS):
                    self._stop.check()
            if self._failure:
                worker, error = self._failure
                raise WorkerError(
                    f"worker {worker + 1} failed during a check: {error!r}"
                ) from error
            return bool(job.outcome)

    def _hire(self, worker: int) -> None:
        thread = threading.Thread(
            target=self._serve, args=(worker,), name=f"fastdiagp-worker-{worker + 1}"
        )
        try:
            thread.start()
        except RuntimeError as error:
            raise WorkerError(f"worker {worker + 1} could not start: {error}") from error
        self._threads.append(thread)

    def _serve(self, worker: int) -> None:
        solver = self._solvers[worker]
        try:
            start_on_own_core(worker)
            with self._lock:
                job = self._next(worker)
            while job:
                outcome = self._check(solver, job.members)
                with self._lock:
                    self._agenda.finish(worker, outcome)
                    # Waking the coordinator takes a core from a worker. Where the workers can
                    # go on alone, it collects the answers when it polls or they run out of work.
                    if job is self._awaited and not self._agenda.runs_ahead:
                        self._answered.notify()
                    job = self._next(worker)
        except BaseException as error:
            solver.broken = True
            with self._lock:
                self._failure = self._failure or (worker, error)
                self._answered.notify()

    def _next(self, worker: int) -> Job | None:
        while self._open:
            if job := self._agenda.take(worker):
                # Under the lock, so an interrupt meant for the last check cannot hit this one.
                self._solvers[worker].resume()
                self._work.notify(self._agenda.waiting())
                return job
            if not self._agenda.working():
                self._answered.notify()
            self._work.wait()
        return None
