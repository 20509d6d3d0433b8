"""Diagnoses and conflicts of requirements on a model, and the traces of the runs that find them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.algorithm import Algorithm
from diagnosis.algorithms.checker import Checker
from diagnosis.algorithms.setup import Setup, default_algorithm, validate
from diagnosis.api.results import ConflictResult, Finished, HittingSets, Result
from diagnosis.checks.solvers import SolverChoice
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.queries.alternatives import ORDERS
from diagnosis.queries.engines import ready_engine, solver_for
from diagnosis.solving import Stop
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel
from diagnosis.tracing import Trace
from diagnosis.tracing.model_run import run_on_model
from diagnosis.tracing.process_runs import run_on_solver
from diagnosis.tracing.replay import SimulatedCores
from diagnosis.tracing.runner import Runner, Subject

SECONDS_A_CHECK = 1e-3
# Checks and look-ahead calls. A longer simulated run is recorded up to here, and marked as stopped.
_EVENTS = 120_000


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
    solver: SolverChoice | None = None,
) -> Result:
    """The preferred diagnosis of requirements that are given most important first.

    The algorithm is FastDiagP with the best-first look-ahead, unless another is named. A long list
    for which nothing is named, and no trace asked, gets "ordered".

    Checks run on warm solvers. With a `solver`, each check starts a new one instead: "pysat" in a
    worker process, or a command such as "cadical -q {}", where {} is a DIMACS file.

    >>> from diagnosis import load_model
    >>> wanted = [Requirement("Cellular"), Requirement("Analog")]
    >>> diagnose(load_model("smartwatch"), wanted).diagnosis
    (Requirement(feature='Analog', selected=True),)
    """
    wanted = list(wanted)
    if algorithm is None:
        tuned = trace or any(x is not None for x in (lookahead, workers, max_gcc, solver))
        algorithm = default_algorithm(len(wanted), tuned=tuned)
    chosen, stop = registry.algorithm(algorithm, "diagnosis"), Stop(time_limit, cancel)
    way = chosen, lookahead, workers, max_gcc, stop
    return run(model, wanted, *way, trace=trace, solver=solver).diagnosis()


def quickxplain(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    lookahead: str | None = None,
    workers: int | None = None,
    max_gcc: int | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
    trace: bool = False,
    solver: SolverChoice | None = None,
) -> ConflictResult:
    """The preferred minimal conflict: what remains when each requirement, the least important
    first, is dropped if the rest still conflict.

    >>> from diagnosis import load_model
    >>> wanted = map(Requirement, ["Cellular", "Compass", "Analog"])
    >>> [item.feature for item in quickxplain(load_model("smartwatch"), wanted).conflict]
    ['Cellular', 'Analog']
    """
    way = registry.FOR_CONFLICTS, lookahead, workers, max_gcc, Stop(time_limit, cancel)
    return run(model, wanted, *way, trace=trace, solver=solver).conflict()


def hsdag(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    limit: int | None = None,
    *,
    lookahead: str | None = None,
    workers: int | None = None,
    max_gcc: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
    trace: bool = False,
) -> HittingSets:
    """The minimal diagnoses, those with the fewest requirements first, up to `limit` of them."""
    way = registry.FOR_ALL_DIAGNOSES, lookahead, workers, max_gcc, Stop(time_limit, cancel)
    return run(model, wanted, *way, trace=trace, limit=limit).hitting_sets()


def run(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    algorithm: Algorithm,
    lookahead: str | None,
    workers: int | None,
    max_gcc: int | None,
    stop: Stop,
    *,
    trace: bool,
    limit: int | None = None,
    solver: SolverChoice | None = None,
) -> Finished:
    """Any algorithm of the registry, on the model's warm solvers or on a new `solver` each time."""
    validate(None, lookahead, workers, max_gcc)
    wanted = list(wanted)
    model = model.including(wanted)
    literals = model.literals(wanted)
    setup = Setup(algorithm, lookahead or registry.DEFAULT_LOOKAHEAD.name, limit=limit)
    runner = Runner(len(literals), setup, stop, trace=trace)
    if solver is None:
        run_on_model(runner, model, literals, workers, max_gcc, stop)
    else:
        run_on_solver(runner, model, literals, workers, max_gcc, stop, solver)
    subject = Subject(model.source, lambda: [*map(model.requirement, literals)], model.not_enforced)
    return Finished(runner, subject, partial(_spelt_as_in, model, wanted, literals))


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


