"""What a feature model and a user's requirements are made of."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from diagnosis.model.formula import Formula

GroupKind: TypeAlias = Literal["mandatory", "optional", "or", "alternative", "cardinality"]


@dataclass(frozen=True, slots=True)
class Requirement:
    """A feature that is wanted (`selected`) or not wanted. `feature` may also be a bound."""

    feature: str
    selected: bool = True

    def __str__(self) -> str:
        return self.feature if self.selected else f"not {self.feature}"


class Feature(NamedTuple):
    """`number` counts from 1 and is the feature's SAT variable; `parent` is 0 outside the tree.

    An auxiliary feature only helps to state constraints: users neither see nor pick it. `type` is
    "Integer", "Real" or "String" for a feature that has such a value besides being on or off. A
    product may hold several copies of a `cloned` feature, which is selected if it has any.
    """

    number: int
    name: str
    parent: int = 0
    abstract: bool = False
    hidden: bool = False
    auxiliary: bool = False
    description: str = ""
    line: int = 0
    type: str = ""
    cloned: bool = False


class Group(NamedTuple):
    """Children of one parent. With the parent, `low` to `high` of them are selected."""

    parent: int
    kind: GroupKind
    members: tuple[int, ...]
    low: int
    high: int

    @property
    def label(self) -> str:
        """The group's kind in a user's words."""
        if self.kind != "cardinality":
            words = {"or": "one or more", "alternative": "exactly one", "mandatory": "required"}
            return words.get(self.kind, self.kind)
        if self.low >= self.high:
            return f"exactly {self.low}"
        return f"{self.low} to {self.high}" if self.low else f"at most {self.high}"


class Constraint(NamedTuple):
    formula: Formula
    line: int = 0
    description: str = ""
