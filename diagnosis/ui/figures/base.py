"""What the figures share."""

from html import escape
from typing import Any

import plotly.graph_objects as go

from diagnosis.ui.look import MEANINGS

GRID = "rgba(139, 146, 167, 0.45)"
FONT_SIZE = 12
HIDDEN_AXIS = {"visible": False, "fixedrange": True}


def plain(text: str) -> str:
    """Plotly reads some HTML tags in every label."""
    return escape(text, quote=False)


def tint(meaning: str, alpha: float) -> str:
    red, green, blue = bytes.fromhex(MEANINGS[meaning].colour[1:])
    return f"rgba({red}, {green}, {blue}, {alpha})"


def text_width(text: str, size: float = FONT_SIZE) -> float:
    """In pixels, on the generous side, for the app's font."""

    def ems(sign: str) -> float:
        if sign in " ,.{}()iljtfI'":
            return 0.3
        return 1.0 if sign in "…mwMW" or sign > "\u2e7f" else 0.62 if sign.isupper() else 0.53

    return size * sum(map(ems, text))


def shortened(text: str, width: float, size: float = FONT_SIZE) -> str:
    if text_width(text[:200], size) <= width:
        return text
    text = text[:200]
    while text and text_width(text + "…", size) > width:
        text = text[:-1]
    return text + "…"


def figure(data: list[dict[str, Any]], height: float, **layout: Any) -> go.Figure:
    usual = {
        "height": max(10, round(height)),
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "showlegend": False,
        "hovermode": "closest",
        "hoverlabel": {"align": "left"},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
    }
    return go.Figure(data, usual | layout)


def click_targets(
    x: list[float], y: list[float], keys: list[int], hints: list[str]
) -> dict[str, Any]:
    """Invisible points that take the hovers and clicks."""
    return {
        "type": "scatter",
        "name": "targets",
        "mode": "markers",
        "x": x,
        "y": y,
        "customdata": [[key] for key in keys],
        "hovertext": hints,
        "hoverinfo": "text",
        "marker": {"size": 26, "color": "rgba(139, 146, 167, 0)"},
    }
