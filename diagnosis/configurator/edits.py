"""Changes of mind that take some reasoning. Each makes a new selection."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from diagnosis.api.totals import extreme
from diagnosis.configurator.answer import Answer, answer_to
from diagnosis.configurator.selection import Selection, Wish
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import Bound, FeatureModel, Requirement
from diagnosis.model.changes import Configuration
from diagnosis.solving import Stop


def instead(model: FeatureModel, answer: Answer, index: int, stop: Stop) -> Selection:
    """A requirement that is given up takes the place of those that stand in its way.

    They are the ones that would be given up if it ranked first, so the least important ones.
    """
    selection = answer.selection
    wishes = selection.wishes
    trial = answer_to(model, selection.pin(index, True).move(index, 0), stop)
    if trial.result.stopped:
        raise StoppedError(trial.result.stopped)
    if trial.failure or 0 in trial.given_up:
        raise InputError(
            trial.failure or f"{wishes[index].plain} cannot hold, whatever you give up"
        )
    others = [at for at in range(len(wishes)) if at != index]
    displaced = {others[at - 1] for at in trial.given_up}.difference(answer.given_up)
    pinned = any(wishes[at].pinned for at in (index, *displaced))
    rest = [wishes[at] for at in others if at not in displaced]
    rest.insert(min({index, *displaced}), wishes[index]._replace(pinned=pinned))
    return replace(selection, wishes=tuple(rest))


def bounds_in(model: FeatureModel, selection: Selection) -> dict[int, Bound]:
    """What each bound among the requirements asks for, by its position."""
    found = {}
    for index, wish in enumerate(selection.wishes if model.attributes else ()):
        name = wish.requirement.feature
        if model.accepts(name) and (bound := model.bound(name)):
            found[index] = bound if wish.requirement.selected else bound.opposite()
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
    wishes = list(selection.wishes)
    wishes[index] = Wish(Requirement(str(bound)), wishes[index].pinned)
    return replace(selection, wishes=tuple(wishes))


def bounded(
    model: FeatureModel,
    selection: Selection,
    attribute: str,
    side: str,
    amount: Decimal | None,
    *,
    top: bool = False,
) -> Selection:
    """Sets the slider's bound, which keeps its rank and its pin. None removes it."""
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
    selection, wishes = answer.selection, answer.selection.wishes
    bound = bounds_in(model, selection)[index]
    least = bound.operator[0] == ">"

    def reach(others: Sequence[Requirement]) -> Decimal:
        wanted = [r for r in (*others, wishes[loser].plain) if r != wishes[index].plain]
        return extreme(model, wanted, bound.attribute, stop, within=bound.within, maximize=least)[0]

    try:
        amount = reach([*answer.held, *answer.kept])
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
    wishes = tuple(selection.wishes[index] for index in sorted(bounds))
    return replace(selection.starting_from(base), wishes=wishes)
