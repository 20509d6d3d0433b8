"""An unseen component on every page: it writes the address, reads and writes the browser's
storage, and reports the window's width."""

import time
from pathlib import Path
from typing import Any

import streamlit as st

from diagnosis.configurator import links
from diagnosis.ui import arrival, es_modules, look, session

_KEY = "browser"
_PATIENCE_SECONDS = 20


def width() -> int:
    """At least how many pixels the window is wide."""
    return session.current().width


def content_width() -> int:
    return width() - (60 if width() > 640 else 24)


def connect(page: str) -> None:
    """Call it at the start of every run. It returns once the session has its selection."""
    state = session.current()
    first = not state.page
    if page != state.page:
        state.page = page
        state.arrival = {name: st.query_params.get_all(name) for name in st.query_params}
        if not first:
            state.dismiss()
    component = st.components.v2.component(
        "fastdiagp_browser", js=es_modules.script(Path(__file__).with_name("main.js"))
    )
    with state.lock:
        data, waiting = _data(state), _is_waiting(state)
    with st.container(key=f"unseen-{_KEY}"):
        tab = component(
            key=_KEY, data=data, on_report_change=_on_report, on_session_change=lambda: None
        )
        _rerun_on_reconnection()
    # A link needs nothing from the browser. But Streamlit's copy of the address is from when the
    # page was loaded, and so is stale in a tab that has had another session.
    if first and not tab.get("session"):
        state.greeted |= st.context.url is None  # No browser, and so no report.
        if state.greeted or arrival.is_link(state.arrival):
            with state.lock:
                arrival.start(state)
                waiting = _is_waiting(state)
    if waiting:
        _wait(state)


def _is_waiting(state: session.Session) -> bool:
    return not state.started or state.storage.reading


def _data(state: session.Session) -> dict[str, Any]:
    address = _address(state) if state.greeted and state.started else None
    about = {"session": state.id, "page": state.page, "greeted": state.greeted}
    return {**about, "width": state.width, "address": address, **state.storage.orders()}


def _address(state: session.Session) -> dict[str, object]:
    """Also stores the selection."""
    stored, query = state.keep(), state.link()
    place = f"{stored.key}.{stored.digest}" if stored and not query else ""
    query = query or {"v": [str(links.VERSION)]}
    values = [(name, value) for name, values in query.items() for value in values]
    return {"names": [*links.PARAMETERS, "held"], "values": values, "stored": place}


@st.fragment(run_every=7 * 24 * 3600)
def _rerun_on_reconnection() -> None:
    """With a timed fragment, a page runs again as soon as its server is back, not at the next
    click, which would be lost."""


def _on_report() -> None:
    state, report = session.current(), st.session_state[_KEY].get("report")
    if isinstance(report, dict) and report.get("session") == state.id:
        with state.lock:
            arrival.take_report(state, report)


def _wait(state: session.Session) -> None:
    """The browser's report ends this run. Until then the page stays as it was."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        time.sleep(0.05)
        # Streamlit can end a run only where that calls it, as `current` does.
        if not _is_waiting(session.current()):
            st.rerun()
    look.empty("Waiting for your browser's storage", "It has your models and selections.")
    with st.container(horizontal_alignment="center"):
        st.button("Go on without them", on_click=arrival.give_up, args=(state,))
    st.stop()
