"""Totals of an attribute: a product's, the best one, their range, and how far a bound is missed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from diagnosis.errors import InputError, StoppedError
from diagnosis.model import Bound, FeatureModel, Requirement
from diagnosis.model.attributes import EXACT
from diagnosis.model.sum_questions import Given, Memo, given_by, values_within
from diagnosis.model.sum_wording import overrun_sentence
from diagnosis.queries.engines import ready_engine
from diagnosis.queries.least_sum import Goal, Optimum, optimum
from diagnosis.queries.propagation import first_smallest_product
from diagnosis.solving import Stop, engine_of
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel

# After a search, dropping the features that add nothing to the total may take this long.
_TIDYING_SECONDS = 0.5

_proven = Memo[Optimum](64)


@dataclass(frozen=True)
class Best:
    """`product` has a value for every feature. Unless `proven`, it is the best found so far."""

    attribute: str
    total: Decimal
    product: tuple[Requirement, ...] = field(repr=False)
    proven: bool


@dataclass(frozen=True)
class Range:
    """Some product has the total `low`, and some `high`. Others may lie beyond an unproven end."""

    attribute: str
    low: Decimal
    high: Decimal
    low_proven: bool
    high_proven: bool


@dataclass(frozen=True)
class Overrun:
    """No product with the other requirements of a conflict meets `bound`, and none has a total
    nearer to it than `total`. Unless `proven`, that is only the nearest total found so far."""

    bound: Requirement
    total: Decimal
    proven: bool
    sentence: str


def total(model: FeatureModel, product: Iterable[Requirement], attribute: str) -> Decimal:
    """An attribute's sum over the features that a product selects."""
    return model.attribute(attribute).total(given_by(model, product).literals)


def best_product(
    model: FeatureModel,
    kept: Iterable[Requirement],
    attribute: str,
    *,
    maximize: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> Best:
    """The product with the consistent requirements `kept` whose total is lowest, or highest.

    When stopped it returns the best so far, and raises StoppedError only if it has none.
    """
    stop, summed = Stop(time_limit, cancel), model.attribute(attribute)
    kept = list(kept)
    given = given_by(model, kept)
    selected, proven = _optimum(model.plain, given, Goal(summed.name, "", maximize), stop)
    counted = {summed, *(model.attribute(bound.attribute) for bound in given.bounds)}
    valued = {n for attribute in counted for n, value in attribute.values.items() if value}
    fixed = [number if number in selected else -number for number in sorted(valued)]
    chosen = _without_extras(model.plain, [*given.literals, *fixed], selected)
    asked = dict.fromkeys(model.literals(item for item in kept if not model.bound(item.feature)))
    named = set(map(abs, asked))
    rest = [Requirement(f.name, f.number in chosen) for f in model.choices if f.number not in named]
    product = (*map(model.requirement, asked), *rest)
    return Best(summed.name, summed.total(selected), product, proven)


def total_range(
    model: FeatureModel,
    kept: Iterable[Requirement],
    attribute: str,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> Range:
    """The lowest and highest total of the products with the consistent requirements `kept`.

    The low end has half of the time. When stopped it returns the widest range so far.
    """
    kept, stop = list(kept), Stop(time_limit, cancel)
    low, low_proven = extreme(model, kept, attribute, stop.part(0.5))
    try:
        high, high_proven = extreme(model, kept, attribute, stop, maximize=True)
    except StoppedError:
        high, high_proven = low, False
    name = model.attribute(attribute).name
    return Range(name, min(low, high), max(low, high), low_proven, high_proven)


def extreme(
    model: FeatureModel,
    kept: Iterable[Requirement],
    attribute: str,
    stop: Stop,
    *,
    within: str = "",
    maximize: bool = False,
) -> tuple[Decimal, bool]:
    """The lowest or highest total, over the subtree `within` if named, and whether it is proven."""
    summed = model.attribute(attribute)
    goal = Goal(summed.name, within, maximize)
    selected, proven = _optimum(model.plain, given_by(model, kept), goal, stop)
    return summed.total(selected & values_within(model, summed.name, within).keys()), proven


def overrun(model: FeatureModel, conflict: Sequence[Requirement], stop: Stop) -> Overrun | None:
    """The figures for the first bound in a minimal conflict, or None if it has no bound."""
    for position, requirement in enumerate(conflict):
        if bound := model.bound(requirement.feature):
            bound = bound if requirement.selected else bound.opposite()
            rest = [*conflict[:position], *conflict[position + 1 :]]
            nearest, proven, between = _nearest(model, rest, bound, stop)
            sentence = overrun_sentence(model, rest, bound, nearest, proven=proven, between=between)
            return Overrun(requirement, nearest, proven, sentence)
    return None


def _nearest(
    model: FeatureModel, rest: list[Requirement], bound: Bound, stop: Stop
) -> tuple[Decimal, bool, bool]:
    """The total nearest to a bound that `rest` cannot meet, whether it is proven, and whether
    there are totals on both sides of the bound. Of two that are equally near, it is the lower."""

    def end(*others: Requirement, maximize: bool, share: float = 1.0) -> tuple[Decimal, bool]:
        kept, part = [*rest, *others], stop.part(share)
        return extreme(model, kept, bound.attribute, part, within=bound.within, maximize=maximize)

    if bound.operator != "==":
        return *end(maximize=bound.operator[0] == ">"), False
    sides, proven = [], True
    for operator, share in ("<", 0.5), (">", 1.0):
        side = Requirement(str(replace(bound, operator=operator)))
        try:
            found, sure = end(side, maximize=operator == "<", share=share)
            sides.append(found)
        except StoppedError:
            sure = False
        except InputError:  # No total lies on this side.
            sure = True
        proven &= sure
    if not sides:
        raise StoppedError(stop.reason() or "time limit")
    nearest = min(sides, key=lambda found: EXACT.subtract(found, bound.amount).copy_abs())
    return nearest, proven, len(sides) == 2 or not proven


def _optimum(model: FeatureModel, given: Given, goal: Goal, stop: Stop) -> Optimum:
    found = _proven.get(model, (given, goal)) or optimum(model, given, goal, stop)
    if found is None:
        ready_engine(model, stop)
        raise InputError("the requirements conflict; leave out a diagnosis first")
    return _proven.put(model, (given, goal), found) if found.proven else found


def _without_extras(
    model: FeatureModel, given: Sequence[int], selected: frozenset[int]
) -> frozenset[int]:
    """A product with `given` that selects as little else as it can, or failing that `selected`."""
    numbers, stop = [feature.number for feature in model.choices], Stop(_TIDYING_SECONDS)
    try:
        return frozenset(first_smallest_product(engine_of(model), given, numbers, stop))
    except StoppedError:
        return selected
