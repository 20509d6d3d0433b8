"""The legend: a small sample and a word for each sign that a diagram uses."""

from collections.abc import Collection

from diagnosis.ui.diagram import shapes
from diagnosis.ui.diagram.shapes import Point, Shape

MARKS = {
    "wanted": "Wanted",
    "not-wanted": "Not wanted",
    "given-up": "Given up",
    "forced-on": "Forced on",
    "forced-off": "Forced off",
    "changed-on": "Switched on",
    "changed-off": "Switched off",
}
WORDS = {
    "mandatory": "Mandatory",
    "optional": "Optional",
    "or": "One or more",
    "alternative": "Exactly one",
    "cardinality": "Cardinality",
    "concrete": "Feature",
    "abstract": "Abstract",
    "hidden": "Hidden",
    "cloned": "Several copies",
    "folded": "Folded",
    **MARKS,
    "tree": "Rule of the tree",
    "requires": "Requires",
    "required": "Together require",
    "excludes": "Excludes",
    "ties": "Constraint",
}


def entries(signs: Collection[str]) -> list[str]:
    """The signs in the legend's order."""
    return [sign for sign in WORDS if sign in signs]


def sample(sign: str, centre: Point) -> list[Shape]:
    x, y = centre
    left, right = (x - 15, y), (x + 15, y)
    if sign in ("mandatory", "optional"):
        edge = shapes.line("edge", (x + 8, y - 10), (x, y + 2))
        return [edge, shapes.circle(f"dot {sign}", (x, y + 2), 5.5)]
    if sign in ("or", "alternative"):
        apex, feet = (x, y - 9), ((x - 14, y + 9), (x + 14, y + 9))
        sector, _ = shapes.arc(f"arc {sign}", apex, *feet, 14)
        return [sector, *(shapes.line("edge", apex, foot) for foot in feet)]
    if sign == "cardinality":
        return shapes.tag("range", centre, "1..2")
    if sign == "folded":
        return shapes.tag("count", centre, "+3")
    if sign == "given-up":
        return [*shapes.box(centre, 26, [sign], 15), shapes.line("strike", (x - 8, y), (x + 8, y))]
    if sign in MARKS:
        return shapes.badge(sign, centre)
    if sign == "tree":
        return [shapes.line("edge reason", left, right)]
    if sign in shapes.ARROWHEADS:
        return shapes.tie(sign, left, centre, centre, right)
    return shapes.box(centre, 26, [sign], 15)
