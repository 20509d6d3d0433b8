"""The model and the requirements that the chapters ask about, if they are small enough."""

from dataclasses import dataclass
from functools import cached_property

from diagnosis import alternatives, diagnose, hsdag
from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import Set
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.wording import counted

# A learner must be able to read the whole model, and to judge a set of requirements by eye.
MOST_FEATURES, MOST_CONSTRAINTS, MOST_REQUIREMENTS = 50, 30, 8


@dataclass(frozen=True)
class Lesson:
    """`wanted` are the requirements, most important first. Equal `key`s mean equal lessons."""

    key: str
    model: FeatureModel
    wanted: tuple[Requirement, ...]

    def obstacle(self) -> str:
        """Why the chapters cannot use this lesson, or nothing if they can."""
        model, wanted = self.model, self.wanted
        for subject, count, noun, most in (
            ("model", len(model.choices), "feature", MOST_FEATURES),
            ("model", len(model.constraints), "constraint", MOST_CONSTRAINTS),
            ("list", len(wanted), "requirement", MOST_REQUIREMENTS),
        ):
            if count > most:
                return (
                    f"Your {subject} has {counted(count, noun)}. Learn takes up to {most}, so that "
                    "a learner can judge each check by eye. Trace takes any size."
                )
        if not wanted:
            return "You have picked no requirements. Pick a few that conflict."
        if diagnose(model, wanted).consistent:
            return (
                "Nothing in your list conflicts, so there is nothing to diagnose. "
                "Add a requirement that cannot hold with the others."
            )
        return ""

    @cached_property
    def conflicts(self) -> tuple[Set, ...]:
        """All the minimal ones, as sets of positions in `wanted`."""
        found = hsdag(self.model, self.wanted).conflicts
        return tuple(sets.of(map(self.wanted.index, conflict)) for conflict in found)

    @cached_property
    def diagnoses(self) -> list[tuple[Requirement, ...]]:
        """All the minimal ones, the preferred first."""
        return list(alternatives(self.model, self.wanted))
