"""Choosing a model: from the catalogue, or from those that the browser keeps."""

from collections import Counter
from datetime import UTC, datetime, timedelta
from html import escape

import streamlit as st

from diagnosis import catalogue
from diagnosis.configurator.storage import Stored, StoredModel
from diagnosis.model.wording import counted, listing
from diagnosis.ui import loader, look, notices, session, widgets

_MENU = "Your models"


def chooser() -> None:
    """Two controls, side by side."""
    _picker()
    if menu := widgets.menu(_MENU, "folder_open"):
        with menu, st.container(width=460, key="your-models", gap="xsmall"):
            _list()
    else:
        _ask_nothing()


def _picker() -> None:
    state = session.current()
    source = loader.requested() or state.selection.source
    titles = {model.id: model.name for model in state.storage.models() if model.uploaded}
    titles |= {name: entry.title for name, entry in catalogue.entries().items()}
    titles = titles if source.id in titles else {source.id: source.name} | titles
    # Streamlit tells options apart by their labels.
    seen: Counter[str] = Counter()
    for model, title in titles.items():
        seen[title] += 1
        titles[model] = f"{title} ({seen[title]})" if seen[title] > 1 else title
    st.selectbox(
        "Model",
        titles,
        format_func=titles.__getitem__,
        label_visibility="collapsed",
        icon=":material/schema:",
        width=230,
        **widgets.controlled("model", source.id, loader.request_model),
    )


def _list() -> None:
    state = session.current()
    models, entries = state.storage.models(), catalogue.entries()
    if problem := notices.storage_problem():
        look.note(problem, "warning")
    if not models:
        look.empty("Nothing here yet", "Models that you upload, edit or configure appear here.")
    for model in models:
        entry = None if model.uploaded else entries.get(model.id)
        with st.container(border=True, gap="xsmall", key=f"stored-{model.id}"):
            _card(
                model, entry.title if entry else model.name, openable=bool(entry or model.uploaded)
            )
    if not problem:
        look.small("All this is kept in your browser, and goes if you clear this site's data.")


def _card(model: StoredModel, title: str, *, openable: bool) -> None:
    shown = model.id == session.current().selection.source.id
    marks = [look.chip("kept", "open")] * shown + [look.chip("wasted", "draft")] * model.draft
    marks += [look.chip("warning", "not on this server")] * (not openable)
    last, *earlier = model.selections or (None,)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        about = _about(last) if last else _when(model.time)
        st.html(f'<p class="chips"><b>{escape(title)}</b>{"".join(marks)}</p>{about}')
        if not shown and openable:
            st.button("Open", key=f"open {model.id}", on_click=_open, args=(model.id,))
        st.button(
            "Delete",
            icon=":material/delete:",
            type="tertiary",
            key=f"delete-{model.id}",
            on_click=st.session_state.__setitem__,
            args=("deleting", model.id),
        )
    if st.session_state.get("deleting") == model.id:
        _confirm(model)
    elif earlier and openable:
        with st.expander(counted(len(earlier), "earlier selection")):
            for stored in filter(None, earlier):
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.html(_about(stored))
                    st.button(
                        "Restore", key=f"restore {stored.key}", on_click=_read, args=(stored,)
                    )


def _about(stored: Stored) -> str:
    return f'<p class="summary">{escape(stored.summary)}</p>{_when(stored.time)}'


def _when(time: float) -> str:
    local = datetime.fromtimestamp(time, UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    return f'<p class="small">{local.day} {local:%b %Y, %H:%M}</p>'


def _confirm(model: StoredModel) -> None:
    things = ["this model"] * model.uploaded + ["your draft"] * model.draft
    things += [counted(len(model.selections), "selection")] * bool(model.selections)
    look.note(f"Delete {listing(things)} from this browser, for good?", "warning")
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Delete for good", type="primary", on_click=_delete, args=(model.id,))
        st.button("Keep", on_click=_ask_nothing)


def _ask_nothing() -> None:
    st.session_state.pop("deleting", None)


def _open(model: str) -> None:
    widgets.renew(_MENU)
    loader.request_model(model)


def _read(stored: Stored) -> None:
    widgets.renew(_MENU)
    session.current().storage.read(stored.key)


def _delete(model: str) -> None:
    """The open model gives way to another that this tab has had, or to the smartwatch."""
    _ask_nothing()
    state = session.current()
    state.storage.delete(model)
    state.history.forget(model)
    if model == state.selection.source.id:
        others = (state.storage.at_hand(other.id) for other in state.storage.models())
        state.example = session.smartwatch()
        state.start(next(filter(None, others), state.example))
        loader.request_stored(state.selection.source.id)
