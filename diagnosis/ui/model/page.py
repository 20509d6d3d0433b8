"""The Model page: choosing or uploading a model, its figures, and a tab for each view of it."""

from contextlib import suppress
from html import escape

import streamlit as st

from diagnosis.configurator.loaded import LOADED, LoadedModel
from diagnosis.configurator.saved_file import is_saved_selection, read_selection
from diagnosis.errors import FastDiagPError
from diagnosis.formats import read_requirements, write_dimacs, write_uvl
from diagnosis.formats.recognition import FORMATS
from diagnosis.model import limits
from diagnosis.model.wording import counted, listing
from diagnosis.ui import address, loader, look, session, widgets, your_models
from diagnosis.ui.configure import importing
from diagnosis.ui.model import analysis, constraints, editor, overview, products, tests

# The address names a tab in lower case, as in `/model?tab=analysis`.
_TABS = {
    "Diagram": overview.show,
    "Constraints": constraints.show,
    "Analysis": analysis.show,
    "Tests": tests.show,
    "Edit": editor.editor,
}


def _uploader() -> None:
    """The files are read in the page's run, as the browser's next message can end a callback."""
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
    """Opens a model, a saved selection or a requirement list, and gives the page that shows it."""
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
    """Whether it is a requirement list for the open model. A DIMACS file counts as a model."""
    if len(data) > limits.REQUIREMENT_BYTES or name.lower().endswith((".uvl", ".cnf", ".dimacs")):
        return False
    with suppress(FastDiagPError):
        model = LOADED.get(session.current().selection.source).model
        return bool(read_requirements(data, name, model).requirements)
    return False


def _describe(loaded: LoadedModel) -> None:
    model, entry = loaded.model, session.current().selection.source.entry()
    sizes = {"feature": model.choices, "constraint": model.constraints, "clause": model.cnf.clauses}
    figures = [*(counted(len(found), noun) for noun, found in sizes.items()), model.format]
    st.html(f'<p class="about-model"><b>{escape(" · ".join(figures))}</b></p>')
    products.total(loaded)
    look.small(entry.about if entry else "Your own model. Nobody else on this server sees it.")


def _tabs(loaded: LoadedModel) -> None:
    """Only the open tab is worked out."""
    first, named = next(iter(_TABS)), (address.parameter("tab") or "").capitalize()
    default = named if named in _TABS else first
    if loaded.void and st.session_state.get("last model") != loaded.key:
        st.session_state["model_view"] = "Tests"  # It has the reason and the repair.
    st.session_state["last model"] = loaded.key
    tabs = st.tabs([*_TABS], default=default, key="model_view", on_change="rerun")
    for tab, (title, fill) in zip(tabs, _TABS.items(), strict=True):
        if tab.open:
            address.show(tab=None if title == first else title.lower())
            with tab:
                fill(loaded)


def show() -> None:
    # model.css keeps room for all of the head, so that what arrives late does not move the tabs.
    choice, upload = st.container(key="model-head").columns([0.56, 0.44], gap="medium")
    with upload:
        _uploader()
    choice = choice.container(gap="xsmall")
    bar = choice.container(horizontal=True, gap="xsmall", key="model-bar")
    with bar:
        your_models.chooser()
    loaded = loader.open_model()
    model, stem = loaded.model, look.file_stem(loaded.model)
    with bar:
        widgets.download("UVL", f"{stem}.uvl", lambda: write_uvl(model))
        widgets.download("DIMACS", f"{stem}.dimacs", lambda: write_dimacs(model))
    with choice.container(gap=None, key="model-facts"):
        _describe(loaded)
    if model.notes:
        look.note(" ".join(model.notes), title="Reading this model:")
    _tabs(loaded)
