"""Turns a model and requirements into a formula to count, and remembers formulas and counts."""

from collections.abc import Iterable

from diagnosis.counting.process import count_solutions
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.countable import Countable, countable
from diagnosis.model.sum_questions import Memo, given_by
from diagnosis.solving import Stop

_formulas = Memo[Countable](2)
_counts = Memo[int](256)


def count_products(
    model: FeatureModel, kept: Iterable[Requirement], stop: Stop, megabytes: int
) -> int:
    """The number of products that have the consistent requirements `kept`."""
    model = model.plain
    given = literals, bounds = given_by(model, kept)
    if known := _counts.get(model, given):
        return known
    formula = _formulas.get(model, bounds) or _formulas.put(model, bounds, countable(model, bounds))
    return _counts.put(model, given, count_solutions(formula, literals, stop, megabytes))
