"""Rewrites a weighted sum of features into a smaller one, by using the rules of the tree.

A shop's model has hundreds of prices, but a product takes one processor and one case. So the price
of the cheapest processor becomes part of a constant, the base, and all processors share one term,
a part, for what they cost beyond that. The base is a lower bound, and far less is left to encode.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from diagnosis.model.parts import Feature, Group

# Pairs of a condition (literals that all hold) and a positive amount. A part is worth the
# largest amount whose condition holds, or else 0.
Part: TypeAlias = list[tuple[tuple[int, ...], int]]

# Telling the cheapest selected member of an or-group from the others is quadratic in its size.
_WIDEST_OR = 24
# A tree keeps its work on this many different sums.
_REMEMBERED = 8


class Split(NamedTuple):
    """In every valid product, the sum is `base` plus the worth of each part."""

    base: int
    parts: list[Part]


class Tree:
    """A model's features and groups, indexed for walking up and down."""

    def __init__(self, features: Sequence[Feature], groups: Sequence[Group], root: int) -> None:
        self.features = features
        self.root = root
        self._groups = groups
        self._sums: dict[tuple[tuple[int, int], ...], _Subtrees] = {}

    @cached_property
    def group_of(self) -> dict[int, Group]:
        return {member: group for group in self._groups for member in group.members}

    @cached_property
    def groups_of(self) -> dict[int, list[Group]]:
        groups: dict[int, list[Group]] = {}
        for group in self._groups:
            groups.setdefault(group.parent, []).append(group)
        return groups

    def subtree(self, *tops: int) -> list[int]:
        found, groups_of = list(tops), self.groups_of
        for number in found:
            for group in groups_of.get(number, ()):
                found += group.members
        return found

    def depth_first(self) -> list[int]:
        """All features, each right before its subtree."""
        found = []
        todo = [f.number for f in reversed(self.features) if f.number not in self.group_of]
        while todo:
            found.append(number := todo.pop())
            for group in reversed(self.groups_of.get(number, ())):
                todo += reversed(group.members)
        return found

    def lowering(self, weights: Mapping[int, int]) -> list[int]:
        """The cloned features whose further copies could bring a sum down to any amount."""
        return [n for n, weight in weights.items() if weight < 0 and self.features[n - 1].cloned]

    def with_ancestors(self, numbers: Iterable[int]) -> set[int]:
        found: set[int] = set()
        for number in numbers:
            at = number
            while at and at not in found:
                found.add(at)
                at = self.group_of[at].parent if at in self.group_of else 0
        return found

    def implied(self, given: Collection[int]) -> set[int]:
        """The literals and some that the tree adds: a selected feature's ancestors are selected,
        and where a group allows only one member, the others and their subtrees are not."""
        on = self.with_ancestors([self.root, *(literal for literal in given if literal > 0)])
        exclusive = (g for n in on if (g := self.group_of.get(n)) and g.high == 1)
        rivals = (member for group in exclusive for member in group.members if member not in on)
        return {*given, *on, *(-number for number in self.subtree(*rivals))}

    def split(self, weights: Mapping[int, int], given: Collection[int] = ()) -> Split:
        """The sum for the valid products in which the literals `given` hold.

        Each click asks for the same sum with other literals, so only their ancestors are redone.
        """
        key = tuple(weights.items())
        if (subtrees := self._sums.get(key)) is None:
            if len(self._sums) >= _REMEMBERED:
                self._sums.clear()
            subtrees = self._sums[key] = _Subtrees(self, weights)
        on = self.with_ancestors([self.root, *(literal for literal in given if literal > 0)])
        off = {-literal for literal in given if literal < 0}
        splits = dict(subtrees.splits)
        subtrees.work_out(splits, (on | self.with_ancestors(off)) & splits.keys(), on, off)
        return _of_free((), {top: splits[top] for top in subtrees.tops if top not in off}, on)


