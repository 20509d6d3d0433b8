"""Why a requirement cannot hold, what requirements force, and a product that honours them."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from diagnosis.algorithms.ordered import ordered
from diagnosis.api.totals import Overrun, overrun
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import FeatureModel, Requirement, Rule
from diagnosis.model.reasons import clauses_of, sentence, you_want
from diagnosis.model.sum_questions import separable_cnf
from diagnosis.queries import propagation
from diagnosis.queries.clashing_rules import clashing_rules
from diagnosis.queries.conflicts import clashing_literals
from diagnosis.queries.engines import ready_engine, solver_for
from diagnosis.solving import Engine, Stop
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel

# With more conflicts to explain than this, one ordered solve spares more checks than it costs.
_FEW = 3


@dataclass(frozen=True)
class Conflict:
    """`requirement` cannot hold together with `against`, because of `rules`.

    Both are minimal: without any one of their members there is no conflict. Where a bound takes
    part, `overrun` gives the figures, and `rules` is empty.
    """

    requirement: Requirement
    against: tuple[Requirement, ...]
    rules: tuple[Rule, ...]
    overrun: Overrun | None = None

    def wishes(self) -> str:
        """The other side in words, such as "You want Compass but not Wifi"."""
        return you_want(self.against)

    def sentence(self, longest: int | None = None) -> str:
        """The whole reason. With more than `longest` rules, it only counts them."""
        if self.overrun:
            return self.overrun.sentence
        others = self.wishes()
        if longest is not None and len(self.rules) > longest:
            goal = self.requirement
            effect = "rules out" if goal.selected else "forces"
            chain = f"chain of {len(self.rules)} rules {effect} {goal.feature}"
            return f"{others}, and a {chain}." if others else f"Whatever you pick, a {chain}."
        return sentence(clauses_of(others, self.rules))

    def __str__(self) -> str:
        return self.sentence()


def explain(
    model: FeatureModel,
    requirement: Requirement,
    kept: Iterable[Requirement] = (),
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> Conflict:
    """A minimal conflict between a requirement and the consistent requirements `kept`."""
    stop = Stop(time_limit, cancel)
    kept = list(kept)
    model = model.including([requirement, *kept])
    (literal,), others = model.literals([requirement]), model.literals(kept)
    if conflict := _conflict(model, literal, others, stop):
        return conflict
    raise InputError(f'"{requirement}" conflicts with none of the other requirements')


def explain_all(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    positions: Iterable[int] | None = None,
    *,
    given_up: Iterable[int] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> dict[int, Conflict]:
    """For each position that is given up, its conflict with kept requirements that outrank it.

    `given_up` is a result's `positions`, by default those of the preferred diagnosis. Only
    `positions` are explained, by default all. They share the time limit. A position is left out
    if the time ran out, or if it has no conflict, as when a stopped run gave it up needlessly.

    >>> from diagnosis import load_model
    >>> wanted = [Requirement("Compass"), Requirement("GPS", False)]
    >>> print(explain_all(load_model("smartwatch"), wanted)[1])
    You want Compass, and Compass requires GPS.
    """
    stop = Stop(time_limit, cancel)
    wanted = list(wanted)
    model = model.including(wanted)
    literals = model.literals(wanted)
    conflicts: dict[int, Conflict] = {}
    with suppress(StoppedError):
        engine = ready_engine(model, stop)
        if given_up is None:
            found = ordered(engine, literals, stop)
            given_up = found.positions if found else ()
        lost = set(given_up)
        todo = sorted(lost) if positions is None else [at for at in positions if at in lost]
        kept = [at for at in range(len(literals)) if at not in lost]
        kept_literals = [literals[at] for at in kept]
        solutions = _solutions_with(engine, [literals[at] for at in todo], stop)
        for at in todo:
            above = kept_literals[: bisect_left(kept, at)]
            # One that is too hard must leave time for the others.
            share = stop.part(1.0 if at == todo[-1] else 0.5)
            with suppress(StoppedError):
                if conflict := _conflict(model, literals[at], above, share, solutions):
                    conflicts[at] = conflict
    return conflicts


def _solutions_with(engine: Engine, literals: Sequence[int], stop: Stop) -> list[list[int]]:
    """A product with as many of the literals as possible. It proves that each of those is
    consistent by itself, which would otherwise take a check."""
    with suppress(StoppedError):
        if len(literals) > _FEW and (found := ordered(engine, literals, stop.part(0.1))):
            return [found.solution]
    return []


def _conflict(
    model: FeatureModel,
    literal: int,
    others: Sequence[int],
    stop: Stop,
    solutions: Sequence[Sequence[int]] = (),
) -> Conflict | None:
    with solver_for(model, stop) as solver:
        against = clashing_literals(solver, literal, others, stop, solutions)
    if against is None:
        return None
    loser, winners = model.requirement(literal), tuple(map(model.requirement, against))
    if figures := overrun(model, [loser, *winners], stop):
        return Conflict(loser, winners, (), figures)
    rules = clashing_rules(separable_cnf(model), [*against, literal], stop)
    return Conflict(loser, winners, rules)


def forced(
    model: FeatureModel,
    kept: Iterable[Requirement],
    features: Iterable[str] | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> dict[str, bool]:
    """The features, of all or of those named, that have one value in every product with `kept`."""
    stop = Stop(time_limit, cancel)
    kept = list(kept)
    model = model.including(kept)
    names = model.names.numbers if features is None else features
    numbers = model.literals(map(Requirement, names))
    with solver_for(model, stop) as solver:
        values = propagation.forced(solver, model.literals(kept), numbers, stop)
    return {model.feature(number).name: value for number, value in values.items()}


def product(
    model: FeatureModel,
    kept: Iterable[Requirement],
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> list[Requirement]:
    """A value for every feature: `kept` first, then the model's order.

    No valid product with `kept` selects only a part of these features.
    """
    stop = Stop(time_limit, cancel)
    kept = list(kept)
    model = model.including(kept)
    given = dict.fromkeys(model.literals(kept))
    numbers = [feature.number for feature in model.choices]
    engine = ready_engine(model, stop)
    selected = propagation.first_smallest_product(engine, list(given), numbers, stop)
    given |= dict.fromkeys(number if number in selected else -number for number in numbers)
    return [model.requirement(literal) for literal in given if abs(literal) <= len(model.features)]
