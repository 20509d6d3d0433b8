"""Glencoe's JSON: a table of features by id, a tree of ids, and constraints as trees of terms."""

from collections.abc import Callable
from typing import Any, NamedTuple

from diagnosis.formats.json_models import TERMS, JsonModel
from diagnosis.formats.recognition import GLENCOE
from diagnosis.formats.relations import Bounds, Relations, distinct_names
from diagnosis.model import Constraint, FeatureModel, ModelBuilder
from diagnosis.model.formula import Formula
from diagnosis.model.wording import listing

_GROUPS: dict[str, Bounds] = {"XOR": (1, 1), "OR": (1, None)}


class _Node(NamedTuple):
    """`bounds` is None unless the children form a group. Features are numbered in tree order."""

    id: str
    name: str
    parent: int
    optional: bool
    bounds: Bounds | None
    note: str
    children: list[int]


def read_glencoe(text: str, file: str, progress: Callable[[float], None]) -> FeatureModel:
    source, builder = JsonModel(text, file), ModelBuilder(file)
    table = source.field(source.document, "features", dict)
    if isinstance(listed := source.document.get("constraints"), list):
        constraints = dict(enumerate(listed, 1))
    else:
        constraints = source.field(source.document, "constraints", dict, {})
    nodes = _nodes(source, table)
    progress(0.5)

    named = [(node.name, nodes[node.parent - 1].name if node.parent else "") for node in nodes]
    numbers = {}
    for node, name in zip(nodes, distinct_names(builder, named), strict=True):
        numbers[node.id] = builder.add_feature(name, node.parent, description=node.note)
        if node.id != name:
            builder.aliases.append((node.id, name))
    builder.root = 1
    if loose := [key for key in table if key not in numbers]:
        builder.notes.append(f"Left out, as they are not in the tree: {listing(loose)}.")
    _add_groups(builder, nodes)

    def combine(kind: str, operands: list[Any]) -> Formula:
        if kind in TERMS:
            return source.connect(kind, TERMS[kind], operands)
        if kind != "FeatureTerm":
            raise source.error(f'"{kind}" is no known kind of term')
        if operands[0] not in numbers:
            raise source.error(f'no feature in the tree has the id "{operands[0]}"')
        return numbers[operands[0]]

    for key, term in constraints.items():
        source.place = f'the constraint "{key}"'
        builder.constraints.append(Constraint(source.fold(term, ["FeatureTerm"], combine)))
    return builder.build(GLENCOE)


def _nodes(source: JsonModel, table: dict[str, Any]) -> list[_Node]:
    nodes: list[_Node] = []
    seen = set()
    todo: list[tuple[Any, int]] = [(source.field(source.document, "tree", dict), 0)]
    while todo:
        branch, parent = todo.pop()
        source.place = f'the tree under "{nodes[parent - 1].name}"' if parent else "the tree"
        numeric = isinstance(branch, dict) and type(branch.get("id")) is int
        key = str(branch["id"]) if numeric else source.field(branch, "id", str)
        if key in seen or key not in table:
            fault = "stands a second time" if key in seen else 'is not among the "features"'
            raise source.error(f'the id "{key}" {fault}')
        seen.add(key)
        source.place = f'the feature "{key}"'
        entry = table[key]
        kind = source.field(entry, "type", str, "FEATURE")
        if kind not in ("FEATURE", "GENOR", *_GROUPS):
            raise source.error(f'the type "{kind}" is none of FEATURE, XOR, OR and GENOR')
        bounds = source.bounds(entry, "min", "max") if kind == "GENOR" else _GROUPS.get(kind)
        name = source.field(entry, "name", str, key).strip()
        note = " ".join(source.field(entry, "note", str, "").split())
        optional = source.flag(entry, "optional", default=True)
        nodes.append(_Node(key, name, parent, optional, bounds, note, []))
        if parent:
            nodes[parent - 1].children.append(len(nodes))
        todo += [(child, len(nodes)) for child in source.field(branch, "children", list, [])[::-1]]
    return nodes


def _add_groups(builder: ModelBuilder, nodes: list[_Node]) -> None:
    """A child of a group that is not optional is mandatory and does not count, as in flamapy.

    Where no child is optional, that would leave an empty group, so then they all are members.
    """
    relations, beside = Relations(builder), []
    for number, node in enumerate(nodes, 1):
        members = []
        if node.bounds:
            members = [n for n in node.children if nodes[n - 1].optional] or node.children
        grouped = set(members)
        for child in node.children:
            if child not in grouped:
                relations.add_single(number, child, (int(not nodes[child - 1].optional), 1))
                beside += [builder.features[child - 1].name] * bool(members)
        if node.bounds:
            relations.add_group(number, members, node.bounds)
    relations.finish()
    if beside:
        builder.notes.append(f"Mandatory, and not counted in their group: {listing(beside)}.")
