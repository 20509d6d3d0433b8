"""Studies: the user's run repeated with each number of workers, or a file of `fastdiagp bench`."""

import threading
from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from diagnosis.algorithms import registry
from diagnosis.bench import results
from diagnosis.bench.study import WARM, Run, Study
from diagnosis.checks.solvers import PYSAT
from diagnosis.configurator.jobs import Job
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.selection import Settings
from diagnosis.errors import InputError, StoppedError
from diagnosis.model.wording import counted
from diagnosis.solving import available_cores
from diagnosis.solving.turns import Claim
from diagnosis.tracing import Trace
from diagnosis.tracing.assessment import assess
from diagnosis.ui import look, runs, session, widgets
from diagnosis.ui.figures.scaling import MEASURES, scaling_figure
from diagnosis.ui.timing import machine

_REPEATS = 9
_SHORT_SECONDS = 0.15


def charts(series: Mapping[str, pd.DataFrame], key: str) -> None:
    for column, (measure, title) in zip(st.columns(3), MEASURES.items(), strict=True):
        with column:
            widgets.chart(
                scaling_figure(series, measure), f"{key}_{measure}", f"{title} by workers"
            )


def repeat_own_run(loaded: LoadedModel, alone: Trace, lookahead: str) -> None:
    """`alone` is a measured sequential run of the user's selection."""
    state, cores = session.current(), available_cores()
    key = loaded.key, alone.requirements, lookahead

    def start(repeats: int) -> Job[list[Run]]:
        problems = {"your selection": alone.requirements}
        study = Study(loaded.model, problems, lookahead=lookahead, repeats=repeats)

        def measure(progress: Callable[[float], None], cancel: threading.Event) -> list[Run]:
            machine.settle(cancel)
            found: list[Run] = []
            left, claim = study.runs(progress, cancel), Claim(0)
            while True:
                with machine.turn(cancel, claim):
                    if not (run := next(left, None)):
                        return found
                found.append(run)

        return Job(measure)

    job: Job[list[Run]] | None = state.memo("study", key, lambda: None)
    st.subheader("Repeat it on this machine")
    verdict = st.empty()
    look.small(
        f"On warm solvers, with up to {counted(cores, 'worker')}. One worker is sequential "
        "FastDiag, and maxGCC equals the workers. Points are medians; bars reach from the fastest "
        "to the slowest run."
    )
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    usual = _REPEATS if alone.seconds < _SHORT_SECONDS else 1
    repeats = bar.number_input("Repeats", 1, 10_000, usual, width=130)
    if bar.button("Measure", icon=":material/play_arrow:"):
        if job:
            job.cancel.set()
        job = start(repeats)
        state.memos["study"] = key, job
    if not job:
        return
    try:
        with st.container(key="measuring"):
            found = widgets.wait_for(job, "Repeating your run…", "Cancel")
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
    trace = runs.traced(loaded, Settings(registry.DEFAULT.name, lookahead, workers, workers))
    pays, why = assess(trace, best["speedup"], available_cores())
    figure = f"Measured speed-up over repeated runs: {best['speedup']:.2f}× with {workers} workers."
    if not pays and lookahead != registry.DEFAULT_LOOKAHEAD.name and len(trace.lookups) > 1:
        figure += f" Try the {registry.DEFAULT_LOOKAHEAD.title.lower()} look-ahead too."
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
    first = found[0]
    kinds = {WARM: "warm solvers", PYSAT: "a new PySAT solver for each check"}
    solver = kinds.get(first.solver, f"“{first.solver}” for each check")
    look.small(
        f"{first.model}, {problems}, {first.lookahead} look-ahead, {solver}, {first.cores} cores."
    )
    for kind, part in summary.groupby("kind"):
        charts(
            {f"size {size}": rows for size, rows in part.groupby("diagnosis_size")}, f"file_{kind}"
        )
    st.dataframe(results.for_people(summary), hide_index=True)
