"""The selection that a session starts with: its link's, or one that the browser has stored.

Nothing here calls Streamlit, because any such call may end the run, and a report from the browser
would then be only half read.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qs

from diagnosis.configurator import links
from diagnosis.configurator.loaded import LOADED
from diagnosis.configurator.selection import Selection
from diagnosis.errors import InputError
from diagnosis.ui.session import Request, Session

_NOT_IN_LINK = (
    "it stands for a model, a base or a list too large for a link, which only the browser that "
    "made it can reopen, until they are deleted there. Ask for the saved file instead (Share, "
    "Save file)"
)


def is_link(query: Mapping[str, object]) -> bool:
    return "held" not in query and not query.keys().isdisjoint({"v", "model", "m", "r", "z"})


def start(state: Session) -> None:
    """Call it when the browser has first reported. For a link, it may also be called before."""
    query, storage = state.arrival, state.storage
    if not state.started:
        try:
            if is_link(query):
                state.start(_open_link(query))
            elif "held" in query:
                _read_stored(state, query["held"][-1])
            elif latest := storage.latest():
                storage.read(latest.key)
        except InputError as error:
            state.tell(f"This link cannot be restored: {error}.", "error")
        state.started = not storage.reading
    if state.greeted and is_link(query) and not state.messages:
        if not state.selection.tests and (tests := storage.tests(state.selection.source.id)):
            state.history.present = replace(state.selection, tests=tests)
        state.mention_stored()


def _open_link(query: links.Query) -> Selection:
    """A model that cannot be read is refused here, before the browser would store it."""
    selection = links.from_query(query)
    if selection.source.digest and not LOADED.peek(selection.source.key()):
        selection.source.load()
    return selection


def _read_stored(state: Session, place: str) -> None:
    key, _, digest = place.partition(".")
    if not (stored := state.storage.find(key)):
        raise InputError(_NOT_IN_LINK)
    if stored.digest != digest:
        state.tell(
            "This browser does not have the selection as it was when this address was made. "
            "Here is the last state that it stored.",
            "warning",
        )
    state.storage.read(key)


def take_report(state: Session, report: dict[str, Any]) -> None:
    state.width = int(report.get("width") or state.width)
    _take_selection(state, report)
    if not state.greeted:
        state.greeted = True
        if not state.started:
            state.arrival = parse_qs(report.get("address", ""), keep_blank_values=True)
        start(state)


def _take_selection(state: Session, report: dict[str, Any]) -> None:
    try:
        selection = state.storage.receive(report)
    except InputError as error:
        state.tell(f"The stored selection cannot be opened: {error}.", "error")
        state.started = True
        return
    if selection and state.started:
        state.request = Request(selection)
    elif selection:
        state.start(selection)


def give_up(state: Session) -> None:
    """Goes on without the browser's answer."""
    state.storage.stop_reading()
    if not state.started and is_link(state.arrival):
        start(state)
    state.started = True
