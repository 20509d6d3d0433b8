"""Lays out Timing."""

import streamlit as st

from diagnosis.configurator.selection import Settings
from diagnosis.solving import available_cores
from diagnosis.tracing import Trace
from diagnosis.ui import look, opening, runs
from diagnosis.ui.timing import measured, one_run, paper, simulated

_FASTDIAG = Settings("fastdiag")


def show() -> None:
    if trace := runs.opened():
        runs.files_menu(trace)
        one_run.show(trace, None)
        simulated.show(trace, trace.lookahead)
        _from_others(trace)
    else:
        _own_run()


def _from_others(trace: Trace | None) -> None:
    st.header("Beside the paper")
    paper.show(trace.diagnosis.bit_count() if trace else 1)
    st.header("Open a study")
    measured.show_file()


def _own_run() -> None:
    settings = runs.settings()
    bar = st.container(horizontal=True, vertical_alignment="center")
    with bar:
        runs.controls(settings)
    loaded = opening.open_model()
    trace = runs.shown(loaded, settings) if runs.has_requirements() else None
    with bar:
        if trace and not trace.simulated:
            st.button("Run again", icon=":material/refresh:", on_click=runs.run_again)
        runs.files_menu(trace)
    if not trace:
        _from_others(None)
        return
    if not trace.simulated and trace.workers > (cores := available_cores()):
        text = f"{trace.workers} workers share this machine's {cores} cores"
        look.note(f"{text}, so this is no measurement of {trace.workers} cores.", "warning")
    run = runs.simulated if trace.simulated else runs.traced
    one_run.show(trace, None if trace.algorithm == "fastdiag" else run(loaded, _FASTDIAG))
    st.header("On this machine's cores")
    section = st.container()
    alone, lookahead = runs.traced(loaded, _FASTDIAG), settings.lookahead or "paper"
    simulated.show(runs.simulated(loaded, _FASTDIAG) if alone.stopped else alone, lookahead)
    _from_others(trace)
    with section:  # Last, as it takes a while.
        measured.show(loaded, alone, lookahead)
