"""Comparisons of weighted sums over features, in whole numbers."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple


class Inequality(NamedTuple):
    """The weights of the selected features in `terms` add up to between `low` and `high`, or
    with `outside` they do not. None leaves an end open."""

    terms: tuple[tuple[int, int], ...]
    low: int | None
    high: int | None
    outside: bool = False


class Case(NamedTuple):
    """Where all of `given` hold, `inequality` decides. They count each feature once."""

    given: tuple[Inequality, ...]
    inequality: Inequality


class Comparison(NamedTuple):
    """A comparison in a constraint, for which the auxiliary feature `number` stands.

    Exactly one of the `cases` applies to a product: an average is linear only once it is known
    how many features it is over. `spelling` is the UVL text in pieces, with features as numbers.
    `values` has the feature, name and value of each single attribute that the text names.
    """

    number: int
    cases: tuple[Case, ...]
    spelling: tuple[str | int, ...]
    values: tuple[tuple[int, str, str], ...] = ()


def in_whole_numbers(weights: Mapping[int, Fraction | Decimal]) -> tuple[dict[int, int], Fraction]:
    """The weights that are not 0, as whole multiples of the largest possible step, and the step."""
    ratios = {number: weight.as_integer_ratio() for number, weight in weights.items() if weight}
    scale = math.lcm(*{below for _, below in ratios.values()})
    whole = {number: above * (scale // below) for number, (above, below) in ratios.items()}
    common = math.gcd(*whole.values()) or 1
    return {number: weight // common for number, weight in whole.items()}, Fraction(common, scale)


def compare(weights: Mapping[int, Fraction], operator: str, amount: Fraction) -> Inequality:
    """The sum of the selected features' weights, on the left of the operator.

    >>> compare({1: Fraction("0.5"), 2: Fraction("1.5")}, "<", Fraction(2))
    Inequality(terms=((1, 1), (2, 3)), low=None, high=3, outside=False)
    """
    whole, step = in_whole_numbers(weights)
    return Inequality(tuple(whole.items()), *whole_ends(operator, amount / step), operator == "!=")


def whole_ends(operator: str, amount: Fraction) -> tuple[int | None, int | None]:
    """The lowest and highest whole number that compares so with the amount; `!=` counts as `==`."""
    down, up = math.floor(amount), math.ceil(amount)
    ends = {"<=": (None, down), "<": (None, up - 1), ">=": (up, None), ">": (down + 1, None)}
    return ends.get(operator, (up, down))
