"""A feature model: a tree of groups, constraints across it, and numeric attributes."""

import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property

from diagnosis.display import Displayed
from diagnosis.errors import InputError, UnknownFeatureError
from diagnosis.model import limits
from diagnosis.model.attributes import Attribute
from diagnosis.model.bounds import Bound, find_attribute, looks_like_bound, read_bound
from diagnosis.model.cnf import Cnf, encode, extend
from diagnosis.model.comparisons import Comparison, Inequality, compare
from diagnosis.model.kinds import Kind, kind_of
from diagnosis.model.names import Names
from diagnosis.model.parts import Constraint, Feature, Group, Requirement
from diagnosis.model.rules import Rule, Vocabulary, derive_rules
from diagnosis.model.sum_encoder import Encodings
from diagnosis.model.sums import Tree

# A model remembers this many of the models that `including` made, with this many clauses in all.
_REMEMBERED, _REMEMBERED_CLAUSES = 8, 500_000
_remembering = threading.Lock()
_SIGNS = {True: 1, False: -1}


@dataclass(frozen=True, eq=False, repr=False)
class FeatureModel(Displayed):
    """Immutable, and safe to share between threads.

    `root` is 0 for a flat list without a tree. `aliases` pairs other spellings with feature
    names. `not_enforced` says which parts of the file the answers ignore, and belongs beside
    every result. `notes` says what the reader had to assume. `comparisons` gives the meaning of
    the auxiliary features that stand for comparisons of attributes. `kconfig` and `kconfig_data`
    are carried from and to the model's file, and only `kind` reads them. `mistakes` has the file,
    line and cause of each faulty comparison, which is not enforced.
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
    attributes: tuple[Attribute, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    kconfig_data: str = ""
    mistakes: tuple[tuple[str, int, str], ...] = ()

    def __repr__(self) -> str:
        return f"<FeatureModel {self.source}: {len(self.choices)} features>"

    @property
    def kind(self) -> Kind:
        """All that differs between kinds of model: words, values, formats and `change`."""
        return kind_of(self)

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
        return self.tree.groups_of

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        vocabulary = Vocabulary(self.features, self.kind.speaker)
        return tuple(derive_rules(self.root, self.groups, self.constraints, vocabulary))

    @cached_property
    def tree(self) -> Tree:
        return Tree(self.features, self.groups, self.root)

    @cached_property
    def cnf(self) -> Cnf:
        try:
            return encode(len(self.features), self.rules, self.comparisons, self.tree)
        except InputError as error:
            raise InputError(error.cause, self.source, error.line) from None

    def attribute(self, name: str) -> Attribute:
        """Raises InputError, which names the attributes that there are."""
        return find_attribute(name, self.attributes)

    def bound(self, name: str) -> Bound | None:
        """The bound that a requirement's name spells, or None if it is not meant as one.

        Raises InputError for a faulty bound. A feature that is named like a bound is a feature.
        """
        if not looks_like_bound(name) or self.names.find(name):
            return None
        return read_bound(name, self.attributes, self.names)

    def accepts(self, name: str) -> bool:
        """Whether a requirement may have this name: it is a feature or a valid bound."""
        with suppress(InputError):
            return bool(self.names.find(name) or self.bound(name))
        return False

    def weights(self, attribute: str, within: str = "") -> dict[int, Fraction]:
        """An attribute's values by feature number, in one feature's subtree or in all."""
        values = self.attribute(attribute).values
        numbers = self.tree.subtree(self.names.numbers[within]) if within else values
        return {number: Fraction(values[number]) for number in numbers if number in values}

    def inequality(self, bound: Bound) -> Inequality:
        weights = self.weights(bound.attribute, bound.within)
        return compare(weights, bound.operator, Fraction(bound.amount))

    @property
    def plain(self) -> "FeatureModel":
        """The model as it was read, before `including`."""
        return self

    @cached_property
    def _bounds(self) -> dict[Requirement, int]:
        """The literal of each included bound, by its one spelling."""
        return {}

    @cached_property
    def _made(self) -> dict[frozenset[Requirement], "FeatureModel"]:
        """The models that `including` made, the most recently used last."""
        return {}

    @cached_property
    def _encodings(self) -> Encodings:
        return {}

    def including(self, requirements: Iterable[Requirement]) -> "FeatureModel":
        """A model whose `literals` knows the bounds among these requirements; this one if it does.

        Each set of bounds has its own model, and so its own solvers, which go when it does.
        """
        if not self.attributes:
            return self
        numbers = self.names.numbers
        bounds = frozenset(
            Requirement(str(bound), bool(requirement.selected))
            for requirement in requirements
            if requirement.feature not in numbers and (bound := self.bound(requirement.feature))
        )
        if bounds <= self._bounds.keys():
            return self
        made = self.plain._made
        model = made.get(bounds) or _Bounded.of(self.plain, bounds)
        with _remembering:
            model = made[bounds] = made.pop(bounds, model)
            while len(made) > 1 and (
                len(made) > _REMEMBERED
                or sum(len(other.cnf.clauses) for other in made.values()) > _REMEMBERED_CLAUSES
            ):
                del made[next(iter(made))]
        return model

    def forget_bounds(self) -> list["FeatureModel"]:
        """Let go of the models that `including` made, and return them."""
        with _remembering:
            made = list(self._made.values())
            self._made.clear()
            self._encodings.clear()
        return made

    def literals(self, requirements: Iterable[Requirement]) -> list[int]:
        """One SAT literal for each requirement, in order."""
        numbers, requirements = self.names.numbers, list(requirements)
        if len(requirements) > limits.REQUIREMENTS:
            raise InputError(f"more than the limit of {limits.REQUIREMENTS:,} requirements")
        with suppress(KeyError, TypeError):  # Most lists hold nothing but exact names.
            return [numbers[item.feature] * _SIGNS[item.selected] for item in requirements]
        found, unknown = [], []
        for requirement in requirements:
            number = numbers.get(requirement.feature)
            if number is None and (name := self.names.find(requirement.feature)):
                number = numbers[name]
            if number is None and (bound := self.bound(requirement.feature)):
                number = self._number_of(Requirement(str(bound), bool(requirement.selected)))
            if number is None:
                unknown.append(requirement.feature)
            elif requirement.selected not in (True, False):
                raise InputError(f"{requirement!r}: selected must be True or False")
            else:
                found.append(number if requirement.selected else -number)
        if unknown:
            raise UnknownFeatureError(self.names.all_unknown((name, 0) for name in unknown))
        return found

    def _number_of(self, bound: Requirement) -> int:
        if bound not in self._bounds:
            raise InputError(f'the bound "{bound}" needs the model that `including` gives for it')
        return abs(self._bounds[bound])

    def requirement(self, literal: int) -> Requirement:
        if abs(literal) > len(self.features):
            name = next(r.feature for r, own in self._bounds.items() if abs(own) == abs(literal))
            return Requirement(name, literal > 0)
        return Requirement(self.feature(abs(literal)).name, literal > 0)


class _Bounded(FeatureModel):
    """A model with one more variable for each of some bounds, after all of the plain model's."""

    _plain: FeatureModel

    @classmethod
    def of(cls, plain: FeatureModel, bounds: Iterable[Requirement]) -> FeatureModel:
        literals, meanings = {}, []
        for number, item in enumerate(sorted(bounds, key=str), plain.cnf.variables + 1):
            literals[item] = number if item.selected else -number
            bound = read_bound(item.feature, plain.attributes, plain.names)
            rule = Rule("sum", Vocabulary(plain.features), literals[item], description=str(item))
            meanings.append((rule, plain.inequality(bound), literals[item]))
        model = cls(*(getattr(plain, field.name) for field in fields(plain)))
        shared = ("choices", "names", "groups_of", "rules", "tree")
        vars(model).update({name: getattr(plain, name) for name in shared})
        cnf = extend(replace(plain.cnf, rules=plain.rules), plain.tree, meanings, plain._encodings)
        vars(model).update(cnf=cnf, _plain=plain, _bounds=literals)
        return model

    @property
    def plain(self) -> FeatureModel:
        return self._plain
