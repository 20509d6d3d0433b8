"""Builds groups for the formats that give a parent's children as relations with bounds."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

from diagnosis.model import ModelBuilder
from diagnosis.model.parts import GroupKind
from diagnosis.model.wording import listing

# At least and at most; None is no upper bound.
Bounds: TypeAlias = tuple[int, int | None]


class Relations:
    """Collects relations, and gathers the single children of a parent into two groups."""

    def __init__(self, builder: ModelBuilder) -> None:
        self._builder = builder
        self._groups: list[tuple[int, GroupKind, list[int], Bounds, int]] = []
        self._single: dict[tuple[int, GroupKind], list[int]] = {}
        self._cloned: list[int] = []

    def add_single(self, parent: int, child: int, bounds: Bounds, line: int = 0) -> None:
        """`bounds` counts the copies of the child."""
        low, high = bounds
        if high is not None and (high == 0 or low > high):
            self._groups.append((parent, "cardinality", [child], bounds, line))
            return
        if high != 1:
            self._cloned.append(child)
        kind: GroupKind = "mandatory" if low else "optional"
        if (parent, kind) not in self._single:
            members = self._single[parent, kind] = []
            self._groups.append((parent, kind, members, (0, None), line))
        self._single[parent, kind].append(child)

    def add_group(self, parent: int, members: list[int], bounds: Bounds, line: int = 0) -> None:
        """`bounds` counts the members."""
        self._groups.append((parent, "cardinality", members, bounds, line))

    def finish(self) -> None:
        for group in self._groups:
            self._builder.add_group(*group)
        self._builder.note_copies([self._builder.features[n - 1].name for n in self._cloned])


def distinct_names(builder: ModelBuilder, named: Sequence[tuple[str, str]]) -> list[str]:
    """Names for (name, parent's name) pairs, in formats that tell features apart by an id.

    A repeated name gets its parent's name in brackets, and a number if that is not enough.
    """
    counts = Counter(name for name, _ in named)
    attempts: Counter[str] = Counter()
    names, taken = [], set(counts)
    for given, parent in named:
        name = given
        if counts[given] > 1 and parent:
            name = stem = f"{given} ({parent})"
            while name in taken:
                attempts[stem] += 1
                name = f"{stem} {attempts[stem] + 1}"
            taken.add(name)
            builder.aliases.append((given, name))
        names.append(name)
    if repeated := [name for name, count in counts.items() if count > 1]:
        builder.notes.append(f"Repeated names carry their parent in brackets: {listing(repeated)}.")
    return names
