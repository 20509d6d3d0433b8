"""Lays out Learn. It has a smartwatch of its own, and leaves the user's selection alone."""

import streamlit as st

from diagnosis.configurator.shelf import SHELF
from diagnosis.ui import navigation, session
from diagnosis.ui.learn import algorithm, ideas

_CHAPTERS = {
    "Conflict": ideas.conflict,
    "Diagnosis": ideas.diagnosis,
    "Preference": ideas.preference,
    "FastDiag": algorithm.fastdiag,
    "Speculation": algorithm.speculation,
}


def _turn(to: str) -> None:
    st.session_state["chapter"] = to


def show() -> None:
    example, titles = session.smartwatch(), list(_CHAPTERS)
    st.session_state.setdefault("chapter", titles[0])
    with st.container(key="lesson"):
        st.title("FastDiagP in ten minutes")
        title = st.segmented_control(
            "Chapter",
            titles,
            format_func=lambda title: f"{titles.index(title) + 1} · {title}",
            required=True,
            label_visibility="collapsed",
            key="chapter",
            persist_state="session",
            wrap=True,
        )
        index = titles.index(title or titles[0])
        _CHAPTERS[titles[index]](SHELF.get(example.source).model, example.requirements)
        with st.container(horizontal=True, vertical_alignment="center"):
            if index:
                st.button(
                    "Back", icon=":material/arrow_back:", on_click=_turn, args=(titles[index - 1],)
                )
            for following in titles[index + 1 : index + 2]:
                st.button(f"Next: {following}", type="primary", on_click=_turn, args=(following,))
            if index == len(titles) - 1:
                navigation.link("configure", "Try your own requirements")
                navigation.link("trace", "Step through a real run")
