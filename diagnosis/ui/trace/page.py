"""Lays out Trace: one row of controls, and the inspector in the rest of the window."""

import streamlit as st

from diagnosis.ui import opening, runs
from diagnosis.ui.inspector.component import mount
from diagnosis.ui.trace import comparing


def show() -> None:
    with st.container(key="trace_page", gap="xsmall"):
        if opened := runs.opened(with_files=True):
            mount(opened, "trace", address=True)
        else:
            _own_run()


def _own_run() -> None:
    settings = runs.settings()
    with st.container(key="trace_bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        runs.controls(settings)
        compare = settings.algorithm == "fastdiagp" and comparing.toggle()
        st.button("The paper's example", on_click=runs.paper_example)
        files = st.container(width="content")
    trace, both = None, []
    try:
        loaded = opening.open_model()
        if runs.has_requirements():
            # A progress bar that came and went outside it would make Streamlit mount the rest anew.
            with st.container(key="running"):
                trace = runs.shown(loaded, settings)
                both = comparing.both_runs(loaded, settings) if compare else []
    finally:  # A saved trace opens even if the selection's model does not.
        with files:
            runs.files_menu(trace)
    if both:
        comparing.show(both)
    elif trace:
        mount(trace, "trace", address=True, note=runs.why(trace))
