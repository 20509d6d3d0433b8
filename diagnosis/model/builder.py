"""Assembles a feature model, and makes the checks that hold for every file format."""

import re
from collections.abc import Sequence
from decimal import Decimal

from diagnosis.errors import InputError
from diagnosis.model import limits
from diagnosis.model.attributes import Attribute, read_number
from diagnosis.model.comparisons import Comparison
from diagnosis.model.feature_model import FeatureModel
from diagnosis.model.names import Names
from diagnosis.model.parts import Constraint, Feature, Group, GroupKind
from diagnosis.model.wording import listing

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\x85\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class ModelBuilder:
    """Readers add features, parents first, then groups and constraints in any order."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.features: list[Feature] = []
        self.groups: list[Group] = []
        self.constraints: list[Constraint] = []
        self.numbers: dict[str, int] = {}
        self.aliases: list[tuple[str, str]] = []
        self.not_enforced: list[str] = []
        self.notes: list[str] = []
        self.mistakes: list[tuple[str, int, str]] = []
        self.root = 0
        self.kconfig = False
        self.kconfig_data = ""
        self.comparisons: list[Comparison] = []
        self.values: dict[str, dict[int, Decimal]] = {}
        # The attributes that cannot be added up, each with the reason.
        self.not_numeric: dict[str, str] = {}
        # The true names of attributes, by a spelling that the file's format forced on them.
        self.attribute_names: dict[str, str] = {}
        self._units: dict[str, str] = {}
        self._depths = [0]

    def add_feature(
        self,
        name: str,
        parent: int = 0,
        line: int = 0,
        *,
        abstract: bool = False,
        hidden: bool = False,
        auxiliary: bool = False,
        description: str = "",
        type: str = "",
        cloned: bool = False,
    ) -> int:
        """Add a feature and return its number."""
        number = len(self.features) + 1
        if not name.strip():
            raise InputError("a feature has no name", self.file, line)
        if _UNPRINTABLE.search(name):
            raise InputError(f"the name {name!r} holds a control character", self.file, line)
        if name in self.numbers:
            first = self.features[self.numbers[name] - 1].line
            cause = f'the name "{name}" is already used on line {first}; names must be unique'
            raise InputError(cause, self.file, line)
        if number > limits.FEATURES:
            raise InputError(f"more than the limit of {limits.FEATURES:,} features", self.file)
        if self._depths[parent] >= limits.TREE_DEPTH:
            cause = f"the tree is deeper than the limit of {limits.TREE_DEPTH:,} levels"
            raise InputError(cause, self.file, line)
        self._depths.append(self._depths[parent] + 1)
        self.numbers[name] = number
        self.features.append(
            Feature(
                number, name, parent, abstract, hidden, auxiliary, description, line, type, cloned
            )
        )
        return number

    def add_group(
        self,
        parent: int,
        kind: GroupKind,
        members: Sequence[int],
        bounds: tuple[int, int | None] = (0, None),
        line: int = 0,
    ) -> None:
        """`bounds` belongs to a cardinality group; None means no upper bound."""
        size = len(members)
        fixed = {"mandatory": (size, size), "or": (1, None), "alternative": (1, 1)}
        low, high = fixed.get(kind, bounds)
        if high is not None and low > high:
            cause = f"the group asks for at least {low} but at most {high} features"
            raise InputError(cause, self.file, line)
        high = size if high is None else min(high, size)
        if kind == "cardinality" and low == 1 and high in (1, size):
            kind = "alternative" if high == 1 else "or"
        if members:
            self.groups.append(Group(parent, kind, tuple(members), low, high))

    def add_value(self, feature: int, attribute: str, value: str, unit: str = "") -> None:
        """Give a feature's attribute a value, as the file spells it. It need not be a number."""
        if (number := read_number(value)) is None or _UNPRINTABLE.search(attribute):
            if attribute not in self.not_numeric:
                name = self.features[feature - 1].name
                self.not_numeric[attribute] = f"on {name} it is {value[:40]}, not a number"
        else:
            self.values.setdefault(attribute, {})[feature] = number
        if unit:
            self.add_unit(attribute, unit)

    def add_unit(self, attribute: str, unit: str) -> None:
        unit = " ".join(unit.split())
        if unit and (first := self._units.setdefault(attribute, unit)) != unit:
            self.not_numeric.setdefault(attribute, f"it is given in both {first} and {unit}")

    def note_free_conditions(self, texts: Sequence[str]) -> None:
        if texts:
            self.not_enforced.append(
                f"Conditions on numbers and text: {listing(texts, longest=4)}."
            )

    def note_copies(self, names: Sequence[str]) -> None:
        if names:
            self.not_enforced.append(
                f"The number of copies of {listing(names)}: each counts once here."
            )

    def resolve(self, name: str, line: int) -> int:
        """The number of a feature that a constraint names."""
        if name in self.numbers:
            return self.numbers[name]
        unknown = Names(self.numbers).unknown(name)
        raise InputError(f"a constraint names the {unknown}", self.file, line)

    def build(self, format_name: str) -> FeatureModel:
        if not self.features:
            raise InputError("the model has no features", self.file)
        attributes, notes = [], list(self.notes)
        for name, values in self.values.items():
            if name in self.not_numeric:
                notes.append(f"The attribute {name} has no total: {self.not_numeric[name]}.")
            else:
                unit = self._units.get(name, "")
                attributes.append(Attribute(self.attribute_names.get(name) or name, unit, values))
        return FeatureModel(
            source=self.file,
            format=format_name,
            features=tuple(self.features),
            groups=tuple(self.groups),
            constraints=tuple(self.constraints),
            root=self.root,
            aliases=tuple(self.aliases),
            not_enforced=tuple(self.not_enforced),
            notes=tuple(notes),
            kconfig=self.kconfig,
            attributes=tuple(attributes),
            comparisons=tuple(self.comparisons),
            kconfig_data=self.kconfig_data,
            mistakes=tuple(self.mistakes),
        )
