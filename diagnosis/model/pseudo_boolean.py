"""Clauses for comparisons of weighted sums, by way of the pindakaas library."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from diagnosis.errors import InputError
from diagnosis.model.cardinality import Clause, Counting
from diagnosis.model.comparisons import Comparison, Inequality
from diagnosis.model.sums import Part, Split, Tree, split_flat

# A number that is 0 or one of some amounts, in rising order, each with the literal for reaching it.
_Ladder: TypeAlias = Sequence[tuple[int, int]]

# The most clauses that the comparisons of one model, or the bounds of one list, may take.
CLAUSES = 1_000_000

# A comparison of so few features is encoded apart from the tree, which its reasons can then cite.
_FEW = 3
_KEPT = 6
# The fewest clauses that the watchdog and the adder take for each binary one in the amounts.
_WATCHDOG_CLAUSES, _ADDER_CLAUSES = 50, 10
# An equation whose weights come to more than `_FINE` is encoded in mixed radix, if this short.
_FINE, _RADIX_TERMS = 1_000, 400
# The library computes in 64 bits. Larger sums are added in digits of this base.
_LARGEST, _DIGIT = 2**60, 2**32


class TooLargeError(InputError):
    """An encoding of sums would pass the limit."""


def too_large() -> TooLargeError:
    return TooLargeError(f"the sums need more than the limit of {CLAUSES:,} clauses")


class _Adjustable(NamedTuple):
    """Clauses for: a sum's parts, in units of `step`, plus the binary number `tare` are at most
    `top`. As no sum exceeds that, they bind only once some of the tare's bits are set."""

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
    which the literals `given` hold. A true literal in `unless` lifts a comparison."""

    def __init__(
        self,
        out: Counting,
        tree: Tree,
        given: Collection[int] = (),
        expected: int = 1,
        kept: Encodings | None = None,
    ) -> None:
        """The more comparisons are `expected`, the sooner each takes the compact encoding.

        With `kept`, a sum is encoded once for all amounts, as a slider asks for many.
        """
        self._kept = kept
        self._out = out
        self._tree = tree
        self._given = given
        self._room = CLAUSES
        self._expected = max(1, expected)

    def imply(self, literal: int, comparison: Comparison) -> None:
        """Make the comparison true wherever the literal is, or false for a negative literal."""
        for given, inequality in comparison.cases:
            elsewhere = [self._out.fresh() for _ in given]
            for guard, helper in zip(given, elsewhere, strict=True):
                self.require(guard, False, (-helper,))
            self.require(inequality, literal > 0, (-literal, *elsewhere))

    def require(self, inequality: Inequality, truth: bool, unless: Clause = ()) -> None:
        terms, low, high, outside = inequality
        weights, negated = dict(terms), {number: -weight for number, weight in terms}
        if truth != outside:
            if low is not None and low == high and self._exactly(weights, low, unless):
                return
            if high is not None:
                self._weighted(weights, high, unless)
            if low is not None:
                self._weighted(negated, -low, unless)
        else:
            either = () if low is None or high is None else (self._out.fresh(),)
            if low is not None:
                self._weighted(weights, low - 1, (*unless, *either))
            if high is not None:
                self._weighted(negated, -high - 1, (*unless, *(-literal for literal in either)))

    def _exactly(self, weights: Mapping[int, int], amount: int, unless: Clause) -> bool:
        """A solver hits an exact amount far sooner digit by digit than between two watchdogs.

        False means that this encoding does not suit the weights, and nothing was added.
        """
        cloned = any(self._tree.features[number - 1].cloned for number in weights)
        fine = max(_FINE, abs(amount)) < sum(map(abs, weights.values())) < _DIGIT
        if cloned or not fine or not _FEW < len(weights) <= _RADIX_TERMS // self._expected:
            return False
        terms = [_library().Lit.from_raw(number) * weight for number, weight in weights.items()]
        return self._take(lambda _: _sum(terms) == amount, unless, self._room // 2, "MIXED_RADIX")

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
        if not self._binding_parts(split, most, unless):
            return
        if encoding:
            self._clauses(encoding.clauses)
            self._out.variables = encoding.variables
        else:
            encoding = self._adjustable(split)
            held = [len(other.clauses) for other in (encoding, *kept.copy().values())]
            if len(held) > _KEPT or sum(held) > CLAUSES:
                kept.clear()
            kept[key] = encoding
        tare = encoding.top - (most - split.base) // encoding.step
        self._clauses([(*unless, bit) for at, bit in enumerate(encoding.tare) if tare >> at & 1])

    def _adjustable(self, split: Split) -> _Adjustable:
        out, first = self._out, len(self._out.clauses)
        step = math.gcd(*(amount for part in split.parts for _, amount in part))
        ladders = [self._ladder(part, step) for part in split.parts]
        top = sum(ladder[-1][0] for ladder in ladders)
        tare = [out.fresh() for _ in range(top.bit_length())]
        self._add([*ladders, *([(1 << at, bit)] for at, bit in enumerate(tare))], top, ())
        return _Adjustable(split, step, top, tare, out.clauses[first:], out.variables)

    def at_most(self, split: Split, most: int, unless: Clause = ()) -> None:
        if parts := self._binding_parts(split, most, unless):
            step = math.gcd(*(amount for part in parts for _, amount in part))
            ladders = [self._ladder(part, step) for part in parts]
            self._add(ladders, (most - split.base) // step, unless)

    def _binding_parts(self, split: Split, most: int, unless: Clause) -> list[Part]:
        """Rule out what is too much by itself. Returns the rest, if that can add up to too much."""
        slack = most - split.base
        if slack < 0:
            self._clauses([unless])
            return []
        parts = []
        for part in split.parts:
            self._clauses([(*unless, *_broken(when)) for when, amount in part if amount > slack])
            if affordable := [entry for entry in part if entry[1] <= slack]:
                parts.append(affordable)
        return parts if sum(max(amount for _, amount in part) for part in parts) > slack else []

    def _clauses(self, clauses: Sequence[Clause]) -> None:
        self._room -= len(clauses)
        if self._room < 0:
            raise too_large()
        self._out.clauses += clauses

    def costs(self, split: Split) -> dict[int, int]:
        """Literals with what each adds to the base. Those of the true ones cover the sum."""
        costs: dict[int, int] = {}
        for part in split.parts:
            for amount, literal in _steps(self._ladder(part, 1)):
                costs[literal] = costs.get(literal, 0) + amount
        return costs

    def _ladder(self, part: Part, step: int) -> _Ladder:
        if len(part) == 1 and len(part[0][0]) == 1:
            return [(part[0][1] // step, part[0][0][0])]
        rungs = {amount: self._out.fresh() for amount in sorted({amount for _, amount in part})}
        self._clauses([(*_broken(when), rungs[amount]) for when, amount in part])
        self._clauses([(-upper, lower) for lower, upper in pairwise(rungs.values())])
        return [(amount // step, literal) for amount, literal in rungs.items()]

    def _add(self, ladders: list[_Ladder], most: int, unless: Clause) -> None:
        """The numbers add up to `most` or less."""
        while sum(ladder[-1][0] for ladder in ladders) > _LARGEST:
            # Long addition: the low digits fit, but for a carry that the high digits take over.
            steps = [step for ladder in ladders for step in _steps(ladder)]
            carry = [(1 << bit, self._out.fresh()) for bit in range(len(steps).bit_length())]
            low = [(amount % _DIGIT, literal) for amount, literal in steps]
            low += [(amount * _DIGIT, -literal) for amount, literal in carry]
            room = most % _DIGIT + _DIGIT * sum(amount for amount, _ in carry)
            self._by_library([[step] for step in low if step[0]], room, unless)
            high = [(amount // _DIGIT, literal) for amount, literal in steps]
            ladders, most = [[step] for step in high + carry if step[0]], most // _DIGIT
        self._by_library(ladders, most, unless)

    def _by_library(self, ladders: Sequence[_Ladder], most: int, unless: Clause) -> None:
        """The watchdog, through which a solver can propagate, or if that is too large an adder."""
        ones = sum(_ones(ladder) for ladder in ladders)
        share = min(self._room * 4 // 5, CLAUSES // self._expected)

        def constraint(cnf: Any) -> Any:
            return _sum([_number(cnf, ladder) * 1 for ladder in ladders]) <= most

        fits = ones * _WATCHDOG_CLAUSES <= share
        if fits and self._take(constraint, unless, share, "WATCHDOG", sorting_networks=True):
            return
        fits = ones * _ADDER_CLAUSES <= self._room
        if not (fits and self._take(constraint, unless, self._room, "ADDER")):
            raise too_large()

    def _take(
        self, constraint: Callable[[Any], Any], unless: Clause, room: int, encoder: str, **how: bool
    ) -> bool:
        """Add the library's clauses for a constraint on its formula, if there is room for them."""
        cnf = _library().CNF()
        cnf.new_var_range(self._out.variables)
        try:
            cnf.add_encoding(constraint(cnf), getattr(_library().Encoder, encoder), **how)
        except _library().Unsatisfiable:
            self._clauses([unless])
            return True
        header, _, body = cnf.to_dimacs().partition("\n")
        variables, clauses = map(int, header.split()[2:])
        if clauses > room:
            return False
        self._out.variables = max(self._out.variables, variables)
        self._clauses([(*map(int, line.split()[:-1]), *unless) for line in body.splitlines()])
        return True


def _library() -> Any:
    """Imported on first use, which a model without numbers never pays for."""
    import pindakaas

    return pindakaas


def _number(cnf: Any, ladder: _Ladder) -> Any:
    amounts, literals = zip(*ladder, strict=True)
    rungs = list(map(_library().Lit.from_raw, literals))
    return cnf.int_var_from_order_literals([0, *amounts], rungs)


def _sum(terms: list[Any]) -> Any:
    while len(terms) > 1:  # In pairs, as each addition copies its operands.
        terms = [sum(terms[at + 1 : at + 2], terms[at]) for at in range(0, len(terms), 2)]
    return terms[0]


def _broken(condition: tuple[int, ...]) -> Iterator[int]:
    return (-literal for literal in condition)


def _steps(ladder: _Ladder) -> list[tuple[int, int]]:
    """What each rung adds to the one below."""
    return [(high - low, literal) for (low, _), (high, literal) in pairwise([(0, 0), *ladder])]


def _ones(ladder: _Ladder) -> int:
    top = ladder[-1][0]
    return top.bit_count() if len(ladder) == 1 else top.bit_length() + len(ladder) // 8
