"""One run: from requirements to the preferred diagnosis, or to a repair if it is stopped."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from time import perf_counter

from diagnosis.algorithms import sets
from diagnosis.algorithms.alternatives import diagnoses
from diagnosis.algorithms.checker import Checker, SharedChecker
from diagnosis.algorithms.clashing_rules import clashing_rules
from diagnosis.algorithms.core_guided import core_guided
from diagnosis.algorithms.fastdiag import Consistent, FastDiag
from diagnosis.algorithms.fastdiagp import Log, Scheduler
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.api import settings
from diagnosis.errors import StoppedError, VoidModelError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.solving import Crew, Engine, Solver, Stop, engine_of
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT
from diagnosis.tracing import LookAheadCall, Trace
from diagnosis.tracing.recorder import Recorder, look_ahead_calls

# A stopped run may spend this long on one more check, to keep as much as it can.
_GRACE_SECONDS = 0.25


@dataclass(frozen=True)
class Result:
    """The answer of one run.

    `diagnosis` is what to give up, in priority order, and `positions` where those stand in the
    list. `checks` counts the checks that the algorithm asked for, speculation not. `seconds`
    leaves out the building of solvers, which happens once a model.

    If `stopped` names a reason, `diagnosis` is a valid repair but not `minimal`, and
    `consistent` is None if even the first check had not ended.
    """

    consistent: bool | None
    diagnosis: tuple[Requirement, ...]
    checks: int
    seconds: float
    positions: tuple[int, ...] = ()
    workers: int = 1
    max_gcc: int = 1
    stopped: str = ""
    not_enforced: tuple[str, ...] = ()
    _assemble: Callable[[], Trace] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def trace(self) -> Trace | None:
        """The run's trace, if one was asked for. It is put together on first use."""
        return self._assemble() if self._assemble else None

    @property
    def minimal(self) -> bool:
        return not self.stopped


def ready_engine(model: FeatureModel, stop: Stop) -> Engine:
    """The model's engine, or VoidModelError if the model has no valid product."""
    engine = engine_of(model)
    if engine.probe(stop).solution is None:
        rules = clashing_rules(model.cnf, (), stop)
        lines = [f"{rule} (line {rule.line})" if rule.line else str(rule) for rule in rules]
        raise VoidModelError(lines, model.source)
    return engine


def diagnose(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    algorithm: str = "fastdiagp",
    lookahead: str = "best-first",
    workers: int | None = None,
    max_gcc: int | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: threading.Event | None = None,
    trace: bool = False,
) -> Result:
    """The preferred diagnosis of requirements that are given most important first.

    >>> from diagnosis import load_model
    >>> wanted = [Requirement("Cellular"), Requirement("Analog")]
    >>> diagnose(load_model("smartwatch"), wanted).diagnosis
    (Requirement(feature='Analog', selected=True),)
    """
    settings.validate(algorithm, lookahead, workers, max_gcc)
    stop = Stop(time_limit, cancel)
    literals = model.literals(wanted)
    run = _Run(literals, stop, Recorder(perf_counter) if trace else None)
    stopped = ""
    try:
        engine = ready_engine(model, stop)
        if algorithm == "fastdiagp":
            cost, busy = engine.probe(stop).seconds, engine.lent > 0
            run.workers, run.max_gcc = settings.choose(
                workers, max_gcc, cost, len(literals), busy=busy
            )
        with engine.borrow(run.workers, stop) as solvers:
            diagnosis = run.go(solvers, algorithm, lookahead)
    except StoppedError as error:
        diagnosis, stopped = _repair(model, literals, run.best, error), error.reason

    assemble = None
    if recorder := run.recorder:
        blank = Trace(
            model.source,
            tuple(map(model.requirement, literals)),
            *(algorithm, lookahead, run.workers, run.max_gcc, run.parallel, run.seconds),
            diagnosis=diagnosis,
            stopped=stopped,
            not_enforced=model.not_enforced,
        )
        assemble = partial(recorder.complete, blank, run.start)
    positions = tuple(sets.positions(diagnosis))
    return Result(
        None if diagnosis and not run.checks else not diagnosis,
        tuple(model.requirement(literals[position]) for position in positions),
        run.checks,
        run.seconds,
        positions,
        run.workers,
        run.max_gcc,
        stopped if diagnosis else "",
        model.not_enforced,
        assemble,
    )


