"""The signs of the FODA notation as plain shapes, in pixels, with y downwards.

A shape's `style` names classes of diagram.css, which gives it its colours.
"""

from collections.abc import Sequence
from itertools import compress
from math import atan2, cos, hypot, sin, tan
from typing import NamedTuple

from diagnosis.ui.layout import text_width

Point = tuple[float, float]

BOX_HEIGHT = 30
SMALL_TYPE = 12

# The sign in a mark's badge, as strokes around its centre.
_PLUS = [(-4, 0), (4, 0)], [(0, -4), (0, 4)]
_MINUS = ([(-4, 0), (4, 0)],)
_TICK = ([(-3.6, 0.2), (-1, 2.8), (3.6, -2.6)],)
_CROSS = [(-3, -3), (3, 3)], [(-3, 3), (3, -3)]
_SIGNS: dict[str, Sequence[Sequence[Point]]] = {
    "wanted": _PLUS,
    "not-wanted": _MINUS,
    "forced-on": _TICK,
    "forced-off": _CROSS,
    "changed-on": _TICK,
    "changed-off": _CROSS,
}

# For each kind of constraint, whether its curve has an arrowhead at its start, and at its end.
ARROWHEADS = {
    "requires": (False, True),
    "required": (True, False),
    "excludes": (True, True),
    "ties": (False, False),
}


class Shape(NamedTuple):
    """An SVG element: a rect, a circle, a path or a text."""

    tag: str
    style: str
    attributes: dict[str, float | str]
    text: str = ""


def _shape(tag: str, style: str, text: str = "", **attributes: float) -> Shape:
    return Shape(tag, style, {name: round(value, 1) for name, value in attributes.items()}, text)


def rect(style: str, centre: Point, width: float, height: float, corner: float) -> Shape:
    x, y = centre[0] - width / 2, centre[1] - height / 2
    return _shape("rect", style, x=x, y=y, width=width, height=height, rx=corner)


def circle(style: str, centre: Point, radius: float) -> Shape:
    return _shape("circle", style, cx=centre[0], cy=centre[1], r=radius)


def text(style: str, at: Point, words: str, size: float) -> Shape:
    """`at` is halfway up the letters."""
    return _shape("text", style, words, x=at[0], y=at[1] + 0.33 * size, size=size)


def path(style: str, *steps: str | Point) -> Shape:
    """The steps are SVG's letters M, L, C and Z, each followed by its points."""
    words = (step if isinstance(step, str) else f"{step[0]:.1f} {step[1]:.1f}" for step in steps)
    return Shape("path", style, {"d": " ".join(words)})


def line(style: str, start: Point, end: Point) -> Shape:
    return path(style, "M", start, "L", end)


def tag(style: str, centre: Point, words: str) -> list[Shape]:
    """Small text on a rounded ground."""
    width = max(18, text_width(words, SMALL_TYPE) + 10)
    return [rect(style, centre, width, 18, 9), text(f"{style}-text", centre, words, SMALL_TYPE)]


def box(centre: Point, width: float, kinds: list[str], height: float = BOX_HEIGHT) -> list[Shape]:
    """A feature. One that a product can have several copies of is a stack of boxes."""
    style = " ".join(["box", *kinds])
    behind = [rect(style, (centre[0] + 4, centre[1] - 4), width, height, 4)] * ("cloned" in kinds)
    return [*behind, rect(style, centre, width, height, 4)]


def badge(mark: str, centre: Point, style: str = "") -> list[Shape]:
    """A disc with the mark's sign, so that no mark is told by its colour alone."""
    steps: list[str | Point] = []
    for stroke in _SIGNS[mark]:
        for index, (dx, dy) in enumerate(stroke):
            steps += "L" if index else "M", (centre[0] + dx, centre[1] + dy)
    return [circle(f"badge {style or mark}", centre, 8.5), path("sign", *steps)]


def arc(style: str, apex: Point, first: Point, last: Point, radius: float) -> tuple[Shape, Point]:
    """A group's sector between the edges to its first and its last member, and a place for a label.

    The radius grows where the edges are so close that the arc would be too short to see.
    """
    start, end = (atan2(y - apex[1], x - apex[0]) for x, y in (first, last))
    if start == end:
        start, end = start + 0.25, end - 0.25
    shortest = min(hypot(x - apex[0], y - apex[1]) for x, y in (first, last))
    radius = max(radius, min(16 / (start - end), 0.7 * shortest))

    def on(angle: float, along: float = 0, out: float = 0) -> Point:
        r = radius + out
        dx, dy = r * cos(angle) - along * sin(angle), r * sin(angle) + along * cos(angle)
        return apex[0] + dx, apex[1] + dy

    middle, handle = (start + end) / 2, radius * 4 / 3 * tan((end - start) / 8)
    steps: list[str | Point] = ["M", apex, "L", on(start)]
    for one, other in (start, middle), (middle, end):
        steps += "C", on(one, handle), on(other, -handle), on(other)
    return path(style, *steps, "Z"), on(middle, out=11)


def arrowhead(tip: Point, source: Point) -> Shape:
    angle = atan2(source[1] - tip[1], source[0] - tip[0])
    sides = angle - 0.4, angle + 0.4
    left, right = ((tip[0] + 11 * cos(side), tip[1] + 11 * sin(side)) for side in sides)
    return path("arrowhead", "M", tip, "L", left, "L", right, "Z")


def along(curve: Sequence[Point], part: float) -> Point:
    """The point of a cubic Bézier curve at `part`, which runs from 0 to 1."""
    rest = 1 - part
    weights = rest**3, 3 * rest**2 * part, 3 * rest * part**2, part**3
    x, y = (sum(w * point[n] for w, point in zip(weights, curve, strict=True)) for n in (0, 1))
    return x, y


def tie(kind: str, start: Point, one: Point, other: Point, end: Point) -> list[Shape]:
    """A constraint's curve, with the control points `one` and `other`."""
    heads = compress([arrowhead(start, one), arrowhead(end, other)], ARROWHEADS[kind])
    return [path("tie", "M", start, "C", one, other, end), *heads]
