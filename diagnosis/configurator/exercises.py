"""Small made-up problems for students, each with a chosen number of minimal conflicts.

A link names an exercise by its seed and its number of conflicts. So the same two numbers must give
the same problem on every machine and in every release, and tests/test_exercises.py holds a sample.

>>> exercise = Exercise(seed=7, conflicts=2)
>>> len(exercise.problem().conflicts)
2
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from random import Random
from typing import NamedTuple, Self, TypeVar

from diagnosis.errors import InputError
from diagnosis.formats.models import read_model
from diagnosis.model import FeatureModel, Requirement

T = TypeVar("T")
# Python promises the same numbers from a seed only for `Random.random`, so nothing else is used.
Chance = Callable[[], float]

CONFLICTS = range(1, 6)
SEEDS = range(1_000_000)

_THEMES = {
    "Bike": "Basket Bell Dynamo Gears Lamp Lock Mirror Motor Rack Stand Trailer Pump Bottle",
    "Camper": "Awning Bunk Fridge Heater Oven Shower Sink Sofa Solar Table Tank Toilet Tent",
    "Laptop": "Camera Dock Fan GPU HDMI Modem Pen RAID Reader Speaker Touch Wifi Mic",
    "Pizza": "Basil Chili Corn Egg Feta Garlic Ham Olives Onion Pesto Salami Tuna Kale",
}
_FEWEST_REQUIREMENTS = 5
# How often a requirement is wanted, a conflict has three members, and a rule is split in two.
_WANTED, _TRIPLE, _SPLIT = 0.75, 0.3, 0.35


class Problem(NamedTuple):
    """`conflicts` are all the minimal conflicts among the `requirements`."""

    model: FeatureModel
    requirements: tuple[Requirement, ...]
    conflicts: tuple[frozenset[Requirement], ...]


@dataclass(frozen=True)
class Exercise:
    seed: int
    conflicts: int = 2

    @classmethod
    def read(cls, seed: str, conflicts: str) -> Self:
        """From the two parameters of a link."""
        for name, text, allowed in ("exercise", seed, SEEDS), ("conflicts", conflicts, CONFLICTS):
            if not re.fullmatch("[0-9]{1,9}", text) or int(text) not in allowed:
                raise InputError(
                    f'this link has {name}="{text}", where it needs a whole number '
                    f"from {allowed[0]} to {allowed[-1]:,}"
                )
        return cls(int(seed), int(conflicts))

    def problem(self) -> Problem:
        """All features are optional, and each conflict has a constraint of its own.

        A constraint only ever forbids what the requirements ask for. So no two of them combine to
        a further conflict.
        """
        chance = Random(self.seed * 10 + self.conflicts).random
        root = _shuffled(_THEMES, chance)[0]
        names = _shuffled(_THEMES[root].split(), chance)
        size = max(_FEWEST_REQUIREMENTS, self.conflicts + 3)
        requirements = [Requirement(name, chance() < _WANTED) for name in names[:size]]
        conflicts: list[frozenset[Requirement]] = []
        constraints: list[str] = []
        features = names[:size]
        while len(conflicts) < self.conflicts:
            members = _shuffled(requirements, chance)[: 3 if chance() < _TRIPLE else 2]
            if any(other <= {*members} or other >= {*members} for other in conflicts):
                continue
            conflicts.append(frozenset(members))
            first, *others = members
            if chance() < _SPLIT:  # The conflict goes by way of a feature that nobody asks about.
                features.append(between := names[len(features)])
                constraints.append(_forbidding([first, Requirement(between, False)]))
                first = Requirement(between)
            constraints.append(_forbidding([first, *others]))
        lines = ["features", f"\t{root}", "\t\toptional", *(f"\t\t\t{name}" for name in features)]
        lines += "constraints", *(f"\t{line}" for line in _shuffled(constraints, chance))
        model = read_model({f"exercise-{self.seed}.uvl": "\n".join(lines).encode()})
        return Problem(model, tuple(requirements), tuple(conflicts))


def _shuffled(items: Iterable[T], chance: Chance) -> list[T]:
    return sorted(items, key=lambda _: chance())


def _forbidding(together: list[Requirement]) -> str:
    return " | ".join("!" * member.selected + member.feature for member in together)
