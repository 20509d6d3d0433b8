"""Repeated runs on this machine's cores, and studies that `fastdiagp bench` wrote."""

import threading
from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from diagnosis.bench import results
from diagnosis.bench.study import Run, Study
from diagnosis.configurator.jobs import Job
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.selection import Settings
from diagnosis.errors import InputError, StoppedError
from diagnosis.model.wording import counted
from diagnosis.solving import available_cores
from diagnosis.tracing import Trace
from diagnosis.tracing.assessment import assess
from diagnosis.ui import look, runs, session, widgets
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


def show(loaded: LoadedModel, alone: Trace, lookahead: str) -> None:
    """`alone` is a measured run of FastDiag. Short ones are studied without being asked."""
    state, cores = session.current(), available_cores()
    key = loaded.key, alone.requirements, lookahead

    def start(repeats: int) -> Job[list[Run]]:
        problems = {"your selection": alone.requirements}
        study = Study(loaded.model, problems, lookahead=lookahead, repeats=repeats)

        def measure(progress: Callable[[float], None], cancel: threading.Event) -> list[Run]:
            cancel.wait(_SETTLING_SECONDS)
            return list(study.runs(progress, cancel))

        return Job(measure)

    short = alone.seconds < _UNASKED_SECONDS
    job = state.memo("study", key, lambda: start(_REPEATS) if short else None)
    verdict = st.empty()
    look.small(
        f"This machine has {counted(cores, 'core')}. One worker is sequential FastDiag, and maxGCC "
        "equals the workers. Points are medians; bars reach from the fastest to the slowest run."
    )
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    repeats = bar.number_input("Repeats", 1, 10_000, _REPEATS if short else 1, width=130)
    asked = bar.button("Measure", icon=":material/play_arrow:")
    if asked or (job and job.abandoned and short):
        if job:
            job.cancel.set()
        job = start(repeats)
        state.memos["study"] = key, job
    if not job:
        return
    try:
        with st.container(key="measuring"):
            found = widgets.wait_for(job, "Measuring…", "Cancel")
    except StoppedError as error:
        look.note(f"The measurement was stopped ({error.reason}).")
        return
    with bar:
        widgets.download("Runs (CSV)", "study.csv", lambda: results.write_runs(found), "text/csv")
    summary = results.summarise(found)
    charts({"measured": summary}, "measured")
    text, meaning = _verdict(loaded, summary, lookahead)
    with verdict:
        look.note(text, meaning)


def _verdict(loaded: LoadedModel, summary: pd.DataFrame, lookahead: str) -> tuple[str, str]:
    if len(summary) == 1:
        return "Speculation needs a second core, and this machine has one.", "warning"
    best = summary.iloc[1:].sort_values("speedup").iloc[-1]
    workers = int(best["workers"])
    trace = runs.traced(loaded, Settings("fastdiagp", lookahead, workers, workers))
    pays, why = assess(trace, best["speedup"], available_cores())
    figure = f"Measured speed-up over repeated runs: {best['speedup']:.2f}× with {workers} workers."
    if not pays and lookahead == "paper" and len(trace.lookups) > 1:
        figure += " That is with the paper's look-ahead; try best-first too."
    return f"{why} {figure}", "kept" if pays else "warning"


def show_file() -> None:
    file = st.file_uploader("A CSV file from `fastdiagp bench --csv`", key="study_file")
    if not file:
        return
    try:
        found = results.read_runs(file.getvalue(), file.name)
    except InputError as error:
        look.note(str(error), "error")
        return
    summary = results.summarise(found)
    problems = counted(len({run.problem for run in found}), "set")
    look.small(
        f"{found[0].model}, {problems}, {found[0].lookahead} look-ahead, on {found[0].cores} cores."
    )
    for kind, part in summary.groupby("kind"):
        charts(
            {f"size {size}": rows for size, rows in part.groupby("diagnosis_size")}, f"file_{kind}"
        )
    st.dataframe(results.for_people(summary), hide_index=True)
