"""The row above the workbench: model, examples, import, sharing and settings."""

from urllib.parse import urlencode

import streamlit as st

from diagnosis.api.generating import random_conflict
from diagnosis.api.settings import MAX_GCC, MAX_WORKERS
from diagnosis.configurator import examples
from diagnosis.configurator.saving import is_saved_selection, read_selection, write_selection
from diagnosis.configurator.shelf import SHELF
from diagnosis.formats import read_requirements
from diagnosis.model import FeatureModel
from diagnosis.ui import look, opening, session, widgets
from diagnosis.ui.configure.board import ALGORITHMS

_EXAMPLES_AS_BUTTONS = 8


def show() -> None:
    menus = {
        "Examples": ("lightbulb", _examples),
        "Import": ("upload", _import),
        "Share": ("share", _share),
        "Settings": ("settings", _settings),
    }
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="toolbar"):
        opening.picker()
        for label, (icon, fill) in menus.items():
            menu = st.popover(label, icon=f":material/{icon}:", key=label, on_change="rerun")
            if menu.open:
                with menu, st.container(width=340):
                    fill()


def open_import(*, base: bool = False) -> None:
    """For a callback: opens Import, for requirements or for a base configuration."""
    st.session_state["Import"] = True


def _model() -> FeatureModel:
    return SHELF.get(session.current().selection.source).model


def _load_example(title: str) -> None:
    state = session.current()
    with session.reporting():
        state.change(examples.load(state.selection, title))
    st.session_state["Examples"] = False


def _load_random() -> None:
    state, values = session.current(), st.session_state
    with session.reporting():
        size = values["random_size"]
        wanted = random_conflict(_model(), size, max(size, values["random_count"]), values["seed"])
        state.change(state.selection.wanting(wanted))
    st.session_state["Examples"] = False


def _examples() -> None:
    entry = session.current().selection.source.entry()
    titles = list(entry.examples) if entry else []
    if len(titles) > _EXAMPLES_AS_BUTTONS:
        st.selectbox(
            "The paper's requirement sets",
            titles,
            index=None,
            placeholder="Choose a set",
            required=True,
            key="example",
            on_change=lambda: _load_example(st.session_state["example"]),
        )
    else:
        for title in titles:
            st.button(title, width="stretch", on_click=_load_example, args=(title,))
    if entry and entry.path and not entry.complete:
        opening.offer_download(entry)
    with st.form("random", border=False):
        st.markdown("**A random conflict**")
        row = st.container(horizontal=True, gap="xsmall", wrap=False)
        row.number_input("Requirements", 1, 2000, 12, key="random_count", persist_state="session")
        row.number_input("To give up", 1, 200, 2, key="random_size", persist_state="session")
        row.number_input("Seed", 0, 10**9, 1, key="seed", persist_state="session")
        st.form_submit_button(
            "Generate", icon=":material/casino:", width="stretch", on_click=_load_random
        )


def _read(data: bytes, file: str) -> None:
    state, append = session.current(), bool(st.session_state.get("append"))
    st.session_state["Import"] = False
    with session.reporting():
        if is_saved_selection(data):
            opening.request(read_selection(data, file))
        elif (found := read_requirements(data, file, _model())).unknown:
            state.messages, state.pending = [], (found, append)
        else:
            opening.take_list(found, append)


def _read_upload() -> None:
    if file := st.session_state["requirements_file"]:
        _read(file.getvalue(), file.name)


def _import() -> None:
    st.file_uploader(
        "A requirement list or a saved selection", key="requirements_file", on_change=_read_upload
    )
    st.caption("CSV, TSV, JSON, a FeatureIDE configuration or a kernel .config.")
    with st.form("paste", border=False):
        st.text_area(
            "Or paste a list, most important first",
            placeholder="Compass\nnot GPS\nCamera, yes",
            key="pasted",
            persist_state="session",
        )
        st.form_submit_button(
            "Use this list",
            on_click=lambda: _read(st.session_state["pasted"].encode(), "the pasted text"),
        )
    st.toggle("Add below the current requirements", key="append", persist_state="session")


def _share() -> None:
    selection = session.current().selection
    if query := session.link_query():
        st.markdown("**Link** to the model, the ranked requirements and the settings")
        st.code(f"{st.context.url}?{urlencode(query, doseq=True)}", language=None)
    else:
        what = "an uploaded model" if selection.source.digest else "a list this long"
        look.note(f"A link cannot carry {what}. The saved file does.")
    file = f"{look.file_stem(selection.source.name)}.fastdiagp.json"
    widgets.download("Save file", file, lambda: write_selection(selection), "application/json")
    st.caption("Open a saved file with Import.")


def _settings() -> None:
    settings = session.current().selection.settings
    st.segmented_control(
        "Algorithm",
        ALGORITHMS,
        format_func=ALGORITHMS.__getitem__,
        required=True,
        **widgets.setting("algorithm", settings.algorithm),
    )
    st.caption("All three give the same diagnosis. Core-guided is the fastest on large models.")
    if settings.algorithm == "fastdiagp":
        widgets.lookahead_control(settings.lookahead or "best-first")
        numbers = {"workers": ("Workers", MAX_WORKERS), "max_gcc": ("Checks ahead", MAX_GCC)}
        for column, (name, (label, most)) in zip(st.columns(2), numbers.items(), strict=True):
            arguments = widgets.setting(name, getattr(settings, name))
            column.number_input(label, 1, most, None, placeholder="Automatic", **arguments)
