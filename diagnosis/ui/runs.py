"""The traced run that Trace and Timing show: of the user's selection, or from a file."""

from dataclasses import replace
from functools import partial
from time import monotonic

import streamlit as st

from diagnosis.api.diagnosing import diagnose
from diagnosis.api.settings import MAX_GCC, MAX_WORKERS
from diagnosis.configurator.selection import Settings
from diagnosis.configurator.shelf import Shelved
from diagnosis.formats.spreadsheets import to_csv
from diagnosis.tracing import Trace, export, read_trace, tables, write_trace
from diagnosis.ui import look, navigation, opening, session, widgets

_SECONDS = 10.0
_RUNS = 15
_REPEATING_SECONDS = 0.6


def settled(lookahead: str, max_gcc: int | None = None) -> Settings:
    """The selection's settings for FastDiagP, with a page's defaults where they are open."""
    chosen = session.current().selection.settings
    workers = chosen.workers or 2
    gcc = chosen.max_gcc or max_gcc or workers
    return Settings("fastdiagp", chosen.lookahead or lookahead, workers, gcc)


def traced(shelved: Shelved, settings: Settings) -> Trace:
    selection = session.current().selection
    lookahead = settings.lookahead or "best-first"
    arguments = settings.algorithm, lookahead, settings.workers, settings.max_gcc

    @st.spinner("Running…")
    def run() -> Trace:
        """The fastest of a few, as the first ones share the cores with a browser that redraws."""
        once = partial(diagnose, shelved.model, selection.ranked, *arguments, trace=True)
        results = [once(time_limit=_SECONDS)]
        # Building a solver for the first run does not count against the time for repeats.
        deadline = monotonic() + _REPEATING_SECONDS - results[0].seconds
        while len(results) < _RUNS and monotonic() < deadline:
            results.append(once(time_limit=_SECONDS))
        trace = min(results, key=lambda result: (bool(result.stopped), result.seconds)).trace
        assert trace
        return trace

    name = f"trace {settings.algorithm} {lookahead}"
    return session.current().memo(name, (shelved.key, selection.wishes, settings), run)


def run_again() -> None:
    memos = session.current().memos
    for name in [name for name in memos if name.startswith("trace ")]:
        del memos[name]


def controls(settings: Settings) -> None:
    widgets.lookahead_control(settings.lookahead or "paper")
    about = "How many checks one look-ahead may add."
    st.number_input(
        "maxGCC", 1, MAX_GCC, help=about, width=125, **widgets.setting("max_gcc", settings.max_gcc)
    )
    st.number_input(
        "Workers", 1, MAX_WORKERS, width=125, **widgets.setting("workers", settings.workers)
    )


def has_requirements() -> bool:
    if not (wishes := session.current().selection.wishes):
        look.empty(
            "There is no run to show yet", "Pick some requirements, ideally conflicting ones."
        )
        with st.container(horizontal=True, horizontal_alignment="center"):
            navigation.link("configure", "Go to Configure")
    return bool(wishes)


def _open_upload() -> None:
    if file := st.session_state["trace_file"]:
        with session.reporting():
            st.session_state["opened"] = file.name, read_trace(file.getvalue(), file.name)
            session.current().dismiss()
        st.session_state["files"] = False


def opened() -> Trace | None:
    """The trace from a file, if one is open. Says so, and offers the way back."""
    if "opened" not in st.session_state:
        return None
    file: tuple[str, Trace] = st.session_state["opened"]
    name, trace = file
    opening.show_messages()
    how = (
        f"{trace.lookahead} look-ahead, maxGCC {trace.max_gcc}"
        if trace.parallel
        else trace.algorithm
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        look.note(f"Showing {name}: a run on {trace.model} ({how}).")
        st.button("Back to my selection", on_click=st.session_state.pop, args=("opened", None))
    look.not_enforced(trace.not_enforced)
    return trace


def notices(trace: Trace) -> None:
    if trace.simulated:
        look.note("Every time on this page is simulated.", "simulated")
    if trace.stopped:
        look.note(trace.summary(), "warning")


def files_menu(trace: Trace | None) -> None:
    menu = st.popover("Files", icon=":material/folder_open:", key="files", on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(width=320):
        if trace:
            _downloads(trace)
        st.file_uploader("Open a trace", key="trace_file", on_change=_open_upload)


def _downloads(trace: Trace) -> None:
    def sheet(which: str) -> str:
        table = tables.check_table(trace) if which == "checks" else tables.worker_table(trace)
        if trace.not_enforced:
            table = table.assign(**{"Not enforced": " ".join(trace.not_enforced)})
        return to_csv([table.columns, *table.astype(object).fillna("").itertuples(index=False)])

    stem = look.file_stem(trace.model)
    widgets.download("Trace (JSON)", f"{stem}.trace.json", lambda: write_trace(trace))
    widgets.download(
        "Events for Perfetto", f"{stem}.events.json", lambda: export.chrome_events(trace)
    )
    widgets.download("Checks (CSV)", f"{stem}-checks.csv", lambda: sheet("checks"), "text/csv")
    widgets.download("Workers (CSV)", f"{stem}-workers.csv", lambda: sheet("workers"), "text/csv")
    widgets.download("Trees (DOT)", f"{stem}.dot", lambda: export.dot(trace))


def paper_example() -> None:
    selection = replace(session.smartwatch(), settings=Settings(lookahead="paper", max_gcc=10))
    session.current().change(selection)
