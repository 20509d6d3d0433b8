"""Feeds the workbench, and carries out what the user does in it."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import streamlit as st

from diagnosis.configurator.jobs import Job
from diagnosis.configurator.outline import outline
from diagnosis.configurator.shelf import SHELF, Shelved
from diagnosis.configurator.verdict import Verdict, judge, reason_for
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.wording import counted
from diagnosis.ui import look, session, widgets, workbench

ALGORITHMS = {"fastdiagp": "FastDiagP", "fastdiag": "FastDiag", "core": "Core-guided"}

_REASONS_AT_A_TIME = 10
_SETTLE_ALL_UP_TO = 400
_LONGER_SECONDS = 300


@dataclass
class _View:
    acknowledged: tuple[str, int] = ("", 0)
    reasons: int = _REASONS_AT_A_TIME
    why: int = 0
    search: Job[Verdict] | None = None


def _view() -> _View:
    view: _View = st.session_state.setdefault("board", _View())
    return view


def verdict_of(shelved: Shelved) -> Verdict:
    state, view = session.current(), _view()
    key = shelved.key, state.selection
    if search := view.search:
        title = "Searching for the preferred diagnosis…"
        with suppress(StoppedError):
            found = widgets.wait_for(search, title, "Stop")
            state.memos["verdict"] = (shelved.key, found.selection), found
        view.search = None
    return state.memo("verdict", key, lambda: judge(shelved.model, state.selection))


def _on_message() -> None:
    message, view, state = workbench.message(), _view(), session.current()
    for serial, *action in message.get("actions", ()):
        if view.acknowledged[0] != message["client"] or view.acknowledged[1] < serial:
            with session.reporting():
                shelved = SHELF.get(state.selection.source)
                if message.get("model") == shelved.key:
                    _act(shelved, action)
            view.acknowledged = message["client"], serial


def _act(shelved: Shelved, action: list[Any]) -> None:
    state, view, model = session.current(), _view(), shelved.model
    selection = state.selection
    if view.search:
        view.search.cancel.set()
        view.search = None
    match action:
        case ["pick", int(number), bool() | None as value] if 0 < number <= len(model.features):
            state.change(selection.pick(model.feature(number).name, value))
        case ["move", int(index), int(to)]:
            state.change(selection.move(index, to))
        case ["pin", int(index), bool(pinned)]:
            state.change(selection.pin(index, pinned))
        case ["remove", int(index)]:
            state.change(selection.remove(index))
        case ["clear"]:
            state.change(selection.wanting(()))
        case ["repair"]:
            state.change(verdict_of(shelved).repaired())
        case ["undo" | "redo" as way]:
            state.dismiss()
            (state.history.undo if way == "undo" else state.history.redo)()
        case ["why", int(number)]:
            view.why = number
        case ["more"]:
            view.reasons += 3 * _REASONS_AT_A_TIME
        case ["longer"]:
            view.search = Job(lambda _, cancel: judge(model, selection, _LONGER_SECONDS, cancel))
    if state.selection is not selection:
        view.why, view.reasons = 0, _REASONS_AT_A_TIME


def _reasons(model: FeatureModel, verdict: Verdict) -> list[dict[str, object]]:
    """`negotiable` says that pinning could save the wish. A repair comes without reasons."""
    shown = verdict.given_up[: _view().reasons]
    if not verdict.result.minimal:
        return [{"index": index} for index in shown]
    reasons = {index: verdict.reason(model, index) for index in shown}
    return [
        {"index": index, "sentence": r.sentence, "steps": r.steps, "negotiable": bool(r.against)}
        for index, r in reasons.items()
    ]


def _why(
    model: FeatureModel, verdict: Verdict, forced: dict[int, bool]
) -> dict[str, object] | None:
    if (number := _view().why) not in forced:
        return None
    name, on = model.feature(number).name, forced[number]
    reason = session.current().memo(
        "why", (verdict, number), lambda: reason_for(model, Requirement(name, not on), verdict.kept)
    )
    title = f"{name} is forced {'on' if on else 'off'}"
    return {"title": title, "sentence": reason.sentence, "steps": reason.steps}


def _run_summary(verdict: Verdict) -> str:
    result = verdict.result
    parts = [ALGORITHMS[verdict.selection.settings.algorithm], counted(result.checks, "check")]
    parts += [counted(result.workers, "worker")] * (result.workers > 1)
    return " · ".join([*parts, look.duration(result.seconds)]) if result.checks else ""


def show(shelved: Shelved, verdict: Verdict) -> None:
    state, model, message = session.current(), shelved.model, workbench.message()
    numbers = model.names.numbers
    has_outline = message.get("model") == shelved.key
    rows = None
    if len(model.choices) > _SETTLE_ALL_UP_TO:
        reported = [*message.get("rows", ())[:200], _view().why] if has_outline else []
        rows = [row for row in reported if isinstance(row, int) and 0 < row <= len(model.features)]
    watched = model.choices if rows is None else map(model.feature, rows)
    forced = {}
    with suppress(StoppedError):
        values = verdict.forced(model, [f.name for f in watched if not f.auxiliary])
        forced = {numbers[name]: value for name, value in values.items()}
    data = {
        "model": shelved.key,
        "outline": None if has_outline else outline(model),
        "acknowledged": _view().acknowledged,
        "wishes": [
            (numbers[r.feature], r.selected, pinned) for r, pinned, _ in state.selection.wishes
        ],
        "lost": verdict.given_up,
        "reasons": _reasons(model, verdict),
        "stopped": verdict.result.stopped,
        "run": _run_summary(verdict),
        "settled": rows,
        "forced": forced,
        "why": _why(model, verdict, forced),
        "can_undo": bool(state.history.past),
        "can_redo": bool(state.history.future),
    }
    workbench.mount(data, _on_message)
