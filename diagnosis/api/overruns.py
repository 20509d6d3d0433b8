"""The figures behind a conflict that involves a bound."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from diagnosis.api.totals import extreme
from diagnosis.model import Bound, FeatureModel, Requirement
from diagnosis.model.attributes import EXACT
from diagnosis.model.wording import listing
from diagnosis.solving import Stop


@dataclass(frozen=True)
class Overrun:
    """With the rest of a conflict, no product gets nearer to `bound` than `total`.

    Unless `proven`, that is only the nearest found so far. None does meet the bound.
    """

    bound: Requirement
    total: Decimal
    proven: bool
    sentence: str


def overrun(model: FeatureModel, conflict: Sequence[Requirement], stop: Stop) -> Overrun | None:
    """The figures for the first bound in a minimal conflict, or None if it has no bound."""
    for position, requirement in enumerate(conflict):
        if bound := model.bound(requirement.feature):
            others = (*conflict[:position], *conflict[position + 1 :])
            rest = [_affirmed(model, other) for other in others]
            return _overrun(model, requirement, bound, rest, stop)
    return None


def _affirmed(model: FeatureModel, requirement: Requirement) -> Requirement:
    """A refused bound reads better as its opposite."""
    bound = None if requirement.selected else model.bound(requirement.feature)
    return Requirement(str(bound.opposite())) if bound else requirement


def _overrun(
    model: FeatureModel, asked: Requirement, bound: Bound, rest: list[Requirement], stop: Stop
) -> Overrun:
    bound = bound if asked.selected else bound.opposite()
    attribute = model.attribute(bound.attribute)

    def end(*, maximize: bool) -> tuple[Decimal, bool]:
        return extreme(model, rest, attribute.name, stop, within=bound.within, maximize=maximize)

    maximize = bound.operator in (">", ">=")
    total, proven = end(maximize=maximize)
    if bound.operator == "==" and total < bound.amount:
        maximize = True
        total, proven = end(maximize=True)
    noun = bound.within or (model.feature(model.root).name if model.root else "product")
    limit = attribute.words(bound.amount)
    if bound.operator == "!=":
        claim = f"every {noun} has a total {attribute.name} of {limit}"
    elif bound.operator == "==" and maximize and total > bound.amount:
        claim = f"no {noun} has a total {attribute.name} of exactly {limit}"
    else:
        figure, found = attribute.words(total), "" if proven else " found so far"
        if word := attribute.superlative(maximize=maximize):
            verb = "costs" if attribute.is_money else "weighs"
            claim = f"the {word} {noun}{found} {verb} {figure}"
        else:
            word, scope = "highest" if maximize else "lowest", bound.within and f" of {noun}"
            claim = f"the {word} total {attribute.name}{scope}{found} is {figure}"
        gap = EXACT.subtract(total, bound.amount).copy_abs()
        yours = "minimum" if maximize else "budget" if attribute.is_money else "limit"
        if gap:
            side = "short of" if maximize else "over"
            claim += f", which is {attribute.words(gap)} {side} your {yours}"
        else:
            claim += f", and you asked for {'more' if maximize else 'less'} than that"
    return Overrun(asked, total, proven, f"{_opening(rest)}, {claim}.")


def _opening(rest: Sequence[Requirement]) -> str:
    wanted = listing([item.feature for item in rest if item.selected])
    refused = listing([item.feature for item in rest if not item.selected], "or")
    if not rest:
        return "Whatever you pick"
    if not wanted:
        return f"Without {refused}"
    if len(rest) == 1:
        return f"With {wanted}"
    return f"You want {wanted}{refused and ' but not '}{refused}. With these"
