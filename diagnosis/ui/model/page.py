"""Lays out Model."""

import streamlit as st

from diagnosis.formats import write_dimacs, write_uvl
from diagnosis.ui import look, opening, session, widgets
from diagnosis.ui.model import editing, inspecting


def _uploader_key() -> str:
    return f"model_files_{st.session_state.get('uploads', 0)}"


def _take_upload() -> None:
    if files := {file.name: file.getvalue() for file in st.session_state[_uploader_key()]}:
        opening.request_upload(files)
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1  # Empties the box.


def show() -> None:
    choice, upload = st.columns(2, gap="medium")
    with upload:
        st.file_uploader(
            "Or upload UVL (with its imports), FeatureIDE XML, SXFM or DIMACS; plain, .zip or .gz",
            accept_multiple_files=True,
            key=_uploader_key(),
            on_change=_take_upload,
        )
    with choice:
        bar = st.container(horizontal=True)
        with bar:
            opening.picker()
        entry = session.current().selection.source.entry()
        look.small(entry.about if entry else "Your own model. Nobody else on this server sees it.")
    shelved = opening.open_model()
    model, stem = shelved.model, look.file_stem(shelved.model)
    with bar:
        widgets.download("UVL", f"{stem}.uvl", lambda: write_uvl(model))
        widgets.download("DIMACS", f"{stem}.dimacs", lambda: write_dimacs(model))
    look.figures(
        {
            "features": f"{len(model.choices):,}",
            "constraints": f"{len(model.constraints):,}",
            "clauses": f"{len(model.cnf.clauses):,}",
            "format": model.format,
        }
    )
    views = {
        "Diagram": inspecting.diagram,
        "Constraints": inspecting.constraints,
        "Analysis": inspecting.analysis,
        "Edit": editing.editor,
    }
    for tab, fill in zip(
        st.tabs([*views], key="model_view", on_change="rerun"), views.values(), strict=True
    ):
        if tab.open:
            with tab:
                fill(shelved)
