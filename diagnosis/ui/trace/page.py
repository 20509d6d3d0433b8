"""Lays out Trace."""

import streamlit as st

from diagnosis.ui import opening, runs
from diagnosis.ui.trace import comparing, stepping

# Small enough that the smartwatch shows both hits and misses.
_MAX_GCC = 4


def show() -> None:
    if trace := runs.opened():
        runs.files_menu(trace)
        runs.notices(trace)
        stepping.show(trace)
        return
    settings = runs.settled("paper", _MAX_GCC)
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    with bar:
        runs.controls(settings)
        st.button("The paper's example", icon=":material/menu_book:", on_click=runs.paper_example)
    shelved = opening.open_model()
    trace = runs.traced(shelved, settings) if runs.has_requirements() else None
    with bar:
        runs.files_menu(trace)
        both = st.toggle("Compare both look-aheads", key="both", persist_state="session")
    if trace and both:
        comparing.show(shelved, settings)
    elif trace:
        runs.notices(trace)
        stepping.show(trace)