class _Subtrees:
    """For one sum: what each feature's subtree adds once the feature is selected. A subtree
    without any weight has no entry in `splits`."""

    def __init__(self, tree: Tree, weights: Mapping[int, int]) -> None:
        self._weights = dict(weights)
        self.splits: dict[int, Split] = {}
        self.tops: list[int] = []
        # For each parent: its groups by identity, each with the members that have an entry.
        self._below: dict[int, dict[int, tuple[Group, list[int]]]] = {}
        numbers = sorted(tree.with_ancestors(weights), reverse=True)
        for number in numbers:
            if group := tree.group_of.get(number):
                groups = self._below.setdefault(group.parent, {})
                groups.setdefault(id(group), (group, []))[1].append(number)
            else:
                self.tops.append(number)
        self.work_out(self.splits, numbers, set(), set())

    def work_out(
        self, splits: dict[int, Split], numbers: Iterable[int], on: set[int], off: set[int]
    ) -> None:
        """Renew these features' entries, children first, with some features `on` and `off`."""
        for number in sorted(numbers, reverse=True):
            base, parts = self._weights.get(number, 0), []
            for group, members in self._below.get(number, {}).values():
                if possible := {member: splits[member] for member in members if member not in off}:
                    share = _of_group(group, possible, on, off)
                    base += share.base
                    parts += share.parts
            splits[number] = Split(base, parts)


def split_flat(weights: Mapping[int, int]) -> Split:
    """The sum for any choice of features, valid or not."""
    return _of_free((), {number: Split(weight, []) for number, weight in weights.items()}, ())


def _of_group(group: Group, members: dict[int, Split], on: set[int], off: set[int]) -> Split:
    """What a group adds once its parent is selected. `members` lacks those that add nothing."""
    if group.low >= len(group.members):
        return _of_free((group.parent,), members, members)
    if len(group.members) > 64 * len(members):  # Not worth a walk over the whole group.
        return _of_free((group.parent,), members, on)
    possible = {n: members.get(n) or Split(0, []) for n in group.members if n not in off}
    chosen = {number: split for number, split in possible.items() if number in on}
    if group.high == 1 and possible:
        return _of_one(group, chosen or possible, needed=bool(group.low or chosen))
    needed = group.low and not chosen and 0 < len(possible) <= _WIDEST_OR
    if needed and min(split.base for split in possible.values()) > 0:
        return _of_some(group.parent, possible)
    return _of_free((group.parent,), members, on)


def _of_free(parent: tuple[int, ...], members: Mapping[int, Split], on: Collection[int]) -> Split:
    """Members that come and go independently, but for those in `on`."""
    base, parts = 0, []
    for number, split in members.items():
        if number in on or split.base < 0:
            base += split.base
            parts += split.parts
            if number not in on:
                parts.append([((*parent, -number), -split.base)])
        else:
            parts += _raised(split.parts, number, split.base)
    return Split(base, parts)


def _of_one(group: Group, members: Mapping[int, Split], *, needed: bool) -> Split:
    """At most one member is selected, so the members can share parts."""
    base = min(split.base for split in members.values())
    parts: list[Part] = []
    if not needed:
        base = min(base, 0)
        if base:
            parts.append([((group.parent, *(-number for number in members)), -base)])
    for number, split in members.items():
        for index, part in enumerate(_raised(split.parts, number, split.base - base)):
            if index == len(parts):
                parts.append([])
            parts[index] += part
    return Split(base, parts)


def _of_some(parent: int, members: Mapping[int, Split]) -> Split:
    """One part for the cheapest member that is selected, and one for each further member."""
    order = sorted(members, key=lambda number: members[number].base)
    base = members[order[0]].base
    cheapest: Part = []
    parts = [part for split in members.values() for part in split.parts]
    for index, number in enumerate(order[1:], 1):
        amount, cheaper = members[number].base, order[:index]
        if amount > base:
            cheapest.append(((parent, *(-other for other in cheaper)), amount - base))
        parts.append([((number, other), amount) for other in cheaper])
    return Split(base, [cheapest, *parts] if cheapest else parts)


def _raised(parts: list[Part], number: int, amount: int) -> list[Part]:
    """A subtree's parts, plus an amount for selecting it. Their conditions imply that it is."""
    if not amount:
        return parts
    first = [(condition, own + amount) for condition, own in parts[0]] if parts else []
    return [[((number,), amount), *first], *parts[1:]]
