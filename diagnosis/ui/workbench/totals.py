"""An attribute's total, which product it is of, the range that is left, and the slider's scale."""

import math
from contextlib import suppress
from decimal import Decimal
from weakref import WeakKeyDictionary

from diagnosis import Range, total, total_range
from diagnosis.configurator.edits import slider_bound
from diagnosis.errors import FastDiagPError
from diagnosis.model import Requirement
from diagnosis.model.attributes import Attribute
from diagnosis.ui.workbench.product import goal_label, product_on_show
from diagnosis.ui.workbench.scene import Part, Scene

_SEARCH_SECONDS = 1.5
_LEAST_STEPS = 100

_scales: WeakKeyDictionary[Attribute, tuple[float, float, float]] = WeakKeyDictionary()


def part(scene: Scene) -> Part | None:
    if not (attribute := scene.attribute):
        return None
    places = {side: slider_bound(scene.bounds, attribute.name, side) for side in ("<=", ">=")}
    return {
        "attribute": attribute.name,
        "unit": attribute.unit,
        "scale": _scale(scene, attribute),
        "bounds": {s: f"{scene.bounds[at].amount:f}" for s, at in places.items() if at is not None},
        "goal": scene.goal,
        "goals": {goal: goal_label(scene, goal) for goal in ("plain", "least", "most")},
        "figures": _figures(scene, attribute) if scene.detailed else None,
    }


def _scope(scene: Scene) -> str:
    """Which product the total is of. A reason's total is of another: one that has only the
    requirements that the reason names."""
    answer = scene.answer
    if scene.goal == "plain" and answer.changes:
        return "Your base, with its changes" if answer.changed else "Your base"
    label, kept = goal_label(scene, scene.goal), len(answer.kept)
    if not kept:
        return f"{label} with your protected features" if answer.protected else f"{label} of all"
    few = {1: "the one requirement", 2: "both requirements"}
    return f"{label} with {few.get(kept, f'all {kept:,} requirements')} that you keep"


def _range(scene: Scene, attribute: Attribute, kept: list[Requirement]) -> Range:
    model, stop = scene.model, scene.stop
    return total_range(model, kept, attribute.name, time_limit=_SEARCH_SECONDS, cancel=stop)


def _scale(scene: Scene, attribute: Attribute) -> tuple[float, float, float]:
    """The slider's ends and step, as round numbers. They cover all of the model's products, so
    that the slider does not move when a requirement is added."""
    if attribute not in _scales:
        low = sum((value for value in attribute.values.values() if value < 0), Decimal(0))
        high = sum((value for value in attribute.values.values() if value > 0), Decimal(0))
        with suppress(FastDiagPError):
            found = _range(scene, attribute, [])
            low = found.low if found.low_proven else low
            high = found.high if found.high_proven else high
        digits = max(-attribute.decimals, ((high - low) / _LEAST_STEPS or Decimal(1)).adjusted())
        step = Decimal(10) ** digits
        ends = math.floor(low / step) * step, math.ceil(high / step) * step
        scale = float(ends[0]), float(ends[1]), float(step)
        if scene.stop.reason():
            return scale
        _scales[attribute] = scale
    return _scales[attribute]


def _figures(scene: Scene, attribute: Attribute) -> Part:
    answer, model = scene.answer, scene.model
    if answer.failure:
        return {"total": "", "scope": "", "range": "", "ends": None}
    shown = product_on_show(scene)
    kept = [*answer.protected, *answer.kept]
    key = "range", attribute.name
    span = answer.remember(key, scene.stop, lambda: _range(scene, attribute, kept))
    return {
        "total": attribute.words(total(model, shown.values, attribute.name)) if shown else "",
        "scope": _scope(scene),
        "range": _in_words(attribute, span) if span else "The range is not known",
        "ends": span and (float(span.low), float(span.high)),
    }


def _in_words(attribute: Attribute, span: Range) -> str:
    """An end that is not proven gets "or less" or "or more"."""
    low, high = attribute.words(span.low), attribute.words(span.high)
    low += "" if span.low_proven else " or less"
    high += "" if span.high_proven else " or more"
    return f"Still possible: {low} to {high}" if low != high else "No other total is possible"
