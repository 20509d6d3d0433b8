"""Runs an algorithm on checks that are processes: a new solver each time, or any command."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.checks.command import Command
from diagnosis.checks.outcomes import CommandWorker, Outcomes, command_workers
from diagnosis.checks.solvers import SolverChoice, solver_workers
from diagnosis.checks.workers import Worker, check_all, stoppable
from diagnosis.errors import InputError, WorkerError
from diagnosis.model import FeatureModel
from diagnosis.queries.engines import ready_engine
from diagnosis.solving import Stop, available_cores
from diagnosis.solving.threads import SolverThreads
from diagnosis.tracing.runner import Runner

# Is shown a command's outcomes, and the number of workers, before the first check.
Watch: TypeAlias = Callable[[Outcomes, int], None]

# At most, and no more than there are cores. The speed-up grows only with their logarithm.
_SOLVER_WORKERS = 8


def run_on_solver(
    runner: Runner,
    model: FeatureModel,
    literals: Sequence[int],
    workers: int | None,
    max_gcc: int | None,
    stop: Stop,
    solver: SolverChoice,
) -> None:
    """Like `run_on_model`, but each check starts the solver anew."""
    algorithm = runner.setup.algorithm
    if algorithm.needs != "yes or no":
        cause = f"{algorithm.title} needs {algorithm.needs}, but a new solver says only yes or no"
        raise InputError(cause)
    runner.setup = runner.setup.with_workers(workers, max_gcc, _SOLVER_WORKERS)
    with (
        solver_workers(solver, model.cnf, literals, runner.setup.workers) as team,
        runner.until_stopped(),
    ):
        # With every core in use, Linux often starts a new solver on the core of a running one.
        _search(runner, team, stop, stay_on_cores=len(team) == available_cores())
        if not (runner.best or runner.stopped):
            with stoppable(team[0], stop) as outcome:
                if not outcome(team[0].check(EMPTY)):
                    ready_engine(model, stop)  # It names the rules, if the model has no product.
                    raise WorkerError("the solver finds no product of the model, but PySAT does")


def run_on_command(
    runner: Runner,
    command: Command,
    lines: Sequence[bytes],
    stop: Stop,
    client: Any = None,
    watch: Watch | None = None,
) -> tuple[Set, Set] | None:
    """Checks the empty set first, and the answer last. Returns a set that holds and a part of it
    that fails, if the outcomes contradict each other."""
    with command_workers(command, lines, runner.setup.workers, client) as (team, outcomes):
        if watch:
            watch(outcomes, len(team))
        with runner.until_stopped():
            with stoppable(team[0], stop) as outcome:
                if not outcome(team[0].check(EMPTY)):
                    cause = "the command fails even with no items, so giving up cannot help"
                    raise InputError(f"{cause}. {outcomes.first_failure}".strip())
            _search(runner, team, stop, outcomes.known.__contains__)
            if lines and not runner.stopped:
                _confirm(runner, team, outcomes, stop)
        return outcomes.contradiction()


def _search(
    runner: Runner,
    team: Sequence[Worker],
    stop: Stop,
    is_known: Callable[[Set], bool] = lambda members: False,
    *,
    stay_on_cores: bool = False,
) -> None:
    """No worker starts a check while another has one that `is_known`, and so ends at once."""
    if runner.setup.workers == runner.setup.max_gcc == 1:
        with stoppable(team[0], stop) as outcome:
            runner.alone(lambda c, b, rest: outcome(team[0].check(b | c)))
    else:
        runner.beside(SolverThreads(team, _check, stop, is_known, stay_on_cores=stay_on_cores))


def _check(worker: Worker, members: Set) -> bool | None:
    return worker.check(members)


def _confirm(runner: Runner, team: Sequence[CommandWorker], outcomes: Outcomes, stop: Stop) -> None:
    """Check that each item of the answer makes the difference, and then the answer once more."""
    answer = runner.answer
    conflict = runner.setup.algorithm.finds == "conflict" and answer
    last = answer if conflict else sets.without(runner.everything, answer)
    neighbours = (last ^ item for item in sets.singles(answer))
    check_all(team, [members for members in neighbours if members not in outcomes.known], stop)
    with stoppable(team[0], stop) as outcome:
        outcome(team[0].check(last, last=True))
