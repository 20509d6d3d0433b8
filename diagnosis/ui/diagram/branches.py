"""Decides which features a diagram draws, so that its size does not grow with the model's."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from weakref import WeakKeyDictionary

from diagnosis.model import FeatureModel, Group, Rule
from diagnosis.model.formula import literals
from diagnosis.ui.layout import centres, shortened, text_width

TYPE_SIZE = 15
# "Unfold all" stops at about this many features.
MOST_FEATURES = 400

_WIDEST_NAME, _NARROWEST_BOX, _PADDING = 270, 46, 20
# In pixels: children that are wider than `_ROW` together are shown a `_PAGE` at a time.
_ROW, _PAGE = 1500, 950
# A model of up to this many features starts wholly unfolded.
_SMALL = 20
_MOST_AT_FIRST = 60


class Tree:
    """A model's features under one `top`, which is 0 if the model has no single root."""

    def __init__(self, model: FeatureModel) -> None:
        self.features = {feature.number: feature for feature in model.choices}
        self.constraints = [rule for rule in model.rules if rule.kind == "constraint"]
        self.groups = {member: group for group in model.groups for member in group.members}
        self.children = {0: [n for n, feature in self.features.items() if not feature.parent]}
        for group in model.groups:
            members = (member for member in group.members if member in self.features)
            self.children.setdefault(group.parent, []).extend(members)
        self.top = model.root if self.children[0] == [model.root] else 0

    def __contains__(self, feature: int) -> bool:
        return feature == self.top or feature in self.features

    def name(self, feature: int) -> str:
        return self.features[feature].name if feature else "All features"

    def label(self, feature: int) -> str:
        """The name as it is drawn: on one line, and shortened if need be."""
        return shortened(" ".join(self.name(feature).split()), _WIDEST_NAME, TYPE_SIZE)

    def path(self, feature: int) -> Iterator[int]:
        """The feature and its ancestors, up to the top."""
        yield feature
        while feature != self.top:
            yield (feature := self.features[feature].parent)

    def named_by(self, rule: Rule) -> list[int]:
        """The features in a rule's formula, each once."""
        numbers = dict.fromkeys(abs(literal) for literal in literals(rule.formula))
        return [number for number in numbers if number in self.features]

    @cached_property
    def digest(self) -> str:
        """Equal for models whose features have the same numbers, so that a view suits both."""
        names = repr([(number, feature.name) for number, feature in self.features.items()])
        return sha256(names.encode()).hexdigest()[:16]

    @cached_property
    def mentions(self) -> dict[int, list[int]]:
        """For each feature, the positions of the constraints that name it."""
        found: dict[int, list[int]] = {}
        for position, rule in enumerate(self.constraints):
            for feature in self.named_by(rule):
                found.setdefault(feature, []).append(position)
        return found


_trees: WeakKeyDictionary[FeatureModel, Tree] = WeakKeyDictionary()


def tree_of(model: FeatureModel) -> Tree:
    """Made once a model, for all visitors."""
    return _trees.get(model) or _trees.setdefault(model, Tree(model))


@dataclass
class Node:
    """A box of the diagram: a feature, or a stand-in for children of `feature` that are not drawn.

    `parent` is a position in the list of nodes, or -1. `hidden` counts the children that a folded
    feature or a stand-in hides. A stand-in has a `page`: the place of the child that it opens at.
    """

    feature: int
    text: str
    parent: int
    depth: int
    group: Group | None = None
    hidden: int = 0
    page: int | None = None
    x: float = 0
    y: float = 0

    @property
    def width(self) -> int:
        return _width(self.text)


def _width(text: str) -> int:
    return max(_NARROWEST_BOX, round(text_width(text, TYPE_SIZE)) + _PADDING)


