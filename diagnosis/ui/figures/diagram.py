"""A feature diagram, left to right, of as much below one feature as stays legible."""

from collections.abc import Iterable
from typing import Any

import plotly.graph_objects as go

from diagnosis.model import FeatureModel, Group
from diagnosis.ui.figures import base
from diagnosis.ui.figures.base import plain, shortened
from diagnosis.ui.look import MEANINGS

PAGE = 30

_ROWS = 44
_ROW_PIXELS = 25
_KINDS = {
    "mandatory": ("Required", "circle"),
    "optional": ("Optional", "circle-open"),
    "or": ("One or more", "diamond"),
    "alternative": ("Exactly one", "diamond-open"),
    "cardinality": ("A number of", "square-open"),
}


def children(model: FeatureModel, parent: int) -> list[tuple[int, Group | None]]:
    """A feature's children with their groups; for 0, the features without a parent."""
    if not parent:
        return [(feature.number, None) for feature in model.choices if not feature.parent]
    return [
        (member, group) for group in model.groups_of.get(parent, ()) for member in group.members
    ]


def _name(model: FeatureModel, feature: int) -> str:
    return model.feature(feature).name if feature else "All features"


def _unfolded(
    model: FeatureModel, focus: int, page: int, width: int
) -> tuple[dict[int, list[tuple[int, Group | None]]], list[float]]:
    """The children of each unfolded feature, and each level's x. Levels open while they fit."""

    def widest(features: Iterable[int]) -> float:
        return max((base.text_width(_name(model, f)[:40], 14) for f in features), default=0)

    slack = 36 if width < 500 else 60
    opened = below = {focus: children(model, focus)[page * PAGE : (page + 1) * PAGE]}
    offsets, rows = [8.0, 8 + min(0.42 * width, widest(below) + slack)], len(opened[focus])
    while True:
        level = (child for found in below.values() for child, _ in found)
        below = {parent: found for parent in level if (found := children(model, parent))}
        rows += sum(len(found) - 1 for found in below.values())
        if not below or rows > _ROWS:
            return opened, offsets
        x = offsets[-1] + widest(below) + slack
        if x + widest(child for found in below.values() for child, _ in found) + 12 > width:
            return opened, offsets
        opened, offsets = opened | below, [*offsets, x]


def diagram_figure(model: FeatureModel, focus: int, page: int, width: int) -> go.Figure:
    """The `page` counts from 0 through the focus's children. Each point's data is its feature."""
    opened, offsets = _unfolded(model, focus, page, width)
    places: list[tuple[int, Group | None, float, float]] = []
    xs: list[float | None] = []
    ys: list[float | None] = []
    leaves = 0

    def place(feature: int, group: Group | None, depth: int) -> float:
        nonlocal leaves
        x = offsets[depth]
        if under := [place(child, kind, depth + 1) for child, kind in opened.get(feature, ())]:
            following = offsets[depth + 1]
            y, fork = (under[0] + under[-1]) / 2, following - 22
            xs.extend([x + 6, fork, None, fork, fork, None])
            ys.extend([y, y, None, under[0], under[-1], None])
            for end in under:
                xs.extend([fork, following - 6, None])
                ys.extend([end, end, None])
        else:
            y, leaves = leaves, leaves + 1
        places.append((feature, group, x, y))
        return y

    place(focus, None, 0)
    edges = {"type": "scatter", "mode": "lines", "x": xs, "y": ys, "hoverinfo": "skip"}
    data: list[dict[str, Any]] = [
        edges | {"line": {"color": base.GRID, "width": 1.2}, "showlegend": False}
    ]
    for kind, (label, symbol) in (_KINDS | {"": ("", "square")}).items():
        if points := [p for p in places if (p[1].kind if p[1] else "") == kind]:
            marker = {"symbol": symbol, "size": 10, "color": MEANINGS["want"].colour}
            data.append(
                {"type": "scatter", "mode": "markers", "name": label, "showlegend": bool(label)}
                | {"x": [p[2] for p in points], "y": [p[3] for p in points], "hoverinfo": "skip"}
                | {
                    "marker": marker | {"line": {"width": 1.5}},
                    "unselected": {"marker": {"opacity": 1}},
                }
            )
    labels, hints = [], []
    for feature, group, x, y in places:
        name = _name(model, feature)
        inner = bool(opened.get(feature))
        hidden = 0 if inner else len(children(model, feature))
        extra = f"  ({group.label})" if group and group.kind == "cardinality" else ""
        extra += f"  +{hidden:,}" if hidden else ""
        room = offsets[offsets.index(x) + 1] - x - 30 if inner else width - x - 12
        text = plain(shortened(name, room - base.text_width(extra, 14), 14))
        labels.append(
            {"x": x + 10, "y": y, "text": (f"<b>{text}</b>" if hidden or inner else text) + extra}
            | {"xanchor": "left", "yanchor": "middle", "yshift": 9 * inner, "showarrow": False}
            | {"font": {"size": 14}}
        )
        about = model.feature(feature).description[:120] if feature else ""
        hints.append("<br>".join(map(plain, filter(None, (name, about)))))
    centres, heights = [p[2] + 30 for p in places], [p[3] for p in places]
    data.append(
        base.click_targets(centres, heights, [p[0] for p in places], hints) | {"showlegend": False}
    )
    return base.figure(
        data,
        50 + _ROW_PIXELS * (leaves + 1),
        annotations=labels,
        showlegend=True,
        hoverdistance=90,
        margin={"l": 0, "r": 0, "t": 40, "b": 0},
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemclick": False},
        xaxis=base.HIDDEN_AXIS | {"range": [0, width]},
        yaxis=base.HIDDEN_AXIS | {"range": [leaves - 0.3, -1]},
    )
