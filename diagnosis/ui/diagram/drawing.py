"""Turns the drawn features, their marks and a reason's path into shapes."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from math import copysign

from diagnosis.ui.diagram import shapes
from diagnosis.ui.diagram.branches import TYPE_SIZE, Branches, Node
from diagnosis.ui.diagram.problem import Link
from diagnosis.ui.diagram.shapes import BOX_HEIGHT, Point, Shape
from diagnosis.ui.layout import text_width

_MARGIN = 16
_DOT_RADIUS = 5.5
_ARC_RADII = 25, 33
# The gap between two levels grows with the longest edge, which would otherwise lie flat.
_LEAST_GAP, _MOST_GAP, _GAP_SLOPE = 38, 130, 0.1


def _dot(node: Node) -> str:
    """The kind of circle on top of it, if it has one. Without a group, a feature is free."""
    kind = node.group.kind if node.group else "optional"
    return kind if node.depth and node.page is None and kind in ("mandatory", "optional") else ""


def _top(node: Node) -> Point:
    return node.x, node.y - BOX_HEIGHT / 2 - 3 * bool(_dot(node))


def _bottom(node: Node) -> Point:
    return node.x, node.y + BOX_HEIGHT / 2


def _route(start: Node, end: Node, extra: float) -> tuple[Point, Point, Point, Point]:
    """A constraint's curve hangs beneath its two features. Where one stands above the other, it
    bends out to their left instead. `extra` keeps neighbouring curves apart."""
    apart = end.x - start.x
    if start.y != end.y and abs(apart) < (start.width + end.width) / 2 + 40:
        one, other = ((node.x - node.width / 2, node.y + 3) for node in (start, end))
        out = min(one[0], other[0]) - 60 - extra
        return one, (out, one[1]), (out, other[1]), other
    sag = min(70, 34 + 0.06 * abs(apart)) + extra

    def hanging(node: Node, partner: Node) -> tuple[Point, Point]:
        """The end and its control point. The higher end swings out, to clear the boxes below."""
        side, drop = copysign(1, partner.x - node.x), partner.y - node.y
        x, y = node.x + 0.36 * side * node.width, _bottom(node)[1]
        if drop > 0:
            return (x, y), (x - side * min(drop, 90), y + drop + min(drop, 90) + sag)
        return (x, y), (x + side * abs(apart) / 8, y + (sag if drop == 0 else sag / 2))

    (one, first), (other, second) = hanging(start, end), hanging(end, start)
    return one, first, second, other


class Drawing:
    """`behind` lies under the `boxes`, which has the shapes of each of the `nodes`, and `above`
    over them. `signs` are the entries that its legend needs.

    `marks` go by feature number. The links of the `path` are numbered if there are several, and
    the features `on_path` are outlined.
    """

    def __init__(
        self,
        branches: Branches,
        marks: Mapping[int, list[str]],
        path: Sequence[Link],
        on_path: Collection[int],
    ) -> None:
        self.tree, self.marks = branches.tree, marks
        self.nodes = branches.nodes()
        self.behind: list[Shape] = []
        self.above: list[Shape] = []
        self.signs: set[str] = set()
        self._features = {node.feature: node for node in self.nodes if node.page is None}
        self._edges = {end for link in path if link.kind == "tree" for end in link.ends}
        self._on_path = on_path
        self._set_levels()
        self._curves: list[Point] = []
        self._draw_edges()
        self.boxes = [self._box(node) for node in self.nodes]
        self._numbered: list[Point] = []
        for number, link in enumerate(path, 1):
            places = self._draw_link(link, number)
            for place in places if len(path) > 1 else ():
                self._number(number, place)

    @property
    def bounds(self) -> dict[str, float]:
        boxes = [
            (node.x + side * node.width / 2, _bottom(node)[1] + 14 * bool(node.hidden))
            for node in self.nodes
            for side in (-1, 1)
        ]
        xs, ys = zip(*boxes, *self._curves, strict=True)
        return {
            "left": min(xs) - _MARGIN,
            "top": -BOX_HEIGHT / 2 - _MARGIN,
            "right": max(xs) + _MARGIN,
            "bottom": max(ys) + _MARGIN,
        }

    def _set_levels(self) -> None:
        spans: dict[int, float] = {}
        for node in self.nodes[1:]:
            span = abs(node.x - self.nodes[node.parent].x)
            spans[node.depth] = max(span, spans.get(node.depth, 0))
        for node in self.nodes[1:]:
            gap = min(_MOST_GAP, _LEAST_GAP + _GAP_SLOPE * spans[node.depth])
            node.y = round(self.nodes[node.parent].y + BOX_HEIGHT + gap)

    def _on_edge(self, node: Node) -> bool:
        return node.page is None and node.feature in self._edges

    def _draw_edges(self) -> None:
        children = sorted(self.nodes[1:], key=lambda node: node.parent)
        for parent, siblings in groupby(children, lambda node: node.parent):
            apex, arcs = _bottom(self.nodes[parent]), 0
            for _, found in groupby(siblings, lambda node: id(node.group)):
                members = list(found)
                if members[0].group and members[0].group.kind not in ("mandatory", "optional"):
                    self._draw_arc(apex, members, _ARC_RADII[arcs % 2])
                    arcs += 1
                for node in members:
                    style = "reason" if self._on_edge(node) else "more" * (node.page is not None)
                    self.behind.append(shapes.line(f"edge {style}", apex, _top(node)))

    def _draw_arc(self, apex: Point, members: list[Node], radius: float) -> None:
        group = members[0].group
        assert group
        self.signs.add(group.kind)
        ends = _top(members[0]), _top(members[-1])
        sector, place = shapes.arc(f"arc {group.kind}", apex, *ends, radius)
        self.behind.append(sector)
        if group.kind == "cardinality":
            self.above += shapes.tag("range", place, f"{group.low}..{group.high}")

    def kinds(self, node: Node) -> list[str]:
        """What the legend has to say about a feature, apart from its marks."""
        if not (feature := self.tree.features.get(node.feature)):
            return ["abstract"]
        found = ["abstract" if feature.abstract else "concrete"]
        return found + ["hidden"] * feature.hidden + ["cloned"] * feature.cloned

    def _box(self, node: Node) -> list[Shape]:
        centre = node.x, node.y
        if node.page is not None:
            ground = shapes.rect("box more", centre, node.width, BOX_HEIGHT, BOX_HEIGHT / 2)
            return [ground, shapes.text("name more", centre, node.text, TYPE_SIZE - 1)]
        marks = self.marks.get(node.feature, [])
        kinds = [*self.kinds(node), *marks]
        self.signs.update(kinds)
        found = shapes.box(centre, node.width, kinds + ["reason"] * (node.feature in self._on_path))
        found.append(shapes.text(" ".join(["name", *kinds]), centre, node.text, TYPE_SIZE))
        if "given-up" in marks:
            half = text_width(node.text, TYPE_SIZE) / 2
            found.append(shapes.line("strike", (node.x - half, node.y), (node.x + half, node.y)))
        if kind := _dot(node):
            self.signs.add(kind)
            found.append(shapes.circle(f"dot {kind}", _top(node), _DOT_RADIUS))
        if marks:
            corner = node.x - node.width / 2 + 3, node.y - BOX_HEIGHT / 2
            found += shapes.badge(marks[0], corner, marks[-1])
        if node.hidden:
            self.signs.add("folded")
            found += shapes.tag("count", (node.x, _bottom(node)[1] + 7), f"+{node.hidden:,}")
        return found

    def _draw_link(self, link: Link, number: int) -> list[Point]:
        """Gives the places for its number, which are none if it is folded away."""
        if not (start := self._features.get(link.start)):
            return []
        ends = [self._features[end] for end in link.ends if end in self._features]
        if not ends:
            return [] if link.ends else [(start.x + start.width / 2, start.y - BOX_HEIGHT / 2)]
        self.signs.add(link.kind)
        if link.kind == "tree":
            (x, y), (to_x, to_y) = _bottom(start), _top(ends[0])
            return [(x + 0.62 * (to_x - x), y + 0.62 * (to_y - y))]
        places = []
        for end in ends:
            route = _route(start, end, 14 * ((number - 1) % 3))
            self.behind += shapes.tie(link.kind, *route)
            self._curves += (shapes.along(route, part / 8) for part in range(8))
            places.append(shapes.along(route, 0.5))
        return places

    def _number(self, number: int, place: Point) -> None:
        """It moves aside where another rule's number stands, as two rules may share an edge."""
        while any(abs(place[0] - x) < 19 and abs(place[1] - y) < 19 for x, y in self._numbered):
            place = place[0] + 20, place[1]
        self._numbered.append(place)
        self.above += shapes.tag("step", place, str(number))
