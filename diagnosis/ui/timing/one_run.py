"""One run: its headline figures, and what each core did."""

import streamlit as st

from diagnosis.model.wording import counted
from diagnosis.tracing import Trace, tables
from diagnosis.ui import look, widgets
from diagnosis.ui.figures.timeline import timeline_figure


def show(trace: Trace, alone: Trace | None) -> None:
    """`alone` is the run of sequential FastDiag to compare with."""
    if trace.stopped:
        look.note(trace.summary(), "warning")
    if alone and (alone.stopped or trace.stopped):
        alone = None
    kind, table = "simulated" if trace.simulated else "measured", tables.worker_table(trace)
    figures = {f"this run, {kind}": look.duration(trace.seconds)}
    if alone:
        figures[f"FastDiag alone, {kind}"] = look.duration(alone.seconds)
    for column in "Used", "Wasted", "Interrupted":
        figures[f"checks {column.lower()}"] = f"{table[column].sum():,}"
    look.figures(figures)
    st.header("What each core did")
    look.small(_about(trace, alone))
    widgets.chart(
        timeline_figure(trace, alone), "timeline", "A timeline with a lane for each worker"
    )
    times = (name for name in table.columns if "(ms)" in name)
    config = {name: st.column_config.NumberColumn(format="%.2f") for name in times}
    busy = st.column_config.ProgressColumn(format="percent", min_value=0, max_value=1, color="blue")
    st.dataframe(table, hide_index=True, column_config={**config, "Busy": busy})


def _about(trace: Trace, alone: Trace | None) -> str:
    if trace.simulated:
        text = (
            "The run that Trace shows. Simulated: all checks cost the same, and planning is free."
        )
    elif alone:
        text = "The run that Trace shows: the fastest of a few, if they are short."
    else:
        text = "The run that Trace shows."
    if unstarted := sum(check.started is None for check in trace.checks):
        text += f" Not counted: {counted(unstarted, 'check')} that no worker started."
    return text
