"""The diagram on a Streamlit page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from diagnosis.model import FeatureModel
from diagnosis.ui import browser
from diagnosis.ui.diagram import assets
from diagnosis.ui.diagram.branches import tree_of
from diagnosis.ui.diagram.problem import Problem
from diagnosis.ui.diagram.reply import reply
from diagnosis.ui.diagram.view import View

# Is told a feature's name, and whether it is now wanted, not wanted, or neither (None).
Pick = Callable[[str, bool | None], None]
# Gives a line about the chosen feature, and whether to ask again because it is not final.
Note = Callable[[str], tuple[str, bool]]

# What the Model page leaves of the window. On a phone the controls take more rows.
_WINDOW = "clamp(30rem, max(100dvh - 16rem, 68rem - 100vw), 70rem)"


def _message(key: str, model: FeatureModel) -> dict[str, Any]:
    """The browser's last report, unless that was about another model."""
    message = dict(st.session_state.get(key, {}).get("message") or {})
    return message if message.get("model") == tree_of(model).digest else {}


def _take_picks(key: str, model: FeatureModel, pick: Pick | None) -> None:
    """The browser repeats a pick until it is answered, as Streamlit merges quick messages."""
    taken: set[str] = st.session_state.setdefault(f"{key} picks", set())
    for entry in _message(key, model).get("picks", ()):
        match entry:
            case [str(mark), int(number), bool() | None as selected] if mark not in taken:
                taken.add(mark)
                if pick and (feature := tree_of(model).features.get(number)):
                    pick(feature.name, selected)


def mount(
    model: FeatureModel,
    problem: Problem | None = None,
    *,
    key: str,
    why: str = "",
    height: int | str | None = None,
    width: int | None = None,
    compact: bool = False,
    pick: Pick | None = None,
    note: Note | None = None,
) -> None:
    """`why` names the feature whose reason is shown at first.

    `height` is in pixels or a CSS length; without one, the diagram fills the window. `width` is its
    room, if that is less than the page's. A `compact` one has larger type and few controls. With
    `pick`, the user can pick requirements.
    """
    first = View(width=width or browser.content_width(), why=model.names.numbers.get(why, 0))
    view = first.updated(_message(key, model).get("view", {}))
    diagram = reply(model, view, problem)
    if note and (chosen := diagram["chosen"]):
        chosen["note"], chosen["pending"] = note(chosen["name"])
    data = {
        "diagram": diagram,
        "model": tree_of(model).digest,
        "css": assets.css(),
        "height": f"{height}px" if isinstance(height, int) else height or _WINDOW,
        "compact": compact,
        "scrolls": bool(height),
        "picks": pick is not None,
    }
    show = st.components.v2.component("fastdiagp_diagram", js=assets.script())
    show(key=key, data=data, on_message_change=lambda: _take_picks(key, model, pick))
