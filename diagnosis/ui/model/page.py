"""Lays out Model."""

from contextlib import suppress
from html import escape

import streamlit as st

from diagnosis.configurator.loaded import LOADED
from diagnosis.configurator.saved_file import is_saved_selection, read_selection
from diagnosis.errors import FastDiagPError
from diagnosis.formats import read_requirements, write_dimacs, write_uvl
from diagnosis.formats.recognising import FORMATS
from diagnosis.model import FeatureModel, limits
from diagnosis.model.wording import counted, listing
from diagnosis.ui import loader, look, session, widgets, your_models
from diagnosis.ui.configure import importing
from diagnosis.ui.model import analysis, constraints, editing, overview


def _uploader() -> None:
    """The files are taken here and not in a callback, which the next message could cut short."""
    count = st.session_state.get("model uploads", 0)
    files = st.file_uploader(
        "Or upload a model: UVL with imports, FeatureIDE XML and more",
        help=f"{listing(FORMATS)}; plain, or in a .zip or .gz",
        accept_multiple_files=True,
        key=f"model files {count}",
    )
    if files:
        page = _take({file.name: file.getvalue() for file in files})
        st.session_state["model uploads"] = count + 1  # Empties the box.
        if page != "model":
            st.switch_page(f"pages/{page}.py")
        st.rerun()


def _take(files: dict[str, bytes]) -> str:
    """Gives the page on which to go on."""
    (name, data), *others = files.items()
    with session.reporting():
        if not others and name.endswith(".json") and is_saved_selection(data):
            loader.request(read_selection(data, name))
        elif not others and _is_list(data, name):
            importing.offer(files)
            return "configure"
        else:
            loader.request_upload(files)
    return "model"


def _is_list(data: bytes, name: str) -> bool:
    """Whether it is a list for the open model. DIMACS may be both, and here means a model."""
    if len(data) > limits.REQUIREMENT_BYTES or name.lower().endswith((".uvl", ".cnf", ".dimacs")):
        return False
    with suppress(FastDiagPError):
        model = LOADED.get(session.current().selection.source).model
        return bool(read_requirements(data, name, model).requirements)
    return False


def _describe(model: FeatureModel) -> None:
    entry = session.current().selection.source.entry()
    sizes = {"feature": model.choices, "constraint": model.constraints, "clause": model.cnf.clauses}
    figures = [*(counted(len(found), noun) for noun, found in sizes.items()), model.format]
    about = entry.about if entry else "Your own model. Nobody else on this server sees it."
    st.html(
        f'<p class="about-model"><b>{escape(" · ".join(figures))}</b></p>'
        f'<p class="small">{escape(about)}</p>'
    )


def show() -> None:
    choice, upload = st.columns([0.54, 0.46], gap="medium")
    with upload:
        _uploader()
    with choice:
        bar = st.container(horizontal=True, gap="xsmall", key="model-bar")
        with bar:
            your_models.chooser()
    loaded = loader.open_model()
    model, stem = loaded.model, look.file_stem(loaded.model)
    with bar:
        widgets.download("UVL", f"{stem}.uvl", lambda: write_uvl(model))
        widgets.download("DIMACS", f"{stem}.dimacs", lambda: write_dimacs(model))
    with choice:
        _describe(model)
    if model.notes:
        look.note(" ".join(model.notes), title="Reading this model:")
    views = {
        "Diagram": overview.show,
        "Constraints": constraints.show,
        "Analysis": analysis.analysis,
        "Edit": editing.editor,
    }
    for tab, fill in zip(
        st.tabs([*views], key="model_view", on_change="rerun"), views.values(), strict=True
    ):
        if tab.open:
            with tab:
                fill(loaded)
