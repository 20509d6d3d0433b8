"""Which choices the kept requirements leave open."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from diagnosis.model import FeatureModel


class OpenChoices(NamedTuple):
    """`required` are the parents of groups that still lack a member. `optional` are the other
    features that may go either way. Both leave out what lies below an undecided feature."""

    required: list[int]
    optional: list[int]


def open_choices(
    model: FeatureModel, values_of: Callable[[list[int]], Mapping[int, bool]]
) -> OpenChoices:
    """`values_of` tells which of some features are decided, and how. It is asked once a level."""
    required: dict[int, None] = {}
    level = [feature.number for feature in model.choices if not feature.parent]
    values = values_of(level)
    optional = [number for number in level if number not in values]
    while parents := [number for number in level if values.get(number)]:
        groups = [group for parent in parents for group in model.groups_of.get(parent, ())]
        level = [n for group in groups for n in group.members if not model.feature(n).auxiliary]
        values, shown = values_of(level), set(level)
        for group in groups:
            undecided = [n for n in group.members if n in shown and n not in values]
            if undecided and sum(values.get(n, False) for n in group.members) < group.low:
                required[group.parent] = None
            else:
                optional += undecided
    return OpenChoices(list(required), optional)
