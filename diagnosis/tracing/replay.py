"""Runs the real scheduler in virtual time, on any number of simulated cores.

A trace is enough; the model is not needed. The diagnosis settles the outcome of all of FD's own
checks and of most speculative ones. The others are put to `consistent` if that is given, and are
otherwise taken to be consistent, the costly case. A check that was never measured costs the mean
for its outcome.
"""

from collections.abc import Callable
from dataclasses import replace
from statistics import fmean

from diagnosis.algorithms import sets
from diagnosis.algorithms.fastdiag import FastDiag
from diagnosis.algorithms.fastdiagp import Log, Scheduler
from diagnosis.algorithms.sets import Set
from diagnosis.errors import InputError
from diagnosis.tracing.record import Trace
from diagnosis.tracing.recorder import Recorder

# Added to measured costs only: planning a check and handing it to a thread, and, once a run,
# starting and ending the threads.
HANDOVER_SECONDS = 50e-6
THREADS_SECONDS = 1e-3

TOO_LONG = "too long to replay in full"


class _TooLong(Exception):
    pass


def replay(
    trace: Trace,
    workers: int,
    *,
    lookahead: str = "best-first",
    max_gcc: int | None = None,
    cost: float | None = None,
    record: bool = True,
    consistent: Callable[[Set], bool] | None = None,
    progress: Callable[[float], None] | None = None,
    limit: int | None = None,
) -> Trace:
    """The simulated trace. Each check takes `cost` seconds, or else the time it was measured at.

    Without `record`, the result has its `seconds` but no events. `progress` gets the share of the
    requirements that FD has decided, and may raise to end the replay. After about `limit` checks
    and recorded look-ahead calls, the replay ends early, and the result is `stopped`.
    """
    if not trace.halves or trace.stopped:
        raise InputError("only a finished run of FastDiag or FastDiagP can be replayed")
    if workers < 1 or (max_gcc is not None and max_gcc < 1) or (cost is not None and not cost > 0):
        raise InputError("workers, maxGCC and the cost of a check must be more than 0")
    size = len(trace.requirements)
    log = Log() if record else None
    machine = _Machine(trace, workers, lookahead, max_gcc or workers, cost is None, consistent, log)
    recorder = Recorder(machine.clock, log)
    ask = recorder.timed(machine.consistent)
    calls = walks = 0

    def watched(c: Set, b: Set, rho: Set) -> bool:
        nonlocal calls, walks
        if log:
            calls += sum(len(walk[3]) for walk in log.walks[walks:])
            walks = len(log.walks)
        if limit is not None and machine.started + calls > limit:
            raise _TooLong
        if progress:
            progress(((c & -c).bit_length() - 1) / size)
        return ask(c, b, rho)

    stopped = ""
    try:
        FastDiag(watched).diagnose(sets.everything(size))
    except _TooLong:
        stopped = TOO_LONG
    machine.scheduler.close()
    simulated = replace(
        _blank(trace, machine.now * (cost or 1.0)),
        algorithm="fastdiagp",
        lookahead=lookahead,
        workers=workers,
        max_gcc=max_gcc or workers,
        parallel=True,
        stopped=stopped,
    )
    return recorder.complete(simulated, 0.0, cost or 1.0) if record else simulated


def replay_alone(trace: Trace, cost: float) -> Trace:
    """Sequential FastDiag's run to the trace's diagnosis, at `cost` seconds a check."""
    everything = sets.everything(len(trace.requirements))
    now = 0
    recorder = Recorder(lambda: now)

    @recorder.timed
    def solve(c: Set) -> bool:
        nonlocal now
        now += 1
        return not c & trace.diagnosis

    def consistent(c: Set, b: Set, rho: Set) -> bool:
        outcome = solve(c)
        recorder.solved_inline(b | c, outcome)
        return outcome

    FastDiag(consistent).diagnose(everything)
    blank = _blank(trace, now * cost)
    alone = replace(blank, algorithm="fastdiag", workers=1, max_gcc=1, parallel=False)
    return recorder.complete(alone, 0.0, cost)


def _blank(trace: Trace, seconds: float) -> Trace:
    return replace(
        trace, seconds=seconds, simulated=True, checks=(), lookups=(), calls=(), walks=()
    )


class _Machine:
    """Simulated workers. Unless costs are `measured`, a check takes one tick, so ties are exact."""

    def __init__(
        self,
        trace: Trace,
        workers: int,
        lookahead: str,
        max_gcc: int,
        measured: bool,
        consistent: Callable[[Set], bool] | None,
        log: Log | None,
    ) -> None:
        self.now = THREADS_SECONDS if workers > 1 and measured else 0.0
        self.started = 0
        self.scheduler = Scheduler(lookahead, max_gcc, self.clock, log)
        self.scheduler.interrupt = self._interrupt
        self._workers = workers
        self._measured = measured
        self._ask_model = consistent
        self._diagnosis = trace.diagnosis
        self._kept = sets.everything(len(trace.requirements)) & ~trace.diagnosis
        self._handover = HANDOVER_SECONDS if workers > 1 else 0.0
        self._running: dict[int, tuple[float, bool | None]] = {}
        self._known = {check.members: check for check in trace.checks if check.outcome is not None}
        path = [trace.checks[lookup.check] for lookup in trace.lookups]
        self._means = {
            outcome: fmean([c.seconds for c in path if c.outcome is outcome] or [0.0])
            for outcome in (True, False)
        }

    def clock(self) -> float:
        return self.now

    def _interrupt(self, worker: int) -> None:
        self._running[worker] = self.now, None

    def consistent(self, c: Set, b: Set, rho: Set) -> bool:
        entry = self.scheduler.ask(c, b, rho)
        while entry.outcome is None:
            for worker in range(self._workers):
                if worker not in self._running and (job := self.scheduler.take(worker)):
                    outcome, seconds = self._solve(job.members)
                    self._running[worker] = self.now + seconds, outcome
                    self.started += 1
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
            outcome = self._outcome(members)
            seconds = self._means[outcome]
        return outcome, seconds + self._handover if self._measured else 1.0

    def _outcome(self, members: Set) -> bool:
        """What is kept is consistent, and each one given up clashes with those kept before it."""
        if not (lost := members & self._diagnosis):
            return True
        before = (lost & -lost) - 1
        if not self._kept & before & ~members:
            return False
        return self._ask_model(members) if self._ask_model else True
