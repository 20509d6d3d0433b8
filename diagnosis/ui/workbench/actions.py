"""What each of the user's actions makes of the selection.

The user may click again before the last click is answered, and so on a list that is out of date.
An action therefore names its requirement with a `reference`, and is carried out on the newest
selection and answer. If that is no longer possible, it raises an InputError that says so.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from diagnosis.configurator import edits
from diagnosis.configurator.outline import outline_of
from diagnosis.configurator.selection import Selection
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.attributes import read_number
from diagnosis.ui.workbench.product import product_name, product_on_show
from diagnosis.ui.workbench.scene import Scene


def declined(cause: str) -> InputError:
    return InputError(f"Your click was not carried out: {cause}.")


def apply(
    model: FeatureModel, selection: Selection, action: list[Any], scene: Callable[[], Scene]
) -> Selection:
    """`scene` is called only for the actions that need the selection's answer."""
    entries = outline_of(model).entries
    match action:
        case ["pick", int(number), bool() | None as selected, str(value), bool(top)] if (
            entry := entries.get(number)
        ):
            value = model.kind.value(entry.name, " ".join(value.splitlines()))
            return selection.pick(entry.name, selected, value=value, top=top)
        case ["move", reference, int(to)]:
            return selection.move(_find(selection, reference), to)
        case ["protect", reference, bool(protected)]:
            return selection.protect(_find(selection, reference), protected)
        case ["remove", reference]:
            return selection.remove(_find(selection, reference))
        case ["give up", requirements]:
            return selection.without([Requirement(*pair) for pair in requirements])
        case ["clear"]:
            return replace(selection, items=(), protected_features=())
        case ["protect feature", str(name), bool(protected)]:
            if not selection.base:
                raise declined("there is no base any more")
            return selection.protect_feature(name, protected)
        case ["drop base"]:
            return selection.starting_from(None)
        case ["bound", str(attribute), "<=" | ">=" as side, str(text), bool(top)]:
            if (amount := read_number(text)) is None and text:
                raise InputError(f'"{text[:40]}" is no number such as 1500 or 12.5')
            return edits.bounded(model, selection, attribute, side, amount, top=top)
    return _take_up(scene(), action)


def _find(selection: Selection, reference: Any) -> int:
    """Where the requirement is now. Its old position decides only between equal requirements."""
    position, feature, selected = reference
    wanted = Requirement(feature, selected)
    places = [index for index, item in enumerate(selection.items) if item.plain == wanted]
    if not places:
        raise declined(f"{wanted} is no longer in your list")
    return min(places, key=lambda index: abs(index - position))


def _find_given_up(scene: Scene, reference: Any) -> int:
    selection = scene.answer.selection
    if (index := _find(selection, reference)) not in scene.answer.given_up:
        raise declined(f"{scene.spell(selection.items[index].exact)} is not given up")
    return index


def _take_up(scene: Scene, action: list[Any]) -> Selection:
    model, answer, stop = scene.model, scene.answer, scene.stop
    match action:
        case ["again"]:
            answer.try_again()
        case ["repair"]:
            if not answer.given_up:
                raise declined(answer.failure or "there is nothing left to give up")
            return answer.repaired()
        case ["instead", reference]:
            return edits.instead(model, answer, _find_given_up(scene, reference), stop)
        case ["loosen", bound, loser]:
            places = _find(answer.selection, bound), _find_given_up(scene, loser)
            return edits.loosened(model, answer, *places, stop)
        case ["start", str(goal), str(attribute)]:
            chosen = replace(scene, view=replace(scene.view, goal=goal, attribute=attribute))
            if not (product := product_on_show(chosen)):
                raise InputError(answer.failure) if answer.failure else StoppedError("time limit")
            return edits.starting_from(model, answer, product.values, product_name(chosen))
    return answer.selection
