"""The two look-aheads side by side, on the same problem."""

from collections import Counter
from dataclasses import replace
from functools import partial

import streamlit as st

from diagnosis.configurator.selection import Settings
from diagnosis.configurator.shelf import Shelved
from diagnosis.tracing import Trace, replay
from diagnosis.tracing.trees import look_ahead_tree
from diagnosis.ui import browser, look, runs, session, widgets
from diagnosis.ui.figures.trees import View
from diagnosis.ui.trace import panels
from diagnosis.ui.trace.stepping import walk_title

_ABOUT = {
    "paper": "Goes depth first, and only at a table miss.",
    "best-first": "Takes the likeliest checks, and plans again after each answer.",
}


def show(shelved: Shelved, settings: Settings) -> None:
    panels.legend(panels.LOOKAHEAD_KINDS)
    beside = browser.width() >= 900
    width = browser.content_width() // (2 if beside else 1) - 10
    places = st.columns(2, gap="medium") if beside else [st.container(), st.container()]
    for place, (name, title) in zip(places, widgets.LOOKAHEADS.items(), strict=True):
        with place:
            st.subheader(f"{title} look-ahead")
            look.small(_ABOUT[name])
            _side(runs.traced(shelved, replace(settings, lookahead=name)), width)


def _side(trace: Trace, width: int) -> None:
    name, state = trace.lookahead, session.current()
    runs.notices(trace)
    fates = Counter(check.fate for check in trace.checks)
    figures = {"checks used": f"{fates['used']:,}"}
    figures["wasted or cancelled"] = f"{fates['wasted'] + fates['cancelled']:,}"
    if not trace.stopped:
        rounds = replay(trace, trace.max_gcc, lookahead=name, cost=1, record=False).seconds
        figures[f"rounds on {trace.max_gcc} workers, simulated"] = f"{rounds:,.0f}"
    look.figures(figures)
    if not trace.walks:
        look.small("With one worker and maxGCC 1, there is nothing to look ahead for.")
        return
    number = st.selectbox(
        f"Tree of the {name} look-ahead",
        range(len(trace.walks)),
        format_func=partial(walk_title, trace),
        label_visibility="collapsed",
    )
    nodes = look_ahead_tree(trace, trace.walks[number])
    key = trace.seconds, number
    chosen: int | None = state.memo(f"chosen {name}", key, lambda: None)

    def select(index: int) -> None:
        state.memos[f"chosen {name}"] = key, index

    panels.tree(trace, nodes, View(width, chosen or 0, chosen), f"compare_{name}", select)
    if chosen is not None:
        panels.details(trace, nodes[chosen])
