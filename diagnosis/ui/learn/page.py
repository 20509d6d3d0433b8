"""Lays out Learn. It has a smartwatch of its own, and leaves the user's selection alone."""

import streamlit as st

from diagnosis.configurator.loaded import LOADED
from diagnosis.ui import address, navigation, session
from diagnosis.ui.learn import fastdiag, ideas, speculation

# By their names in the address.
_CHAPTERS = {
    "conflict": ("Conflict", ideas.conflict),
    "diagnosis": ("Diagnosis", ideas.diagnosis),
    "preference": ("Preference", ideas.preference),
    "fastdiag": ("FastDiag", fastdiag.quiz),
    "halving": ("Why halve?", fastdiag.halving),
    "speculation": ("Speculation", speculation.looking_ahead),
    "payoff": ("When it pays", speculation.when_it_pays),
}
_NAMES = list(_CHAPTERS)


def _turn(to: str) -> None:
    st.session_state["chapter"] = to


def _follow_the_address() -> None:
    asked = address.parameter("chapter")
    if asked in _CHAPTERS and asked != st.session_state.get("chapter in the address"):
        _turn(asked)
    st.session_state["chapter in the address"] = asked
    st.session_state.setdefault("chapter", _NAMES[0])


def show() -> None:
    example = session.smartwatch()
    _follow_the_address()
    with st.container(key="lesson"):
        name = st.segmented_control(
            "Chapter",
            _NAMES,
            format_func=lambda name: f"{_NAMES.index(name) + 1} · {_CHAPTERS[name][0]}",
            required=True,
            label_visibility="collapsed",
            key="chapter",
            persist_state="session",
            wrap=True,
        )
        index = _NAMES.index(name or _NAMES[0])
        address.show(chapter=_NAMES[index])
        _, chapter = _CHAPTERS[_NAMES[index]]
        chapter(LOADED.get(example.source).model, example.requirements)
        _footer(index)


def _footer(index: int) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if index:
            back = _NAMES[index - 1]
            st.button("Back", icon=":material/arrow_back:", on_click=_turn, args=(back,))
        for name in _NAMES[index + 1 : index + 2]:
            st.button(f"Next: {_CHAPTERS[name][0]}", type="primary", on_click=_turn, args=(name,))
        if index == len(_NAMES) - 1:
            navigation.link("configure", "Try your own requirements")
            navigation.link("trace", "Step through a real run")
