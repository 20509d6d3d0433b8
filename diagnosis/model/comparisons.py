"""A linear comparison over features, in whole numbers."""

import math
from collections.abc import Container, Mapping
from fractions import Fraction
from typing import NamedTuple


class Comparison(NamedTuple):
    """The weights of the selected features in `terms` add up to between `low` and `high`, or
    with `outside` they do not. None leaves an end open.

    An average of nothing is 0, so where `among` names features and none of them is selected, the
    truth is `if_none`. In a model, the auxiliary feature `number` stands for the comparison in
    formulas, and `spelling` is its UVL text in pieces, with numbers for the features' names.
    """

    terms: tuple[tuple[int, int], ...]
    low: int | None
    high: int | None
    outside: bool = False
    among: tuple[int, ...] = ()
    if_none: bool = False
    number: int = 0
    spelling: tuple[str | int, ...] = ()

    def holds(self, selected: Container[int]) -> bool:
        if self.among and not any(number in selected for number in self.among):
            return self.if_none
        total = sum(weight for number, weight in self.terms if number in selected)
        beyond = (self.low is not None and total < self.low) or (
            self.high is not None and total > self.high
        )
        return beyond == self.outside


def in_whole_numbers(weights: Mapping[int, Fraction]) -> tuple[dict[int, int], Fraction]:
    """The weights but those of 0, as multiples of the largest step that measures them all."""
    scale = math.lcm(*(weight.denominator for weight in weights.values()))
    whole = {n: w.numerator * (scale // w.denominator) for n, w in weights.items() if w}
    common = math.gcd(*whole.values()) or 1
    return {number: weight // common for number, weight in whole.items()}, Fraction(common, scale)


def compare(weights: Mapping[int, Fraction], operator: str, amount: Fraction) -> Comparison:
    """The sum of the selected features' weights, on the left of the operator."""
    whole, step = in_whole_numbers(weights)
    down, up = math.floor(amount / step), math.ceil(amount / step)
    ends = {"<=": (None, down), "<": (None, up - 1), ">=": (up, None), ">": (down + 1, None)}
    return Comparison(tuple(whole.items()), *ends.get(operator, (up, down)), operator == "!=")
