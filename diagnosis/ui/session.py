"""One browser tab's state."""

import secrets
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

import streamlit as st

from diagnosis.configurator import examples, links, records
from diagnosis.configurator.selection import History, Selection
from diagnosis.configurator.sources import ModelSource
from diagnosis.configurator.storage import Storage, Stored
from diagnosis.errors import FastDiagPError
from diagnosis.model.wording import counted

T = TypeVar("T")

_USUAL_WIDTH = 1260


@dataclass(frozen=True)
class Request:
    """A model is to open with the `given` selection or with its first `example`; or, after an
    `upload` or an `edit`, with what fits of the current one."""

    selection: Selection
    kind: Literal["given", "example", "upload", "edit"] = "given"


@dataclass
class Session:
    """What the server knows about one tab.

    `started`: the selection has been taken from the link or from the browser's storage.
    `greeted`: the browser has sent its first report.
    `arrival`: the query with which the current `page` was opened.
    `example`: the last example that was loaded. Replacing it unchanged loses no work.
    `incomplete`: an upload that failed, and the name of the imported file that it lacks.
    `lock`: taken to read a report, since two runs of the script can overlap for a moment.
    `messages`: notices as (meaning, text), which stay until the next change.
    """

    history: History
    example: Selection | None = None
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    storage: Storage = field(default_factory=Storage)
    request: Request | None = None
    incomplete: tuple[ModelSource, str] | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)
    started: bool = False
    greeted: bool = False
    page: str = ""
    arrival: dict[str, list[str]] = field(default_factory=dict)
    width: int = _USUAL_WIDTH
    messages: list[tuple[str, str]] = field(default_factory=list)
    memos: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    @property
    def selection(self) -> Selection:
        return self.history.present

    def start(self, selection: Selection) -> None:
        self.history, self.started = History(selection), True

    def change(self, selection: Selection) -> None:
        self.dismiss()
        if selection.source != self.selection.source:
            self.keep()
        self.history.change(selection)

    def replace(self, selection: Selection) -> None:
        """A change that puts another list, base or tests in place of the user's. It says so, and
        keeps theirs among the model's earlier selections."""
        selection = self.with_tests(selection)
        model = selection.source.id
        old = self.selection if model == self.selection.source.id else self.storage.at_hand(model)
        self.change(selection)
        if not old:
            self.mention_stored()
        if not old or old is self.example:
            return
        lost = []
        if not set(old.requirements) <= set(selection.requirements):
            lost.append(counted(len(old.items), "requirement"))
        if old.base and old.base != selection.base:
            lost.append("base")
        if old.tests and old.tests != selection.tests:
            lost.append("tests")
        if lost:
            self.storage.set_aside(old)
            self.tell(
                f"This replaces your {' and your '.join(lost)}. "
                "The earlier selection is kept under Your models."
            )

    def with_tests(self, selection: Selection) -> Selection:
        """Tests belong to the model, so a selection that brings none gets the user's."""
        model, present = selection.source.id, self.selection
        tests = present.tests if model == present.source.id else self.storage.tests(model)
        return replace(selection, tests=tests) if tests and not selection.tests else selection

    def set_tests(self, text: str) -> None:
        """The open model's tests, one a line. This can be undone like any other change."""
        self.change(replace(self.selection, tests=text))

    def take_example(self, selection: Selection) -> None:
        self.replace(selection)
        self.keep()
        self.example = self.selection

    def mention_stored(self) -> None:
        """Says so if the browser has another selection for this model than the one now shown."""
        stored = self.storage.selections(self.selection.source.id)
        if stored and stored[0].digest != records.to_record(self.selection)["digest"]:
            self.tell("Your own last selection for this model is kept under Your models.")

    def keep(self) -> Stored | None:
        """Has the browser store the selection, unless that is a model's untouched first example."""
        selection = self.selection
        first = selection is self.example and not self.storage.at_hand(selection.source.id)
        return None if first and self.link() else self.storage.keep(selection, self._choices())

    def link(self) -> links.Query | None:
        selection = self.selection
        return self.memo("link", selection, lambda: links.to_query(selection, self._choices()))

    def _choices(self) -> links.Query:
        return self.memo("choices", self.selection, lambda: links.choices(self.selection))

    def tell(self, text: str, meaning: str = "info", *, first: bool = False) -> None:
        if (meaning, text) not in self.messages:
            self.messages.insert(0 if first else len(self.messages), (meaning, text))

    def dismiss(self) -> None:
        self.messages = []

    def memo(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The last value of this name, computed again when its key changes."""
        if name not in self.memos or self.memos[name][0] != key:
            self.memos[name] = key, compute()
        value: T = self.memos[name][1]
        return value


def smartwatch() -> Selection:
    return examples.first(Selection(ModelSource("smartwatch")))


def current() -> Session:
    if "session" not in st.session_state:
        example = smartwatch()
        st.session_state["session"] = Session(History(example), example)
    found: Session = st.session_state["session"]
    return found


@contextmanager
def reporting() -> Iterator[None]:
    """Turns an error into a message, and leaves the selection as it was."""
    try:
        yield
    except FastDiagPError as error:
        current().dismiss()
        current().tell(str(error), "error")
