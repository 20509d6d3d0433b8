"""The Files menu of Trace and Timing: saves a run in several formats, and opens a saved one."""

import streamlit as st

from diagnosis.formats.spreadsheets import to_csv
from diagnosis.model import FeatureModel
from diagnosis.tracing import Trace, export, read_trace, tables, write_trace
from diagnosis.ui import inspector, look, session, widgets


def _open_upload(key: str) -> None:
    if file := st.session_state[key]:
        with session.reporting():
            st.session_state["opened"] = file.name, read_trace(file.getvalue(), file.name)
            session.current().dismiss()
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1


def opened(*, with_files: bool = False) -> Trace | None:
    """The trace from a file, if one is open. Says so, and offers the way back."""
    if "opened" not in st.session_state:
        return None
    file: tuple[str, Trace] = st.session_state["opened"]
    name, trace = file
    with st.container(key="opened", horizontal=True, vertical_alignment="center", gap="xsmall"):
        look.note(f"Showing {name}: a run on {trace.model} ({trace.method}).")
        st.button("Back to my selection", on_click=st.session_state.pop, args=("opened", None))
        if with_files:
            files_menu(trace)
    look.not_enforced(trace.not_enforced)
    return trace


def files_menu(trace: Trace | None, model: FeatureModel | None = None) -> None:
    """An upload closes the menu by replacing it with a new one.

    Setting its state would not do: a message from the browser that is still under way says
    that the menu is open, and so opens it again.
    """
    number = st.session_state.get("uploads", 0)
    key = f"trace_file_{number}"
    menu = st.popover(
        "Files", icon=":material/folder_open:", key=f"files_{number}", on_change="rerun"
    )
    with menu, st.container(width=320):
        if trace:
            _downloads(trace, model)
        st.file_uploader("Open a trace", key=key, on_change=_open_upload, args=(key,))


def _downloads(trace: Trace, model: FeatureModel | None) -> None:
    def sheet(which: str) -> str:
        table = tables.check_table(trace) if which == "checks" else tables.worker_table(trace)
        if trace.not_enforced:
            table = table.assign(**{"Not enforced": " ".join(trace.not_enforced)})
        return to_csv([table.columns, *table.astype(object).fillna("").itertuples(index=False)])

    stem = look.file_stem(trace.model)
    widgets.download(
        "Inspector (HTML)", f"{stem}.html", lambda: inspector.page(trace, model), "text/html"
    )
    widgets.download("Trace (JSON)", f"{stem}.trace.json", lambda: write_trace(trace))
    widgets.download(
        "Events for Perfetto", f"{stem}.events.json", lambda: export.chrome_events(trace)
    )
    widgets.download("Checks (CSV)", f"{stem}-checks.csv", lambda: sheet("checks"), "text/csv")
    widgets.download("Workers (CSV)", f"{stem}-workers.csv", lambda: sheet("workers"), "text/csv")
    widgets.download("Trees (DOT)", f"{stem}.dot", lambda: export.dot(trace))
