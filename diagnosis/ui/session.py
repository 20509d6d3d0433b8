"""One browser tab's state, and its mirror in the URL."""

import secrets
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from diagnosis.configurator import examples, links
from diagnosis.configurator.selection import History, Selection
from diagnosis.configurator.sources import ModelSource
from diagnosis.configurator.stash import STASH
from diagnosis.errors import FastDiagPError, InputError
from diagnosis.formats import RequirementList
from diagnosis.ui import browser

T = TypeVar("T")

_NOT_IN_LINK = (
    "it stands for an uploaded model or a very long list, which only the browser that made it "
    "can reopen, and only while the server runs. Ask for the saved file instead (Share, Save file)"
)


@dataclass
class Session:
    """`messages` are (meaning, text) and stay until the next change. `pending` is a list with
    unknown names, and whether to append it. `arrival` is the URL's query at the start."""

    history: History
    browser: str
    arrival: dict[str, list[str]]
    tab: str = field(default_factory=lambda: secrets.token_hex(4))
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    messages: list[tuple[str, str]] = field(default_factory=list)
    pending: tuple[RequirementList, bool] | None = None
    memos: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    @property
    def selection(self) -> Selection:
        return self.history.present

    def change(self, selection: Selection) -> None:
        self.dismiss()
        self.history.change(selection)

    def replace(self, selection: Selection) -> None:
        """A change that puts another list in place of the user's."""
        self.change(selection)

    def tell(self, text: str, meaning: str = "info") -> None:
        self.messages.append((meaning, text))

    def dismiss(self) -> None:
        self.messages, self.pending = [], None

    def memo(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The last value of this name, computed again when its key changes."""
        if name not in self.memos or self.memos[name][0] != key:
            self.memos[name] = key, compute()
        value: T = self.memos[name][1]
        return value


def smartwatch() -> Selection:
    return examples.first(Selection(ModelSource("smartwatch")))


def current() -> Session:
    """The URL is read only at the start: later it may lag behind quick clicks."""
    if "session" not in st.session_state:
        query = {name: st.query_params.get_all(name) for name in st.query_params}
        state = Session(History(smartwatch()), browser.identity(), query)
        try:
            if "held" in query:
                if not (held := STASH.get(state.browser, query["held"][-1])):
                    raise InputError(_NOT_IN_LINK)
                state.history = History(held)
            elif query.keys() & {"v", "model", "r", "z"}:
                state.history = History(links.from_query(query))
        except InputError as error:
            state.messages.append(("error", f"This link cannot be restored: {error}."))
        st.session_state["session"] = state
    found: Session = st.session_state["session"]
    return found


def link_query() -> dict[str, list[str]] | None:
    state = current()
    return state.memo("link", state.selection, lambda: links.to_query(state.selection))


def write_url(step: str | None = None) -> None:
    """`step` is the player's. Without one, the URL keeps the step that it has."""
    state = current()
    if (query := link_query()) is None:
        STASH.put(state.browser, state.tab, state.selection)
        query = {"v": [str(links.VERSION)], "held": [state.tab]}
    own = (*links.PARAMETERS, "held")
    query = query | {n: st.query_params.get_all(n) for n in st.query_params if n not in own}
    if step:
        query = query | {"step": [step]}
    if query != {name: st.query_params.get_all(name) for name in st.query_params}:
        st.query_params.from_dict(query)


@contextmanager
def reporting() -> Iterator[None]:
    """Turns an error into a message, and leaves the selection as it was."""
    try:
        yield
    except FastDiagPError as error:
        current().dismiss()
        current().messages.append(("error", str(error)))
