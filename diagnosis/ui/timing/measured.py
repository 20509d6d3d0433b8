"""Repeated runs on this machine's cores, and studies that `fastdiagp bench` wrote."""

import threading
from collections.abc import Callable, Mapping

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

_REPEATS = 9
# A browser on the same machine needs the cores for a moment, to draw the page.
_SETTLING_SECONDS = 2.0
_UNASKED_SECONDS = 0.15


def charts(series: Mapping[str, pd.DataFrame], key: str) -> None:
    for column, (measure, title) in zip(st.columns(3), MEASURES.items(), strict=True):
        with column:
            widgets.chart(
                scaling_figure(series, measure), f"{key}_{measure}", f"{title} by workers"
            )


def show(shelved: Shelved, trace: Trace) -> tuple[str, str] | None:
    """Returns whether speculation pays, as a note's text and meaning, once that is measured."""
    state, cores = session.current(), available_cores()
    key = shelved.key, trace.requirements, trace.lookahead

    def start(repeats: int) -> Job[list[Run]]:
        problems = {"your selection": trace.requirements}
        study = Study(shelved.model, problems, lookahead=trace.lookahead, repeats=repeats)

        def measure(progress: Callable[[float], None], cancel: threading.Event) -> list[Run]:
            cancel.wait(_SETTLING_SECONDS)
            return list(study.runs(progress, cancel))

        return Job(measure)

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
        return None
    try:
        with st.container(key="measuring"):
            runs = widgets.wait_for(job, "Measuring…", "Cancel")
    except StoppedError as error:
        look.note(f"The measurement was stopped ({error.reason}).")
        return None
    with bar:
        widgets.download("Runs (CSV)", "study.csv", lambda: results.write_runs(runs), "text/csv")
    summary = results.summarise(runs)
    charts({"measured": summary}, "measured")
    if len(summary) == 1:
        return "Speculation needs a second core, and this machine has one.", "warning"
    best = summary.iloc[1:].sort_values("speedup").iloc[-1]
    pays, why = assess(trace, best["speedup"], cores)
    figure = f"Measured speed-up over repeated runs: {best['speedup']:.2f}×"
    return f"{why} {figure} with {best['workers']} workers.", "kept" if pays else "warning"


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
