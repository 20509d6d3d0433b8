"""What a user has chosen: a model, ranked wishes and settings. Every change makes a new one."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from diagnosis.api import settings
from diagnosis.configurator.sources import ModelSource
from diagnosis.model import FeatureModel, Requirement

_UNDO_STEPS = 100


class Wish(NamedTuple):
    """A `pinned` wish is one that the user must keep, whatever its rank. A `module` is a kernel
    option that came as `=m`: to the model it is just on, but it goes back out as it came."""

    requirement: Requirement
    pinned: bool = False
    module: bool = False


@dataclass(frozen=True)
class Settings:
    """None leaves the choice to the page."""

    algorithm: str = "fastdiagp"
    lookahead: str | None = None
    workers: int | None = None
    max_gcc: int | None = None

    def __post_init__(self) -> None:
        lookahead = "paper" if self.lookahead is None else self.lookahead
        settings.validate(self.algorithm, lookahead, self.workers, self.max_gcc)


@dataclass(frozen=True)
class Selection:
    source: ModelSource
    wishes: tuple[Wish, ...] = ()
    settings: Settings = field(default_factory=Settings)

    @property
    def requirements(self) -> list[Requirement]:
        return [wish.requirement for wish in self.wishes]

    @property
    def order(self) -> list[int]:
        """The wishes' positions in the order in which they win: the pinned ones first."""
        return sorted(range(len(self.wishes)), key=lambda index: not self.wishes[index].pinned)

    @property
    def ranked(self) -> list[Requirement]:
        return [self.wishes[index].requirement for index in self.order]

    @property
    def modules(self) -> set[str]:
        return {wish.requirement.feature for wish in self.wishes if wish.module}

    def _with(self, wishes: Iterable[Wish]) -> Self:
        return replace(self, wishes=tuple(wishes))

    def wanting(self, requirements: Iterable[Requirement], modules: Collection[str] = ()) -> Self:
        return self._with(Wish(r, module=r.selected and r.feature in modules) for r in requirements)

    def adding(self, requirements: Iterable[Requirement], modules: Collection[str] = ()) -> Self:
        present = set(self.requirements)
        new = self.wanting((r for r in requirements if r not in present), modules)
        return self._with(self.wishes + new.wishes)

    def pick(self, feature: str, selected: bool | None) -> Self:
        """A new wish ranks last; a changed one keeps its rank. None means no preference."""
        wishes = [wish for wish in self.wishes if wish.requirement.feature != feature]
        if selected is not None:
            features = [wish.requirement.feature for wish in self.wishes]
            index = features.index(feature) if feature in features else len(features)
            pinned = index < len(features) and self.wishes[index].pinned
            wishes.insert(index, Wish(Requirement(feature, selected), pinned))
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
        gone = set(requirements)
        return self._with(wish for wish in self.wishes if wish.requirement not in gone)

    def fitted(self, model: FeatureModel) -> tuple[Self, list[str]]:
        """Only the wishes whose features the model has, and the names of the others."""
        known = model.names.numbers
        strange = [r for r in self.requirements if r.feature not in known]
        return self.without(strange) if strange else self, [r.feature for r in strange]


class History:
    def __init__(self, present: Selection) -> None:
        self.present = present
        self.past: list[Selection] = []
        self.future: list[Selection] = []

    def change(self, selection: Selection) -> None:
        if selection != self.present:
            self.past = [*self.past[1 - _UNDO_STEPS :], self.present]
            self.present, self.future = selection, []

    def undo(self) -> None:
        if self.past:
            self.future.append(self.present)
            self.present = self.past.pop()

    def redo(self) -> None:
        if self.future:
            self.past.append(self.present)
            self.present = self.future.pop()
