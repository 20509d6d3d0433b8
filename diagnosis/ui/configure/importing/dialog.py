"""The dialog's two steps: what to import, and its preview."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import streamlit as st

from diagnosis.configurator.imports import Import, Use, passing_through
from diagnosis.configurator.loaded import LOADED
from diagnosis.configurator.saved_file import is_saved_selection, read_selection
from diagnosis.errors import FastDiagPError, Unknown
from diagnosis.formats.requirements import MappingError
from diagnosis.model.wording import counted
from diagnosis.ui import loader, look, session, widgets
from diagnosis.ui.configure.importing import controls, tables

_PASTED = "the pasted text"
_USES = {"replace": "Replace my list", "add": "Add below it", "base": "Start from it"}
_LEAVE = "\0"
_OFFERED = 6


@dataclass
class _Dialog:
    """Exists while the dialog is open. `shown` is the file in the preview. Each `attempt` gets
    an empty upload box."""

    use: Use = "replace"
    files: dict[str, bytes] = field(default_factory=dict)
    draft: Import | None = None
    shown: str = ""
    attempt: int = 0


def open_dialog(*, base: bool = False) -> None:
    """For a callback. With `base`, what is imported is the configuration to start from."""
    st.session_state["importing"] = _Dialog("base" if base else "replace")


def offer(files: Mapping[str, bytes]) -> None:
    """Opens the dialog with these files, when Configure is next shown."""
    st.session_state["importing"] = _Dialog(files=dict(files))


def button() -> None:
    st.button("Import", icon=":material/upload:", key="Import", on_click=open_dialog)
    if "importing" in st.session_state:
        _dialog()


def _close() -> None:
    st.session_state.pop("importing", None)


def _finish() -> None:
    _close()
    st.rerun()


@st.dialog("Import", width=940, on_dismiss=_close)
def _dialog() -> None:
    if (state := st.session_state.get("importing")) is None:
        st.rerun()
    try:
        if state.files:
            _read(state)
    except FastDiagPError as error:
        state.files, state.draft = {}, None
        look.note(str(error), "error")
    with st.container(key="import", gap="small"):
        if state.draft is None:
            _choose(state)
        elif kind := state.draft.model_format:
            _offer_model(state, kind)
        else:
            _preview(state, state.draft)


def _read(state: _Dialog) -> None:
    """A saved selection needs no preview."""
    if state.draft is not None:
        return
    for file, data in state.files.items():
        if is_saved_selection(data):
            loader.request(read_selection(data, file))
            _finish()
    model = LOADED.get(session.current().selection.source).model
    state.draft, state.shown = Import(state.files, model, state.use), next(iter(state.files))


def _choose(state: _Dialog) -> None:
    """The files are taken here and not in a callback, which another message may cut short."""
    base = state.use == "base"
    uploads = st.file_uploader(
        "The configuration to start from" if base else "A requirement list or a saved selection",
        accept_multiple_files=True,
        key=f"requirements_file_{state.attempt}",
    )
    look.small(
        "Excel, CSV, Markdown, JSON, YAML, TOML, a FeatureIDE configuration, or a kernel's "
        ".config and fragments. Nothing changes until you have seen how it is read."
    )
    with st.form("paste", border=False):
        text = st.text_area(
            "Or paste it" if base else "Or paste a list, most important first",
            placeholder="Compass\nnot GPS\nCamera, yes",
            height=150,
            key="pasted",
            persist_state="session",
        )
        pasted = st.form_submit_button("Preview") and text.strip()
    files = {_PASTED: text.encode(errors="replace")} if pasted else {}
    for number, file in enumerate(uploads, 1):
        files[f"{file.name} ({number})" if file.name in files else file.name] = file.getvalue()
    if files:
        state.files, state.attempt = files, state.attempt + 1
        st.rerun()


def _back(state: _Dialog) -> None:
    def forget() -> None:
        state.files, state.draft = {}, None

    st.button("Back", icon=":material/arrow_back:", type="tertiary", on_click=forget)


def _offer_model(state: _Dialog, kind: str) -> None:
    look.note(f"This is a model ({kind}), not a requirement list.")
    look.small("Opening it keeps those of your requirements that it has features for.")
    with st.container(horizontal=True, vertical_alignment="center", key="importing-actions"):
        _back(state)
        if st.button("Open it as the model", type="primary"):
            loader.request_upload(state.files)
            _finish()


def _preview(state: _Dialog, draft: Import) -> None:
    if len(draft.files) > 1:
        st.selectbox(
            f"{len(draft.files)} files, read one after the other",
            list(draft.files),
            format_func=lambda f: f if draft.preview(f).reading.found else f"{f} (needs attention)",
            **widgets.controlled("import_file", state.shown, lambda f: setattr(state, "shown", f)),
        )
    else:
        st.html(tables.title(state.shown, draft.preview(state.shown).reading.format))
    file = state.shown
    reading = draft.preview(file).reading
    if isinstance(error := reading.error, MappingError):
        place = f"Line {error.line}: " if error.line else ""
        question = error.question[:1].upper() + error.question[1:]
        look.note(f"{place}{question}. Choose below.", "warning")
    elif error:
        look.note(str(error), "error")
    controls.show(draft, file)
    st.html(tables.preview(reading, draft.rows(file) if reading.found else None, draft.use))
    if reading.found:
        _unknown_names(draft, file)
        if reading.found.notes:
            look.small(" ".join(reading.found.notes))
    _actions(state, draft)


def _unknown_names(draft: Import, file: str) -> None:
    if not (unknown := draft.unknown(file)):
        return
    left = [name.name for name in unknown if name.name not in draft.names]
    own_format = draft.preview(file).lines is not None
    if left and own_format:
        look.note(passing_through(left), "warning")
    elif left:
        count = counted(len(left), "name is", "names are")
        look.note(f"{count} not in the model, and will be left out.", "warning")
    if own_format and draft.use == "base":
        return
    with st.container(horizontal=True, gap="small"):
        for number, name in enumerate([name for name in unknown if name.nearest][:_OFFERED]):
            _nearest(
                draft, name, f"import_name_{number}", "Keep as it is" if own_format else "Leave out"
            )


def _nearest(draft: Import, unknown: Unknown, key: str, leave: str) -> None:
    def chosen(feature: str | None) -> None:
        draft.names.pop(unknown.name, None)
        if feature and feature != _LEAVE:
            draft.names[unknown.name] = feature

    with st.container(width=280, gap="xxsmall"):
        look.small(f"Instead of “{unknown.name[:60]}”")
        st.selectbox(
            "Nearest names",
            [*unknown.nearest, _LEAVE],
            index=None,
            format_func=lambda name: leave if name == _LEAVE else name,
            placeholder=f"Did you mean {unknown.nearest[0]}?",
            label_visibility="collapsed",
            **widgets.controlled(key, draft.names.get(unknown.name), chosen),
        )


def _actions(state: _Dialog, draft: Import) -> None:
    def use(new: Use) -> None:
        state.use = draft.use = new

    try:
        found = draft.result() if draft.ready else None
    except FastDiagPError as error:
        found = None
        look.note(str(error), "error")
    count = len(found.requirements) if found else 0
    what = counted(count, "setting" if draft.use == "base" else "requirement")
    with st.container(horizontal=True, vertical_alignment="center", key="importing-actions"):
        _back(state)
        st.segmented_control(
            "Use",
            _USES,
            format_func=_USES.__getitem__,
            required=True,
            label_visibility="collapsed",
            **widgets.controlled("import_use", draft.use, use),
        )
        label = f"Import {what}" if found else "Import the list"
        if st.button(label, type="primary", disabled=not count, key="import_now") and found:
            with session.reporting():
                if draft.use == "base":
                    base = draft.base()
                    loader.take_base(base, base.notes)
                else:
                    loader.take_list(found, draft.use == "add")
            _finish()
