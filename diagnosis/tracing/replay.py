"""Runs the real scheduler in virtual time, on any number of simulated cores.

A trace is enough; the model is not needed. FD's own checks have their recorded outcome. A
speculative check that the trace lacks is inconsistent if it holds a set that was refuted nearby,
and is otherwise taken to be consistent, the costly case. It costs the mean for that outcome.
"""

from dataclasses import replace
from statistics import fmean

from diagnosis.algorithms import sets
from diagnosis.algorithms.fastdiag import FastDiag
from diagnosis.algorithms.fastdiagp import Scheduler
from diagnosis.algorithms.sets import Set
from diagnosis.errors import InputError
from diagnosis.tracing.record import Trace
from diagnosis.tracing.recorder import Recorder

# Added to measured costs only: planning a check and handing it to a thread, and, once a run,
# starting and ending the threads.
HANDOVER_SECONDS = 50e-6
THREADS_SECONDS = 1e-3
_NEARBY = 16


def replay(
    trace: Trace,
    workers: int,
    *,
    lookahead: str = "best-first",
    max_gcc: int | None = None,
    cost: float | None = None,
    record: bool = True,
) -> Trace:
    """The simulated trace. Each check takes `cost` seconds, or else the time it was measured at.

    Without `record`, the result has its `seconds` but no events.
    """
    if trace.algorithm == "core" or trace.stopped:
        raise InputError("only a finished run of FastDiag or FastDiagP can be replayed")
    if workers < 1 or (max_gcc is not None and max_gcc < 1) or (cost is not None and not cost > 0):
        raise InputError("workers, maxGCC and the cost of a check must be more than 0")
    machine = _Machine(trace, workers, cost)
    recorder = Recorder(machine.clock)
    scheduler = machine.scheduler = Scheduler(
        lookahead, max_gcc or workers, machine.clock, recorder.log if record else None
    )
    scheduler.interrupt = machine.interrupt
    FastDiag(recorder.timed(machine.consistent)).diagnose(sets.everything(len(trace.requirements)))
    scheduler.close()
    simulated = replace(
        trace,
        algorithm="fastdiagp",
        lookahead=lookahead,
        workers=workers,
        max_gcc=max_gcc or workers,
        parallel=True,
        seconds=machine.now,
        simulated=True,
        checks=(),
        lookups=(),
        calls=(),
        walks=(),
    )
    return recorder.complete(simulated, 0.0) if record else simulated


class _Machine:
    scheduler: Scheduler

    def __init__(self, trace: Trace, workers: int, cost: float | None) -> None:
        self.now = THREADS_SECONDS if workers > 1 and cost is None else 0.0
        self._workers = workers
        self._cost = cost
        self._handover = HANDOVER_SECONDS if workers > 1 else 0.0
        self._running: dict[int, tuple[float, bool | None]] = {}
        self._asked = 0
        self._path = [trace.checks[lookup.check] for lookup in trace.lookups]
        self._known = {check.members: check for check in trace.checks if check.outcome is not None}
        self._means = {
            outcome: fmean([c.seconds for c in self._path if c.outcome is outcome] or [0.0])
            for outcome in (True, False)
        }

    def clock(self) -> float:
        return self.now

    def interrupt(self, worker: int) -> None:
        self._running[worker] = self.now, None

    def consistent(self, c: Set, b: Set, rho: Set) -> bool:
        entry = self.scheduler.ask(c, b, rho)
        self._asked += 1
        while entry.outcome is None:
            for worker in range(self._workers):
                if worker not in self._running and (job := self.scheduler.take(worker)):
                    outcome, seconds = self._solve(job.members)
                    self._running[worker] = self.now + seconds, outcome
            self.now = min(end for end, _ in self._running.values())
            for worker, (end, result) in list(self._running.items()):
                if end <= self.now:
                    del self._running[worker]
                    self.scheduler.finish(worker, result)
        return entry.outcome

    def _solve(self, members: Set) -> tuple[bool, float]:
        if check := self._known.get(members):
            outcome, seconds = bool(check.outcome), check.seconds
        else:
            nearby = self._path[max(0, self._asked - _NEARBY) : self._asked + _NEARBY]
            outcome = not any(not c.outcome and c.members & members == c.members for c in nearby)
            seconds = self._means[outcome]
        return outcome, self._cost or seconds + self._handover
