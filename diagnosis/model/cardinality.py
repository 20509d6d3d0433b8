"""Clauses for "at least k" and "at most k" of some literals.

Bounds up to `_NARROW` take O(n) clauses. Wider ones take O(n log² n) through a sorting
network: a binary adder would be linear, but unit propagation cannot see through it.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import TypeAlias

from diagnosis.errors import InputError

Clause: TypeAlias = tuple[int, ...]

# The most clauses that all sorting networks of one model may take.
CLAUSES = 5_000_000

_PAIRWISE = 12
_NARROW = 24


class Counting:
    """Collects clauses. In both bounds, a true literal in `unless` lifts the bound.

    With `defined`, the literals decide the value of every helper variable, as counting needs.
    """

    def __init__(self, variables: int, *, defined: bool = False) -> None:
        self.defined = defined
        self._counted = 0
        self.variables = variables
        self.clauses: list[Clause] = []

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def at_least(self, literals: Sequence[int], bound: int, unless: Clause = ()) -> None:
        if bound > len(literals):
            self.clauses.append(unless)
        elif bound == 1:
            self.clauses.append((*unless, *literals))
        elif 2 * bound > len(literals) + 1:
            self.at_most([-literal for literal in literals], len(literals) - bound, unless)
        else:
            self.clauses.append((*unless, self._ranked(literals, bound, upper=False)))

    def at_most(self, literals: Sequence[int], bound: int, unless: Clause = ()) -> None:
        if bound >= len(literals):
            return
        if bound == 0:
            self.clauses += [(*unless, -literal) for literal in literals]
        elif bound == 1 and len(literals) <= _PAIRWISE:
            self.clauses += [(*unless, -a, -b) for a, b in combinations(literals, 2)]
        elif bound == 1:
            seen = literals[0]
            for literal in literals[1:]:
                before, seen = seen, self.fresh()
                self.clauses += (*unless, -before, -literal), (-before, seen), (-literal, seen)
                if self.defined:
                    self.clauses.append((-seen, before, literal))
        elif 2 * bound > len(literals):
            self.at_least([-literal for literal in literals], len(literals) - bound, unless)
        else:
            self.clauses.append((*unless, -self._ranked(literals, bound + 1, upper=True)))

    def _ranked(self, literals: Sequence[int], rank: int, *, upper: bool) -> int:
        """A literal for "`rank` or more are true": implied by that if `upper`, else implying it."""
        wires = list(literals)
        depth = rank if rank <= _NARROW else len(wires).bit_length() ** 2 // 4
        self._counted += 3 * depth * len(wires)
        if self._counted > CLAUSES:
            raise InputError(f"the cardinalities need more than the limit of {CLAUSES:,} clauses")
        for high, low in _comparators(len(wires), rank):
            a, b = wires[high], wires[low]
            either, both = wires[high], wires[low] = self.fresh(), self.fresh()
            if upper or self.defined:
                self.clauses += (-a, either), (-b, either), (-a, -b, both)
            if not upper or self.defined:
                self.clauses += (-either, a, b), (-both, a), (-both, b)
        return wires[rank - 1]


def _comparators(size: int, rank: int) -> Iterator[tuple[int, int]]:
    """Pairs of wires to compare so that the first `rank` end up holding the largest values."""
    if rank <= _NARROW:
        for high in range(rank):
            yield from ((high, low) for low in range(high + 1, size))
        return
    # Batcher's merge exchange.
    top = 1 << ((size - 1).bit_length() - 1)
    stride = top
    while stride:
        span, side, distance = top, 0, stride
        while distance:
            yield from ((i, i + distance) for i in range(size - distance) if i & stride == side)
            span, side, distance = span // 2, stride, span - stride
        stride //= 2