class Branches:
    """The features that are drawn. The ancestors of a drawn feature are drawn too."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.drawn = {tree.top}
        self._pages: dict[int, range] = {}

    def _children(self, feature: int) -> list[int]:
        return self.tree.children.get(feature, [])

    def _fitting(self, features: Iterable[int], room: int) -> int:
        """How many of them fit side by side."""
        count = 0
        for feature in features:
            if (room := room - _width(self.tree.label(feature))) < 0:
                break
            count += 1
        return count

    def show(self, features: Iterable[int]) -> None:
        """Draws these features and the paths to them, without their siblings."""
        for feature in features:
            self.drawn.update(self.tree.path(feature))

    def unfold(self, feature: int, start: int = 0) -> None:
        """Draws the children: all if they are few, or else a page of them from `start` on."""
        children = self._children(feature)
        page = range(len(children))
        if self._fitting(children, _ROW) < len(children):
            start = max(0, min(start, len(children) - 1))
            page = range(start, start + self._fitting(children[start:], _PAGE))
            for place in self._pages.get(feature, ()):
                self._hide(children[place])
        self._pages[feature] = page
        self.show([feature, *(children[place] for place in page)])

    def fold(self, feature: int) -> None:
        self._hide(feature)
        self.show([feature])

    def _hide(self, feature: int) -> None:
        todo = [feature]
        while todo:
            if (found := todo.pop()) in self.drawn:
                self.drawn.remove(found)
                self._pages.pop(found, None)
                todo += self._children(found)

    def unfold_all(self, feature: int) -> None:
        """Level by level below the feature, until `MOST_FEATURES` are drawn."""
        todo = deque([feature])
        while todo and len(self.drawn) < MOST_FEATURES:
            children = self._children(parent := todo.popleft())
            if len(self.drawn) + len(children) <= MOST_FEATURES:
                self._pages[parent] = range(len(children))
                self.show([parent, *children])
            else:
                self.unfold(parent)
            todo += (child for child in children if child in self.drawn)

    def unfold_within(self, width: float) -> None:
        """The first view: unfolds level by level, wherever all children fit into the width."""
        top = self.tree.top
        if len(self.tree.features) <= _SMALL:
            self.unfold_all(top)
        elif self.drawn == {top}:
            self.unfold(top)
        todo = deque([top])
        while todo and len(self.drawn) < _MOST_AT_FIRST:
            children = self._children(todo.popleft())
            if len(children) < _MOST_AT_FIRST and (new := set(children) - self.drawn):
                self.drawn |= new
                if self._extent() > width:
                    self.drawn -= new
            todo += (child for child in children if child in self.drawn)

    def _extent(self) -> float:
        nodes = self.nodes()
        return max(n.x + n.width / 2 for n in nodes) - min(n.x - n.width / 2 for n in nodes)

    def nodes(self) -> list[Node]:
        """With their x. A node comes before its children, and those before its next sibling."""
        nodes: list[Node] = []
        todo = [Node(self.tree.top, self.tree.label(self.tree.top), -1, 0)]
        while todo:
            nodes.append(node := todo.pop())
            if node.page is None:
                below = self._below(node, len(nodes) - 1)
                node.hidden = 0 if below else len(self._children(node.feature))
                todo += reversed(below)
        parents, widths = tuple(n.parent for n in nodes), tuple(n.width + 4 for n in nodes)
        for node, x in zip(nodes, centres(parents, tuple(range(len(nodes))), widths), strict=True):
            node.x = x
        return nodes

    def _below(self, node: Node, position: int) -> list[Node]:
        """The drawn children, with a stand-in on either side for the others."""
        tree, children = self.tree, self._children(node.feature)
        below = [
            Node(child, tree.label(child), position, node.depth + 1, tree.groups.get(child))
            for child in children
            if child in self.drawn
        ]
        if not below:
            return []

        def stand_in(others: Sequence[int], start: int, beside: Node) -> list[Node]:
            hidden = [child for child in others if child not in self.drawn]
            # It joins its neighbour's group if it hides a member, so that the arc reaches it.
            joins = any(tree.groups.get(child) is beside.group for child in hidden)
            group, text = beside.group if joins else None, f"{len(hidden):,} more"
            found = Node(node.feature, text, position, beside.depth, group, len(hidden), start)
            return [found] if hidden else []

        page = self._pages.get(node.feature, range(0))
        before = children[: page.start]
        earlier = stand_in(before, page.start - self._fitting(reversed(before), _PAGE), below[0])
        return [*earlier, *below, *stand_in(children[page.stop :], page.stop, below[-1])]
