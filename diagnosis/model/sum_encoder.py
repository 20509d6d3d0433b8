"""Clauses for comparisons of weighted sums of features, such as a budget.

`sums` first rewrites a sum along the tree. What that leaves is encoded by `pseudo_boolean`.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from operator import neg
from typing import NamedTuple, TypeAlias

from diagnosis.model.cardinality import Clause, Counting
from diagnosis.model.comparisons import Comparison, Inequality
from diagnosis.model.pseudo_boolean import CLAUSES, Ladder, PseudoBoolean, steps
from diagnosis.model.sums import Part, Split, Tree, split_flat

# A sum of no more features than this gains nothing from being rewritten along the tree.
_FEW = 3
# How many adjustable encodings a model keeps.
_KEPT = 6


class _Adjustable(NamedTuple):
    """One encoding of a sum that serves every amount. Its clauses say that the sum's parts, in
    units of `step`, plus the binary number `tare` are at most `top`, the largest possible sum.
    Setting the tare to `top` less an amount thus bounds the sum by that amount."""

    split: Split
    step: int
    top: int
    tare: Sequence[int]
    clauses: Sequence[Clause]
    variables: int


# Such encodings of one model's sums, by their weights and the number of variables before them.
Encodings: TypeAlias = dict[tuple[tuple[tuple[int, int], ...], int], _Adjustable]


class SumEncoder:
    """Adds its clauses to `out`. They are exact for the products that the tree allows, and in
    which the literals `given` hold. A true literal in `unless` lifts a comparison.

    It makes room for as many inequalities as are `expected`. With `kept`, a sum is encoded once
    for all amounts, as a slider asks for many.
    """

    def __init__(
        self,
        out: Counting,
        tree: Tree,
        given: Collection[int] = (),
        expected: int = 1,
        kept: Encodings | None = None,
    ) -> None:
        self._out = out
        self._clauses = PseudoBoolean(out, expected)
        self._tree = tree
        self._given = given
        self._kept = kept

    def imply(self, literal: int, comparison: Comparison) -> None:
        """Make the comparison true wherever the literal is, or false for a negative literal."""
        for given, inequality in comparison.cases:
            elsewhere = [self._out.fresh() for _ in given]
            for guard, helper in zip(given, elsewhere, strict=True):
                self.require(guard, False, (-helper,))
            self.require(inequality, literal > 0, (-literal, *elsewhere))

    def require(self, inequality: Inequality, truth: bool, unless: Clause = ()) -> None:
        terms, low, high, outside = inequality
        self._clauses.spend(2 * len(terms))  # Even a sum that needs no clause takes time.
        weights, negated = dict(terms), {number: -weight for number, weight in terms}
        if truth == outside:
            either = () if low is None or high is None else (self._out.fresh(),)
            if low is not None:
                self._weighted(weights, low - 1, (*unless, *either))
            if high is not None:
                self._weighted(negated, -high - 1, (*unless, *(-literal for literal in either)))
        elif low is None or low != high or not self._exactly(weights, low, unless):
            if high is not None:
                self._weighted(weights, high, unless)
            if low is not None:
                self._weighted(negated, -low, unless)

    def at_most(self, split: Split, most: int, unless: Clause = ()) -> None:
        self._bind(self._binding_parts(split, most, unless), most - split.base, unless)

    def costs(self, split: Split) -> dict[int, int]:
        """A cost for each of some literals. The least cost with which a product satisfies the
        clauses is its sum less the base."""
        costs: dict[int, int] = {}
        for part in split.parts:
            for amount, literal in steps(self._ladder(part, 1)):
                costs[literal] = costs.get(literal, 0) + amount
        return costs

    def _exactly(self, weights: Mapping[int, int], amount: int, unless: Clause) -> bool:
        if len(weights) <= _FEW or any(self._tree.features[n - 1].cloned for n in weights):
            return False
        return self._clauses.exactly(weights, amount, unless)

    def _weighted(self, weights: Mapping[int, int], most: int, unless: Clause) -> None:
        unless = (*unless, *self._tree.lowering(weights))
        if len(weights) <= _FEW:
            self.at_most(split_flat(weights), most, unless)
        elif self._kept is None:
            self.at_most(self._tree.split(weights, self._given), most, unless)
        else:
            self._adjusted(weights, most, unless, self._kept)

    def _adjusted(
        self, weights: Mapping[int, int], most: int, unless: Clause, kept: Encodings
    ) -> None:
        """The dynamic watchdog of Paxian, Reimer and Becker (2018)."""
        key = tuple(weights.items()), self._out.variables
        encoding = kept.get(key)
        split = encoding.split if encoding else self._tree.split(weights, self._given)
        parts = self._binding_parts(split, most, unless)
        if 4 * len(parts) <= len(split.parts):  # An encoding of these alone is far smaller.
            self._bind(parts, most - split.base, unless)
            return
        if encoding:
            self._clauses.add(encoding.clauses)
            self._out.variables = encoding.variables
        else:
            encoding = self._adjustable(split)
            sizes = [len(other.clauses) for other in (encoding, *kept.copy().values())]
            if len(sizes) > _KEPT or sum(sizes) > CLAUSES:
                kept.clear()
            kept[key] = encoding
        tare = encoding.top - (most - split.base) // encoding.step
        ones = (bit for at, bit in enumerate(encoding.tare) if tare >> at & 1)
        self._clauses.add([(*unless, bit) for bit in ones])

    def _adjustable(self, split: Split) -> _Adjustable:
        out, first = self._out, len(self._out.clauses)
        step, ladders = self._ladders(split.parts)
        top = sum(ladder[-1][0] for ladder in ladders)
        tare = [out.fresh() for _ in range(top.bit_length())]
        ladders += [[(1 << at, bit)] for at, bit in enumerate(tare)]
        self._clauses.at_most(ladders, top, ())
        return _Adjustable(split, step, top, tare, out.clauses[first:], out.variables)

    def _binding_parts(self, split: Split, most: int, unless: Clause) -> list[Part]:
        """Forbids each choice that exceeds the bound by itself. Returns the parts that are left,
        or none if they cannot exceed it even together."""
        slack = most - split.base
        if slack < 0:
            self._clauses.add([unless])
            return []
        parts = []
        for part in split.parts:
            too_much = (when for when, amount in part if amount > slack)
            self._clauses.add([(*unless, *map(neg, when)) for when in too_much])
            if affordable := [entry for entry in part if entry[1] <= slack]:
                parts.append(affordable)
        return parts if sum(max(amount for _, amount in part) for part in parts) > slack else []

    def _bind(self, parts: Sequence[Part], slack: int, unless: Clause) -> None:
        if parts:
            step, ladders = self._ladders(parts)
            self._clauses.at_most(ladders, slack // step, unless)

    def _ladders(self, parts: Sequence[Part]) -> tuple[int, list[Ladder]]:
        """The largest step that measures all amounts, and each part in units of it."""
        step = math.gcd(*(amount for part in parts for _, amount in part))
        return step, [self._ladder(part, step) for part in parts]

    def _ladder(self, part: Part, step: int) -> Ladder:
        if len(part) == 1 and len(part[0][0]) == 1:
            return [(part[0][1] // step, part[0][0][0])]
        rungs = {amount: self._out.fresh() for amount in sorted({amount for _, amount in part})}
        self._clauses.add([(*map(neg, when), rungs[amount]) for when, amount in part])
        self._clauses.add([(-upper, lower) for lower, upper in pairwise(rungs.values())])
        return [(amount // step, literal) for amount, literal in rungs.items()]