def alternatives(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    *,
    keep: Iterable[Requirement] = (),
    order: str = "priority",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> Iterator[tuple[Requirement, ...]]:
    """Every minimal diagnosis, lazily; none if nothing conflicts.

    The `order` is "priority", which starts with the preferred diagnosis, or "fewest", which starts
    with the smallest and breaks ties by priority. Those that give up something in `keep` are left
    out. The time limit holds for each step.
    """
    if order not in ORDERS:
        raise InputError(f'there is no order "{order}"; choose from {", ".join(ORDERS)}')
    wanted, keep = list(wanted), list(keep)
    model = model.including([*wanted, *keep])
    literals, protected = model.literals(wanted), set(model.literals(keep))
    engine = ready_engine(model, Stop(time_limit, cancel))
    found = ORDERS[order](engine, literals, protected, lambda: Stop(time_limit, cancel))
    return (tuple(map(model.requirement, sets.pick(literals, lost))) for lost in found)


def measure(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    algorithm: str,
    lookahead: str | None = None,
    workers: int | None = None,
    max_gcc: int | None = None,
    *,
    limit: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> Trace:
    """The trace of a real run of any algorithm, whatever it finds."""
    way = registry.algorithm(algorithm), lookahead, workers, max_gcc, Stop(time_limit, cancel)
    finished = run(model, wanted, *way, trace=True, limit=limit)
    assemble = finished.runner.trace(finished.subject)
    assert assemble
    return assemble()


def simulate(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    algorithm: str = registry.DEFAULT.name,
    lookahead: str | None = None,
    workers: int | None = None,
    max_gcc: int | None = None,
    *,
    cost: float = SECONDS_A_CHECK,
    limit: int | None = None,
    progress: Callable[[float], None] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> Trace:
    """The trace of any algorithm that only asks yes or no, if every check took `cost` seconds.

    Only the times are simulated: every outcome is true of the model, and the trace is the same on
    every machine. FastDiagP has two workers and the paper's look-ahead, unless others are named.

    >>> from diagnosis import load_model
    >>> wanted = [Requirement("Cellular"), Requirement("Analog")]
    >>> trace = simulate(load_model("smartwatch"), wanted, cost=1)
    >>> [check.outcome for check in trace.checks], trace.seconds
    ([False, True], 1.0)
    """
    validate(algorithm, lookahead, workers, max_gcc)
    chosen = registry.algorithm(algorithm)
    if chosen.needs != "yes or no":
        raise InputError(f"{chosen.title} needs {chosen.needs}, which cannot be simulated")
    if not cost > 0:
        raise InputError("the cost of a check must be more than 0")
    setup = Setup(chosen, lookahead or registry.lookahead_to_teach(chosen).name, limit=limit)
    setup = setup.with_workers(workers or (2 if chosen.sequential else 1), max_gcc)
    wanted, stop = list(wanted), Stop(time_limit, cancel)
    model = model.including(wanted)
    known = measure(model, wanted, registry.FOR_LONG_LISTS.name, time_limit=None, cancel=stop)
    if known.stopped:
        raise StoppedError(known.stopped)
    parallel = bool(chosen.sequential) or setup.workers * setup.max_gcc > 1
    with solver_for(model, stop) as solver:
        consistent = Checker(solver, model.literals(wanted), stop).consistent
        cores = SimulatedCores(known, cost, consistent, progress, _EVENTS)
        return cores.run(setup, parallel=parallel, stop=stop)
