"""Writes a model as Boolean UVL that reads back to the same products."""

import re

from diagnosis.formats.uvl.document import GROUPS, SECTIONS, TYPES
from diagnosis.formats.uvl.lexer import quote_string
from diagnosis.formats.uvl.reader import HELPER, KCONFIG, NAME, NOTICES
from diagnosis.model import Feature, FeatureModel, Group
from diagnosis.model.formula import spell

_PLAIN = re.compile("[A-Za-z][A-Za-z0-9_]*")
_KEYWORDS = {
    *(*GROUPS, *SECTIONS, *TYPES, "Arithmetic", "Type", "as", "cardinality", "constraint"),
    *("true", "false", "sum", "avg", "len", "floor", "ceil"),
}


def write_uvl(model: FeatureModel) -> str:
    """A flat model gets an abstract root. Names that UVL cannot spell go into an attribute."""
    taken = {feature.name for feature in model.features}
    spelt = [_unused("Root", taken)]
    for feature in model.features:
        legal = re.sub('[."]', "_", feature.name)
        spelt.append(legal if legal == feature.name else _unused(legal, taken))
    tokens = [n if _PLAIN.fullmatch(n) and n not in _KEYWORDS else f'"{n}"' for n in spelt]

    groups = dict(model.groups_of)
    if loose := tuple(f.number for f in model.features if not f.parent and f.number != model.root):
        extra = Group(model.root, "optional", loose, 0, len(loose))
        groups[model.root] = [*groups.get(model.root, ()), extra]
    lines = ["features"]
    todo: list[tuple[int | Group, int]] = [(model.root, 1)]
    while todo:
        item, depth = todo.pop()
        if isinstance(item, Group):
            lines.append("\t" * depth + _keyword(item))
            todo += [(member, depth + 1) for member in reversed(item.members)]
            continue
        feature = model.feature(item) if item else Feature(0, spelt[0], abstract=True)
        attributes = ", ".join(_attributes(model, feature, spelt[item]))
        lines.append("\t" * depth + tokens[item] + (f" {{{attributes}}}" if attributes else ""))
        todo += [(group, depth + 1) for group in reversed(groups.get(item, ()))]

    root = tokens[model.root]
    signs = {"not": "!", "and": " & ", "or": " | ", "implies": " => ", "iff": " <=> "}
    signs |= {"true": root, "false": f"(!{root})"}
    if model.constraints:
        lines += "", "constraints"
    for formula, _, description in model.constraints:
        comment = f" // {description}" if description else ""
        lines.append("\t" + "".join(spell(formula, tokens.__getitem__, signs)) + comment)
    return "\n".join(lines) + "\n"


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def _keyword(group: Group) -> str:
    if group.kind != "cardinality":
        return group.kind
    return f"[{group.low}..{max(group.low, group.high)}]"


def _attributes(model: FeatureModel, feature: Feature, spelling: str) -> list[str]:
    flags = {"abstract": feature.abstract, "hidden": feature.hidden, HELPER: feature.auxiliary}
    attributes = [name for name, on in flags.items() if on]
    if feature.description:
        attributes.append(f"description {quote_string(feature.description)}")
    if spelling != feature.name:
        attributes.append(f"{NAME} {quote_string(feature.name)}")
    if feature.number == model.root and model.kconfig:
        attributes.append(KCONFIG)
    if feature.number == model.root and model.not_enforced:
        attributes.append(f"{NOTICES} [{', '.join(map(quote_string, model.not_enforced))}]")
    return attributes
