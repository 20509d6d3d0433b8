"""Says in a sentence why a bound cannot be met, with the total that comes nearest to it."""

from collections.abc import Sequence
from decimal import Decimal

from diagnosis.model.attributes import EXACT
from diagnosis.model.bounds import Bound
from diagnosis.model.feature_model import FeatureModel
from diagnosis.model.parts import Requirement
from diagnosis.model.reasons import you_want
from diagnosis.model.wording import listing


def overrun_sentence(
    model: FeatureModel,
    rest: Sequence[Requirement],
    bound: Bound,
    nearest: Decimal,
    *,
    proven: bool,
    between: bool,
) -> str:
    """`rest` is the other requirements of the conflict. `between` says that an exact amount may
    lie between two totals, so that `nearest` is neither the lowest nor the highest."""
    attribute = model.attribute(bound.attribute)
    noun = bound.within or (model.feature(model.root).name if model.root else "product")
    opening = _opening([_affirmed(model, item) for item in rest])
    figure, so_far = attribute.words(nearest), "" if proven else " found so far"
    if bound.operator == "!=":
        return f"{opening}, every {noun} has a total {attribute.name} of {figure}."
    if between:
        missed = f"a total {attribute.name} of exactly {attribute.words(bound.amount)}"
        return f"{opening}, no {noun} has {missed}; the nearest{so_far} is {figure}."

    maximize = bound.operator[0] == ">" or nearest < bound.amount
    if word := attribute.superlative(maximize=maximize):
        claim = f"the {word} {noun}{so_far} {'costs' if attribute.is_money else 'weighs'} {figure}"
    else:
        word, scope = "highest" if maximize else "lowest", bound.within and f" of {noun}"
        claim = f"the {word} total {attribute.name}{scope}{so_far} is {figure}"
    if not (gap := EXACT.subtract(nearest, bound.amount).copy_abs()):
        return f"{opening}, {claim}, and you asked for {'more' if maximize else 'less'} than that."
    yours = "minimum" if maximize else "budget" if attribute.is_money else "limit"
    side = "short of" if maximize else "over"
    return f"{opening}, {claim}, which is {attribute.words(gap)} {side} your {yours}."


def _affirmed(model: FeatureModel, requirement: Requirement) -> Requirement:
    """A bound that is not wanted reads better as its opposite."""
    bound = None if requirement.selected else model.bound(requirement.feature)
    return Requirement(str(bound.opposite())) if bound else requirement


def _opening(rest: Sequence[Requirement]) -> str:
    if not rest:
        return "Whatever you pick"
    if not any(item.selected for item in rest):
        return f"Without {listing([item.feature for item in rest], 'or')}"
    return f"With {rest[0].feature}" if len(rest) == 1 else f"{you_want(rest)}. With these"
