"""Shows a timeline, with buttons that save it as SVG or TikZ.

The screen shows Plotly's figure, which has hints and zooms. For a file, the same lanes are laid out
here as plain shapes, and save.js hands those to the writer that all our pictures use.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

import streamlit as st

from diagnosis.ui import es_modules, widgets
from diagnosis.ui.figures.timeline import ACTIVITIES, Timeline
from diagnosis.ui.layout import text_width
from diagnosis.ui.look import MEANINGS

# An SVG element: its name, its attributes and its text.
Shape: TypeAlias = tuple[str, dict[str, str | float], str]

_HERE = Path(__file__).parent
_WIDTH, _MARGIN, _PITCH, _BAR, _TYPE = 760, 10, 22, 17, 13
_INK = "#1d2233"
# These must differ from used checks in a print without colour too.
_OUTLINES = {"wasted": "none", "cancelled": "3 2"}


def show(
    timeline: Timeline,
    key: str,
    about: str,
    height: int | None = None,
    type_size: int | None = None,
) -> None:
    """`key` also names the files. `type_size` is that of the labels on screen, in pixels."""
    figure = timeline.figure(height)
    if type_size:
        axis = {"tickfont_size": type_size, "title_font_size": type_size}
        figure.update_xaxes(**axis).update_yaxes(**axis).update_layout(legend_font_size=type_size)
    widgets.chart(figure, key, about)
    legend = [(ACTIVITIES[activity][0], _paint(activity)) for activity in timeline.bars()]
    buttons = st.components.v2.component(
        "fastdiagp_timeline_files",
        css=(_HERE / "save.css").read_text(encoding="utf-8"),
        js=es_modules.script(_HERE / "save.js"),
    )
    picture = {"title": about, "width": _WIDTH, "height": _PITCH * (len(timeline.rows) + 4)}
    data = {"name": key.replace("_", "-"), "shapes": list(shapes(timeline)), **picture}
    buttons(key=f"{key}_files", data={**data, "legend": legend if timeline.headed else []})


def shapes(timeline: Timeline) -> Iterator[Shape]:
    """The legend, a row for each lane, and the axis."""
    names = [0.0] if timeline.headed else [text_width(row.name, _TYPE) for row in timeline.rows]
    left = _MARGIN + max(names) + 8
    pixels = (_WIDTH - 2 * _MARGIN - left) / (timeline.end or 1)
    x: float = _MARGIN
    for activity, spans in timeline.bars().items():
        yield _box(activity, x, 5, _BAR, 12)
        yield _text(label := ACTIVITIES[activity][0], x + _BAR + 5, 15)
        x += _BAR + 22 + text_width(label, _TYPE)
        for row, span in spans:
            width = pixels * (span.end - span.start)
            gap = 0.7 if width > 3 else 0
            yield _box(activity, left + pixels * span.start, _top(row), width - gap, _BAR)
    for number, lane in enumerate(timeline.rows):
        if lane.spans is None:
            yield _text(lane.name, left, _top(number) + 16)
        elif not timeline.headed:
            yield _text(lane.name, left - 8, _top(number) + 13, "end")
    y, end = _top(len(timeline.rows)), timeline.scale * timeline.end
    ticks = {tick: round(left + pixels * tick / timeline.scale, 2) for tick in _ticks(end)}
    line = f"M{left:.2f} {y}H{_WIDTH - 2 * _MARGIN}" + "".join(
        f"M{x} {y}v4" for x in ticks.values()
    )
    yield "path", {"d": line, "fill": "none", "stroke": _INK}, ""
    yield from (_text(f"{tick:g}", x, y + 18, "middle") for tick, x in ticks.items())
    yield _text(timeline.axis, (left + _WIDTH) / 2, y + 40, "middle")


def _top(row: int) -> int:
    return _PITCH * (row + 1) + 8


def _ticks(end: float) -> list[float]:
    if end <= 0:
        return [0]
    power = 10.0 ** math.floor(math.log10(end / 8))
    step = next(factor * power for factor in (1, 2, 5, 10) if end / (factor * power) <= 8.001)
    return [step * number for number in range(int(end / step + 1e-9) + 1)]


def _paint(activity: str) -> dict[str, str | float]:
    colour = MEANINGS[activity].colour
    if activity in _OUTLINES:
        outline = {"stroke": colour, "stroke-dasharray": _OUTLINES[activity]}
        return {"fill": colour, "fill-opacity": 0.6, **outline}
    return {"fill": colour, "fill-opacity": ACTIVITIES[activity][2]}


def _box(activity: str, x: float, y: float, width: float, height: float) -> Shape:
    place = {"x": round(x, 2), "y": y, "width": round(width, 2), "height": height}
    return "rect", {**place, **_paint(activity)}, ""


def _text(text: str, x: float, y: float, anchor: str = "start") -> Shape:
    place = {"x": round(x, 2), "y": y, "font-size": _TYPE}
    return "text", {**place, "fill": _INK, "text-anchor": anchor}, text
