"""Runtime, speed-up and efficiency against the number of workers."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from diagnosis.bench.study import SIMULATED
from diagnosis.ui.figures import base
from diagnosis.ui.look import MEANINGS

MEASURES = {"seconds": "Runtime", "speedup": "Speed-up", "efficiency": "Efficiency"}

_COLOURS = ("#6266e8", "#1597a8", "#c9773f", "#c257b5", "#8b92a7")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "star")
# The level at which nothing is gained or lost.
_EVEN = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1} | {
    "line": {"color": MEANINGS["idle"].colour, "width": 1}
}


def scaling_figure(series: Mapping[str, pd.DataFrame], measure: str) -> go.Figure:
    """Each series is a part of a study's summary. Measured ones show their spread."""
    kinds = {kind for table in series.values() for kind in table["kind"]}
    if len(kinds) != 1:
        raise ValueError("measured and simulated times never share a figure")
    kind = kinds.pop()
    slowest = max(table["high"].max() for table in series.values())
    unit, scale = (" (s)", 1) if slowest >= 1 else (" (ms)", 1000)
    lines = []
    for number, (name, table) in enumerate(series.items()):
        values = table[measure] * (scale if measure == "seconds" else 1)
        ends = [table[end] / table["seconds"] for end in ("low", "high")]
        low, high = (
            (values * e for e in ends) if measure == "seconds" else (values / e for e in ends[::-1])
        )
        spread = {"array": list(high - values), "arrayminus": list(values - low), "thickness": 1.2}
        colour = _COLOURS[number % len(_COLOURS)]
        symbol = _SYMBOLS[number % len(_SYMBOLS)] + "-open" * (kind == SIMULATED)
        lines.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": base.plain(name),
                "x": list(table["workers"]),
                "y": list(values),
                "error_y": {"visible": False} if kind == SIMULATED else spread,
                "line": {"color": colour, "dash": "dot" if kind == SIMULATED else "solid"},
                "marker": {"symbol": symbol, "size": 8},
                "hovertemplate": f"%{{y:.3g}} with %{{x}} workers, {kind}",
            }
        )
    counts = sorted({int(count) for table in series.values() for count in table["workers"]})
    ticks = [count for count in counts if len(counts) < 7 or count.bit_count() == 1]
    title = f"{MEASURES[measure]}{unit if measure == 'seconds' else ''}, {kind}"
    return base.figure(
        lines,
        260,
        showlegend=len(series) > 1,
        margin={"l": 0, "r": 8, "t": 24, "b": 0},
        shapes=[_EVEN] * (measure != "seconds"),
        xaxis={"title": {"text": "Workers"}, "type": "log", "tickvals": ticks, "fixedrange": True},
        yaxis={"title": {"text": title}, "rangemode": "tozero", "fixedrange": True},
    )


def payoff_figure(series: Mapping[str, Mapping[float, float]], cost: float) -> go.Figure:
    """Simulated speed-ups by the seconds that a check costs, with a line at `cost`."""
    lines = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": base.plain(name),
            "x": [1000 * seconds for seconds in speedups],
            "y": list(speedups.values()),
            "line": {"color": _COLOURS[number], "dash": "dot"},
            "marker": {"symbol": f"{_SYMBOLS[number]}-open", "size": 8},
            "hovertemplate": "%{y:.2f}× at %{x} ms a check, simulated",
        }
        for number, (name, speedups) in enumerate(series.items())
    ]
    chosen = {"type": "line", "yref": "paper", "x0": 1000 * cost, "x1": 1000 * cost, "y0": 0}
    return base.figure(
        lines,
        300,
        showlegend=True,
        margin={"l": 0, "r": 8, "t": 24, "b": 0},
        shapes=[_EVEN, chosen | {"y1": 1, "line": {"color": MEANINGS["protected"].colour}}],
        xaxis={"title": {"text": "Cost of a check (ms)"}, "type": "log", "dtick": 1}
        | {"fixedrange": True},
        yaxis={"title": {"text": "Speed-up, simulated"}, "rangemode": "tozero", "fixedrange": True},
    )
