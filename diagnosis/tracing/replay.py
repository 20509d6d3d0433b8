"""Runs an algorithm and the real scheduler in virtual time, on any number of simulated cores.

A trace is enough; the model is not needed. Its answer settles the outcome of all the checks that
the algorithm asks for, and of most speculative ones. The others are put to `consistent` if that is
given, and are otherwise taken to be consistent, the costly case. A check that was never measured
costs the mean for its outcome.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from statistics import fmean

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.lookup import Entry
from diagnosis.algorithms.scheduler import Scheduler
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.algorithms.setup import Setup
from diagnosis.errors import InputError, StoppedError
from diagnosis.solving import Stop
from diagnosis.tracing.record import Trace
from diagnosis.tracing.runner import Runner, Subject

# Added to measured costs only: planning a check and handing it to a thread, and, once a run,
# starting and ending the threads.
HANDOVER_SECONDS = 50e-6
THREADS_SECONDS = 1e-3

TOO_LONG = "too long to replay in full"


def replay(
    trace: Trace,
    workers: int,
    *,
    lookahead: str = registry.DEFAULT_LOOKAHEAD.name,
    max_gcc: int | None = None,
    cost: float | None = None,
    record: bool = True,
    consistent: Callable[[Set], bool] | None = None,
    progress: Callable[[float], None] | None = None,
    limit: int | None = None,
) -> Trace:
    """The simulated trace. Each check takes `cost` seconds, or else the time it was measured at.

    Without `record`, the result has its `seconds` but no events. `progress` gets the share of the
    list that the checks have reached, and may raise to end the replay. After about `limit` checks
    and recorded look-ahead calls, the replay ends early, and the result is `stopped`.
    """
    algorithm = registry.with_workers(trace.described)
    if not algorithm.speculates or trace.stopped:
        raise InputError("only a finished run of checks that say yes or no can be replayed")
    if workers < 1 or (max_gcc is not None and max_gcc < 1) or (cost is not None and not cost > 0):
        raise InputError("workers, maxGCC and the cost of a check must be more than 0")
    setup = Setup(algorithm, lookahead, workers, max_gcc or workers, trace.limit)
    cores = SimulatedCores(trace, cost, consistent, progress, limit)
    return cores.run(setup, parallel=True, record=record)


class SimulatedCores:
    """`Workers` in virtual time, for one run on the problem of `trace`.

    With a `cost`, the clock counts checks instead of seconds, so that ties are exact.
    """

    lock = nullcontext()
    _scheduler: Scheduler
    _runner: Runner

    def __init__(
        self,
        trace: Trace,
        cost: float | None,
        consistent: Callable[[Set], bool] | None = None,
        progress: Callable[[float], None] | None = None,
        limit: int | None = None,
    ) -> None:
        self._trace = trace
        self._cost = cost
        self._ask_model = consistent
        self._progress = progress
        self._limit = limit
        self._now = self._handover = 0.0
        self._events = self._walks = 0
        self._running: dict[int, tuple[float, bool | None]] = {}
        self._preferred = trace.diagnosis if trace.described.finds == "diagnosis" else None
        self._kept = sets.without(sets.everything(len(trace.requirements)), trace.diagnosis)
        self._known = {check.members: check for check in trace.checks if check.outcome is not None}
        path = [trace.checks[lookup.check] for lookup in trace.lookups]
        self._means = {
            outcome: fmean([c.seconds for c in path if c.outcome is outcome] or [0.0])
            for outcome in (True, False)
        }

    def run(
        self, setup: Setup, *, parallel: bool, record: bool = True, stop: Stop | None = None
    ) -> Trace:
        trace, tick, stop = self._trace, self._cost or 1.0, stop or Stop(None)
        runner = Runner(len(trace.requirements), setup, stop, trace=record, clock=lambda: self._now)
        self._runner = runner
        if parallel:
            runner.beside(self)
        else:
            runner.alone(self._check_alone)
        if runner.stopped and runner.stopped == stop.reason():
            raise StoppedError(runner.stopped)
        if self._preferred is not None and setup.algorithm.finds == "diagnosis":
            runner.answer = self._preferred  # It is known even if this run did not get there.
        subject = Subject(trace.model, lambda: trace.requirements, trace.not_enforced, trace.noun)
        outline = replace(runner.outline(subject), seconds=runner.seconds * tick, simulated=True)
        return runner.recorder.complete(outline, 0.0, tick) if runner.recorder else outline

    def _check_alone(self, c: Set, b: Set, rho: Set) -> bool:
        self._watch()
        outcome, seconds = self._solve(b | c)
        self._now += seconds
        return outcome

    def interrupt(self, worker: int) -> None:
        self._running[worker] = self._now, None

    def refuted(self, members: Set) -> bool:
        return False

    @contextmanager
    def serving(self, scheduler: Scheduler) -> Iterator[None]:
        self._scheduler = scheduler
        if self._runner.setup.workers > 1 and self._cost is None:
            self._now, self._handover = THREADS_SECONDS, HANDOVER_SECONDS
        yield
        scheduler.close()

    def outcome(self, entry: Entry) -> bool:
        self._watch()
        while entry.outcome is None:
            for worker in range(self._runner.setup.workers):
                if worker not in self._running and (job := self._scheduler.take(worker)):
                    outcome, seconds = self._solve(job.members)
                    self._running[worker] = self._now + seconds, outcome
            self._now = min(end for end, _ in self._running.values())
            for worker, (end, result) in list(self._running.items()):
                if end <= self._now:
                    del self._running[worker]
                    self._scheduler.finish(worker, result)
        return entry.outcome

    def _watch(self) -> None:
        """Before each question: end a run that has grown too long, and report progress."""
        if self._limit is not None:
            walks = self._runner.recorder.log.walks if self._runner.recorder else []
            self._events += sum(len(walk.visits) for walk in walks[self._walks :])
            self._walks = len(walks)
            if self._events > self._limit:
                raise StoppedError(TOO_LONG)
        if self._progress:
            self._progress((sets.last(self._runner.best) + 1) / len(self._trace.requirements))

    def _solve(self, members: Set) -> tuple[bool, float]:
        self._events += 1
        if check := self._known.get(members):
            outcome, seconds = bool(check.outcome), check.seconds
        else:
            outcome = self._outcome(members)
            seconds = self._means[outcome]
        return outcome, 1.0 if self._cost else seconds + self._handover

    def _outcome(self, members: Set) -> bool:
        """What the preferred diagnosis keeps is consistent, and each requirement that it gives up
        conflicts with those kept before it."""
        if self._preferred is not None:
            if (lost := members & self._preferred) == EMPTY:
                return True
            if sets.contains(members, self._kept & sets.everything(sets.first(lost))):
                return False
        elif any(sets.contains(members, conflict) for conflict in self._trace.conflicts):
            return False
        return self._ask_model(members) if self._ask_model else True
