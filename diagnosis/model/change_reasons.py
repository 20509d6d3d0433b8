"""Picks the conflict that explains each part of `change`'s answer on a feature model."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

from diagnosis.errors import InputError
from diagnosis.model.changes import Change
from diagnosis.model.feature_model import FeatureModel
from diagnosis.model.parts import Requirement
from diagnosis.model.reasons import Clash, Reason, reason_of, you_want
from diagnosis.model.wording import listing

# As `diagnosis.explain`, which raises InputError if there is no conflict.
Explain: TypeAlias = Callable[[FeatureModel, Requirement, Iterable[Requirement]], Clash]


@dataclass(frozen=True, eq=False)
class ChangeReasons:
    """The sequences hold literals. `asked` is what is `protected` and then the requirements, and
    `kept` is the part of it that holds. `chosen` are the other changes to set."""

    model: FeatureModel
    explain: Explain
    asked: Sequence[int]
    kept: Sequence[int]
    protected: Sequence[int]
    chosen: Sequence[int]
    unchanged: Sequence[int]

    def __call__(self, item: Requirement | Change) -> Reason:
        (literal,) = self.model.literals([Requirement(item.feature, item.selected)])
        if not isinstance(item, Change):
            above = set(self.asked[: self.asked.index(literal)] if literal in self.asked else ())
            return self._against(literal, [lit for lit in self.kept if lit in above])
        if literal in self.kept:
            return Reason(f"{you_want([self.model.requirement(literal)])}.")
        if literal in self.chosen:
            return self._against(-literal, [*self.kept, *self.unchanged])
        return self._against(-literal, self.kept, [*self.kept, *self.chosen])

    def _against(self, literal: int, *sides: Sequence[int]) -> Reason:
        """The conflict with the first of the sides that has one."""
        named = self.model.requirement
        for side in sides:
            with suppress(InputError):
                conflict = self.explain(self.model, named(literal), map(named, side))
                return reason_of(conflict, self._causes(conflict.against))
        raise InputError(f'"{named(literal).feature}" is neither given up nor changed')

    def _causes(self, against: Sequence[Requirement]) -> str:
        """Such as "You want Cellular and E-ink stays off"."""
        required, chosen = set(self.kept).difference(self.protected), set(self.chosen)
        requirements, others = [], dict[tuple[str, str], list[str]]()
        for item, literal in zip(against, self.model.literals(against), strict=True):
            if literal in required:
                requirements.append(item)
            else:
                verb = "go" if literal in chosen else "stay"
                others.setdefault((verb, "on" if item.selected else "off"), []).append(item.feature)
        parts = [you_want(requirements)] if requirements else []
        for (verb, state), names in others.items():
            inflected = verb if len(names) > 1 else {"go": "goes", "stay": "stays"}[verb]
            parts.append(f"{listing(names, longest=3)} {inflected} {state}")
        return listing(parts)
