"""One run: its headline figures, and what each core did."""

import streamlit as st

from diagnosis.model.wording import counted
from diagnosis.tracing import Trace, tables
from diagnosis.ui import look
from diagnosis.ui.figures.timeline import Timeline
from diagnosis.ui.timing import timelines


def show(trace: Trace, alone: Trace | None) -> None:
    """`alone` is a sequential run to compare with."""
    if trace.stopped:
        look.note(trace.summary(), "warning")
    if alone and (alone.stopped or trace.stopped):
        alone = None
    kind, table = "simulated" if trace.simulated else "measured", tables.worker_table(trace)
    figures = {f"this run, {kind}": look.duration(trace.seconds)}
    if alone:
        figures[f"{alone.described.title} alone, {kind}"] = look.duration(alone.seconds)
    for column in "Used", "Wasted", "Interrupted":
        figures[f"checks {column.lower()}"] = f"{table[column].sum():,}"
    look.figures(figures)
    look.small(_about(trace, alone))
    timelines.show(Timeline.of_run(trace, alone), "timeline", "A lane for each worker")
    times = (name for name in table.columns if "(ms)" in name)
    config = {name: st.column_config.NumberColumn(format="%.2f") for name in times}
    busy = st.column_config.ProgressColumn(format="percent", min_value=0, max_value=1, color="blue")
    st.dataframe(table, hide_index=True, column_config={**config, "Busy": busy})


def _about(trace: Trace, alone: Trace | None) -> str:
    if trace.simulated:
        each = look.duration(max((check.seconds for check in trace.checks), default=0))
        text = (
            f"Simulated: every check is given {each}, whatever it really takes. Planning is free."
        )
    elif alone:
        text = "Measured on warm solvers: the fastest of a few runs, if they are short."
    else:
        text = "Measured."
    if unstarted := sum(check.started is None for check in trace.checks):
        text += f" Not counted: {counted(unstarted, 'check')} that no worker started."
    return text
