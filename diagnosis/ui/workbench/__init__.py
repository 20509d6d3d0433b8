"""The feature tree, the ranked list and the diagnosis, as one component in plain JavaScript."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from diagnosis.ui import look

KEY = "workbench"

_SCRIPTS = ("dom.js", "list.js", "tree.js", "ranking.js", "verdict.js", "main.js")


@cache
def _read(*names: str) -> str:
    return "\n".join((Path(__file__).parent / name).read_text(encoding="utf-8") for name in names)


def message() -> dict[str, Any]:
    """The browser's latest report: its `client` id, the `model` whose outline it has, the `rows`
    on screen, and the numbered `actions` that have not been acknowledged."""
    return dict(st.session_state.get(KEY, {}).get("message") or {})


def mount(data: dict[str, Any], on_message: Callable[[], None]) -> None:
    component = st.components.v2.component(
        "fastdiagp_workbench",
        html=_read("workbench.html"),
        css=look.shared_css() + _read("workbench.css"),
        js=_read(*_SCRIPTS),
    )
    component(key=KEY, data=data, on_message_change=on_message)
