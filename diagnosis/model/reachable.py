"""Finds the choice of features whose sum is nearest above an amount, by dynamic programming.

That is the subset-sum problem, at which a SAT solver is poor. The sums that a walk through the tree
can reach are kept as the bits of an integer, so that adding a price to all of them is one shift.

The walk ignores the constraints, and asks of a group only whether it needs a member and whether it
allows two. So every product's sum is among those it reaches, but a choice that it finds may break
a rule, which the caller must check.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from diagnosis.model.parts import Group
from diagnosis.model.sums import Tree

# It gives up beyond this many bits in all masks together, or this depth of the tree.
_BITS, _DEPTH = 400_000_000, 150


class BeyondReach(Exception):
    """The amounts are too fine, or the tree is too large."""


class _Sums(NamedTuple):
    """Bit s is set if a walk can come here with the sum s: from one of `before`, and then by
    selecting `feature` if that is not 0."""

    mask: int
    before: Sequence["_Sums"] = ()
    feature: int = 0


_NONE = _Sums(0)


def least_from(
    tree: Tree, weights: Mapping[int, int], given: Collection[int], low: int
) -> list[int] | None:
    """The choice with the literals `given` whose sum is the least from `low` on, if there is one.

    It has a literal for each feature with a weight and for all above those, parents first.
    """
    sign = 1 if sum(weights.values()) >= 0 else -1
    walk = _Walk(tree, {number: sign * weight for number, weight in weights.items()}, given)
    sums, edge = walk.everything(), sign * low + walk.zero
    if sign > 0:
        fitting = sums.mask >> max(0, edge)
        at = max(0, edge) + (fitting & -fitting).bit_length() - 1
    else:
        fitting = sums.mask & ((1 << max(0, min(edge + 1, sums.mask.bit_length()))) - 1)
        at = fitting.bit_length() - 1
    if not fitting:
        return None
    selected = set()
    while sums.before:
        if sums.feature:
            selected.add(sums.feature)
            at -= sign * weights.get(sums.feature, 0)
        sums = next(earlier for earlier in sums.before if earlier.mask >> at & 1)
    return [number if number in selected else -number for number in sorted(walk.weighty)]


class _Walk:
    def __init__(self, tree: Tree, weights: Mapping[int, int], given: Collection[int]) -> None:
        if sum(map(abs, weights.values())) > _BITS // 10:
            raise BeyondReach
        # The bit for the sum 0, which leaves room below it.
        self.zero = -sum(weight for weight in weights.values() if weight < 0)
        self._tree = tree
        self._weights = weights
        self._on = tree.with_ancestors([tree.root, *(literal for literal in given if literal > 0)])
        self._off = {-literal for literal in given if literal < 0}
        self.weighty = tree.with_ancestors(weights)
        self._bits = 0

    def everything(self) -> _Sums:
        tops = tuple(sorted(n for n in self.weighty if not self._tree.features[n - 1].parent))
        return self._group(Group(0, "optional", tops, 0, 2), _Sums(1 << self.zero), 0)

    def _selecting(self, number: int, sums: _Sums, depth: int) -> _Sums:
        if number in self._off:
            return _NONE
        if depth > _DEPTH:
            raise BeyondReach
        if number not in self.weighty:
            return sums
        weight = self._weights.get(number, 0)
        mask = sums.mask << weight if weight > 0 else sums.mask >> -weight
        sums = self._counted(_Sums(mask, (sums,), number))
        for group in self._tree.groups_of.get(number, ()):
            sums = self._group(group, sums, depth + 1)
        return sums

    def _group(self, group: Group, sums: _Sums, depth: int) -> _Sums:
        everyone = group.low >= len(group.members)
        needed = {number for number in group.members if everyone or number in self._on}
        for number in sorted(needed):
            sums = self._selecting(number, sums, depth)
        some = _NONE  # The sums with at least one further member.
        for number in group.members if len(needed) < group.high or group.high > 1 else ():
            if number not in needed:
                start = sums if group.high == 1 else self._either(sums, some)
                some = self._either(some, self._selecting(number, start, depth))
        return some if group.low and not needed else self._either(sums, some)

    def _either(self, first: _Sums, second: _Sums) -> _Sums:
        if not first.mask or not second.mask or first is second:
            return first if first.mask else second
        return self._counted(_Sums(first.mask | second.mask, (first, second)))

    def _counted(self, sums: _Sums) -> _Sums:
        self._bits += sums.mask.bit_length()
        if self._bits > _BITS:
            raise BeyondReach
        return sums
