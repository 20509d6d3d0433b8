"""What each of the user's actions makes of the selection."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from diagnosis.configurator import edits
from diagnosis.configurator.outline import outline_of
from diagnosis.configurator.selection import Selection
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import FeatureModel
from diagnosis.model.attributes import read_number
from diagnosis.ui.workbench.alternatives import SIDE_BY_SIDE, ways_out
from diagnosis.ui.workbench.product import product_name, product_on_show
from diagnosis.ui.workbench.scene import Scene


def apply(
    model: FeatureModel, selection: Selection, action: list[Any], scene: Callable[[], Scene]
) -> Selection:
    """`scene` is called only for the actions that take up what an answer offered."""
    entries = outline_of(model).entries
    match action:
        case ["pick", int(number), bool() | None as selected, str(value), bool(top)] if (
            entry := entries.get(number)
        ):
            value = model.kind.value(entry.name, " ".join(value.splitlines()))
            return selection.pick(entry.name, selected, value=value, top=top)
        case ["move", int(index), int(to)]:
            return selection.move(index, to)
        case ["protect", int(index), bool(protected)]:
            return selection.protect(index, protected)
        case ["remove", int(index)]:
            return selection.remove(index)
        case ["clear"]:
            return replace(selection, items=(), protected_features=())
        case ["protect feature", str(name), bool(protected)]:
            return selection.protect_feature(name, protected)
        case ["drop base"]:
            return selection.starting_from(None)
        case ["bound", str(attribute), "<=" | ">=" as side, str(text), bool(top)]:
            if (amount := read_number(text)) is None and text:
                raise InputError(f'"{text[:40]}" is no number such as 1500 or 12.5')
            return edits.bounded(model, selection, attribute, side, amount, top=top)
    return _take_up(scene(), action)


def _take_up(scene: Scene, action: list[Any]) -> Selection:
    model, answer, stop = scene.model, scene.answer, scene.stop
    match action:
        case ["again"]:
            answer.try_again()
        case ["repair"]:
            return answer.repaired()
        case ["instead", int(index)] if index in answer.given_up:
            return edits.instead(model, answer, index, stop)
        case ["loosen", int(index), int(loser)] if (
            index in scene.bounds and loser in answer.given_up
        ):
            return edits.loosened(model, answer, index, loser, stop)
        case ["choose", int(number)] if number >= 0:
            ways = ways_out(scene, number // SIDE_BY_SIDE) or []
            if number < len(ways):
                return answer.selection.without(ways[number])
        case ["start", str(goal), str(attribute)]:
            chosen = replace(scene, view=replace(scene.view, goal=goal, attribute=attribute))
            if not (product := product_on_show(chosen)):
                raise InputError(answer.failure) if answer.failure else StoppedError("time limit")
            return edits.starting_from(model, answer, product.values, product_name(chosen))
    return answer.selection
