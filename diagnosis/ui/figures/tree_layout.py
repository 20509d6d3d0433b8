"""Chooses the part of a tree that fits on screen, and places it. Parents precede children."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from diagnosis.tracing.trees import Node

_LEVELS = 7
_ABOVE_FOCUS = 3
_CUT_WIDTH = 0.42


@dataclass(frozen=True)
class Window:
    """`x` is each shown node's centre, in slots. `folded` counts the hidden nodes below it."""

    levels: list[list[int]]
    x: dict[int, float]
    folded: dict[int, int]


def width_of(node: Node) -> float:
    return _CUT_WIDTH if node.kind == "cut" else 1.0


def depths(nodes: Sequence[Node]) -> list[int]:
    found: list[int] = []
    for node in nodes:
        found.append(0 if node.parent is None else found[node.parent] + 1)
    return found


def sizes(nodes: Sequence[Node]) -> list[int]:
    found = [1] * len(nodes)
    for index in reversed(range(len(nodes))):
        if (parent := nodes[index].parent) is not None:
            found[parent] += found[index]
    return found


def children_of(nodes: Sequence[Node]) -> dict[int, list[int]]:
    children = defaultdict(list)
    for index, node in enumerate(nodes):
        if node.parent is not None:
            children[node.parent].append(index)
    for siblings in children.values():
        siblings.sort(key=lambda index: nodes[index].edge.startswith("✗"))
    return children


def window(nodes: Sequence[Node], focus: int, slots: int) -> Window:
    """The focus, the way to it and its children come first; then the path that was taken."""
    children, size = children_of(nodes), sizes(nodes)
    path = [focus]
    while (parent := nodes[path[-1]].parent) is not None:
        path.append(parent)
    path = path if len(path) < _LEVELS else path[: _ABOVE_FOCUS + 1]

    def urgency(index: int) -> tuple[bool, bool, bool, int]:
        node = nodes[index]
        return index not in path, node.parent not in path, not node.happened, abs(index - focus)

    levels = [[path[-1]]]
    while len(levels) < _LEVELS and (below := [c for n in levels[-1] for c in children[n]]):
        room, chosen = float(slots), set()
        for index in sorted(below, key=urgency):
            if width_of(nodes[index]) <= room:
                room -= width_of(nodes[index])
                chosen.add(index)
        levels.append([index for index in below if index in chosen])
    shown = {index for level in levels for index in level}
    folded = {n: sum(size[child] for child in children[n] if child not in shown) for n in shown}

    ideal: dict[int, float] = {}
    end = 0.0

    def spread(index: int) -> float:
        nonlocal end
        if under := [spread(child) for child in children[index] if child in shown]:
            ideal[index] = fmean(under)
        else:
            ideal[index] = end + width_of(nodes[index]) / 2
            end += width_of(nodes[index])
        return ideal[index]

    spread(path[-1])
    scale = min(slots / end, 1.25)
    x = {index: slots / 2 + (value - end / 2) * scale for index, value in ideal.items()}
    for level in levels:
        _separate(level, x, [width_of(nodes[index]) for index in level], slots)
    return Window(levels, x, folded)


def _separate(level: list[int], x: dict[int, float], widths: list[float], slots: int) -> None:
    edge = 0.0
    for index, width in zip(level, widths, strict=True):
        x[index] = max(x[index], edge + width / 2)
        edge = x[index] + width / 2
    edge = slots
    for index, width in zip(reversed(level), reversed(widths), strict=True):
        x[index] = min(x[index], edge - width / 2)
        edge = x[index] - width / 2
