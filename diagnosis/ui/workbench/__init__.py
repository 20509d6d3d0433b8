"""The features, the ranked requirements and the result, as one browser component.

The browser (js/) reports what the user did and is looking at. `actions` carries out the first,
and `reply` works out what to show for the second. js/types.js has the shapes of both messages.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from diagnosis.ui import diagram, es_modules, look

KEY = "workbench"

_HOME = Path(__file__).parent
_SHEETS = "frame", "features", "priorities", "result"


@cache
def _read(name: str) -> str:
    return (_HOME / name).read_text(encoding="utf-8")


def message() -> dict[str, Any]:
    """The browser's latest report; see `Message` in js/types.js."""
    return dict(st.session_state.get(KEY, {}).get("message") or {})


def mount(data: dict[str, Any], on_message: Callable[[], None]) -> None:
    if outline := data["outline"]:
        styles = "\n".join([look.shared_css(), *(_read(f"css/{name}.css") for name in _SHEETS)])
        script = es_modules.script(_HOME / "js/main.js")
        assets = {"script": script, "styles": styles, "diagram_styles": diagram.css()}
        data = data | {"outline": outline | assets}
    html, js = _read("workbench.html"), es_modules.script(_HOME / "js/boot.js")
    component = st.components.v2.component("fastdiagp_workbench", html=html, js=js)
    component(key=KEY, data=data, on_message_change=on_message)
