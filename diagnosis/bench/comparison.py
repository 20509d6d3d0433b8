"""The measurement that opens Timing: sequential FastDiag against each look-ahead, on real cores.

It is made twice: with a new solver for each check, and with the warm solvers that the app uses.
"""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean
from time import monotonic

from diagnosis import Result, diagnose, simulate
from diagnosis.algorithms import registry
from diagnosis.bench import synthetic
from diagnosis.bench.simulations import lookahead_titles
from diagnosis.checks.solvers import PYSAT
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.solving import Stop, available_cores
from diagnosis.tracing import Trace

# Of a longer run, the top of the list is measured.
MOST_CHECKS = 40
_MOST_WORKERS = 7
_MOST_ROUNDS = 5
# No further round starts after so many seconds, and the whole measurement ends at the limit.
_FRESH_SECONDS, _WARM_SECONDS, _TIME_LIMIT = 6.0, 0.7, 120.0


@dataclass(frozen=True)
class Race:
    """The fastest run of each kind in so many `rounds`. `parallel` is by the look-ahead's name.
    `solving` is the time of all checks in all rounds."""

    alone: Trace
    parallel: Mapping[str, Trace]
    rounds: int
    solving: float

    def speedup(self, lookahead: str) -> float:
        return self.alone.seconds / self.parallel[lookahead].seconds

    @property
    def winner(self) -> str:
        return max(self.parallel, key=self.speedup)

    @property
    def seconds_a_check(self) -> float:
        return fmean(check.seconds for check in self.alone.checks)


@dataclass(frozen=True)
class Comparison:
    """`listed` is the length of the whole list. `ended` is a time of `monotonic`.
    `core_share` is the share of their time for which the new solvers had a core, if known."""

    fresh: Race
    warm: Race
    listed: int
    ended: float
    core_share: float | None


def workers_here() -> int:
    """As in the paper, one core is left to coordinate. But it takes two workers to speculate."""
    return max(2, min(available_cores() - 1, _MOST_WORKERS))


def compare(
    model: FeatureModel,
    wanted: Sequence[Requirement],
    progress: Callable[[float], None],
    cancel: threading.Event,
) -> Comparison:
    """Raises StoppedError if it is cancelled, or after two minutes."""
    stop = Stop(_TIME_LIMIT, cancel)
    whole = simulate(model, wanted, registry.SEQUENTIAL.name, cancel=stop)
    top = wanted[: len(synthetic.excerpt(whole, MOST_CHECKS).requirements)]
    run = partial(diagnose, model, top, cancel=stop, trace=True)
    before = _childrens_cpu_seconds()
    fresh = _race(partial(run, solver=PYSAT), _FRESH_SECONDS, lambda share: progress(0.9 * share))
    used = _childrens_cpu_seconds() - before
    warm = _race(run, _WARM_SECONDS, lambda share: progress(0.9 + 0.1 * share))
    return Comparison(fresh, warm, len(wanted), monotonic(), used / fresh.solving if used else None)


def _childrens_cpu_seconds() -> float:
    """It is always 0 on Windows."""
    times = os.times()
    return times.children_user + times.children_system


def _race(run: Callable[..., Result], seconds: float, progress: Callable[[float], None]) -> Race:
    """The runs take turns, so that a slow spell of the machine hits them alike."""
    names = list(lookahead_titles())
    starts = [
        partial(run, registry.SEQUENTIAL.name),
        *(partial(run, registry.DEFAULT.name, name, workers_here()) for name in names),
    ]
    traces: list[list[Trace]] = [[] for _ in starts]
    done, rounds, spent = 0, 1, 0.0
    while done < rounds * len(starts):
        began, kind = monotonic(), done % len(starts)
        result = starts[kind]()
        if result.stopped or not result.trace:
            raise StoppedError(result.stopped)
        traces[kind].append(result.trace)
        done, spent = done + 1, spent + monotonic() - began
        if done <= len(starts):
            rounds = min(_MOST_ROUNDS, 1 + int(seconds / (len(starts) * spent / done)))
        progress(done / (rounds * len(starts)))
    solving = sum(check.seconds for runs in traces for trace in runs for check in trace.checks)
    alone, *others = (min(runs, key=lambda trace: trace.seconds) for runs in traces)
    return Race(alone, dict(zip(names, others, strict=True)), rounds, solving)
