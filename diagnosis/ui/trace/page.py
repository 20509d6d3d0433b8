"""Lays out Trace: one row of controls, and the inspector in the rest of the window."""

from dataclasses import replace

import streamlit as st

from diagnosis.algorithms import registry
from diagnosis.configurator.loaded import LOADED
from diagnosis.configurator.selection import Settings
from diagnosis.model.wording import counted
from diagnosis.tracing import Trace
from diagnosis.ui import loader, look, runs, session, trace_files
from diagnosis.ui.inspector.component import mount
from diagnosis.ui.inspector.landmarks import PAPERS_MAX_GCC
from diagnosis.ui.runs import Problem
from diagnosis.ui.trace import comparison, exercise


def show() -> None:
    with st.container(key="trace_page", gap="xsmall"):
        if opened := trace_files.opened(with_files=True):
            mount(opened, "trace", address=True)
        else:
            _run()


def _run() -> None:
    """On the exercise if there is one, or else on the selection, or else on the paper's example."""
    chosen = exercise.current()
    is_example = not (chosen or session.current().selection.items)
    settings = runs.settings(None, PAPERS_MAX_GCC) if is_example else runs.settings(None)
    rivals = comparison.rivals(settings)
    with st.container(key="trace_bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        runs.controls(settings, None, *rivals)
        comparison.toggle()
        st.button("The paper's example", on_click=_take_example)
        exercise.menu(chosen)
        files = st.container(width="content")
    traces, model = [], None
    try:
        problem = exercise.problem(chosen) if chosen else _problem(is_example=is_example)
        model, measured = problem.model, runs.is_measured(settings, *rivals)
        # A progress bar that came and went outside it would make Streamlit mount the rest anew.
        with st.container(key="running"):
            traces = [runs.run(problem, each, measured=measured) for each in (settings, *rivals)]
            costs = comparison.first_diagnosis(problem, settings) if rivals else ""
    finally:  # A saved trace opens even if the selection's model does not.
        with files:
            trace_files.files_menu(traces[0] if traces else None, model)
    if rivals:
        comparison.show(traces, rivals[0], costs)
    else:
        note = "" if chosen or is_example else _difference(traces[0])
        mount(traces[0], "trace", model=model, predict=exercise.is_new(), address=True, note=note)


def _problem(*, is_example: bool) -> Problem:
    loaded = loader.open_model()
    if not is_example:
        return Problem.of(loaded, session.current().selection)
    look.note("You have picked no requirements, so this is the paper's example, the smartwatch.")
    example = session.smartwatch()
    return Problem.of(LOADED.get(example.source), example)


def _take_example() -> None:
    """With two workers, the LookUp table passes through the state of the paper's Table 2."""
    lookahead = registry.PUBLISHED_LOOKAHEAD.name
    settings = Settings(registry.DEFAULT.name, lookahead, workers=2, max_gcc=PAPERS_MAX_GCC)
    session.current().take_example(replace(session.smartwatch(), settings=settings))
    runs.set_view("times", None)
    exercise.leave()


def _difference(trace: Trace) -> str:
    """How the run differs from what Configure does, if it does."""
    selection, title = session.current().selection, trace.described.title
    reasons = []
    if (named := selection.settings.algorithm) is None:
        reasons.append(f"Configure picks its own algorithm. {title} has the same result, in steps.")
    elif named != trace.algorithm:
        reasons.append(f"{registry.algorithm(named).title} found it too hard, and handed over.")
    if selection.base:
        reasons.append("The run covers your requirements, without the base configuration.")
    if left_out := len(selection.items) - len(trace.requirements):
        reasons.append(f"It leaves out {counted(left_out, 'requirement')} that the model lacks.")
    return " ".join(reasons)
