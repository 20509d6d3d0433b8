"""The two look-aheads side by side, on the same problem and at the same time of their runs."""

from collections import Counter
from dataclasses import replace
from functools import partial

import streamlit as st

from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.selection import Settings
from diagnosis.model.wording import counted
from diagnosis.tracing import Trace
from diagnosis.ui import look, runs, widgets
from diagnosis.ui.inspector.component import mount
from diagnosis.ui.inspector.options import Pane

_PANES: tuple[Pane, ...] = ("tree", "lanes")
_ABOUT = {
    "paper": ("The paper's look-ahead", "goes depth first, and only at a table miss."),
    "best-first": ("Best-first", "takes the likeliest checks, and plans again after each answer."),
}


def toggle() -> bool:
    on = runs.switch("compare", "1")
    arguments = widgets.controlled("compare", on, partial(runs.set_switch, "compare"))
    return st.toggle("Compare both look-aheads", **arguments)


def both_runs(loaded: LoadedModel, settings: Settings) -> list[Trace]:
    return [runs.shown(loaded, replace(settings, lookahead=name)) for name in _ABOUT]


def show(traces: list[Trace]) -> None:
    span = max(trace.seconds for trace in traces)
    for column, trace in zip(st.columns(2, gap="small"), traces, strict=True):
        with column:
            name, about = _ABOUT[trace.lookahead]
            st.html(f'<p class="compared"><b>{name}</b> {about}<br>{_totals(trace)}</p>')
            key = f"compare_{trace.lookahead}"

            mount(trace, key, panes=_PANES, tree="lookahead", step=-1, span=span, group="compare")


def _totals(trace: Trace) -> str:
    fates = Counter(check.fate for check in trace.checks)
    time = f"{look.duration(trace.seconds)}, {'simulated' if trace.simulated else 'measured'}"
    return (
        f"{'Until it was stopped' if trace.stopped else 'In all'}: <b>{time}</b>. "
        f"{counted(fates['used'], 'check')} used, {fates['wasted']:,} wasted, "
        f"{fates['cancelled']:,} cancelled."
    )
