"""Lays out Timing: measured runs first, then simulated cores, the paper's results and studies."""

import streamlit as st

from diagnosis.algorithms import registry, sets
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.selection import Settings
from diagnosis.solving import available_cores
from diagnosis.tracing import Trace
from diagnosis.ui import loader, look, runs, trace_files
from diagnosis.ui.timing import cores, one_run, paper, simulated, studies


def show() -> None:
    if trace := trace_files.opened():
        trace_files.files_menu(trace)
        st.header("What each worker did")
        one_run.show(trace, None)
        simulated.show(trace, trace.lookahead)
        _from_others(trace)
        return
    loaded = loader.open_model()
    first_screen = st.container(key="cores")
    st.header("Your run, as on Trace")
    settings = runs.settings(None)
    trace = _own_run(loaded, settings)
    repeated = st.container(key="repeated")
    lookahead = settings.lookahead or registry.DEFAULT_LOOKAHEAD.name
    if trace:
        alone = runs.traced(loaded, sequential := _sequential(settings))
        simulated.show(runs.simulated(loaded, sequential) if alone.stopped else alone, lookahead)
    _from_others(trace)
    # These two wait for their measurements, so the rest of the page is drawn before them.
    with first_screen:
        cores.show(loaded)
    if trace and trace.described.finds == "diagnosis":
        with repeated:
            studies.repeat_own_run(loaded, alone, lookahead)


def _sequential(settings: Settings) -> Settings:
    """The run to compare with: FastDiag for a diagnosis, or else the algorithm with one worker."""
    algorithm = runs.algorithm_of(settings)
    name = registry.SEQUENTIAL.name if algorithm.finds == "diagnosis" else algorithm.name
    return runs.completed(Settings(name, workers=1))


def _from_others(trace: Trace | None) -> None:
    st.header("Beside the paper")
    paper.show(sets.size(trace.diagnosis) if trace else 1)
    st.header("Open a study")
    studies.show_file()


def _own_run(loaded: LoadedModel, settings: Settings) -> Trace | None:
    bar = st.container(horizontal=True, vertical_alignment="center")
    with bar:
        runs.controls(settings, None)
    trace = runs.shown(loaded, settings) if runs.has_requirements() else None
    with bar:
        if trace and not trace.simulated:
            st.button("Run again", icon=":material/refresh:", on_click=runs.run_again)
        trace_files.files_menu(trace, loaded.model)
    if not trace:
        return None
    if not trace.simulated and trace.workers > (count := available_cores()):
        text = f"{trace.workers} workers share this machine's {count} cores"
        look.note(f"{text}, so this is no measurement of {trace.workers} cores.", "warning")
    run = runs.simulated if trace.simulated else runs.traced
    sequential = _sequential(settings)
    is_that = trace.algorithm == sequential.algorithm and not trace.parallel
    one_run.show(trace, None if is_that else run(loaded, sequential))
    return trace
