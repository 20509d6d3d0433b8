"""What each core did, as lanes on one time axis."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from diagnosis.algorithms import registry
from diagnosis.tracing.lanes import COORDINATOR, Activity, Span, lanes
from diagnosis.tracing.record import OUTCOMES, Trace
from diagnosis.ui.figures import base
from diagnosis.ui.figures.base import plain, tint
from diagnosis.ui.look import duration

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


class Lane(NamedTuple):
    """A lane without spans is a heading for the lanes below it."""

    name: str
    trace: Trace
    spans: list[Span] | None = None


class Timeline:
    """Lanes of one run or several, and the axis that they share."""

    def __init__(self, rows: Sequence[Lane]) -> None:
        if len(kinds := {row.trace.simulated for row in rows}) > 1:
            raise ValueError("measured and simulated times never share a figure")
        self.rows = rows
        self.headed = rows[0].spans is None
        self.end = max(row.trace.seconds for row in rows)
        unit, self.scale = ("s", 1) if self.end >= 1 else ("ms", 1000)
        self.axis = f"{'Simulated' if True in kinds else 'Measured'} time ({unit})"
        if self.end > 0 and sum(len(row.spans or ()) for row in rows) > _MOST_BARS:
            slices = max(1, _MOST_BARS // (len(rows) * len(ACTIVITIES)))
            self.rows = [
                row._replace(spans=row.spans and _sliced(row.spans, slices, self.end))
                for row in rows
            ]
            self.axis += ", summed in slices"

    @classmethod
    def of_run(cls, trace: Trace, alone: Trace | None = None) -> "Timeline":
        """`alone` is a sequential run to compare with."""
        rows = [Lane(name, trace, spans) for name, spans in lanes(trace).items()]
        if alone:
            used = [s for spans in lanes(alone).values() for s in spans if s.activity == "used"]
            rows.append(
                Lane(f"{registry.without_workers(alone.described).title} alone", alone, used)
            )
        return cls(rows)

    @classmethod
    def of_runs(cls, runs: Mapping[str, Trace]) -> "Timeline":
        """Under each heading, the lanes in which that run's checks ran."""
        rows = []
        for heading, trace in runs.items():
            rows.append(Lane(heading, trace))
            for name, spans in lanes(trace).items():
                if not (trace.parallel and name == COORDINATOR):
                    rows.append(Lane(f"{heading}: {name}", trace, spans))
        return cls(rows)

    def bars(self) -> dict[str, list[tuple[int, Span]]]:
        """For each activity that occurs, its spans with the numbers of their rows."""
        found: dict[str, list[tuple[int, Span]]] = {activity: [] for activity in ACTIVITIES}
        for number, row in enumerate(self.rows):
            for span in row.spans or ():
                if span.end > span.start:
                    found[span.activity].append((number, span))
        return {activity: spans for activity, spans in found.items() if spans}

    def figure(self, height: int | None = None) -> go.Figure:
        rows = self.rows
        names = [row.name for row in reversed(rows)]
        place = {"xref": "paper", "x": 0, "xanchor": "left", "showarrow": False, "borderpad": 0}
        headings = [
            {"text": plain(row.name), "y": len(rows) - 1.6 - number, "yanchor": "bottom", **place}
            for number, row in enumerate(rows)
            if row.spans is None
        ]
        return base.figure(
            [self._series(activity, spans) for activity, spans in self.bars().items()],
            height or 120 + len(rows) * (36 if len(rows) < 10 else 20),
            barmode="overlay",
            bargap=0.15 if self.headed else 0.3,
            showlegend=not self.headed,
            margin={"l": 0, "r": 8, "t": 4 if self.headed else 30, "b": 0},
            annotations=[{**heading, "font": {"size": 14}} for heading in headings],
            xaxis={"title": {"text": self.axis}, "range": [0, self.scale * self.end]}
            | {"showgrid": not self.headed},
            yaxis={"type": "category", "categoryorder": "array", "categoryarray": names}
            | {"range": [-0.5, len(rows) - 0.5], "fixedrange": True, "dtick": 1}
            | {"showticklabels": not self.headed},
        )

    def _series(self, activity: str, spans: list[tuple[int, Span]]) -> dict[str, Any]:
        label, hatching, strength = ACTIVITIES[activity]
        pattern = {"shape": hatching, "size": 6, "solidity": 0.25, "fillmode": "overlay"}
        parted = activity not in ("idle", "waiting") and len(spans) < 400
        line = {"color": "rgba(255, 255, 255, 0.55)", "width": 0.6 * parted}
        return {
            "type": "bar",
            "orientation": "h",
            "name": label,
            "y": [self.rows[row].name for row, _ in spans],
            "base": [self.scale * span.start for _, span in spans],
            "x": [self.scale * (span.end - span.start) for _, span in spans],
            "hovertext": [_hint(self.rows[row].trace, span) for row, span in spans],
            "hoverinfo": "text",
            "marker": {"color": tint(activity, strength), "pattern": pattern, "line": line},
        }
