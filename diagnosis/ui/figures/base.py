"""What the figures share."""

from html import escape
from typing import Any

import plotly.graph_objects as go

from diagnosis.ui.look import MEANINGS


def plain(text: str) -> str:
    """Plotly reads some HTML tags in every label."""
    return escape(text, quote=False)


def tint(meaning: str, alpha: float) -> str:
    red, green, blue = bytes.fromhex(MEANINGS[meaning].colour[1:])
    return f"rgba({red}, {green}, {blue}, {alpha})"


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
