"""Runs any algorithm on a model's warm solvers, with the kind of check that it needs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.checker import Checker, SharedChecker
from diagnosis.algorithms.ordered import broken
from diagnosis.algorithms.sets import Set
from diagnosis.algorithms.setup import default_workers
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel
from diagnosis.queries.engines import ready_engine
from diagnosis.queries.repair import repair
from diagnosis.solving import Engine, Stop
from diagnosis.solving.ordered_solver import OrderLost
from diagnosis.solving.threads import SolverThreads
from diagnosis.tracing.runner import Runner

# A stopped search for a diagnosis may spend this long on one more check, to keep as much as it can.
_GRACE_SECONDS = 0.25


def run_on_model(
    runner: Runner,
    model: FeatureModel,
    literals: Sequence[int],
    workers: int | None,
    max_gcc: int | None,
    stop: Stop,
) -> None:
    """Workers that are left open are chosen by the cost of a check on this model."""
    with runner.until_stopped():
        engine = ready_engine(model, stop)
        cost, busy = engine.probe(stop).seconds, engine.lent > 0
        default = default_workers(runner.setup.algorithm, cost, len(literals), busy=busy)
        runner.setup = runner.setup.with_workers(workers, max_gcc, default)
        _run(runner, engine, literals, stop)
    if runner.stopped and runner.setup.algorithm.finds == "diagnosis":
        grace = Stop(_GRACE_SECONDS)
        try:
            engine = ready_engine(model, grace)
        except StoppedError:
            raise StoppedError(runner.stopped) from None
        runner.answer = repair(engine, literals, runner.best, grace)


def _run(runner: Runner, engine: Engine, literals: Sequence[int], stop: Stop) -> None:
    if runner.setup.algorithm.needs == "an ordered solve":
        with suppress(OrderLost), engine.ordered.borrow(1, stop) as (ordered,):

            def solve_in_order(c: Set) -> Set:
                solution = ordered.solve(literals, (), stop) or ()
                return sets.without(c, sets.of(broken(literals, solution)))

            return runner.alone(solve_in_order=solve_in_order)
        runner.setup = replace(runner.setup, algorithm=registry.SEQUENTIAL)
    with engine.borrow(runner.setup.workers, stop) as solvers:
        if runner.setup.workers == runner.setup.max_gcc == 1:
            checker = Checker(solvers[0], literals, stop)
            return runner.alone(checker.consistent, find_core=checker.find_core)
        shared = SharedChecker(literals)
        return runner.beside(SolverThreads(solvers, shared.check, stop, shared.refuted))
