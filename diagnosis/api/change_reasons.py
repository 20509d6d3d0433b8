"""Why a wish cannot hold, or a feature must change, on the way from a base."""

from collections.abc import Sequence
from dataclasses import dataclass

from diagnosis.algorithms.conflicts import clashing_literals
from diagnosis.api.engines import solver_for
from diagnosis.api.reasons import explain
from diagnosis.errors import InputError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.changes import Change
from diagnosis.model.reasons import Reason, reason_of, you_want
from diagnosis.model.wording import listing
from diagnosis.solving import Stop

_SECONDS = 2.0


@dataclass(frozen=True, eq=False)
class ChangeReasons:
    """All fields are literals. `asked` is what is `held` and then the wishes, and `given` the
    part of it that is kept. `chosen` are the other changes to set."""

    model: FeatureModel
    asked: Sequence[int]
    given: Sequence[int]
    held: Sequence[int]
    chosen: Sequence[int]
    unchanged: Sequence[int]

    def __call__(self, item: Requirement | Change) -> Reason:
        """Raises StoppedError for a reason that takes more than a few seconds to find."""
        (literal,) = self.model.literals([Requirement(item.feature, item.selected)])
        if not isinstance(item, Change):
            above = set(self.asked[: self.asked.index(literal)] if literal in self.asked else ())
            return self._against(literal, [lit for lit in self.given if lit in above])
        if literal in self.given:
            return Reason(f"{you_want([self.model.requirement(literal)])}.")
        if literal in self.chosen:
            return self._against(-literal, [*self.given, *self.unchanged])
        return self._against(-literal, self.given, [*self.given, *self.chosen])

    def _against(self, literal: int, *sides: Sequence[int]) -> Reason:
        """The conflict with the first of the sides that has one."""
        stop, named = Stop(_SECONDS), self.model.requirement
        for side in sides:
            with solver_for(self.model, stop) as solver:
                against = clashing_literals(solver, literal, side, stop)
            if against is not None:
                conflict = explain(self.model, named(literal), map(named, against), cancel=stop)
                return reason_of(conflict, self._causes(conflict.against))
        raise InputError(f'"{named(literal).feature}" is neither given up nor changed')

    def _causes(self, against: Sequence[Requirement]) -> str:
        """Such as "You want Cellular and E-ink stays off"."""
        wished, chosen = set(self.given).difference(self.held), set(self.chosen)
        wishes, others = [], dict[tuple[str, str], list[str]]()
        for item, literal in zip(against, self.model.literals(against), strict=True):
            if literal in wished:
                wishes.append(item)
            else:
                verb = "go" if literal in chosen else "stay"
                others.setdefault((verb, "on" if item.selected else "off"), []).append(item.feature)
        parts = [you_want(wishes)] if wishes else []
        for (verb, state), names in others.items():
            inflected = verb if len(names) > 1 else {"go": "goes", "stay": "stays"}[verb]
            parts.append(f"{listing(names, longest=3)} {inflected} {state}")
        return listing(parts)
