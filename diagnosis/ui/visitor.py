"""Ends solver work when the visitor who asked for it leaves."""

import threading

import streamlit as st

from diagnosis.configurator.jobs import When, keep_a_core_free

keep_a_core_free()


@st.cache_resource(scope="session", on_release=threading.Event.set, show_spinner=False)
def _disconnected() -> threading.Event:
    return threading.Event()


def left() -> threading.Event:
    """A `cancel` for work that a page does itself. It is set when the visitor's tab is closed or
    the server is stopping. A caller may also set it, which ends only that caller's work."""
    disconnected = _disconnected()
    # If the visitor has left already, that event is never set. Reading the state then ends the run.
    st.session_state.get("session")
    return When(disconnected.is_set)
