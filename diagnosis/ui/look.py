"""One colour and one icon for each meaning, and HTML in which a user's text stays text.

A name from a model never goes through Markdown, which could turn it into a link or an image.
"""

from functools import cache
from html import escape
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from diagnosis.model import FeatureModel


class Meaning(NamedTuple):
    """`icon` is a Material symbol. Each colour suits both themes."""

    colour: str
    icon: str


_STATIC = Path(__file__).parent / "static"
_YES = Meaning("#1f9d61", "check_circle")
_NO = Meaning("#e2504c", "cancel")
_GREY = "#8b92a7"

MEANINGS = {
    "want": Meaning("#6266e8", "add"),
    "refuse": Meaning("#6b7490", "remove"),
    "kept": _YES,
    "consistent": _YES,
    "lost": _NO,
    "inconsistent": _NO,
    "unchecked": Meaning(_GREY, "radio_button_unchecked"),
    "forced": Meaning("#1597a8", "link"),
    "protected": Meaning("#c257b5", "lock"),
    "used": Meaning("#2f86e6", "circle"),
    "wasted": Meaning("#dd9416", "nearby"),
    "cancelled": Meaning(_GREY, "close"),
    "known": Meaning("#9a6be0", "square"),
    "cut": Meaning(_GREY, "content_cut"),
    "look-ahead": Meaning("#c9773f", "visibility"),
    "waiting": Meaning(_GREY, "hourglass_empty"),
    "idle": Meaning(_GREY, "more_horiz"),
    "simulated": Meaning("#b0689a", "science"),
    "info": Meaning("#6266e8", "info"),
    "warning": Meaning("#dd9416", "warning"),
    "error": Meaning(_NO.colour, "error"),
}


@cache
def asset(name: str) -> str:
    return (_STATIC / name).read_text(encoding="utf-8")


@cache
def shared_css() -> str:
    """What the pages and the workbench have in common."""
    rules = [
        f'.{name.replace("look-ahead", "ahead")} {{ --c: {colour}; --icon: "{icon}"; }}'
        for name, (colour, icon) in MEANINGS.items()
    ]
    return "\n".join([*rules, asset("shared.css")])


@cache
def page_css() -> str:
    names = sorted(path.name for path in _STATIC.glob("*.css") if path.name != "shared.css")
    names.sort(key=lambda name: name != "pages.css")  # A single page's rules come after it.
    return "\n".join([shared_css(), *map(asset, names)])


ICON = '<i class="icon" aria-hidden="true"></i>'


def chip(meaning: str, text: str) -> str:
    return f'<span class="chip {meaning}">{ICON}<span>{escape(text)}</span></span>'


def note(text: str, meaning: str = "info", *, title: str = "") -> None:
    role = "alert" if meaning == "error" else "status"
    lead = f"<b>{escape(title)}</b> " if title else ""
    st.html(f'<div class="note {meaning}" role="{role}">{ICON}<p>{lead}{escape(text)}</p></div>')


def small(text: str) -> None:
    st.html(f'<p class="small">{escape(text)}</p>')


def empty(title: str, advice: str) -> None:
    st.html(f'<div class="empty"><b>{escape(title)}</b><p>{escape(advice)}</p></div>')


def figures(values: dict[str, str]) -> None:
    """A row of headline numbers, by their labels."""
    cells = (f"<div><b>{escape(v)}</b><span>{escape(k)}</span></div>" for k, v in values.items())
    st.html(f'<div class="figures">{"".join(cells)}</div>')


def not_enforced(notices: tuple[str, ...]) -> None:
    if notices:
        note(" ".join(notices), "warning", title="Not enforced in these results:")


def duration(seconds: float) -> str:
    if seconds >= 0.2:
        return f"{seconds:,.2f} s"
    return f"{1000 * seconds:.{2 if seconds < 0.001 else 1}f} ms"


def file_stem(model: FeatureModel | str) -> str:
    name = model if isinstance(model, str) else model.source
    stem = name.rpartition("/")[2].rsplit(".", 1)[0]
    return "".join(sign if sign.isalnum() or sign in "-." else "_" for sign in stem) or "model"
