"""What a user has chosen: a model, ranked requirements, a base, settings and the model's tests.

A selection is immutable, so undoing a change means going back to the earlier selection.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from diagnosis.algorithms import registry, setup
from diagnosis.configurator.bases import Base
from diagnosis.configurator.sources import ModelSource
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.changes import Configuration, Setting

_UNDO_STEPS = 100
_WORD = re.compile(r'"([^"\n]+)"|([^\s&|~!()"]+)')


def _plain(requirement: Requirement) -> Requirement:
    if isinstance(requirement, Setting):
        return Requirement(requirement.feature, requirement.selected)
    return requirement


class Item(NamedTuple):
    """A requirement in the user's list. A `protected` one ranks above all that are not.

    An option may have a `value`, which the Boolean model ignores and downloads keep. The
    value `m` sets `module`. With any other value, `requirement` is a `Setting`.
    """

    requirement: Requirement
    protected: bool = False
    module: bool = False

    @classmethod
    def of(cls, requirement: Requirement, value: str = "", *, protected: bool = False) -> Self:
        """A `Setting` brings its own value."""
        value = value or (requirement.value if isinstance(requirement, Setting) else "")
        if value in ("", "m", "n"):
            return cls(_plain(requirement), protected, value == "m" and requirement.selected)
        return cls(Setting(requirement.feature, requirement.selected, value), protected)

    @property
    def value(self) -> str:
        """y, m, a number, a string in its quotes, or nothing."""
        own = self.requirement.value if isinstance(self.requirement, Setting) else ""
        return "m" if self.module else own

    @property
    def plain(self) -> Requirement:
        return _plain(self.requirement)

    @property
    def exact(self) -> Requirement:
        """A `Setting` if the item has a value."""
        own = self.requirement
        return Setting(own.feature, own.selected, "m") if self.module else own


@dataclass(frozen=True)
class Settings:
    """None leaves the choice to the page."""

    algorithm: str | None = None
    lookahead: str | None = None
    workers: int | None = None
    max_gcc: int | None = None

    def __post_init__(self) -> None:
        setup.validate(self.algorithm, self.lookahead, self.workers, self.max_gcc)

    def for_diagnosis(self) -> Self:
        """What Configure can use of them. They may have been chosen on Trace, for an algorithm
        that finds something other than the preferred diagnosis."""
        algorithm = registry.algorithm(self.algorithm or registry.DEFAULT.name)
        if algorithm.finds != "diagnosis":
            return type(self)()
        applies = self.lookahead in registry.lookaheads(algorithm)
        return self if applies else replace(self, lookahead=None)


@dataclass(frozen=True)
class Selection:
    """`items` are the requirements, most important first. `base` ranks below them all, except for
    its `protected_features`, which must not change. `tests` is plain text, one test a line."""

    source: ModelSource
    items: tuple[Item, ...] = ()
    settings: Settings = field(default_factory=Settings)
    base: Base | None = None
    protected_features: tuple[str, ...] = ()
    tests: str = ""

    @property
    def requirements(self) -> list[Requirement]:
        """Without the options' values."""
        return [item.plain for item in self.items]

    @property
    def order(self) -> list[int]:
        """The items' positions in the order in which they win: the protected ones first."""
        return sorted(range(len(self.items)), key=lambda index: not self.items[index].protected)

    @property
    def ranked(self) -> list[Requirement]:
        return [self.items[index].plain for index in self.order]

    @property
    def ranked_exactly(self) -> list[Requirement]:
        """`ranked` with the options' values, as `change` takes them."""
        return [self.items[index].exact for index in self.order]

    @property
    def modules(self) -> set[str]:
        return {item.requirement.feature for item in self.items if item.module}

    def _with(self, items: Iterable[Item]) -> Self:
        return replace(self, items=tuple(items))

    def wanting(self, requirements: Iterable[Requirement], modules: Collection[str] = ()) -> Self:
        return self._with(Item.of(r, "m" * (r.feature in modules)) for r in requirements)

    def adding(
        self,
        requirements: Iterable[Requirement],
        modules: Collection[str] = (),
        *,
        top: bool = False,
    ) -> Self:
        """A requirement that is there already keeps its rank, and takes the new value."""
        given = self.wanting(requirements, modules).items
        present, values = (
            set(self.requirements),
            {one.plain: one.value for one in given if one.value},
        )
        old = tuple(
            Item.of(one.plain, values[one.plain], protected=one.protected)
            if one.plain in values
            else one
            for one in self.items
        )
        new = tuple(item for item in given if item.plain not in present)
        return self._with(new + old if top else old + new)

    def pick(
        self, feature: str, selected: bool | None, *, value: str = "", top: bool = False
    ) -> Self:
        """A new requirement ranks last and a changed one keeps its rank, unless `top` is set.
        None means no preference."""
        items = [item for item in self.items if item.requirement.feature != feature]
        if selected is not None:
            features = [item.requirement.feature for item in self.items]
            index = features.index(feature) if feature in features else len(features)
            protected = index < len(features) and self.items[index].protected
            item = Item.of(Requirement(feature, selected), value, protected=protected)
            items.insert(0 if top else index, item)
        return self._with(items)

    def move(self, index: int, to: int) -> Self:
        items = list(self.items)
        if 0 <= index < len(items):
            items.insert(max(0, to), items.pop(index))
        return self._with(items)

    def protect(self, index: int, protected: bool) -> Self:
        return self._with(
            item._replace(protected=protected) if at == index else item
            for at, item in enumerate(self.items)
        )

    def remove(self, index: int) -> Self:
        return self._with(item for at, item in enumerate(self.items) if at != index)

    def without(self, requirements: Collection[Requirement]) -> Self:
        """A `Setting` takes only the items that have its value."""
        gone = set(requirements)
        return self._with(one for one in self.items if gone.isdisjoint((one.plain, one.exact)))

    def starting_from(self, base: Configuration | None) -> Self:
        """Another base, or none. The earlier one's features lose their protection."""
        if base is not None and not isinstance(base, Base):
            base = Base.of(base)
        return replace(self, base=base, protected_features=())

    def protect_feature(self, feature: str, protected: bool = True) -> Self:
        others = tuple(name for name in self.protected_features if name != feature)
        names = (*others, feature) if protected and self.base else others
        return replace(self, protected_features=names)

    def with_test(self, line: str) -> Self:
        """One more test, unless it is there already."""
        lines = self.tests.splitlines()
        if line in map(str.strip, lines):
            return self
        return replace(self, tests="".join(f"{one}\n" for one in (*lines, line)))

    def known(self, model: FeatureModel) -> Self:
        """Only the requirements that `diagnose` can take."""
        known = [item for item in self.items if _accepts(model, item.requirement.feature)]
        return self if len(known) == len(self.items) else self._with(known)

    def fitted(self, model: FeatureModel) -> tuple[Self, list[str]]:
        """Only the requirements that the model can take, and the names of the others.

        A model of a kind that `takes_any_name` takes them all, and leaves some unchecked.
        """
        if model.kind.takes_any_name or (known := self.known(model)) is self:
            return self, []
        left = set(known.items)
        return known, [item.requirement.feature for item in self.items if item not in left]

    def carried_to(self, source: ModelSource, model: FeatureModel) -> Self:
        """The selection for what may be another version of its model.

        A base or tests that name none of that model's features stay behind. So does such a list
        where `fitted` would not remove it.
        """
        words = (quoted or plain for quoted, plain in _WORD.findall(self.tests))
        related = any(word in model.names.numbers for word in words)
        moved = replace(self, source=source, tests=self.tests if related else "")
        if self.base and not any(r.feature in model.names.numbers for r in self.base.settings):
            moved = moved.starting_from(None)
        return (
            moved._with(()) if model.kind.takes_any_name and not moved.known(model).items else moved
        )


def _accepts(model: FeatureModel, name: str) -> bool:
    """A feature's exact name, or a bound."""
    return name in model.names.numbers or (model.accepts(name) and not model.names.find(name))


class History:
    """The steps to undo and to redo."""

    def __init__(self, present: Selection) -> None:
        self.present = present
        self.past: list[Selection] = []
        self.future: list[Selection] = []

    def change(self, selection: Selection) -> None:
        if selection != self.present:
            self.past = [*self.past[1 - _UNDO_STEPS :], self.present]
            self.present, self.future = selection, []

    def forget(self, model: str) -> None:
        """No step leads to the model with this id any more."""
        self.past = [selection for selection in self.past if selection.source.id != model]
        self.future = [selection for selection in self.future if selection.source.id != model]

    def undo(self) -> None:
        if self.past:
            self.future.append(self.present)
            self.present = self.past.pop()

    def redo(self) -> None:
        if self.future:
            self.past.append(self.present)
            self.present = self.future.pop()
