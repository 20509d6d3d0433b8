"""Edits of a selection that need the model or a solver, such as "Diesel instead"."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from diagnosis.api.totals import extreme
from diagnosis.configurator.answer import Answer, answer_to
from diagnosis.configurator.selection import Item, Selection
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import Bound, FeatureModel, Requirement
from diagnosis.model.changes import Configuration
from diagnosis.solving import Stop


def instead(model: FeatureModel, answer: Answer, index: int, stop: Stop) -> Selection:
    """A requirement that is given up takes the place of those that stand in its way.

    They are the ones that would be given up if it ranked first, so the least important ones.
    """
    selection = answer.selection
    items = selection.items
    trial = answer_to(model, selection.protect(index, True).move(index, 0), stop)
    if trial.result.stopped:
        raise StoppedError(trial.result.stopped)
    if trial.failure or 0 in trial.given_up:
        raise InputError(trial.failure or f"{items[index].plain} cannot hold, whatever you give up")
    others = [at for at in range(len(items)) if at != index]
    displaced = {others[at - 1] for at in trial.given_up}.difference(answer.given_up)
    protected = any(items[at].protected for at in (index, *displaced))
    rest = [items[at] for at in others if at not in displaced]
    rest.insert(min({index, *displaced}), items[index]._replace(protected=protected))
    return replace(selection, items=tuple(rest))


def bounds_in(model: FeatureModel, selection: Selection) -> dict[int, Bound]:
    """What each bound among the requirements asks for, by its position."""
    found = {}
    for index, item in enumerate(selection.items if model.attributes else ()):
        name = item.requirement.feature
        if model.accepts(name) and (bound := model.bound(name)):
            found[index] = bound if item.requirement.selected else bound.opposite()
    return found


def slider_bound(bounds: dict[int, Bound], attribute: str, side: str) -> int | None:
    """The position of the bound that the slider for `<=` or `>=` stands for."""
    fitting = (
        index
        for index, bound in bounds.items()
        if (bound.attribute, bound.within, bound.operator[0]) == (attribute, "", side[0])
    )
    return next(fitting, None)


def _rewritten(selection: Selection, index: int, bound: Bound) -> Selection:
    items = list(selection.items)
    items[index] = Item(Requirement(str(bound)), items[index].protected)
    return replace(selection, items=tuple(items))


def bounded(
    model: FeatureModel,
    selection: Selection,
    attribute: str,
    side: str,
    amount: Decimal | None,
    *,
    top: bool = False,
) -> Selection:
    """Sets the slider's bound, which keeps its rank and its protection. None removes it."""
    attribute = model.attribute(attribute).name
    index = slider_bound(bounds_in(model, selection), attribute, side)
    if amount is None:
        return selection if index is None else selection.remove(index)
    bound = Bound(attribute, side, amount)
    if index is None:
        return selection.adding([Requirement(str(bound))], top=top)
    return _rewritten(selection, index, bound)


def loosened(model: FeatureModel, answer: Answer, index: int, loser: int, stop: Stop) -> Selection:
    """Moves the bound at `index` just far enough for the requirement at `loser` to hold too."""
    selection, items = answer.selection, answer.selection.items
    bound = bounds_in(model, selection)[index]
    least = bound.operator[0] == ">"

    def reach(others: Sequence[Requirement]) -> Decimal:
        wanted = [r for r in (*others, items[loser].plain) if r != items[index].plain]
        return extreme(model, wanted, bound.attribute, stop, within=bound.within, maximize=least)[0]

    try:
        amount = reach([*answer.protected, *answer.kept])
    except InputError:  # The bound is not all that stands in its way.
        amount = reach(answer.reasons(model, [loser], stop)[0].against)
    moved = replace(bound, operator=">=" if least else "<=", amount=amount)
    return _rewritten(selection, index, moved)


def starting_from(
    model: FeatureModel, answer: Answer, product: Sequence[Requirement], name: str
) -> Selection:
    """The product becomes the base. It meets the kept requirements, so only the bounds stay."""
    selection = answer.selection
    bounds = bounds_in(model, selection).keys() - answer.given_up
    base = Configuration(tuple(product), name, selection.base.header if selection.base else "")
    items = tuple(selection.items[index] for index in sorted(bounds))
    return replace(selection.starting_from(base), items=items)
