"""Why a requirement cannot hold, what requirements force, and a product that honours them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from diagnosis.algorithms import propagation, sets
from diagnosis.algorithms.checker import Checker
from diagnosis.algorithms.clashing_rules import clashing_rules
from diagnosis.algorithms.quickxplain import quickxplain
from diagnosis.api.diagnosing import ready_engine
from diagnosis.errors import InputError
from diagnosis.model import FeatureModel, Requirement, Rule
from diagnosis.model.wording import listing
from diagnosis.solving import Solver, Stop
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT


@dataclass(frozen=True)
class Conflict:
    """`requirement` cannot hold together with `against`, because of `rules`.

    Both are minimal: without any one of their members there is no conflict.
    """

    requirement: Requirement
    against: tuple[Requirement, ...]
    rules: tuple[Rule, ...]

    def wishes(self) -> str:
        """The other side in words, such as "You want Compass but not Wifi"."""
        wanted = listing([item.feature for item in self.against if item.selected])
        refused = listing([item.feature for item in self.against if not item.selected], "or")
        if wanted:
            return f"You want {wanted}" + (f" but not {refused}" if refused else "")
        return f"You don't want {refused}" if refused else ""

    def sentence(self, longest: int | None = None) -> str:
        """The whole reason. With more than `longest` rules, it only counts them."""
        wishes = self.wishes()
        if longest is not None and len(self.rules) > longest:
            goal = self.requirement
            effect = "rules out" if goal.selected else "forces"
            chain = f"chain of {len(self.rules)} rules {effect} {goal.feature}"
            return f"{wishes}, and a {chain}." if wishes else f"Whatever you pick, a {chain}."
        parts = [wishes] if wishes else []
        for rule in self.rules:
            parts.append(rule.words(opening=not parts))
        if len(parts) < 3:
            return ", and ".join(parts) + "."
        return f"{'; '.join(parts[:-1])}; and {parts[-1]}."

    def __str__(self) -> str:
        return self.sentence()


@contextmanager
def solver_for(model: FeatureModel, stop: Stop) -> Iterator[Solver]:
    with ready_engine(model, stop).borrow(1, stop) as (solver,):
        yield solver


def explain(
    model: FeatureModel,
    requirement: Requirement,
    kept: Iterable[Requirement] = (),
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Conflict:
    """A minimal conflict between a requirement and the consistent requirements `kept`."""
    stop = Stop(time_limit)
    (literal,), others = model.literals([requirement]), model.literals(kept)
    with solver_for(model, stop) as solver:
        checker = Checker(solver, others, stop, given=(literal,))
        core = checker.find_core(sets.everything(len(others)))
        if core is None:
            raise InputError(f'"{requirement}" conflicts with none of the other requirements')
        against = sets.pick(others, quickxplain(core, sets.EMPTY, checker.consistent))
    rules = clashing_rules(model.cnf, [*against, literal], stop)
    return Conflict(model.requirement(literal), tuple(map(model.requirement, against)), rules)


def forced(
    model: FeatureModel,
    kept: Iterable[Requirement],
    features: Iterable[str] | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> dict[str, bool]:
    """The features, of all or of those named, that have one value in every product with `kept`."""
    stop = Stop(time_limit)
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
) -> list[Requirement]:
    """A value for every feature: `kept` first, then the model's order.

    No valid product with `kept` selects only a part of these features.
    """
    stop = Stop(time_limit)
    given = dict.fromkeys(model.literals(kept))
    numbers = [feature.number for feature in model.choices]
    with solver_for(model, stop) as solver:
        selected = propagation.smallest_product(solver, list(given), numbers, stop)
    given |= dict.fromkeys(number if number in selected else -number for number in numbers)
    return [model.requirement(literal) for literal in given]
