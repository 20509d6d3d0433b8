"""Lays out Timing."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from diagnosis.configurator.selection import Settings
from diagnosis.solving import available_cores
from diagnosis.tracing import Trace, tables
from diagnosis.ui import look, opening, runs, widgets
from diagnosis.ui.figures.timeline import timeline_figure
from diagnosis.ui.timing import measured, simulated


def show() -> None:
    if trace := runs.opened():
        runs.files_menu(trace)
        _one_run(trace, None)
        _beyond(trace, trace.lookahead)
    else:
        _own_run()
    st.header("Open a study")
    measured.show_file()


def _own_run() -> None:
    settings = runs.settled("best-first")
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    with bar:
        runs.controls(settings)
        st.button("Run again", icon=":material/refresh:", on_click=runs.run_again)
    shelved = opening.open_model()
    trace = runs.traced(shelved, settings) if runs.has_requirements() else None
    with bar:
        runs.files_menu(trace)
    if not trace:
        return
    alone = runs.traced(shelved, Settings("fastdiag"))
    if trace.workers > (cores := available_cores()):
        text = f"{trace.workers} workers share this machine's {cores} cores"
        look.note(f"{text}, so this is no measurement of {trace.workers} cores.", "warning")
    summary = _one_run(trace, alone)
    st.header("On this machine's cores")
    section = st.container()
    _beyond(alone, trace.lookahead)
    with section:  # Last, as it takes a while.
        assessment = measured.show(shelved, trace)
    if assessment:
        with summary:
            look.note(*assessment)


def _one_run(trace: Trace, alone: Trace | None) -> DeltaGenerator:
    """Returns the place, under the headline figures, for a verdict."""
    runs.notices(trace)
    kind = "simulated" if trace.simulated else "measured"
    figures = {f"this run, {kind}": look.duration(trace.seconds)}
    if alone and not alone.stopped:
        figures["FastDiag alone, measured"] = look.duration(alone.seconds)
    figures["checks used"] = f"{len(trace.lookups):,}"
    figures["wasted or cancelled"] = f"{len(trace.checks) - len(trace.lookups):,}"
    with (summary := st.container()):
        look.figures(figures)
    st.header("What each core did")
    if alone:
        look.small("A short run is repeated a few times, and this shows the fastest.")
    widgets.chart(
        timeline_figure(trace, alone), "timeline", "A timeline with a lane for each worker"
    )
    table = tables.worker_table(trace)
    config = {
        name: st.column_config.NumberColumn(format="%.2f")
        for name in table.columns
        if "(ms)" in name
    }
    busy = st.column_config.ProgressColumn(format="percent", min_value=0, max_value=1, color="blue")
    st.dataframe(table, hide_index=True, column_config={**config, "Busy": busy})
    return summary


def _beyond(trace: Trace, lookahead: str) -> None:
    st.header("On 1 to 32 cores")
    if trace.stopped or trace.algorithm == "core" or not trace.lookups:
        look.small("Only a finished run of FastDiag or FastDiagP can be replayed.")
        return
    simulated.show(trace, lookahead)
    st.header("Beside the paper")
    simulated.beside_the_paper(trace)
