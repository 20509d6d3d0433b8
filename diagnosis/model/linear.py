"""Exact arithmetic on sums and averages of attributes, and their comparison as inequalities."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Self

from diagnosis.model.comparisons import Case, Inequality, compare

# Comparing an average with other attributes takes one case for each number of selected features.
# All cases together may have this many terms.
_TERMS_IN_CASES = 4_000

Weights = dict[int, Fraction]


@dataclass
class Linear:
    """`constant`, plus the `weights` of the selected features, plus some `averages`.

    An average is keyed by the features that it is over, and is 0 if none of them is selected.
    Operations work in place, so that a long sum takes linear time.
    """

    constant: Fraction = Fraction(0)
    weights: Weights = field(default_factory=dict)
    averages: dict[frozenset[int], Weights] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(self.weights) + sum(map(len, self.averages))

    def add(self, other: "Linear", factor: Fraction = Fraction(1)) -> Self:
        self.constant += factor * other.constant
        _add(self.weights, other.weights, factor)
        for among, weights in other.averages.items():
            _add(self.averages.setdefault(among, {}), weights, factor)
        return self

    def times(self, factor: Fraction) -> "Linear":
        return Linear().add(self, factor)

    def compared(self, operator: str) -> tuple[Case, ...] | None:
        """The cases of `self operator 0`, or None if the averages need too many."""
        if len(self.averages) == 1 and not any(self.weights.values()):
            # The average of w, plus c, has the sign of the sum of w + c: two cases are enough.
            ((among, weights),) = self.averages.items()
            shifted = {number: weight + self.constant for number, weight in weights.items()}
            return (
                Case((_count(among, None, 0),), compare({}, operator, -self.constant)),
                Case((_count(among, 1, None),), compare(shifted, operator, Fraction(0))),
            )
        counts = [range(len(among) + 1) for among in self.averages]
        if counts and math.prod(map(len, counts)) * self.size > _TERMS_IN_CASES:
            return None
        return tuple(self._case(operator, chosen) for chosen in itertools.product(*counts))

    def _case(self, operator: str, counts: Iterable[int]) -> Case:
        given, weights = [], dict(self.weights)
        for (among, averaged), count in zip(self.averages.items(), counts, strict=True):
            given.append(_count(among, count, count))
            if count:
                _add(weights, averaged, Fraction(1, count))
        return Case(tuple(given), compare(weights, operator, -self.constant))


def _add(weights: Weights, others: Mapping[int, Fraction], factor: Fraction) -> None:
    for number, weight in others.items():
        weights[number] = weights.get(number, 0) + factor * weight


def _count(among: Iterable[int], low: int | None, high: int | None) -> Inequality:
    return Inequality(tuple((number, 1) for number in sorted(among)), low, high)
