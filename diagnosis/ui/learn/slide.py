"""The pieces of a chapter. Markdown is only for our own words: names go through HTML, escaped."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from diagnosis import simulate
from diagnosis.algorithms.algorithm import Algorithm
from diagnosis.model import Requirement
from diagnosis.tracing import Trace
from diagnosis.ui import browser, es_modules, session
from diagnosis.ui.diagram import Problem, component
from diagnosis.ui.inspector.component import mount
from diagnosis.ui.learn.lesson import Lesson

# How much larger than on Trace the inspector's type is.
SCALE = 1.15
# A graph with more diagnoses than this is too much to follow.
_MOST_DIAGNOSES = 25
_WIDE = 900


@contextmanager
def beside_the_model(text: str) -> Iterator[DeltaGenerator]:
    """The text stands on the left, and the block fills the right.

    It is given the place beneath the text, for `diagram`.
    """
    left, right = st.container(key="learn_halves").columns(2, gap="small")
    left.markdown(text)
    with right:
        yield left


def diagram(
    place: DeltaGenerator,
    lesson: Lesson,
    wanted: Sequence[Requirement] | None = None,
    given_up: Sequence[Requirement] = (),
) -> None:
    """The model, marked with the requirements that are `wanted`: by default, all."""
    problem = Problem(lesson.wanted if wanted is None else wanted, given_up)
    width = browser.content_width() // (2 if browser.width() > _WIDE else 1)
    with place:
        component.mount(
            lesson.model, problem, key="learn_model", height="100%", width=width, compact=True
        )


def ranking(place: DeltaGenerator, lesson: Lesson) -> None:
    items = "".join(f"<li>{escape(str(requirement))}</li>" for requirement in lesson.wanted)
    place.html(f'<ol class="ranking" aria-label="Requirements, most important first">{items}</ol>')


def trace(
    lesson: Lesson, algorithm: Algorithm, lookahead: str | None = None, workers: int | None = None
) -> Trace:
    way = algorithm.name, lookahead, workers, workers
    limit = _MOST_DIAGNOSES if algorithm.finds == "diagnoses" else None
    return session.current().memo(
        f"lesson {algorithm.name}",
        (lesson.key, way),
        lambda: simulate(lesson.model, lesson.wanted, *way, limit=limit),
    )


def predict(lesson: Lesson, algorithm: Algorithm, text: str) -> None:
    """A whole chapter, in which the learner predicts the algorithm's run."""
    with beside_the_model(text) as place:
        ranking(place, lesson)
        diagram(place, lesson)
        run, key = trace(lesson, algorithm), f"learn_{algorithm.name}"
        mount(run, key, model=lesson.model, predict=True, panes=("tree",), scale=SCALE)


def choose(
    label: str, lesson: Lesson, key: str, first: Iterable[int], *, single: bool = False
) -> list[Requirement]:
    """A button for each requirement, with those at the positions `first` pressed at first.

    Streamlit's own buttons would read the names as Markdown.
    """
    key, default = f"{key} {lesson.key}", list(first)
    pressed = st.session_state.get(key, {}).get("pressed", default)
    script = es_modules.script(Path(__file__).with_name("choices.js"))
    show = st.components.v2.component("fastdiagp_choices", js=script, isolate_styles=False)
    names = [str(requirement) for requirement in lesson.wanted]
    data = {"label": label, "names": names, "pressed": pressed, "single": single}
    show(key=key, data=data, default={"pressed": default}, on_pressed_change=lambda: None)
    return [requirement for at, requirement in enumerate(lesson.wanted) if at in pressed]


def braces(requirements: Iterable[Requirement]) -> str:
    return f"{{{', '.join(map(str, requirements))}}}"


def rows(title: str, lines: Sequence[str], most: int) -> None:
    """A framed list of up to `most` lines, which are HTML."""
    if len(lines) > most:
        lines = [*lines[: most - 1], f"<span>and {len(lines) - most + 1:,} more</span>"]
    items = "".join(f"<li>{line}</li>" for line in lines)
    st.html(f'<div class="lines"><b>{escape(title)}</b><ul>{items}</ul></div>')
