"""Compare: two runs on one problem, side by side and at the same time of their runs.

The controls choose the left run. The address names the right one, as `compare=ALGORITHM` or
`compare=ALGORITHM.LOOKAHEAD`. Any other value, such as `1`, leaves the choice to the page.
"""

from collections import Counter
from dataclasses import replace
from functools import partial
from html import escape
from math import inf

import streamlit as st

from diagnosis.algorithms import registry
from diagnosis.api.diagnoses import simulate
from diagnosis.configurator.selection import Settings
from diagnosis.errors import StoppedError
from diagnosis.model.wording import counted
from diagnosis.tracing import Trace
from diagnosis.ui import address, look, runs, session, visitor, widgets
from diagnosis.ui.inspector.component import mount
from diagnosis.ui.inspector.options import Pane, TreeChoice

# For each algorithm in the line of costs.
_SECONDS = 3


def _choices() -> dict[str, Settings]:
    """Every algorithm, with each look-ahead that applies, and without one if it can do without."""
    chosen = session.current().selection.settings
    choices = {}
    for name, algorithm in registry.algorithms().items():
        if not algorithm.sequential:
            choices[name] = Settings(name, workers=1)
        for lookahead in registry.lookaheads(algorithm) if algorithm.speculates else ():
            workers = max(2, chosen.workers or 2)
            choices[f"{name}.{lookahead}"] = Settings(name, lookahead, workers, chosen.max_gcc)
    return choices


def _name(settings: Settings) -> str:
    name = runs.algorithm_of(settings).name
    return f"{name}.{settings.lookahead}" if runs.looks_ahead(settings) else name


def _title(settings: Settings) -> str:
    title = runs.algorithm_of(settings).title
    if not runs.looks_ahead(settings):
        return title
    return f"{title}, {runs.lookahead_title(settings.lookahead or '').lower()}"


def rivals(settings: Settings) -> list[Settings]:
    """The run on the right, if Compare is on. By default, it differs in as little as it can."""
    if not (wanted := runs.view("compare")):
        return []
    choices = _choices()
    if wanted not in choices:
        twin = registry.with_workers(runs.algorithm_of(settings)).name
        others = [name for name in choices if name != _name(settings)]
        wanted = next((name for name in others if name.startswith(f"{twin}.")), others[0])
    rival = choices[wanted]
    if runs.looks_ahead(settings) and runs.looks_ahead(rival):
        rival = replace(rival, workers=settings.workers, max_gcc=settings.max_gcc)
    return [runs.completed(rival)]


def toggle() -> None:
    address.show(compare=runs.view("compare"))
    on = bool(runs.view("compare"))
    arguments = widgets.controlled(
        "compare", on, lambda on: runs.set_view("compare", "1" if on else None)
    )
    st.toggle("Compare", **arguments)


def first_diagnosis(problem: runs.Problem, settings: Settings) -> str:
    """As HTML: what it costs by each algorithm that only asks yes or no."""
    chosen = settings if runs.looks_ahead(settings) else session.current().selection.settings
    each = [
        runs.completed(
            replace(chosen, algorithm=name, workers=chosen.workers if one.sequential else 1)
        )
        for name, one in registry.algorithms().items()
        if one.needs == "yes or no" and one.finds != "conflict"
    ]

    def line() -> str:
        slowest_first = sorted((_cost(problem, settings) for settings in each), reverse=True)
        costs = [f"<span>{words}</span>" for _, words in slowest_first]
        return f'<p class="costs"><span>The first diagnosis costs</span>{"".join(costs)}</p>'

    return session.current().memo("first diagnosis", (problem.key, *each), line)


def _cost(problem: runs.Problem, settings: Settings) -> tuple[float, str]:
    """In rounds of checks, and in words."""
    algorithm = runs.algorithm_of(settings)
    way = algorithm.name, settings.lookahead, settings.workers, settings.max_gcc
    start = f"{escape(algorithm.title)}:"
    try:
        trace = simulate(
            problem.model,
            problem.wanted,
            *way,
            cost=1,
            limit=1,
            time_limit=_SECONDS,
            cancel=visitor.left(),
        )
    except StoppedError:
        return inf, f"{start} not counted within {_SECONDS} s"
    checks = f"<b>{counted(len(trace.lookups), 'check')}</b>"
    if trace.stopped:
        return inf, f"{start} none yet after {checks} ({escape(trace.stopped)})"
    if trace.parallel:
        extra = sum(check.started is not None and not check.used for check in trace.checks)
        rounds = f"<b>{counted(round(trace.seconds), 'round')}</b>"
        workers = counted(trace.workers, "worker")
        return trace.seconds, f"{start} {checks} and {extra:,} unused, in {rounds} on {workers}"
    return trace.seconds, f"{start} {checks}" + " (a smallest one)" * (
        algorithm.finds == "diagnoses"
    )


def show(traces: list[Trace], rival: Settings, costs: str) -> None:
    st.html(costs)
    span = max(trace.seconds for trace in traces)
    # Two look-aheads of one algorithm make the same calls, and differ only in what they guess.
    same = len({(trace.algorithm, trace.parallel) for trace in traces}) == 1
    tree: TreeChoice = "lookahead" if same else "calls"
    columns = st.columns(2, gap="small")
    for side, column, trace in zip(("left", "right"), columns, traces, strict=True):
        with column, st.container(gap="xxsmall"):
            with st.container(key=f"compared_{side}", horizontal=True, vertical_alignment="center"):
                if side == "right":
                    _choose_rival(rival)
                st.html(f'<p class="compared">{_about(trace, named=side == "left")}</p>')
            has_tree = trace.described.tree or trace.parallel
            panes: tuple[Pane, ...] = ("tree" if has_tree else "table", "lanes")
            mount(
                trace,
                f"compare_{side}",
                panes=panes,
                tree=tree,
                step=-1,
                span=span,
                group="compare",
            )


def _choose_rival(rival: Settings) -> None:
    choices = _choices()
    st.selectbox(
        "Compare with",
        choices,
        format_func=lambda name: _title(choices[name]),
        label_visibility="collapsed",
        width=265,
        **widgets.controlled("rival", _name(rival), partial(runs.set_view, "compare")),
    )


def _about(trace: Trace, *, named: bool) -> str:
    fates = Counter(check.fate for check in trace.checks)
    time = f"{look.duration(trace.seconds)}, {'simulated' if trace.simulated else 'measured'}"
    checks = f"<b>{counted(fates['used'], 'check')}</b>"
    if trace.parallel:
        checks += f" used, {fates['wasted']:,} wasted, {fates['cancelled']:,} cancelled"
    whole = "In all" if trace.complete and not trace.stopped else "Until it stopped early"
    if named:
        return f"<b>{escape(trace.method)}</b><br>{whole}: {checks}, in <b>{time}</b>."
    return f"{whole}: {checks},<br>in <b>{time}</b>."
