"""A feature model: a tree of groups, and Boolean constraints across it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from diagnosis.errors import InputError, UnknownFeatureError
from diagnosis.model import limits
from diagnosis.model.cnf import Cnf, encode
from diagnosis.model.names import Names
from diagnosis.model.parts import Constraint, Feature, Group, Requirement
from diagnosis.model.rules import Rule, Vocabulary, derive_rules


@dataclass(frozen=True, eq=False, repr=False)
class FeatureModel:
    """Immutable, and safe to share between threads.

    `root` is 0 for a flat list without a tree. `aliases` pairs other spellings with feature
    names. `not_enforced` says which parts of the file the answers ignore, and belongs beside
    every result. `notes` says what the reader had to assume.
    """

    source: str
    format: str
    features: tuple[Feature, ...]
    groups: tuple[Group, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    root: int = 0
    aliases: tuple[tuple[str, str], ...] = ()
    not_enforced: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    kconfig: bool = False

    def __repr__(self) -> str:
        return f"<FeatureModel {self.source}: {len(self.choices)} features>"

    def feature(self, number: int) -> Feature:
        return self.features[number - 1]

    @cached_property
    def choices(self) -> tuple[Feature, ...]:
        """The features that a requirement may name."""
        return tuple(feature for feature in self.features if not feature.auxiliary)

    @cached_property
    def names(self) -> Names:
        return Names({feature.name: feature.number for feature in self.choices}, self.aliases)

    @cached_property
    def groups_of(self) -> dict[int, list[Group]]:
        """Each parent's groups. Leaves have no entry."""
        groups: dict[int, list[Group]] = {}
        for group in self.groups:
            groups.setdefault(group.parent, []).append(group)
        return groups

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        vocabulary = Vocabulary(self.features, self.kconfig)
        return tuple(derive_rules(self.root, self.groups, self.constraints, vocabulary))

    @cached_property
    def cnf(self) -> Cnf:
        return encode(len(self.features), self.rules)

    def literals(self, requirements: Iterable[Requirement]) -> list[int]:
        """One SAT literal for each requirement, in order."""
        numbers = self.names.numbers
        found, unknown = [], []
        for requirement in requirements:
            number = numbers.get(requirement.feature)
            if number is None and (name := self.names.find(requirement.feature)):
                number = numbers[name]
            if number is None:
                unknown.append(requirement.feature)
            elif requirement.selected not in (True, False):
                raise InputError(f"{requirement!r}: selected must be True or False")
            else:
                found.append(number if requirement.selected else -number)
        if unknown:
            raise UnknownFeatureError(self.names.all_unknown((name, 0) for name in unknown))
        if len(found) > limits.REQUIREMENTS:
            raise InputError(f"more than the limit of {limits.REQUIREMENTS:,} requirements")
        return found

    def requirement(self, literal: int) -> Requirement:
        return Requirement(self.feature(abs(literal)).name, literal > 0)
