"""The FD recursion and the look-ahead trees, and the overview of a tree that is folded."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from diagnosis.tracing.record import Trace
from diagnosis.tracing.tables import OUTCOMES
from diagnosis.tracing.trees import KINDS, Node, describe
from diagnosis.ui.figures import base, tree_layout
from diagnosis.ui.figures.base import plain, shortened, text_width, tint
from diagnosis.ui.figures.tree_layout import Window, width_of
from diagnosis.ui.look import MEANINGS

_SLOT_PIXELS = 185
_GAP, _TITLE, _LINE = 36, 25, 15.6
_MARGIN = 0.025
_ACCENT = MEANINGS["want"].colour


@dataclass(frozen=True)
class View:
    """Nodes after `reached` are still to come. Those with the `check` are marked too."""

    width: int
    focus: int = 0
    current: int | None = None
    check: int | None = None
    reached: int | None = None

    @property
    def slots(self) -> int:
        return max(2, min(6, self.width // _SLOT_PIXELS))


def _wrapped(text: str, width: float) -> list[str]:
    lines = [""]
    for part in text.replace(", ", ",\0").split("\0"):
        if lines[-1] and text_width(f"{lines[-1]} {part}") > width:
            lines.append("     ")
        lines[-1] += f" {part}" if lines[-1] else part
    return lines


def label_lines(trace: Trace, node: Node, width: float) -> list[str]:
    """C, B and ρ or φ, each in as many names as fit on two lines."""
    if node.kind == "cut":
        return []
    lines = []
    for versions in zip(*(describe(trace, node, longest) for longest in (6, 4, 2, 1)), strict=True):
        for text in versions:
            wrapped = _wrapped(text, width)
            if len(wrapped) <= 2:
                break
        lines += [shortened(line, width) for line in wrapped[:2]]
    return lines


def _hint(trace: Trace, node: Node) -> str:
    title = f"{node.name}: {KINDS[node.kind].lower()}"
    if node.check is not None:
        title += f" (check {node.check + 1}, {OUTCOMES[trace.checks[node.check].outcome]})"
    return "<br>".join(plain(line[:110]) for line in (title, *describe(trace, node, 4)))


def tree_figure(trace: Trace, nodes: Sequence[Node], view: View) -> go.Figure:
    window = tree_layout.window(nodes, view.focus, view.slots)
    pixel = view.slots / view.width
    room = (1 - 2 * _MARGIN) / pixel - 14
    drawing = _Drawing(trace, nodes, view, window, pixel)
    top = 4.0
    for level in window.levels:
        labels = [label_lines(trace, nodes[index], room) for index in level]
        for index, lines in zip(level, labels, strict=True):
            drawing.add(index, top, lines)
        top = max(drawing.bottoms[index] for index in level) + _GAP
    return base.figure(
        drawing.data(),
        top - _GAP + 22,
        shapes=drawing.shapes,
        annotations=drawing.annotations,
        xaxis=base.HIDDEN_AXIS | {"range": [0, view.slots]},
        yaxis=base.HIDDEN_AXIS | {"range": [top - _GAP + 22, 0]},
        hoverdistance=80,
    )


class _Drawing:
    def __init__(
        self, trace: Trace, nodes: Sequence[Node], view: View, window: Window, pixel: float
    ) -> None:
        self._trace, self._nodes, self._view = trace, nodes, view
        self._window, self._pixel = window, pixel
        self.shapes: list[dict[str, Any]] = []
        self.annotations: list[dict[str, Any]] = []
        self.bottoms: dict[int, float] = {}
        self._markers: list[tuple[float, float, str, float]] = []
        self._targets: list[tuple[float, float, int, str]] = []

    def _write(self, x: float, y: float, text: str, opacity: float, **style: Any) -> None:
        usual = {"xanchor": "left", "yanchor": "middle", "align": "left", "showarrow": False}
        font = {"font": {"size": base.FONT_SIZE}, "opacity": opacity}
        self.annotations.append({"x": x, "y": y, "text": text} | usual | font | style)

    def add(self, index: int, top: float, lines: list[str]) -> None:
        node, view, pixel = self._nodes[index], self._view, self._pixel
        ahead = view.reached is not None and index > view.reached
        opacity = 0.35 if ahead and index != view.current else 1.0
        kind = "cut" if ahead else node.kind
        x, half = self._window.x[index], width_of(node) / 2 - _MARGIN
        bottom = self.bottoms[index] = top + _TITLE + _LINE * len(lines) + 4 * bool(lines)
        marked = not ahead and node.check is not None and node.check == view.check
        border = {"color": tint(kind, 0.6 * opacity), "width": 1}
        if index == view.current or marked:
            border = {"color": _ACCENT, "width": 3 if index == view.current else 2.5}
        dashed = node.kind == "cut" or (marked and index != view.current)
        self.shapes.append(
            {"type": "rect", "x0": x - half, "x1": x + half, "y0": top, "y1": bottom}
            | {"fillcolor": tint(kind, 0.03 if kind == "cut" else 0.11), "layer": "below"}
            | {"line": border | {"dash": "dot" if dashed else "solid"}}
        )
        left, middle = x - half + 5 * pixel, top + _TITLE / 2 + 1
        self._markers.append((left + 8 * pixel, middle, "unchecked" if ahead else kind, opacity))
        name = "cut" if node.kind == "cut" else node.name
        name = name if len(name) < 18 else f"…{name[-15:]}"
        self._write(left + 16 * pixel, middle, f"<b>{name}</b>" if lines else name, opacity)
        if lines and opacity == 1:
            self._write(
                left, top + _TITLE - 2, "<br>".join(map(plain, lines)), opacity, yanchor="top"
            )
        if node.check is not None and not ahead:
            sign = {True: "✓", False: "✗", None: ""}[self._trace.checks[node.check].outcome]
            self._write(
                x + half - 4 * pixel, middle, f"#{node.check + 1} {sign}", 0.8, xanchor="right"
            )
        if folded := self._window.folded[index]:
            self._write(
                x + half, bottom + 9, f"+{folded:,} folded", 0.75 * opacity, xanchor="right"
            )
        if node.parent in self.bottoms and node.parent is not None:
            self._edge(
                node, (self._window.x[node.parent], self.bottoms[node.parent]), (x, top), ahead
            )
        hint = "Still to come" if ahead else _hint(self._trace, node)
        self._targets.append((x, (top + bottom) / 2, index, hint))

    def _edge(
        self, node: Node, start: tuple[float, float], end: tuple[float, float], ahead: bool
    ) -> None:
        (x0, y0), (x1, y1) = start, end
        taken = node.happened and not ahead
        bend = y1 - _GAP * 0.6
        line = {"color": _ACCENT if taken else base.GRID, "width": 3 if taken else 1.2}
        self.shapes.append(
            {"type": "path", "path": f"M{x0},{y0} C{x0},{bend} {x1},{bend - 8} {x1},{y1}"}
            | {"line": line, "layer": "below", "opacity": 0.4 if ahead else 1}
        )
        if node.edge:
            side = 1 if x1 >= x0 else -1
            anchor = "left" if side > 0 else "right"
            self._write(
                x1 + side * 3 * self._pixel,
                y1 - 9,
                node.edge,
                0.3 if ahead else 0.9,
                xanchor=anchor,
            )

    def data(self) -> list[dict[str, Any]]:
        x, y, kinds, opacities = zip(*self._markers, strict=True)
        marker = {
            "size": 10,
            "symbol": [MEANINGS[kind].marker for kind in kinds],
            "color": [MEANINGS[kind].colour for kind in kinds],
            "opacity": opacities,
        }
        points = {"type": "scatter", "mode": "markers", "x": x, "y": y, "hoverinfo": "skip"}
        return [
            points | {"marker": marker, "unselected": {"marker": {"opacity": 1}}},
            base.click_targets(*map(list, zip(*self._targets, strict=True))),
        ]


def overview_figure(nodes: Sequence[Node], view: View) -> go.Figure:
    """Every node as a dot, those on screen larger."""
    shown = tree_layout.window(nodes, view.focus, view.slots).x
    children, size = tree_layout.children_of(nodes), tree_layout.sizes(nodes)
    depth, start = tree_layout.depths(nodes), [0.0] * len(nodes)
    for index in range(len(nodes)):
        edge = start[index] + 0.5
        for child in children[index]:
            start[child], edge = edge, edge + size[child]
    x = [left + count / 2 for left, count in zip(start, size, strict=True)]
    links = [(node.parent, index) for index, node in enumerate(nodes) if node.parent is not None]
    edges = {
        "type": "scatter",
        "mode": "lines",
        "x": [value for a, b in links for value in (x[a], x[b], None)],
        "y": [value for a, b in links for value in (depth[a], depth[b], None)],
        "line": {"color": base.GRID, "width": 0.7},
        "hoverinfo": "skip",
    }
    dots = base.click_targets(x, [*depth], [*range(len(nodes))], [node.name for node in nodes])
    reached = len(nodes) if view.reached is None else view.reached
    kinds = [node.kind if index <= reached else "unchecked" for index, node in enumerate(nodes)]
    dots["marker"] = {
        "size": [9 if index in shown else 5 for index in range(len(nodes))],
        "color": [MEANINGS[kind].colour for kind in kinds],
        "symbol": [MEANINGS[kind].marker for kind in kinds],
        "opacity": [1 if index in shown else 0.55 for index in range(len(nodes))],
        "line": {"width": 0},
    }
    ring = {"size": 17, "symbol": "circle-open", "color": _ACCENT, "line": {"width": 2}}
    here = {"type": "scatter", "x": [x[view.focus]], "y": [depth[view.focus]], "hoverinfo": "skip"}
    return base.figure(
        [edges, dots | {"unselected": {"marker": {"opacity": 0.7}}}, here | {"marker": ring}],
        min(130, 30 + 14 * max(depth)),
        xaxis=base.HIDDEN_AXIS,
        yaxis=base.HIDDEN_AXIS | {"autorange": "reversed"},
    )
