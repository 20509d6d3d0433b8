"""The same run on cores that this machine does not have, beside the paper's tables."""

from collections.abc import Callable
from html import escape

import pandas as pd
import streamlit as st

from diagnosis.bench import published, results
from diagnosis.bench.study import SIMULATED, Run
from diagnosis.tracing import Trace, replay
from diagnosis.tracing.replay import HANDOVER_SECONDS
from diagnosis.ui import look, session, widgets
from diagnosis.ui.figures.timeline import timeline_figure
from diagnosis.ui.timing.measured import charts

_WORKERS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)
_TABLE_4_MAX_GCC = 7


def _summaries(
    trace: Trace, cost: float | None, progress: Callable[[float], None]
) -> dict[str, pd.DataFrame]:
    runs: dict[str, list[Run]] = {name: [] for name in widgets.LOOKAHEADS}
    for workers in _WORKERS:
        for name, found in runs.items():
            seconds = replay(trace, workers, lookahead=name, cost=cost, record=False).seconds
            problem = trace.model, "", trace.diagnosis.bit_count(), name
            found.append(Run(*problem, workers, workers, SIMULATED, 1, len(trace.lookups), seconds))
        progress(workers / _WORKERS[-1])
    return {widgets.LOOKAHEADS[name]: results.summarise(found) for name, found in runs.items()}


def show(trace: Trace, lookahead: str) -> None:
    """`trace` gives the checks and their measured costs."""
    look.note(
        "The real scheduler, replayed in virtual time. These times are not measurements.",
        "simulated",
        title="Simulated.",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        options = ["As recorded", "Fixed"]
        # Where a check costs less than handing it over, the recorded costs have little to teach.
        trivial = trace.seconds / len(trace.lookups) < 2 * HANDOVER_SECONDS
        fixed = st.segmented_control(
            "Cost of a check", options, default=options[trivial], required=True
        )
        cost = None
        if fixed == "Fixed":
            usual = 1000 * published.SECONDS_A_CHECK
            about = "The paper's checks took about 200 ms."
            cost = (
                st.number_input("Milliseconds", 0.01, 1e5, usual, 10.0, help=about, width=170)
                / 1000
            )
    with widgets.progress("Simulating…") as progress:
        series = session.current().memo(
            "simulated", (trace.seconds, cost), lambda: _summaries(trace, cost, progress)
        )
    charts(series, "simulated")
    lanes = st.expander("A simulated timeline", key="simulated_lanes", on_change="rerun")
    if lanes.open:
        with lanes:
            workers = st.slider("Simulated workers", 1, _WORKERS[-1], 4)
            many, one = (replay(trace, n, lookahead=lookahead, cost=cost) for n in (workers, 1))
            widgets.chart(timeline_figure(many, one), "simulated_timeline", "A simulated timeline")


def _ours(trace: Trace, cores: list[int], max_gcc: int | None) -> pd.DataFrame:
    def seconds(name: str, count: int) -> float:
        workers = max(1, count - 1)
        gcc = min(workers, max_gcc or workers)
        cost = published.SECONDS_A_CHECK
        return replay(trace, workers, lookahead=name, max_gcc=gcc, cost=cost, record=False).seconds

    rows = {title: [seconds(name, n) for n in cores] for name, title in widgets.LOOKAHEADS.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=cores).rename_axis("Look-ahead")


def _table(caption: str, table: pd.DataFrame) -> None:
    cells = published.with_speedup(table).reset_index()
    head = "".join(f"<th>{name}</th>" for name in cells.columns)
    rows = (
        "".join(f"<td>{escape(str(c))}</td>" for c in row) for row in cells.itertuples(index=False)
    )
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    st.html(
        f'<div class="scrolls"><table class="plain"><caption>{caption}</caption>'
        f"<tr>{head}</tr>{body}</table></div>"
    )


def beside_the_paper(trace: Trace) -> None:
    look.small(
        f"Tables 3 and 4 of {published.CREDIT}, measured by the authors on Linux 2.6.33. Each cell "
        "has the runtime, and the speed-up and efficiency worked out from it; one core only "
        "coordinates. Their seconds are long because their code starts a JVM for each check."
    )
    size = trace.diagnosis.bit_count()
    tables = (
        ("Table 3, published: maxGCC = cores − 1", published.TABLE_3, None),
        (f"Table 4, published: maxGCC = {_TABLE_4_MAX_GCC}", published.TABLE_4, _TABLE_4_MAX_GCC),
    )
    ours = session.current().memo(
        "beside",
        trace.seconds,
        lambda: [_ours(trace, [*map(int, t.columns)], g) for _, t, g in tables],
    )
    for (caption, table, _), simulated in zip(tables, ours, strict=True):
        theirs, mine = st.columns(2, gap="medium")
        with theirs:
            _table(caption, table)
        with mine:
            _table(f"This run (diagnosis size {size}), simulated at 0.2 s a check", simulated)
