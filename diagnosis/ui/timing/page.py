"""Lays out Timing: measured runs first, then simulated cores, the paper's results and studies."""

import streamlit as st

from diagnosis.algorithms import registry
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.selection import Settings
from diagnosis.solving import available_cores
from diagnosis.tracing import Trace
from diagnosis.ui import loader, look, runs
from diagnosis.ui.timing import cores, one_run, paper, simulated, studies

_SEQUENTIAL = Settings(registry.SEQUENTIAL.name)


def show() -> None:
    if trace := runs.opened():
        runs.files_menu(trace)
        st.header("What each worker did")
        one_run.show(trace, None)
        simulated.show(trace, trace.lookahead)
        _from_others(trace)
        return
    loaded = loader.open_model()
    first_screen = st.container(key="cores")
    st.header("Your run, as on Trace")
    trace = _own_run(loaded)
    repeated = st.container()
    if trace:
        alone = runs.traced(loaded, _SEQUENTIAL)
        lookahead = runs.settings().lookahead or registry.DEFAULT_LOOKAHEAD.name
        simulated.show(runs.simulated(loaded, _SEQUENTIAL) if alone.stopped else alone, lookahead)
    _from_others(trace)
    # These two wait for their measurements, so the rest of the page is drawn before them.
    with first_screen:
        cores.show(loaded)
    if trace:
        with repeated:
            studies.repeat_own_run(loaded, alone, lookahead)


def _from_others(trace: Trace | None) -> None:
    st.header("Beside the paper")
    paper.show(trace.diagnosis.bit_count() if trace else 1)
    st.header("Open a study")
    studies.show_file()


def _own_run(loaded: LoadedModel) -> Trace | None:
    settings = runs.settings()
    bar = st.container(horizontal=True, vertical_alignment="center")
    with bar:
        runs.controls(settings)
    trace = runs.shown(loaded, settings) if runs.has_requirements() else None
    with bar:
        if trace and not trace.simulated:
            st.button("Run again", icon=":material/refresh:", on_click=runs.run_again)
        runs.files_menu(trace)
    if not trace:
        return None
    if not trace.simulated and trace.workers > (count := available_cores()):
        text = f"{trace.workers} workers share this machine's {count} cores"
        look.note(f"{text}, so this is no measurement of {trace.workers} cores.", "warning")
    run = runs.simulated if trace.simulated else runs.traced
    one_run.show(
        trace, None if trace.algorithm == _SEQUENTIAL.algorithm else run(loaded, _SEQUENTIAL)
    )
    return trace
