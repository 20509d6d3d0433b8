"""Opens the session's model, and changes to another without losing the user's work."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from diagnosis import catalogue
from diagnosis.configurator import examples, storage
from diagnosis.configurator.loaded import LOADED, LoadedModel
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import MissingImportError
from diagnosis.formats import RequirementList
from diagnosis.model.changes import Configuration
from diagnosis.model.wording import counted, listing
from diagnosis.ui import look, session, visitor, widgets
from diagnosis.ui.session import Request, Session

EDITED = "-edited.uvl"


def _load(source: ModelSource) -> LoadedModel:
    with widgets.progress("Reading the model…") as progress:
        return LOADED.get(source, progress, cancel=visitor.left())


def request(selection: Selection) -> None:
    """Ask for a change of model. It is carried out in the page, where progress can be shown."""
    session.current().request = Request(selection)


def requested() -> ModelSource | None:
    wanted = session.current().request
    return wanted.selection.source if wanted else None


def _withdraw() -> None:
    session.current().request = None


def request_stored(model: str) -> bool:
    """Ask for a model with its last selection. False if it has none."""
    kept = session.current().storage
    if selection := kept.at_hand(model):
        request(selection)
    elif stored := kept.selections(model):
        _withdraw()
        kept.read(stored[0].key)
    return bool(selection or stored)


def request_model(model: str) -> None:
    """One of the user's by its id, or the catalogue's by its name."""
    if not request_stored(model):
        fresh = Selection(ModelSource(model), settings=session.current().selection.settings)
        session.current().request = Request(fresh, "example")


def request_upload(files: dict[str, bytes]) -> None:
    """Files that supply an import which the last upload lacked are added to that upload."""
    state = session.current()
    if state.incomplete and state.incomplete[1] in files:
        files = state.incomplete[0].files | files
    source = ModelSource.uploaded(files)
    if not request_stored(source.id):
        state.request = Request(Selection(source), "upload")


def request_edit(source: ModelSource) -> None:
    session.current().request = Request(Selection(source), "edit")


def _carry_out(state: Session, wanted: Request) -> None:
    """Once the model is read this calls nothing of Streamlit's, so no click can cut it in half."""
    selection = wanted.selection
    source, before = selection.source, state.selection.source
    try:
        model = _load(source).model
    except MissingImportError as error:
        state.incomplete = source, error.path.rpartition("/")[2]
        raise
    state.incomplete = None
    if wanted.kind == "example":
        selection = examples.first(selection)
    elif wanted.kind != "given":
        selection = state.selection.carried_to(source, model)
        if wanted.kind == "edit":
            selection = replace(selection, tests=state.selection.tests)
    selection, strange = selection.fitted(model)
    state.replace(selection)
    if wanted.kind == "example":
        state.example = state.selection
    elif wanted.kind == "edit":
        state.keep()
        state.storage.delete_draft(before.id)
        if before.digest and before.name.endswith(EDITED) and before != source:
            state.storage.delete_own(before.id)  # Or every Apply would add one more to the list.
    if state.page != "model":  # That page has them all.
        for note in model.notes[:5]:
            state.tell(note)
    _tell_left_out(state, strange, " Undo on Configure brings back the earlier model and list.")
    if storage.too_large(selection):
        state.tell("This model is too large for your browser to keep. Keep its file.", "warning")


def _tell_left_out(state: Session, names: list[str], advice: str = "") -> None:
    if names:
        text = (
            f"This model lacks the features of {counted(len(names), 'requirement')}, now left out"
        )
        state.tell(f"{text}: {listing(names)}.{advice}")


def offer_download(entry: catalogue.Entry) -> None:
    look.empty(
        f"{entry.title} is not on this machine yet", f"{entry.about} About 7 MB, from GitHub."
    )
    with st.container(horizontal=True, horizontal_alignment="center"):
        wanted = st.button("Download", type="primary", icon=":material/download:")
        if requested():
            st.button("Not now", on_click=_withdraw)
    if wanted:
        with widgets.progress("Downloading…") as progress:
            catalogue.download(progress)
        st.rerun()


def _offer_repair(source: ModelSource) -> None:
    look.empty(f"{source.name} has no valid product", "Its own rules clash, whatever you pick.")
    with st.container(horizontal=True, horizontal_alignment="center"):
        label, icon = "See why, and repair the model", ":material/build:"
        st.page_link("pages/model.py", label=label, icon=icon, query_params={"tab": "tests"})


def open_model(*, not_enforced: bool = True) -> LoadedModel:
    """The selection's model. Says above the page what is `not_enforced` in it.

    A model without a product ends every page but Model, where it can be repaired.
    """
    state = session.current()
    with st.container(key="notices"):
        entry = (requested() or state.selection.source).entry()
        if entry and not entry.path:
            offer_download(entry)
            st.stop()
        if wanted := state.request:
            with session.reporting():
                _carry_out(state, wanted)
            state.request = None if state.request is wanted else state.request
            st.rerun()
        loaded = _load(state.selection.source)
        # A link may be older than its model.
        state.history.present, strange = state.selection.fitted(loaded.model)
        if strange:
            _tell_left_out(state, strange)
            st.rerun()
        if loaded.void and state.page != "model":
            _offer_repair(state.selection.source)
            st.stop()
        if not_enforced:
            look.not_enforced(loaded.model.not_enforced)
    return loaded


def take_base(base: Configuration, notes: Sequence[str] = ()) -> None:
    state = session.current()
    state.replace(state.selection.starting_from(base))
    read = f"Starting from {base.source}, with {counted(len(base.settings), 'setting')}."
    state.tell(" ".join([read, *notes]), first=True)


def take_list(found: RequirementList, append: bool) -> None:
    state = session.current()
    change = state.selection.adding if append else state.selection.wanting
    state.dismiss()
    if found.requirements:
        state.replace(change(found.requirements, found.modules))
    read = f"Read {counted(len(found.requirements), 'requirement')} from {found.file}."
    skipped = [f"Left out: {listing([u.name for u in found.unknown])}."] if found.unknown else []
    state.tell(" ".join([read, *skipped, *found.notes]), first=True)
