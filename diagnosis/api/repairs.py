"""Runs a model's tests, and finds the preferred repair of a model that fails them."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from time import perf_counter

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.algorithm import Algorithm
from diagnosis.algorithms.setup import Setup
from diagnosis.debugging.changes import describe, find_rules
from diagnosis.debugging.results import Repair
from diagnosis.debugging.suite import Suite, default_tests, read_tests, read_tests_file
from diagnosis.debugging.verdicts import Problem, Verdicts, explain_each
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import FeatureModel, Requirement, Rule
from diagnosis.solving import Stop
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel
from diagnosis.tracing.runner import Runner, Subject


def debug(
    model: FeatureModel,
    tests: str | os.PathLike[str] | Iterable[str] | Suite | None = None,
    algorithm: str | None = None,
    *,
    keep: Iterable[Rule | int | str] = (),
    reasons: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
    trace: bool = False,
) -> Repair:
    """The tests that fail, and the preferred minimal set of rules to drop so that they pass.

    >>> from diagnosis import load_model
    >>> repair = debug(load_model("smartwatch"), ["GPS", "Compass & ~GPS"])
    >>> repair.failing, repair.diagnosis
    ((2,), (<Rule Compass requires GPS>,))

    `tests` is a file, or the lines of one. Without any, the tests are that the model has a product
    and that no feature is dead. `keep` protects rules: each is one of `model.rules`, the number of
    a constraint, a `Drop.name`, or "tree". The first `reasons` failing tests get a reason, by
    default all, as far as the time limit allows.
    """
    stop, start = Stop(time_limit, cancel), perf_counter()
    chosen = _chosen(algorithm, trace=trace)
    suite, protected = _suite(model, tests), find_rules(model, keep)
    verdicts = Verdicts(model, suite, stop)
    repair = Repair(model, suite, verdicts.void, tuple(verdicts.failing), algorithm=chosen.name)
    source: Verdicts | Problem = verdicts
    try:
        if repair.failing or trace:
            source = Problem(verdicts, protected, stop)
            impossible = tuple(sorted(source.impossible))
            # In a model without a product, a `never` test passes and may yet be impossible.
            failing = tuple(sorted({*repair.failing, *impossible}))
            repair = replace(repair, failing=failing, impossible=impossible)
            repair = _diagnosed(repair, source, chosen, stop, trace=trace)
    except StoppedError as error:
        repair = replace(repair, stopped=error.reason)
    seconds = perf_counter() - start
    found = explain_each(source, repair.failing[:reasons], stop)
    return replace(repair, seconds=seconds, reasons=found)


def _suite(
    model: FeatureModel, tests: str | os.PathLike[str] | Iterable[str] | Suite | None
) -> Suite:
    if tests is None:
        return default_tests(model)
    if isinstance(tests, Suite):
        return tests
    if isinstance(tests, str | os.PathLike):
        return read_tests_file(Path(tests), model)
    return read_tests("\n".join(tests), "the tests", model)


def algorithms() -> dict[str, Algorithm]:
    """Those that can run on a model's tests. No one solve can settle several tests."""
    found = registry.algorithms("diagnosis")
    return {name: each for name, each in found.items() if each.needs != "an ordered solve"}


def _chosen(name: str | None, *, trace: bool) -> Algorithm:
    """DirectDebug is FastDiag, so a trace shows that. Cores give the same answer sooner."""
    if name is None:
        by_cores = (each for each in algorithms().values() if each.needs == "a core")
        return registry.SEQUENTIAL if trace else next(by_cores)
    if name not in algorithms():
        raise InputError(f'"{name}" cannot repair a model; choose from {", ".join(algorithms())}')
    return algorithms()[name]


def _diagnosed(
    repair: Repair, problem: Problem, chosen: Algorithm, stop: Stop, *, trace: bool
) -> Repair:
    model, check = repair.original, problem.check
    runner = Runner(len(problem.rules), Setup(chosen), stop, trace=trace)
    runner.alone(lambda c, b, rest: check.consistent(b | c), find_core=check.find_core)
    if runner.stopped:
        raise StoppedError(runner.stopped)
    names = (Requirement(str(model.rules[at])) for at in problem.rules)
    assemble = runner.trace(Subject(model.source, lambda: [*names], model.not_enforced, "rule"))
    return replace(
        repair,
        drops=describe(model, sets.pick(problem.rules, runner.answer)),
        added=tuple(problem.added(sets.without(runner.everything, runner.answer))),
        checks=runner.checks,
        trace=assemble() if assemble else None,
    )
