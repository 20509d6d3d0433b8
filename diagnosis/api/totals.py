"""A product's total, the range of totals that requirements allow, and the best product."""

import threading
import weakref
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeAlias

from diagnosis.algorithms.least_sum import Least, Problem, least_sum
from diagnosis.algorithms.propagation import first_smallest_product
from diagnosis.api.engines import ready_engine
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import Bound, FeatureModel, Requirement
from diagnosis.model.cardinality import Counting
from diagnosis.model.comparisons import in_whole_numbers
from diagnosis.model.sum_encoder import SumEncoder
from diagnosis.solving import Stop, engine_of
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel

# After a search, dropping the features that add nothing to the total may take this long.
_TIDYING_SECONDS = 0.5

# A slider asks the same of the same features at every move, so proven answers are remembered.
_REMEMBERED = 64
_Question: TypeAlias = tuple[frozenset[int], frozenset[Bound], str, str, bool]
_answers: weakref.WeakKeyDictionary[FeatureModel, dict[_Question, Least]]
_answers = weakref.WeakKeyDictionary()
_remembering = threading.Lock()


@dataclass(frozen=True)
class Best:
    """`product` has a value for every feature. Unless `proven`, it is the best found so far."""

    attribute: str
    total: Decimal
    product: tuple[Requirement, ...] = field(repr=False)
    proven: bool


@dataclass(frozen=True)
class Range:
    """Products reach both ends. Where an end is not proven, others may lie beyond it."""

    attribute: str
    low: Decimal
    high: Decimal
    low_proven: bool
    high_proven: bool


def total(model: FeatureModel, product: Iterable[Requirement], attribute: str) -> Decimal:
    """An attribute's sum over the features that a product selects."""
    return model.attribute(attribute).total(_sorted_out(model, product)[0])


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
    literals, bounds = _sorted_out(model, kept)
    selected, proven = _optimum(model.plain, literals, bounds, summed.name, "", maximize, stop)
    counted = [summed, *(model.attribute(bound.attribute) for bound in bounds)]
    fixed = [n if n in selected else -n for a in counted for n, value in a.values.items() if value]
    chosen = _without_extras(model.plain, [*literals, *fixed], selected)
    values = (f.number if f.number in chosen else -f.number for f in model.choices)
    product = tuple(map(model.requirement, dict.fromkeys([*literals, *values])))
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
    """One end of a range, over the subtree `within` if there is one, and whether it is proven."""
    summed = model.attribute(attribute)
    literals, bounds = _sorted_out(model, kept)
    selected, proven = _optimum(model.plain, literals, bounds, summed.name, within, maximize, stop)
    return summed.total(selected & model.weights(summed.name, within).keys()), proven


def _sorted_out(model: FeatureModel, kept: Iterable[Requirement]) -> tuple[list[int], list[Bound]]:
    """The literals of the features among some requirements, and the bounds that must hold."""
    features, bounds = [], []
    for requirement in kept:
        if bound := model.bound(requirement.feature):
            bounds.append(bound if requirement.selected else bound.opposite())
        else:
            features.append(requirement)
    return model.literals(features), bounds


def _optimum(
    model: FeatureModel,
    literals: Sequence[int],
    bounds: Sequence[Bound],
    attribute: str,
    within: str,
    maximize: bool,
    stop: Stop,
) -> Least:
    question = frozenset(literals), frozenset(bounds), attribute, within, maximize
    with _remembering:
        answers = _answers.setdefault(model, {})
    found = answers.get(question) or _search(model, question, stop)
    if found is None:
        ready_engine(model, stop)
        raise InputError("the requirements conflict; leave out a diagnosis first")
    if found.proven:
        with _remembering:
            answers[question] = answers.pop(question, found)
            if len(answers) > _REMEMBERED:
                del answers[next(iter(answers))]
    return found


def _search(model: FeatureModel, question: _Question, stop: Stop) -> Least | None:
    literals, bounds, attribute, within, maximize = question
    given = sorted(literals)
    weights, _ = in_whole_numbers(model.weights(attribute, within))
    if maximize:
        weights = {number: -weight for number, weight in weights.items()}
    out = Counting(model.cnf.variables)
    sums = SumEncoder(out, model.tree, given)
    lows, highs = [], []
    copies = any(model.feature(number).cloned for number in weights)
    for bound in sorted(bounds, key=str):
        inequality = model.inequality(bound)
        own = (bound.attribute, bound.within) == (attribute, within)
        if own and not inequality.outside and not copies:
            low, high = inequality.low, inequality.high
            if maximize:
                low, high = high and -high, low and -low
            lows += [] if low is None else [low]
            highs += [] if high is None else [high]
        else:
            sums.require(inequality, True)
    clauses = [*model.cnf.clauses, *((literal,) for literal in given), *out.clauses]
    problem = Problem(out.variables, clauses, model.tree, given, bool(out.clauses))
    return least_sum(problem, weights, stop, max(lows, default=None), min(highs, default=None))


def _without_extras(
    model: FeatureModel, given: Sequence[int], selected: frozenset[int]
) -> frozenset[int]:
    """A product with `given` that selects as little else as it can, or failing that `selected`."""
    numbers = [feature.number for feature in model.choices]
    try:
        stop = Stop(_TIDYING_SECONDS)
        return frozenset(first_smallest_product(engine_of(model), given, numbers, stop))
    except StoppedError:
        return selected
