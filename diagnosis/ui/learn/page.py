"""Lays out Learn: the row of chapters, the choice of model, and one chapter.

The address names both, as in `?chapter=fastdiag&on=own`. Learn never changes the user's selection.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from diagnosis.configurator.loaded import LOADED
from diagnosis.ui import address, loader, look, navigation, session, widgets
from diagnosis.ui.learn import conflicts, direct, speculation
from diagnosis.ui.learn.lesson import Lesson

_MODELS = {"smartwatch": "Smartwatch", "own": "Your model"}


class Chapter(NamedTuple):
    """One that does not `ask` about the lesson has a made-up list of its own."""

    title: str
    show: Callable[[Lesson], None]
    asks: bool = True


# By their names in the address, in the order of the course.
CHAPTERS = {
    "conflict": Chapter("Conflict", conflicts.conflict),
    "quickxplain": Chapter("QuickXplain", conflicts.quickxplain),
    "diagnosis": Chapter("Diagnosis", conflicts.diagnosis),
    "hsdag": Chapter("Hitting sets", conflicts.hitting_sets),
    "preference": Chapter("Preference", direct.preference),
    "fastdiag": Chapter("FastDiag", direct.fastdiag),
    "direct": Chapter("Why direct?", direct.checks_counted),
    "halving": Chapter("Why halve?", lambda _: direct.halving(), asks=False),
    "speculation": Chapter("Speculation", speculation.looking_ahead),
    "payoff": Chapter("When it pays", lambda _: speculation.when_it_pays(), asks=False),
}
_NAMES = list(CHAPTERS)


def _set(name: str, value: str) -> None:
    st.session_state[f"learn {name}"] = value


def _setting(name: str, choices: Sequence[str]) -> str:
    """It follows the address when the page is opened with another, and starts at the first."""
    asked = address.parameter(name)
    if asked and asked in choices and asked != st.session_state.get(f"learn {name} in the address"):
        _set(name, asked)
    st.session_state[f"learn {name} in the address"] = asked
    value: str = st.session_state.setdefault(f"learn {name}", choices[0])
    return value


def _lesson(*, own: bool) -> tuple[Lesson, str]:
    """The smartwatch or the user's `own`, and what keeps the chapters from using it."""
    state = session.current()
    if own:
        loaded = loader.open_model()
        selection = state.selection
    else:
        selection = session.smartwatch()
        loaded = LOADED.get(selection.source)
    wanted = tuple(dict.fromkeys(selection.known(loaded.model).ranked))
    lesson = Lesson(f"{hash((loaded.key, wanted)):x}", loaded.model, wanted)
    found = state.memo("lesson", lesson.key, lambda: (lesson, lesson.obstacle()))
    if selection.base and not found[1]:
        look.note("Learn takes your requirements alone, without your base.")
    return found


@cache
def _styles() -> str:
    return Path(__file__).with_name("learn.css").read_text(encoding="utf-8")


def show() -> None:
    name, on = _setting("chapter", _NAMES), _setting("on", list(_MODELS))
    chapter = CHAPTERS[name]
    st.html(f"<style>{_styles()}</style>")
    with st.container(key="learn_page", gap="xsmall"):
        address.show(chapter=name, on=on)
        notices = st.container(key="learn_notices", gap="xsmall")
        _bar(_NAMES.index(name), on)
        with notices:
            lesson, obstacle = _lesson(own=on == "own" and chapter.asks)
        # Its own key keeps one chapter's elements from standing in for the next one's.
        with st.container(key=f"chapter_{name}", gap="xsmall"):
            if obstacle:
                _decline(obstacle)
            else:
                chapter.show(lesson)


def _decline(obstacle: str) -> None:
    look.empty("Learn cannot use your model and list", obstacle)
    with st.container(horizontal=True, horizontal_alignment="center", vertical_alignment="center"):
        st.button("Use the smartwatch", type="primary", on_click=_set, args=("on", "smartwatch"))
        navigation.link("configure", "Pick requirements")
        navigation.link("model", "Choose or write a model")


def _turn(by: int) -> None:
    index = _NAMES.index(st.session_state["learn chapter"]) + by
    _set("chapter", _NAMES[max(0, min(index, len(_NAMES) - 1))])


def _bar(index: int, on: str) -> None:
    with st.container(key="learn_bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.selectbox(
            "Chapter",
            _NAMES,
            format_func=lambda name: f"{_NAMES.index(name) + 1} · {CHAPTERS[name].title}",
            label_visibility="collapsed",
            width=205,
            **widgets.controlled("chapter", _NAMES[index], partial(_set, "chapter")),
        )
        st.button("Back", on_click=_turn, args=(-1,), disabled=not index)
        st.button(
            "Next", type="primary", on_click=_turn, args=(1,), disabled=not _NAMES[index + 1 :]
        )
        st.space("stretch")
        st.segmented_control(
            "Learn on",
            _MODELS,
            format_func=_MODELS.__getitem__,
            required=True,
            label_visibility="collapsed",
            **widgets.controlled("learn_on", on, partial(_set, "on")),
        )
