"""The features, the ranked requirements and the result, as one browser component.

The browser (js/) reports what the user did and is looking at. `actions` carries out the first,
and `reply` works out what to show for the second. js/types.js has the shapes of both messages.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from diagnosis.ui import es_modules, look

KEY = "workbench"

_HOME = Path(__file__).parent
_SHEETS = "frame", "features", "priorities", "result"


@cache
def _sources() -> tuple[str, str, str]:
    sheets = ((_HOME / "css" / f"{name}.css").read_text(encoding="utf-8") for name in _SHEETS)
    html = (_HOME / "workbench.html").read_text(encoding="utf-8")
    return html, "\n".join([look.shared_css(), *sheets]), es_modules.script(_HOME / "js/main.js")


def message() -> dict[str, Any]:
    """The browser's latest report; see `Message` in js/types.js."""
    return dict(st.session_state.get(KEY, {}).get("message") or {})


def mount(data: dict[str, Any], on_message: Callable[[], None]) -> None:
    html, css, js = _sources()
    component = st.components.v2.component("fastdiagp_workbench", html=html, css=css, js=js)
    component(key=KEY, data=data, on_message_change=on_message)
