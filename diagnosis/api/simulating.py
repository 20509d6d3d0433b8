"""A run in virtual time that is the same on every machine, for lessons and links."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from diagnosis.algorithms.checker import Checker
from diagnosis.api import settings
from diagnosis.api.diagnoses import diagnose
from diagnosis.api.engines import solver_for
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.solving import Stop
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel
from diagnosis.tracing import Trace
from diagnosis.tracing.record import HALVING
from diagnosis.tracing.replay import replay, replay_alone

SECONDS_A_CHECK = 1e-3
# Checks and look-ahead calls. A longer run is recorded up to here, and marked as stopped.
_EVENTS = 120_000


def simulate(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    algorithm: str = "fastdiagp",
    lookahead: str = "paper",
    workers: int = 2,
    max_gcc: int | None = None,
    *,
    cost: float = SECONDS_A_CHECK,
    progress: Callable[[float], None] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> Trace:
    """The trace of FastDiag or FastDiagP if every check took `cost` seconds.

    Only the times are simulated: every outcome is true of the model.

    >>> from diagnosis import load_model
    >>> wanted = [Requirement("Cellular"), Requirement("Analog")]
    >>> trace = simulate(load_model("smartwatch"), wanted, cost=1)
    >>> [check.outcome for check in trace.checks], trace.seconds
    ([False, True], 1.0)
    """
    settings.validate(algorithm, lookahead, workers, max_gcc)
    if algorithm not in HALVING:
        raise InputError("only FastDiag and FastDiagP can be simulated")
    if not cost > 0:
        raise InputError("the cost of a check must be more than 0")
    wanted = list(wanted)
    stop = Stop(time_limit, cancel)
    model = model.including(wanted)
    result = diagnose(model, wanted, "ordered", time_limit=None, cancel=stop, trace=True)
    if result.stopped:
        raise StoppedError(result.stopped)
    assert result.trace
    answer = replace(result.trace, algorithm=algorithm, lookahead=lookahead)
    if algorithm == "fastdiag":
        return replay_alone(answer, cost)
    with solver_for(model, stop) as solver:
        return replay(
            answer,
            workers,
            lookahead=lookahead,
            max_gcc=max_gcc,
            cost=cost,
            consistent=Checker(solver, model.literals(wanted), stop).consistent,
            progress=progress,
            limit=_EVENTS,
        )
