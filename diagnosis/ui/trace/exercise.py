"""The Exercise menu. An exercise takes the selection's place on Trace, and leaves it unchanged."""

import secrets
from dataclasses import replace
from urllib.parse import urlencode

import streamlit as st

from diagnosis.configurator import links
from diagnosis.configurator.exercises import CONFLICTS, SEEDS, Exercise
from diagnosis.errors import InputError
from diagnosis.ui import address, look, runs, session, widgets

_MENU = "Exercise"
_USUAL_CONFLICTS = 2


def current() -> Exercise | None:
    if (seed := runs.view("exercise")) is None:
        return None
    try:
        return Exercise.read(seed, runs.view("conflicts") or str(_USUAL_CONFLICTS))
    except InputError as error:
        leave()
        session.current().tell(f"The exercise cannot be opened: {error}.", "error")
        return None


def problem(exercise: Exercise) -> runs.Problem:
    model, wanted, _ = session.current().memo("exercise", exercise, exercise.problem)
    return runs.Problem(exercise, model, wanted)


def is_new() -> bool:
    """Whether the menu made the exercise. One from a link is shown as that link says."""
    return bool(st.session_state.get("new exercise"))


def leave() -> None:
    runs.set_view("exercise", None)
    st.session_state["new exercise"] = False
    widgets.renew(_MENU)


def _start() -> None:
    runs.set_view("exercise", str(secrets.choice(SEEDS)))
    runs.set_view("conflicts", str(st.session_state["exercise conflicts"]))
    runs.set_view("compare", None)
    st.session_state["new exercise"] = True
    widgets.renew(_MENU)


def menu(exercise: Exercise | None) -> None:
    address.show(exercise=exercise and exercise.seed, conflicts=exercise and exercise.conflicts)
    if not (inside := widgets.menu(_MENU, "school")):
        return
    with inside, st.container(width=360):
        look.small("A small made-up problem, on which you predict each step of the algorithm.")
        st.segmented_control(
            "Minimal conflicts",
            CONFLICTS,
            default=exercise.conflicts if exercise else _USUAL_CONFLICTS,
            required=True,
            key="exercise conflicts",
        )
        with st.container(horizontal=True):
            st.button("New exercise", type="primary", on_click=_start)
            if exercise:
                st.button("Back to my selection", on_click=leave)
        if exercise:
            look.small("This link gives every student the same exercise, with this algorithm:")
            st.code(_link(exercise), language=None, wrap_lines=True)


def _link(exercise: Exercise) -> str:
    """It has the user's settings, and nothing else of their selection."""
    bare = replace(session.smartwatch(), items=(), settings=session.current().selection.settings)
    own = {"exercise": exercise.seed, "conflicts": exercise.conflicts, "predict": 1}
    if (limit := runs.view("limit")) and limit in runs.LIMITS:
        own["limit"] = int(limit)
    return f"{st.context.url}?{urlencode({**(links.to_query(bare) or {}), **own}, doseq=True)}"
