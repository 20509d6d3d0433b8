"""What only the browser knows: how wide its window is, and its cookie."""

import re
import secrets

import streamlit as st

_COOKIE = "fastdiagp"
_USUAL_WIDTH = 1260

_SCRIPT = """
export default function ({ data, setStateValue }) {
  document.cookie = `${data.cookie}; path=/; SameSite=Strict`;
  const report = () => {
    const steps = [1560, 1400, 1260, 1080, 900, 760, 600, 480];
    const width = steps.find((least) => innerWidth >= least) ?? 375;
    if (width !== data.width) setStateValue("width", width);
  };
  report();
  window.onresize = report;
}
"""


def identity() -> str:
    """A secret that tells this browser from others. It keys uploads that must survive a reload."""
    secret = st.context.cookies.get(_COOKIE, "")
    return secret if re.fullmatch("[0-9a-f]{32}", secret) else secrets.token_hex(16)


def width() -> int:
    """At least how many pixels the window is wide."""
    return int(st.session_state.get("browser", {}).get("width") or _USUAL_WIDTH)


def content_width() -> int:
    return width() - (60 if width() > 640 else 24)


def connect(secret: str) -> None:
    data = {"cookie": f"{_COOKIE}={secret}", "width": width()}
    probe = st.components.v2.component("fastdiagp_browser", js=_SCRIPT)
    probe(key="browser", data=data, on_width_change=lambda: None)
