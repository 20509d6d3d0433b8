"""Connects the workbench to the session: carries out the user's actions, and sends the reply."""

import secrets
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from diagnosis import change
from diagnosis.configurator.answer import CLICK_SECONDS, Answer, answer_to
from diagnosis.configurator.jobs import Job
from diagnosis.configurator.loaded import LOADED, LoadedModel
from diagnosis.configurator.outline import outline, outline_of
from diagnosis.errors import FastDiagPError
from diagnosis.solving import Stop
from diagnosis.ui import session, visitor, workbench
from diagnosis.ui.configure import importing
from diagnosis.ui.workbench import actions
from diagnosis.ui.workbench.counts import Counter
from diagnosis.ui.workbench.reply import reply
from diagnosis.ui.workbench.scene import Part, Scene, View, offer

# The rest of a click's time is for the reasons.
_DIAGNOSIS_SHARE = 0.9
_LONGER_SECONDS = 300
_POLL_SECONDS = 0.4
_SEARCHING = {
    "pending": True,
    "headline": {
        "meaning": "info",
        "title": "Searching for the preferred diagnosis…",
        "detail": f"For up to {_LONGER_SECONDS // 60} minutes, or until you change something.",
    },
    "offers": [offer("Stop", "stop", icon="stop")],
}


@dataclass
class _Board:
    """The workbench's state on the server.

    `token`: tells this session's messages from those that a browser repeats after a restart.
    `done`: the client and serial number of the last action that was carried out.
    `errors`: those of the actions whose answer the browser has not yet received, by number.
    `click`: the time limit that an action has started, which its answer shares.
    `page`: the page that an action has asked to open.
    """

    token: str = field(default_factory=lambda: secrets.token_hex(4))
    done: tuple[object, int] = ("", 0)
    errors: dict[int, str] = field(default_factory=dict)
    acting: threading.Lock = field(default_factory=threading.Lock)
    working: threading.Event = field(default_factory=threading.Event)
    click: Stop | None = None
    search: Job[Answer] | None = None
    counter: Counter = field(default_factory=Counter)
    page: str = ""

    def begin(self) -> Stop:
        """A new time limit. Whatever still works for an earlier click is ended."""
        self.working.set()
        self.working = visitor.left()
        return Stop(CLICK_SECONDS, self.working)

    def end_search(self) -> None:
        if self.search:
            self.search.cancel.set()
        self.search = None


def _board() -> _Board:
    board: _Board = st.session_state.setdefault("board", _Board())
    return board


def _scene(loaded: LoadedModel, stop: Stop) -> Scene:
    state, message = session.current(), workbench.message()
    key = loaded.key, state.selection
    known, earlier = state.memos.get("answer", (None, None))
    answer = earlier
    if known != key:
        share = stop if stop.reason() else stop.part(_DIAGNOSIS_SHARE)
        answer = answer_to(loaded.model, state.selection, share)
        if earlier and isinstance(known, tuple) and known[0] == loaded.key:
            answer.take_reasons(earlier)
        if stop.reason() != "cancelled":
            state.memos["answer"] = key, answer
    assert isinstance(answer, Answer)
    view = View.read(message.get("view", {})) if message.get("model") == loaded.key else View()
    return Scene(loaded.model, answer, view, stop)


def catch_up(*, on_configure: bool) -> None:
    """Every run calls this, on any page. The run that the workbench's last message started may
    have been cut short by the user's next click, before it had carried out the actions."""
    _carry_out_actions()
    if not on_configure:
        _board().page = ""  # The user has chosen another page since.


def _carry_out_actions() -> None:
    message, board, state = workbench.message(), _board(), session.current()
    if message.get("token") != board.token:
        return
    with board.acting:  # Streamlit starts the next run without waiting for this one.
        client, actions = message["client"], message.get("actions", ())
        done = board.done[1] if board.done[0] == client else 0
        if not (new := [action for action in actions if action[0] > done]):
            return
        stop = board.click = board.begin()
        board.errors = {n: text for n, text in board.errors.items() if actions[0][0] <= n <= done}
        for serial, *action in new:
            try:
                loaded = LOADED.get(state.selection.source)
                _act(loaded, action, stop, same_model=message.get("model") == loaded.key)
            except FastDiagPError as error:
                board.errors[serial] = str(error)
            board.done = client, serial
        # Each change clears the notices, but the user has yet to see these.
        for text in board.errors.values():
            state.tell(text, "error")


def _act(loaded: LoadedModel, action: list[Any], stop: Stop, *, same_model: bool) -> None:
    state, board, model = session.current(), _board(), loaded.model
    selection = state.selection
    match action:
        case ["undo" | "redo" as way]:
            state.dismiss()
            (state.history.undo if way == "undo" else state.history.redo)()
        case ["open", "import"]:
            importing.open_dialog(base=True)
        case ["open", "trace" | "timing" as page]:
            board.page = page
        case _ if not same_model:
            raise actions.declined("another model has been opened since")
        case ["test", str(line)]:
            st.session_state["model_view"] = "Tests"
            state.change(selection.with_test(line))
            board.page = "model"
        case ["longer"]:
            board.end_search()
            board.search = Job(
                lambda _, end: answer_to(model, selection, Stop(_LONGER_SECONDS, end))
            )
        case ["stop"] if board.search:
            board.search.cancel.set()
        case _:
            take = state.replace if action[0] in ("clear", "drop base") else state.change
            take(actions.apply(model, selection, action, lambda: _scene(loaded, stop)))
    if state.selection is not selection:
        board.end_search()
        board.counter.stop()


def _prepare(loaded: LoadedModel) -> None:
    """Reading a model or a base is done once, and is no part of a click's time limit."""
    model, state = loaded.model, session.current()
    outline_of(model)
    if model.kind.has_values and (base := state.selection.base):
        read = partial(change, model, base, [], cancel=visitor.left())
        with suppress(FastDiagPError):  # The answer meets it again, and shows it.
            state.memo("prepared", (loaded.key, base), lambda: read().seconds)


def _search_status(loaded: LoadedModel) -> Part:
    """While a longer search runs, the browser keeps asking, which keeps the search alive."""
    state, board = session.current(), _board()
    if not (search := board.search):
        return {}
    if not search.wait(_POLL_SECONDS):
        return _SEARCHING
    try:  # The next run may be under way, and must find either the search or its answer.
        found = search.result()
        if not search.abandoned:
            state.memos["answer"] = (loaded.key, found.selection), found
    finally:
        if board.search is search:
            board.search = None
    return {}


def show(loaded: LoadedModel) -> None:
    state, board, message = session.current(), _board(), workbench.message()
    if page := board.page:
        board.page, board.click = "", None
        st.switch_page(f"pages/{page}.py")
    _prepare(loaded)
    stop = board.click if board.click and not board.click.reason() else board.begin()
    board.click = None
    searching = _search_status(loaded)
    scene = _scene(loaded, stop)
    data = reply(scene) | searching | {"count": board.counter.part(scene, loaded.key)}
    ours = message.get("token") == board.token
    data |= {
        "model": loaded.key,
        "token": board.token,
        "outline": None if message.get("model") == loaded.key else outline(loaded.model),
        "acknowledged": (message["client"], message["serial"]) if ours else ("", 0),
        "can_undo": bool(state.history.past),
        "can_redo": bool(state.history.future),
    }
    workbench.mount(data, _carry_out_actions)
