"""What a reply is made from: the model, the answer, and what the user is looking at.

The server works out only the parts that are on screen.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

from diagnosis.configurator.answer import NO_TIME, Answer
from diagnosis.configurator.edits import bounds_in
from diagnosis.configurator.outline import Outline, outline_of
from diagnosis.model import Bound, FeatureModel, Requirement
from diagnosis.model.attributes import Attribute
from diagnosis.model.changes import Setting
from diagnosis.model.reasons import Reason
from diagnosis.solving import Stop

# A part of the workbench's data. js/types.js has the shapes.
Part = dict[str, Any]

_TINY = 100
_OPERATORS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}


@dataclass(frozen=True)
class View:
    """The browser's report; see `View` in js/types.js."""

    rows: tuple[int, ...] = ()
    query: str = ""
    about: int = 0
    picked: int = 0
    tab: str = "diagnosis"
    more: int = 0
    page: int = 0
    attribute: str = ""
    goal: str = ""
    details: str = ""
    open: str = ""
    downloads: tuple[Any, ...] = ()
    fewest: bool = False
    count: str = ""
    wait: str = ""
    diagram: dict[str, Any] | None = None

    @classmethod
    def read(cls, report: dict[str, Any]) -> Self:
        """A value of the wrong type counts as absent."""
        given: dict[str, Any] = report | {
            k: tuple(v) for k, v in report.items() if isinstance(v, list)
        }
        kinds = {f.name: dict if f.default is None else type(f.default) for f in fields(cls)}
        usable = (name for name, kind in kinds.items() if type(given.get(name)) is kind)
        return cls(**{name: given[name] for name in usable})


@dataclass(frozen=True)
class Scene:
    """What every part of one reply is made from. All of them share `stop`."""

    model: FeatureModel
    answer: Answer
    view: View
    stop: Stop

    @cached_property
    def outline(self) -> Outline:
        return outline_of(self.model)

    @cached_property
    def bounds(self) -> dict[int, Bound]:
        return bounds_in(self.model, self.answer.selection)

    @property
    def detailed(self) -> bool:
        """Whether the slower parts are due: the browser has shown the answer, or none is slow."""
        quick = len(self.model.features) <= _TINY and not (self.bounds or self.model.comparisons)
        return quick or self.view.details == self.answer.revision

    @cached_property
    def attribute(self) -> Attribute | None:
        """The one on show: the user's choice, or else the price."""
        ranked = sorted(
            self.model.attributes,
            key=lambda one: (one.name != self.view.attribute, not one.is_money),
        )
        return ranked[0] if ranked else None

    @property
    def goal(self) -> str:
        """Which product is on show: "plain", "least" or "most". A buyer starts at the cheapest."""
        if not self.attribute:
            return "plain"
        if self.view.goal in ("plain", "least", "most"):
            return self.view.goal
        return "least" if self.attribute.superlative() and not self.answer.changes else "plain"

    def reference(self, index: int) -> tuple[int, str, bool]:
        """How an action names a requirement: position, feature, and whether it is wanted."""
        requirement = self.answer.selection.items[index].requirement
        return index, requirement.feature, requirement.selected

    def spell(self, requirement: Requirement) -> str:
        """Such as "not GPS", "USB=m" or "Price ≤ 1,500 €"."""
        name, model = requirement.feature, self.model
        if isinstance(requirement, Setting) and requirement.value not in ("", "n"):
            return f"{name}={requirement.value}"
        if model.attributes and model.accepts(name) and (bound := model.bound(name)):
            bound = bound if requirement.selected else bound.opposite()
            amount = model.attribute(bound.attribute).words(bound.amount)
            summed = " of ".join(filter(None, (bound.attribute, bound.within)))
            return f"{summed} {_OPERATORS.get(bound.operator, bound.operator)} {amount}"
        return name if requirement.selected else f"not {name}"


def offer(label: str, *action: object, title: str = "", icon: str = "") -> Part:
    """A button, and the action that it sends."""
    return {"label": label, "title": title, "icon": icon, "action": action}


TRY_AGAIN = offer("Try again", "again", icon="refresh")


def explained(reason: Reason, *offers: Part) -> Part:
    buttons = [TRY_AGAIN, *offers] if reason is NO_TIME else offers
    return {"sentence": reason.sentence, "steps": reason.steps, "offers": buttons}


def blank(title: str, advice: str, *offers: Part) -> Part:
    return {"title": title, "advice": advice, "offers": offers}
