"""Writes a model as UVL that reads back to the same products and totals."""

import re

from diagnosis.formats.uvl.lexer import quote_string, token_of
from diagnosis.formats.uvl.reader import (
    ALIASES,
    ATTRIBUTE_NAMES,
    CLONED,
    HELPER,
    KCONFIG,
    KCONFIG_DATA,
    NAME,
    NOTICES,
    UNITS,
)
from diagnosis.model import Feature, FeatureModel, Group
from diagnosis.model.formula import spell

SIGNS = {"not": "!", "and": " & ", "or": " | ", "implies": " => ", "iff": " <=> "}
_RESERVED = "abstract", "hidden", "description", UNITS


def write_uvl(model: FeatureModel) -> str:
    """A flat model gets an abstract root. Names that UVL cannot spell go into an attribute."""
    spelt = _legal(["", *(feature.name for feature in model.features)])
    tokens = list(map(token_of, spelt))
    values = _values(model)
    for name, aliases in _aliases(model).items():
        values.setdefault(model.names.numbers[name], {})[ALIASES] = f"[{', '.join(aliases)}]"
    for comparison in model.comparisons:
        pieces = (part if isinstance(part, str) else tokens[part] for part in comparison.spelling)
        tokens[comparison.number] = f"({''.join(pieces)})"

    groups = dict(model.groups_of)
    placed = {model.root, *(comparison.number for comparison in model.comparisons)}
    if loose := tuple(f.number for f in model.features if not f.parent and f.number not in placed):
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
        valued = map(" ".join, values.get(item, {}).items())
        attributes = ", ".join([*valued, *_attributes(model, feature, spelt[item])])
        name = f"{feature.type} {tokens[item]}".lstrip()
        lines.append("\t" * depth + name + (f" {{{attributes}}}" if attributes else ""))
        todo += [(group, depth + 1) for group in reversed(groups.get(item, ()))]

    root = tokens[model.root]
    signs = SIGNS | {"true": root, "false": f"(!{root})"}
    if model.constraints:
        lines += "", "constraints"
    for formula, _, description in model.constraints:
        text = "".join(spell(formula, tokens.__getitem__, signs))
        if isinstance(formula, int) and text.startswith("("):
            text = text[1:-1]
        lines.append(f"\t{text} // {description}" if description else f"\t{text}")
    data = model.kconfig_data and KCONFIG_DATA + model.kconfig_data
    return "\n".join(lines) + data + "\n"


def _legal(names: list[str], reserved: tuple[str, ...] = ()) -> list[str]:
    """Distinct names without the signs that UVL forbids in them. An empty one becomes "Root"."""
    taken, spelt = set(names), []
    for name in names:
        legal = re.sub('[."]', "_", name) or "Root"
        while legal in reserved or (legal != name and legal in taken):
            legal += "_"
        taken.add(legal)
        spelt.append(legal)
    return spelt


def _values(model: FeatureModel) -> dict[int, dict[str, str]]:
    """Each feature's numeric attributes by name. The root also has their units."""
    values: dict[int, dict[str, str]] = {}
    for comparison in model.comparisons:  # These may name an attribute that has no total.
        for number, name, text in comparison.values:
            values.setdefault(number, {})[token_of(name)] = text
    units, renamed = [], []
    names = _legal([attribute.name for attribute in model.attributes], _RESERVED)
    for attribute, name in zip(model.attributes, map(token_of, names), strict=True):
        for number, value in attribute.values.items():
            values.setdefault(number, {})[name] = f"{value:zf}"
        if attribute.unit:
            units.append(f"{name} {quote_string(attribute.unit)}")
        if name.strip('"') != attribute.name:
            renamed.append(f"{name} {quote_string(attribute.name)}")
    for key, entries in (UNITS, units), (ATTRIBUTE_NAMES, renamed):
        if entries:
            values.setdefault(model.root, {})[key] = f"{{{', '.join(entries)}}}"
    return values


def _aliases(model: FeatureModel) -> dict[str, dict[str, None]]:
    """The other spellings of each feature's name, in quotes."""
    aliases: dict[str, dict[str, None]] = {}
    for alias, name in model.aliases:
        if alias != name and name in model.names.numbers:
            aliases.setdefault(name, {})[quote_string(alias)] = None
    return aliases


def _keyword(group: Group) -> str:
    if group.kind != "cardinality":
        return group.kind
    return f"[{group.low}..{max(group.low, group.high)}]"


def _attributes(model: FeatureModel, feature: Feature, spelling: str) -> list[str]:
    flags = {"abstract": feature.abstract, "hidden": feature.hidden, HELPER: feature.auxiliary}
    flags[CLONED] = feature.cloned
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
