"""From requirements on a model to the preferred diagnosis, or to a repair if the run is stopped."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from diagnosis.algorithms import sets
from diagnosis.algorithms.checker import Checker, SharedChecker
from diagnosis.algorithms.ordered import broken
from diagnosis.algorithms.repair import repair
from diagnosis.api import settings
from diagnosis.api.engines import ready_engine
from diagnosis.api.enumerating import alternatives
from diagnosis.api.previewing import look_ahead
from diagnosis.api.results import Result
from diagnosis.api.running import Run
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.solving import Engine, Stop
from diagnosis.solving.ordered_solver import OrderLost
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel
from diagnosis.solving.threads import SolverThreads

__all__ = ["Result", "alternatives", "diagnose", "look_ahead", "ready_engine"]

# A stopped run may spend this long on one more check, to keep as much as it can.
_GRACE_SECONDS = 0.25


def diagnose(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    algorithm: str | None = None,
    lookahead: str | None = None,
    workers: int | None = None,
    max_gcc: int | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
    trace: bool = False,
) -> Result:
    """The preferred diagnosis of requirements that are given most important first.

    The algorithm is FastDiagP with the best-first look-ahead, unless another is named. A long list
    for which nothing is named, and no trace asked, gets "ordered".

    >>> from diagnosis import load_model
    >>> wanted = [Requirement("Cellular"), Requirement("Analog")]
    >>> diagnose(load_model("smartwatch"), wanted).diagnosis
    (Requirement(feature='Analog', selected=True),)
    """
    settings.validate(algorithm, lookahead, workers, max_gcc)
    stop = Stop(time_limit, cancel)
    wanted = list(wanted)
    model = model.including(wanted)
    literals = model.literals(wanted)
    if algorithm is None:
        tuned = trace or (lookahead, workers, max_gcc) != (None, None, None)
        algorithm = settings.default_algorithm(len(literals), tuned=tuned)
    run = Run(len(literals), algorithm, lookahead or settings.DEFAULT_LOOKAHEAD, trace=trace)
    stopped = ""
    try:
        engine = ready_engine(model, stop)
        if algorithm == "fastdiagp":
            cost, busy = engine.probe(stop).seconds, engine.lent > 0
            run.workers, run.max_gcc = settings.choose(
                workers, max_gcc, cost, len(literals), busy=busy
            )
        positions = _solve(run, engine, literals, stop)
    except StoppedError as error:
        grace, stopped = Stop(_GRACE_SECONDS), error.reason
        try:
            engine = ready_engine(model, grace)
        except StoppedError:
            raise error from None
        positions = sets.positions(repair(engine, literals, run.best, grace))
    return run.result(
        positions,
        _spelt_as_in(model, wanted, literals, positions),
        stopped,
        model.source,
        lambda: [model.requirement(literal) for literal in literals],
        model.not_enforced,
    )


def _spelt_as_in(
    model: FeatureModel,
    wanted: Sequence[Requirement],
    literals: Sequence[int],
    positions: Iterable[int],
) -> list[Requirement]:
    """Making thousands of requirements anew would take as long as an ordered solve."""
    names = model.names.numbers
    return [
        item
        if (item := wanted[at]).feature in names and isinstance(item.selected, bool)
        else model.requirement(literals[at])
        for at in positions
    ]


def _solve(run: Run, engine: Engine, literals: Sequence[int], stop: Stop) -> Sequence[int]:
    if run.algorithm == "ordered":
        with suppress(OrderLost), engine.ordered.borrow(1, stop) as (solver,):
            return run.by_one_solve(
                lambda: broken(literals, solver.solve(literals, (), stop) or ())
            )
        run.algorithm = "fastdiag"
    with engine.borrow(run.workers, stop) as solvers:
        if run.algorithm == "core":
            return run.by_cores(Checker(solvers[0], literals, stop).find_core)
        if run.workers == run.max_gcc == 1:
            return run.by_fastdiag(Checker(solvers[0], literals, stop).consistent)
        shared = SharedChecker(literals)
        return run.by_fastdiagp(SolverThreads(solvers, shared.check, stop, shared.refuted))
