"""Opens the session's model, and changes to another without losing the user's work."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from diagnosis import catalogue
from diagnosis.configurator import examples
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.shelf import SHELF, Shelved
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import MissingImportError, UnknownFeatureError
from diagnosis.formats import RequirementList
from diagnosis.model.changes import Configuration
from diagnosis.model.wording import counted, listing
from diagnosis.ui import look, session, widgets

_OWN = "\0"


def _load(source: ModelSource) -> Shelved:
    with widgets.progress("Reading the model…") as progress:
        return SHELF.get(source, progress)


def request(selection: Selection, *, example: bool = False) -> None:
    """Ask for a change of model. It is carried out in the page, where progress can be shown."""
    st.session_state["requested"] = selection, example


def request_upload(files: dict[str, bytes]) -> None:
    """Files that supply an import which the last upload lacked are added to that upload."""
    earlier, missing = st.session_state.pop("incomplete", (None, ""))
    source = ModelSource.uploaded(earlier.files | files if missing in files and earlier else files)
    request(replace(session.current().selection, source=source))


def request_catalogue(name: str) -> None:
    if name != _OWN:
        settings = session.current().selection.settings
        request(Selection(ModelSource(name), settings=settings), example=True)


def picker() -> None:
    state = session.current()
    source = st.session_state.get("requested", (state.selection,))[0].source
    titles = {name: entry.title for name, entry in catalogue.entries().items()}
    shown = _OWN if source.digest or source.name not in titles else source.name
    titles = {_OWN: source.name} | titles if shown == _OWN else titles
    st.selectbox(
        "Model",
        titles,
        format_func=titles.__getitem__,
        label_visibility="collapsed",
        icon=":material/schema:",
        width=250,
        **widgets.controlled("model", shown, request_catalogue),
    )


def _carry_out_request() -> None:
    state = session.current()
    selection, example = st.session_state["requested"]
    entry = selection.source.entry()
    if entry and not entry.path:
        offer_download(entry)
        st.stop()
    with session.reporting():
        try:
            model = _load(selection.source).model
        except MissingImportError as error:
            st.session_state["incomplete"] = selection.source, error.path.rpartition("/")[2]
            raise
        if example:
            selection = examples.first(selection)
        selection, strange = selection.fitted(model)
        state.change(selection)
        state.messages += [("info", note) for note in model.notes[:5]]
        _tell_left_out(strange, " Undo on Configure brings back the earlier model and list.")
    del st.session_state["requested"]
    st.rerun()


def _tell_left_out(names: list[str], advice: str = "") -> None:
    if names:
        text = (
            f"This model lacks the features of {counted(len(names), 'requirement')}, now left out"
        )
        session.current().messages.append(("info", f"{text}: {listing(names)}.{advice}"))


def offer_download(entry: catalogue.Entry) -> None:
    look.empty(
        f"{entry.title} is not on this machine yet", f"{entry.about} About 7 MB, from GitHub."
    )
    with st.container(horizontal=True, horizontal_alignment="center"):
        wanted = st.button("Download", type="primary", icon=":material/download:")
        if "requested" in st.session_state:
            st.button("Not now", on_click=st.session_state.pop, args=("requested", None))
    if wanted:
        with widgets.progress("Downloading…") as progress:
            catalogue.download(progress)
        st.rerun()


def open_model() -> Shelved:
    """The selection's model. Also shows the messages and notices that belong above a page."""
    state = session.current()
    with st.container(key="notices"):
        if "requested" in st.session_state:
            _carry_out_request()
        entry = state.selection.source.entry()
        if entry and not entry.path:
            offer_download(entry)
            st.stop()
        shelved = _load(state.selection.source)
        # A link may be older than its model.
        state.history.present, strange = state.selection.fitted(shelved.model)
        _tell_left_out(strange)
        show_messages()
        look.not_enforced(shelved.model.not_enforced)
    return shelved


def show_messages() -> None:
    state = session.current()
    for meaning, text in state.messages:
        look.note(text, meaning)
    if state.pending:
        found, append = state.pending
        look.note(str(UnknownFeatureError(found.unknown, found.file)), "error")
        with st.container(horizontal=True):
            label = "Go on without " + ("it" if len(found.unknown) == 1 else "them")
            st.button(label, type="primary", on_click=take_list, args=(found, append))
            st.button("Cancel", on_click=state.dismiss)


def take_base(base: Configuration, notes: Sequence[str] = ()) -> None:
    state = session.current()
    state.change(state.selection.starting_from(base))
    read = f"Starting from {base.source}, with {counted(len(base.settings), 'setting')}."
    state.tell(" ".join([read, *notes]))


def take_list(found: RequirementList, append: bool) -> None:
    state = session.current()
    change = state.selection.adding if append else state.selection.wanting
    if found.requirements:
        state.change(change(found.requirements, found.modules))
    state.dismiss()
    read = f"Read {counted(len(found.requirements), 'requirement')} from {found.file}."
    skipped = [f"Left out: {listing([u.name for u in found.unknown])}."] if found.unknown else []
    state.messages.append(("info", " ".join([read, *skipped, *found.notes])))
