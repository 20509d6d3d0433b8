"""Small pieces that several pages use."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from time import perf_counter
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from diagnosis.configurator.jobs import Job
from diagnosis.ui import session, visitor

T = TypeVar("T")


@contextmanager
def progress(title: str) -> Iterator[Callable[[float], None]]:
    """A bar that appears once the work proves slow."""
    slot, shown = st.empty(), perf_counter()

    def show(share: float) -> None:
        nonlocal shown
        if perf_counter() - shown > 0.15:
            shown = perf_counter()
            slot.progress(min(1.0, share), title)

    try:
        yield show
    finally:
        slot.empty()


def wait_for(job: Job[T], title: str, stop: str) -> T:
    """The job is cancelled by the button `stop`, and when the visitor leaves."""
    slot, left = st.empty(), visitor.left()
    if not job.wait(0.15):
        with slot.container(horizontal=True, vertical_alignment="center"):
            bar = st.empty()
            st.button(stop, icon=":material/stop:", key=f"stop {title}", on_click=job.cancel.set)
        while not job.wait(0.3):
            bar.progress(min(1.0, job.share), title)
            if left.is_set():
                job.cancel.set()
    slot.empty()
    return job.result()


def page_of(items: Sequence[T], size: int, key: str) -> Sequence[T]:
    """The items on the chosen page. The control shows only if there are several pages."""
    pages = -(-len(items) // size)
    first = (st.pagination(pages, key=f"{key} {pages}") - 1) * size if pages > 1 else 0
    return items[first : first + size]


def _key(name: str) -> str:
    count = st.session_state.get(f"renewals of {name}", 0)
    return f"{name} {count}" if count else name


def renew(name: str) -> None:
    """Replaces a `controlled` widget, or closes a `menu`.

    Setting its state would not do: a message that the browser sends before it has drawn the new
    state holds the old one, which would count as the user's choice.
    """
    st.session_state[f"renewals of {name}"] = st.session_state.get(f"renewals of {name}", 0) + 1


def menu(label: str, icon: str) -> DeltaGenerator | None:
    """A popover's inside while it is open."""
    popover = st.popover(label, icon=f":material/{icon}:", key=_key(label), on_change="rerun")
    return popover if popover.open else None


def controlled(name: str, value: T, changed: Callable[[T], None]) -> dict[str, Any]:
    """A widget's arguments that make it show `value`, whatever it showed before."""
    if st.session_state.get(_key(name), value) != value:
        renew(name)
    key = _key(name)
    st.session_state[key] = value

    def on_change() -> None:
        # A browser repeats the value of a widget that has been replaced, until it has drawn the
        # new one. Streamlit takes that for a change, which would undo the one just made.
        if key == _key(name) or st.session_state[key] != value:
            changed(st.session_state[key])

    return {"key": key, "on_change": on_change}


def setting(name: str, value: object) -> dict[str, Any]:
    """`controlled` for one of the selection's settings."""

    def changed(new: Any) -> None:
        state = session.current()
        settings = replace(state.selection.settings, **{name: new})
        state.change(replace(state.selection, settings=settings))

    return controlled(f"setting_{name}", value, changed)


def download(label: str, file: str, write: Callable[[], str], mime: str = "text/plain") -> None:
    """The file is made only when the button is pressed."""
    st.download_button(label, write, file, mime, on_click="ignore", icon=":material/download:")


def chart(figure: go.Figure, key: str, about: str) -> None:
    st.plotly_chart(figure, key=key, alt=about, config={"displayModeBar": False})