class _Run:
    """Counts the checks, and remembers the best set known to be consistent."""

    def __init__(self, literals: Sequence[int], stop: Stop, recorder: Recorder | None) -> None:
        self.recorder = recorder
        self.workers = self.max_gcc = 1
        self.checks = 0
        self.best = EMPTY
        self.start = self.seconds = 0.0
        self._literals = literals
        self._stop = stop

    @property
    def parallel(self) -> bool:
        return self.workers > 1 or self.max_gcc > 1

    def go(self, solvers: Sequence[Solver], algorithm: str, lookahead: str) -> Set:
        self.start = perf_counter()
        try:
            if algorithm == "core":
                return self._by_cores(Checker(solvers[0], self._literals, self._stop))
            if not self.parallel:
                return self._by_halving(Checker(solvers[0], self._literals, self._stop).consistent)
            log = self.recorder.log if self.recorder else None
            scheduler = Scheduler(lookahead, self.max_gcc, perf_counter, log)
            checker = SharedChecker(self._literals)
            scheduler.refuted = checker.refuted
            with Crew(solvers, scheduler, checker.check, self._stop) as crew:
                return self._by_halving(crew.consistent)
        finally:
            self.seconds = perf_counter() - self.start

    def _by_halving(self, check: Consistent) -> Set:
        check = self.recorder.timed(check) if self.recorder else check
        inline = None if self.parallel else self.recorder

        def consistent(c: Set, b: Set, rho: Set) -> bool:
            outcome = check(c, b, rho)
            self.checks += 1
            if outcome:
                self.best = b | c
            if inline:
                inline.solved_inline(b | c, outcome)
            return outcome

        return FastDiag(consistent).diagnose(sets.everything(len(self._literals)))

    def _by_cores(self, checker: Checker) -> Set:
        find = self.recorder.timed(checker.find_core) if self.recorder else checker.find_core

        def find_core(members: Set) -> Set | None:
            core = find(members)
            self.checks += 1
            if self.recorder:
                self.recorder.solved_inline(members, core is None)
            return core

        everything = sets.everything(len(self._literals))
        return (everything and core_guided(everything, find_core)) or EMPTY


def _repair(model: FeatureModel, literals: Sequence[int], best: Set, error: StoppedError) -> Set:
    """What a stopped run gives up: all but the best set that it can show to be consistent."""

    def satisfied(solution: Sequence[int] | None) -> Set:
        holding = (
            i for i, lit in enumerate(literals) if solution and solution[abs(lit) - 1] == lit
        )
        return sets.of(holding)

    grace = Stop(_GRACE_SECONDS)
    try:
        engine = ready_engine(model, grace)
    except StoppedError:
        raise error from None
    kept = sets.preferred(best, satisfied(engine.probe(grace).solution))
    with suppress(StoppedError), engine.borrow(1, grace) as (solver,):
        try:
            solver.prefer(literals[::-1])
            if solver.solve(sets.pick(literals, best), grace):
                kept = sets.preferred(kept, satisfied(solver.solution()))
        finally:
            solver.prefer_nothing_selected()
    return sets.everything(len(literals)) & ~kept


def alternatives(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    *,
    keep: Iterable[Requirement] = (),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: threading.Event | None = None,
) -> Iterator[tuple[Requirement, ...]]:
    """Every minimal diagnosis, lazily and in preference order; none if nothing conflicts.

    Those that give up something in `keep` are left out. The time limit holds for each step.
    """
    literals, pinned = model.literals(wanted), set(model.literals(keep))
    order = sorted(range(len(literals)), key=lambda position: literals[position] not in pinned)
    engine = ready_engine(model, Stop(time_limit, cancel))

    def generate() -> Iterator[tuple[Requirement, ...]]:
        ranked = [literals[position] for position in order]
        for diagnosis in diagnoses(engine, ranked, lambda: Stop(time_limit, cancel)):
            given_up = [literals[position] for position in sorted(sets.pick(order, diagnosis))]
            if pinned.intersection(given_up):
                return
            yield tuple(map(model.requirement, given_up))

    return generate()


def look_ahead(size: int, max_gcc: int) -> tuple[LookAheadCall, ...]:
    """The calls of the paper's LookAhead(C, B, ∅) for `size` requirements. No check is run."""
    settings.validate("fastdiagp", "paper", None, max_gcc)
    if not size:
        return ()
    log = Log()
    Scheduler("paper", max_gcc, perf_counter, log).ask(sets.everything(size), EMPTY, EMPTY)
    return look_ahead_calls(log.walks[0][3], {entry: i for i, entry in enumerate(log.entries)})
