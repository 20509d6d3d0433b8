"""What each core did, as lanes on one time axis."""

from collections import defaultdict

import plotly.graph_objects as go

from diagnosis.tracing.lanes import Activity, Span, lanes
from diagnosis.tracing.record import OUTCOMES, Trace
from diagnosis.ui.figures import base
from diagnosis.ui.figures.base import plain, tint
from diagnosis.ui.look import duration

ALONE = "FastDiag alone"

# Each activity's name, hatching and strength of colour.
ACTIVITIES = {
    "used": ("Solving, used", "", 1.0),
    "wasted": ("Solving, wasted", "/", 1.0),
    "cancelled": ("Solving, interrupted", "x", 1.0),
    "look-ahead": ("Look-ahead", "|", 1.0),
    "waiting": ("Waiting", ".", 0.35),
    "idle": ("Idle", "", 0.12),
}
# A browser draws this many bars at once. A longer run is drawn in slices of time.
_MOST_BARS = 1_500
_DETAILED_UP_TO = 1_000  # requirements


def _hint(trace: Trace, span: Span) -> str:
    text = f"{ACTIVITIES[span.activity][0]}, {duration(span.end - span.start)}"
    text += " (simulated)" * trace.simulated
    if span.check is not None:
        check = trace.checks[span.check]
        text += f"<br>Check {span.check + 1}: {OUTCOMES[check.outcome]}"
        if len(trace.requirements) <= _DETAILED_UP_TO:
            text += f"<br>{plain(trace.spell(check.members, 4)[:110])}"
    return text


def _sliced(spans: list[Span], slices: int, end: float) -> list[Span]:
    """Each slice of time has one bar for each activity in it, as long as that activity's total."""
    width = end / slices
    totals: list[dict[Activity, float]] = [defaultdict(float) for _ in range(slices)]
    for span in spans:
        for number in range(int(span.start / width), min(slices, int(span.end / width) + 1)):
            overlap = min(span.end, (number + 1) * width) - max(span.start, number * width)
            totals[number][span.activity] += max(0.0, overlap)
    bars = []
    for number, total in enumerate(totals):
        start = number * width
        for activity, seconds in sorted(total.items()):
            bars.append(Span(activity, start, start + seconds))
            start += seconds
    return bars


def timeline_figure(trace: Trace, alone: Trace | None = None) -> go.Figure:
    """`alone` is a sequential run to compare with."""
    if alone and alone.simulated != trace.simulated:
        raise ValueError("measured and simulated times never share a figure")
    rows = [(name, trace, spans) for name, spans in lanes(trace).items()]
    if alone:
        solving = (s for spans in lanes(alone).values() for s in spans if s.activity == "used")
        rows.append((ALONE, alone, list(solving)))
    end = max(trace.seconds, alone.seconds if alone else 0)
    unit, scale = ("s", 1) if end >= 1 else ("ms", 1000)
    sliced = sum(len(spans) for _, _, spans in rows) > _MOST_BARS and end > 0
    if sliced:
        slices = max(1, _MOST_BARS // (len(rows) * len(ACTIVITIES)))
        rows = [(name, source, _sliced(spans, slices, end)) for name, source, spans in rows]
    by_activity: dict[str, list[tuple[str, Trace, Span]]] = defaultdict(list)
    for name, source, spans in rows:
        for span in spans:
            if span.end > span.start:
                by_activity[span.activity].append((name, source, span))

    bars = []
    for activity, (label, hatching, strength) in ACTIVITIES.items():
        if not (items := by_activity[activity]):
            continue
        pattern = {"shape": hatching, "size": 6, "solidity": 0.25, "fillmode": "overlay"}
        parted = activity not in ("idle", "waiting") and len(items) < 400
        line = {"color": "rgba(255, 255, 255, 0.55)", "width": 0.6 * parted}
        bars.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": label,
                "y": [name for name, _, _ in items],
                "base": [scale * span.start for _, _, span in items],
                "x": [scale * (span.end - span.start) for _, _, span in items],
                "hovertext": [_hint(source, span) for _, source, span in items],
                "hoverinfo": "text",
                "marker": {"color": tint(activity, strength), "pattern": pattern, "line": line},
            }
        )
    title = f"{'Simulated' if trace.simulated else 'Measured'} time ({unit})"
    title += ", summed in slices" * sliced
    order = [name for name, _, _ in reversed(rows)]
    return base.figure(
        bars,
        120 + len(rows) * (36 if len(rows) < 10 else 20),
        barmode="overlay",
        bargap=0.3,
        showlegend=True,
        margin={"l": 0, "r": 8, "t": 30, "b": 0},
        xaxis={"title": {"text": title}, "range": [0, scale * end], "showgrid": True},
        yaxis={"categoryorder": "array", "categoryarray": order, "fixedrange": True, "dtick": 1},
    )
