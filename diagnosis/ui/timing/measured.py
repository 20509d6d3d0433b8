"""Repeated runs on this machine's cores, and studies that `fastdiagp bench` wrote."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from diagnosis.bench import results
from diagnosis.bench.study import Run, Study
from diagnosis.configurator.jobs import Job
from diagnosis.configurator.shelf import Shelved
from diagnosis.errors import InputError, StoppedError
from diagnosis.model.wording import counted
from diagnosis.solving import available_cores
from diagnosis.tracing import Trace
from diagnosis.tracing.assessment import assess
from diagnosis.ui import look, session, widgets
from diagnosis.ui.figures.scaling import MEASURES, scaling_figure

_REPEATS = 7
_UNASKED_SECONDS = 0.06


def charts(series: Mapping[str, pd.DataFrame], key: str) -> None:
    for column, (measure, title) in zip(st.columns(3), MEASURES.items(), strict=True):
        with column:
            widgets.chart(
                scaling_figure(series, measure), f"{key}_{measure}", f"{title} by workers"
            )


def show(shelved: Shelved, trace: Trace) -> None:
    state, cores = session.current(), available_cores()
    key = shelved.key, trace.requirements, trace.lookahead

    def start(repeats: int) -> Job[list[Run]]:
        problems = {"your selection": trace.requirements}
        study = Study(shelved.model, problems, lookahead=trace.lookahead, repeats=repeats)
        return Job(lambda progress, cancel: list(study.runs(progress, cancel)))

    job = state.memo(
        "study", key, lambda: start(_REPEATS) if trace.seconds < _UNASKED_SECONDS else None
    )
    look.small(
        f"This machine has {counted(cores, 'core')}. One worker is sequential FastDiag, and maxGCC "
        "equals the workers. Points are medians; bars reach from the fastest to the slowest run."
    )
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    repeats = bar.number_input("Repeats", 1, 10_000, _REPEATS, width=130)
    if bar.button("Measure", icon=":material/play_arrow:"):
        if job:
            job.cancel.set()
        job = start(repeats)
        state.memos["study"] = key, job
    if not job:
        return
    try:
        with st.container(key="measuring"):
            runs = widgets.wait_for(job, "Measuring…", "Cancel")
    except StoppedError as error:
        look.note(f"The measurement was stopped ({error.reason}).")
        return
    with bar:
        widgets.download("Runs (CSV)", "study.csv", lambda: results.write_runs(runs), "text/csv")
    summary = results.summarise(runs)
    charts({"measured": summary}, "measured")
    if len(summary) > 1:
        best = summary.iloc[1:].sort_values("speedup").iloc[-1]
        lead = f"{best['speedup']:.2f}× with {best['workers']} workers."
        pays, why = assess(trace, best["speedup"], cores)
        look.note(why, "kept" if pays else "warning", title=lead)


def show_file() -> None:
    file = st.file_uploader("A CSV file from `fastdiagp bench --csv`", key="study_file")
    if not file:
        return
    try:
        runs = results.read_runs(file.getvalue(), file.name)
    except InputError as error:
        look.note(str(error), "error")
        return
    summary = results.summarise(runs)
    problems = counted(len({run.problem for run in runs}), "set")
    look.small(
        f"{runs[0].model}, {problems}, {runs[0].lookahead} look-ahead, on {runs[0].cores} cores."
    )
    for kind, part in summary.groupby("kind"):
        charts(
            {f"size {size}": rows for size, rows in part.groupby("diagnosis_size")}, f"file_{kind}"
        )
    st.dataframe(results.for_people(summary), hide_index=True)
