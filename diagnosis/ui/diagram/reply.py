"""What the browser is sent for one view of a diagram. See `Data` in js/types.js."""

from typing import Any

from diagnosis.configurator.outline import outline_of
from diagnosis.configurator.search import features_matching
from diagnosis.model import FeatureModel
from diagnosis.model.wording import counted
from diagnosis.ui.diagram import legend
from diagnosis.ui.diagram.branches import Node
from diagnosis.ui.diagram.problem import Problem
from diagnosis.ui.diagram.scene import CONSTRAINTS_A_PAGE, Scene
from diagnosis.ui.diagram.view import View

Part = dict[str, Any]

_MATCHES, _GIVEN_UP, _LIT = 8, 200, 40


def reply(model: FeatureModel, view: View, problem: Problem | None = None) -> Part:
    scene = Scene(model, view, problem if problem and not view.plain else Problem())
    drawing = scene.drawing
    return {
        "serial": view.serial,
        "start": scene.start,
        "why": view.why if scene.reason else 0,
        "title": f"The feature diagram of {scene.tree.label(scene.tree.top)}",
        "size": counted(len(scene.tree.features), "feature"),
        "bounds": drawing.bounds,
        "behind": drawing.behind,
        "above": drawing.above,
        "nodes": [
            _node(scene, node) | {"shapes": shapes}
            for node, shapes in zip(drawing.nodes, drawing.boxes, strict=True)
        ],
        "legend": [
            (legend.WORDS[sign], legend.sample(sign, (0, 0)))
            for sign in legend.entries(drawing.signs)
        ],
        "path": sorted(scene.on_path),
        "has_problem": bool(problem and problem.requirements),
        "given_up": _given_up(scene),
        "rules": _rules(scene),
        "chosen": _chosen(scene),
        "found": _found(scene),
    }


def _node(scene: Scene, node: Node) -> Part:
    marks = scene.drawing.marks.get(node.feature, []) if node.page is None else []
    name = scene.tree.name(node.feature)
    if node.page is None:
        about = ", ".join([name, *_facts(scene, node.feature, marks)])
    else:
        about = f"{node.text} under {name}"
    feature = scene.tree.features.get(node.feature)
    return {
        **{key: getattr(node, key) for key in ("feature", "parent", "depth", "hidden", "page")},
        "x": node.x,
        "y": node.y,
        "width": node.width,
        "name": name,
        "about": about,
        "leaf": not scene.tree.children.get(node.feature),
        "pickable": bool(feature and node.page is None and not scene.model.kind.is_folder(feature)),
        "marks": marks,
    }


def _facts(scene: Scene, number: int, marks: list[str]) -> list[str]:
    """In words, what the drawing says with signs."""
    group, feature = scene.tree.groups.get(number), scene.tree.features.get(number)
    facts = ["abstract"] if feature and feature.abstract else []
    if group:
        alone = group.kind in ("mandatory", "optional")
        facts.append(group.kind if alone else f"in a group of {group.label}")
    return facts + [legend.MARKS[mark].lower() for mark in marks]


def _given_up(scene: Scene) -> list[tuple[int, str]]:
    numbers = scene.model.names.numbers
    lost = (item for item in scene.problem.given_up[:_GIVEN_UP] if item.feature in numbers)
    return [(numbers[item.feature], str(item)) for item in lost]


def _rules(scene: Scene) -> Part:
    tree, reason, rows = scene.tree, scene.reason, []
    drawn = {node.feature for node in scene.drawing.nodes}
    for index, (position, rule) in enumerate(scene.listed):
        named = (scene.path[index].features if reason else tree.named_by(rule))[:_LIT]
        nearest = {next(f for f in tree.path(feature) if f in drawn) for feature in named}
        row = {"position": position, "text": rule.words(), "features": named}
        rows.append(row | {"within": sorted(nearest.difference(named))})
    return {
        "heading": scene.heading,
        "sentence": reason.sentence if reason else "",
        "rows": rows,
        "page": scene.page,
        "pages": 1 if reason else -(-len(scene.constraints) // CONSTRAINTS_A_PAGE),
    }


def _chosen(scene: Scene) -> Part | None:
    if not (number := scene.chosen):
        return None
    amounts = [
        f"{attribute.name} {attribute.words(attribute.values[number])}"
        for attribute in scene.model.attributes
        if number in attribute.values
    ]
    facts = ", ".join([*_facts(scene, number, scene.drawing.marks.get(number, [])), *amounts])
    summary = outline_of(scene.model).entries[number].summary
    return {"feature": number, "name": scene.tree.name(number), "facts": facts, "summary": summary}


def _found(scene: Scene) -> Part | None:
    if not (query := scene.view.query):
        return None
    tree = scene.tree
    found = [n for n in features_matching(scene.model, query[:200]) if n in tree.features]
    parents = {number: tree.features[number].parent for number in found[:_MATCHES]}
    matches = [
        (n, tree.name(n), tree.name(parent) if parent else "") for n, parent in parents.items()
    ]
    return {"query": query, "count": len(found), "matches": matches}
