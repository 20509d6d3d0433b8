"""What a user has chosen: a model, a base, ranked wishes and settings. A change makes a new one."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from diagnosis.api import settings
from diagnosis.configurator.bases import Base
from diagnosis.configurator.sources import ModelSource
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.changes import Configuration, Setting

_UNDO_STEPS = 100


def _plain(requirement: Requirement) -> Requirement:
    if isinstance(requirement, Setting):
        return Requirement(requirement.feature, requirement.selected)
    return requirement


class Wish(NamedTuple):
    """A `pinned` wish is one that the user must keep, whatever its rank.

    A kernel option may have a `value`. To the model it is just on, but it goes back out as it
    came. `m` makes it a `module`; with any other, `requirement` is a `Setting`.
    """

    requirement: Requirement
    pinned: bool = False
    module: bool = False

    @classmethod
    def of(cls, requirement: Requirement, value: str = "", *, pinned: bool = False) -> Self:
        """A `Setting` brings its own value."""
        value = value or (requirement.value if isinstance(requirement, Setting) else "")
        if value in ("", "m", "n"):
            return cls(_plain(requirement), pinned, value == "m" and requirement.selected)
        return cls(Setting(requirement.feature, requirement.selected, value), pinned)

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
        """A `Setting` if the wish has a value."""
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
        settings.validate(self.algorithm, self.lookahead, self.workers, self.max_gcc)


@dataclass(frozen=True)
class Selection:
    """`base` ranks below every wish. `held` names the features to leave as the base has them."""

    source: ModelSource
    wishes: tuple[Wish, ...] = ()
    settings: Settings = field(default_factory=Settings)
    base: Base | None = None
    held: tuple[str, ...] = ()

    @property
    def requirements(self) -> list[Requirement]:
        """Without kernel values."""
        return [wish.plain for wish in self.wishes]

    @property
    def order(self) -> list[int]:
        """The wishes' positions in the order in which they win: the pinned ones first."""
        return sorted(range(len(self.wishes)), key=lambda index: not self.wishes[index].pinned)

    @property
    def ranked(self) -> list[Requirement]:
        return [self.wishes[index].plain for index in self.order]

    @property
    def ranked_exactly(self) -> list[Requirement]:
        """`ranked` with the kernel values, as `change` takes them."""
        return [self.wishes[index].exact for index in self.order]

    @property
    def modules(self) -> set[str]:
        return {wish.requirement.feature for wish in self.wishes if wish.module}

    def _with(self, wishes: Iterable[Wish]) -> Self:
        return replace(self, wishes=tuple(wishes))

    def wanting(self, requirements: Iterable[Requirement], modules: Collection[str] = ()) -> Self:
        return self._with(Wish.of(r, "m" * (r.feature in modules)) for r in requirements)

    def adding(
        self,
        requirements: Iterable[Requirement],
        modules: Collection[str] = (),
        *,
        top: bool = False,
    ) -> Self:
        """A wish that is there already keeps its rank, and takes the new kernel value."""
        given = self.wanting(requirements, modules).wishes
        present, values = set(self.requirements), {w.plain: w.value for w in given if w.value}
        old = tuple(
            Wish.of(w.plain, values[w.plain], pinned=w.pinned) if w.plain in values else w
            for w in self.wishes
        )
        new = tuple(wish for wish in given if wish.plain not in present)
        return self._with(new + old if top else old + new)

    def pick(
        self, feature: str, selected: bool | None, *, value: str = "", top: bool = False
    ) -> Self:
        """A new wish ranks last and a changed one keeps its rank, unless it goes to the `top`.
        None means no preference."""
        wishes = [wish for wish in self.wishes if wish.requirement.feature != feature]
        if selected is not None:
            features = [wish.requirement.feature for wish in self.wishes]
            index = features.index(feature) if feature in features else len(features)
            pinned = index < len(features) and self.wishes[index].pinned
            wish = Wish.of(Requirement(feature, selected), value, pinned=pinned)
            wishes.insert(0 if top else index, wish)
        return self._with(wishes)

    def move(self, index: int, to: int) -> Self:
        wishes = list(self.wishes)
        if 0 <= index < len(wishes):
            wishes.insert(max(0, to), wishes.pop(index))
        return self._with(wishes)

    def pin(self, index: int, pinned: bool) -> Self:
        return self._with(
            wish._replace(pinned=pinned) if at == index else wish
            for at, wish in enumerate(self.wishes)
        )

    def remove(self, index: int) -> Self:
        return self._with(wish for at, wish in enumerate(self.wishes) if at != index)

    def without(self, requirements: Collection[Requirement]) -> Self:
        """A `Setting` takes only the wishes that have its value."""
        gone = set(requirements)
        return self._with(w for w in self.wishes if w.plain not in gone and w.exact not in gone)

    def starting_from(self, base: Configuration | None) -> Self:
        """Another base, or none. What was held of the earlier one is released."""
        if base is not None and not isinstance(base, Base):
            base = Base.of(base)
        return replace(self, base=base, held=())

    def hold(self, feature: str, held: bool = True) -> Self:
        others = tuple(name for name in self.held if name != feature)
        return replace(self, held=(*others, feature) if held and self.base else others)

    def known(self, model: FeatureModel) -> Self:
        """Only the wishes that `diagnose` can take."""
        known = [wish for wish in self.wishes if _accepts(model, wish.requirement.feature)]
        return self if len(known) == len(self.wishes) else self._with(known)

    def fitted(self, model: FeatureModel) -> tuple[Self, list[str]]:
        """Only the wishes that the model can take, and the names of the others.

        A Kconfig model takes all: numbers, strings and other versions' options pass through.
        """
        if model.kconfig or (known := self.known(model)) is self:
            return self, []
        left = set(known.wishes)
        return known, [wish.requirement.feature for wish in self.wishes if wish not in left]

    def carried_to(self, source: ModelSource, model: FeatureModel) -> Self:
        """For another version of the model. A base that has nothing to do with it stays behind,
        and so does such a list for a kernel, where `fitted` would let it pass."""
        moved = replace(self, source=source)
        if self.base and not any(r.feature in model.names.numbers for r in self.base.settings):
            moved = moved.starting_from(None)
        return moved._with(()) if model.kconfig and not moved.known(model).wishes else moved


def _accepts(model: FeatureModel, name: str) -> bool:
    """A feature's exact name, or a bound."""
    return name in model.names.numbers or (model.accepts(name) and not model.names.find(name))


class History:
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
