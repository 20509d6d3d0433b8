"""The inspector on a Streamlit page. It sends the server nothing."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Literal

import streamlit as st

from diagnosis.model import FeatureModel
from diagnosis.tracing import Trace
from diagnosis.ui import session
from diagnosis.ui.inspector import assets
from diagnosis.ui.inspector.data import packed
from diagnosis.ui.inspector.options import PANES, Notation, Options, Pane, TreeChoice

__all__ = ["Pane", "mount"]


def mount(
    trace: Trace,
    key: str,
    *,
    model: FeatureModel | None = None,
    predict: bool = False,
    height: int | None = None,
    panes: Sequence[Pane] = PANES,
    tree: TreeChoice = "auto",
    step: int = 1,
    notation: Notation = "names",
    span: float | None = None,
    address: bool = False,
    group: str = "",
    note: str = "",
    scale: float = 1,
) -> None:
    """Without a `height` in pixels, it fills the window.

    `tree`, `notation` and `step` (from 1, or -1 for the last) are where it starts. With `predict`,
    it starts in predict mode, which lists the rules of the trace's `model` and gives reasons from
    them. `span` is the least time that the lanes cover. With `address`, the address bar keeps the
    view. Inspectors of one `group` stay at the same time of their runs. `note` is shown with the
    run's description, and `scale` enlarges everything.
    """
    # The memo holds the trace, so no other can take its identity.
    memo = session.current().memo
    _, run = memo(f"inspector {key}", id(trace), lambda: (trace, packed(trace, model)))
    place: Literal["", "query"] = "query" if address else ""
    options = Options(
        key, height, panes, tree, step, notation, span, place, group, note, predict, scale
    )
    show = st.components.v2.component("fastdiagp_inspector", css=assets.css(), js=assets.script())
    show(key=key, data={"run": run, "options": asdict(options)})
