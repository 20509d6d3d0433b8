"""Writes a model as FeatureIDE XML.

FeatureIDE gives a feature one group: and, or, or alternative. The members of any other group are
written as optional, and its bounds become constraints, so the products stay the same.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from diagnosis.errors import InputError
from diagnosis.model import Feature, FeatureModel, Group
from diagnosis.model.formula import Formula, Op, fold

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n'

_OPERATORS = {"and": "conj", "or": "disj", "implies": "imp", "iff": "eq"}
_GROUPS = {"or": "or", "alternative": "alt"}
_MOST_CLAUSES_A_GROUP = 1_000


def write_featureide(model: FeatureModel) -> str:
    """Raises InputError, which names the cause, if the format cannot hold the model."""
    if model.comparisons or model.not_enforced:
        raise InputError("it has no arithmetic, types or copies of features")
    if not model.root or len(model.choices) < len(model.features):
        raise InputError("it needs a tree that has all of the model's variables")
    top = Element("extendedFeatureModel" if model.attributes else "featureModel")
    struct, rules = SubElement(top, "struct"), SubElement(top, "constraints")
    for formula, _, description in model.constraints:
        rules.append(rule_element(model, formula, description))
    todo = [(model.root, struct, True)]
    while todo:
        number, parent, mandatory = todo.pop()
        groups = model.groups_of.get(number, [])
        tag = group_tag(groups)
        element = SubElement(parent, tag, _flags(model.feature(number), mandatory))
        element.extend(_details(model, model.feature(number)))
        for group in reversed(groups):
            todo += [(child, element, group.kind == "mandatory") for child in group.members[::-1]]
        if tag == "and":
            rules.extend(rule_element(model, bound) for group in groups for bound in bounds(group))
    try:
        indent(top, "\t")
        return DECLARATION + as_text(top)
    except RecursionError:
        raise InputError("the model is nested too deeply") from None


def as_text(element: Element) -> str:
    """Empty elements are spelt as FeatureIDE spells them."""
    return tostring(element, "unicode").replace(" />", "/>") + "\n"


def group_tag(groups: list[Group]) -> str:
    """The tag of a feature that has these groups."""
    if len(groups) == 1:
        return _GROUPS.get(groups[0].kind, "and")
    return "and" if groups else "feature"


def bounds(group: Group) -> Iterator[Formula]:
    """The constraints that bound a group whose members are written as optional."""
    parent, kind, members, low, high = group
    if kind in ("mandatory", "optional"):
        return
    # Any `enough` members include a selected one, and any `high + 1` include one that is not.
    enough = max(0, len(members) - low + 1)
    clauses = math.comb(len(members), enough) + (high > 1) * math.comb(len(members), high + 1)
    if clauses > _MOST_CLAUSES_A_GROUP:
        raise InputError(f'a group of "{group.label}" would need {clauses:,} constraints in it')
    for some in combinations(members, enough):
        yield Op("implies", (parent, Op("or", some))) if some else -parent
    if high == 1 < len(members):
        yield Op("atmost1", members)
    else:
        yield from (Op("not", (Op("and", some),)) for some in combinations(members, high + 1))


def rule_element(model: FeatureModel, formula: Formula, description: str = "") -> Element:
    def leaf(literal: int) -> Element:
        name = _element("var", model.feature(abs(literal)).name)
        return name if literal > 0 else join(Op("not", ()), [name])

    def join(part: Op, operands: list[Element]) -> Element:
        if part.kind in ("and", "or") and len(operands) < 2:
            # The format has no constants, but the root is always selected.
            return operands[0] if operands else leaf(model.root * (1 if part.kind == "and" else -1))
        element = Element(_OPERATORS.get(part.kind, part.kind))
        element.extend(operands)
        return element

    rule = Element("rule")
    if description:
        rule.append(_element("description", description))
    rule.append(fold(formula, leaf, join))
    return rule


def _element(tag: str, text: str) -> Element:
    element = Element(tag)
    element.text = text
    return element


def _flags(feature: Feature, mandatory: bool) -> dict[str, str]:
    flags = {"abstract": feature.abstract, "hidden": feature.hidden, "mandatory": mandatory}
    return {name: "true" for name, on in flags.items() if on} | {"name": feature.name}


def _details(model: FeatureModel, feature: Feature) -> Iterator[Element]:
    if feature.description:
        yield _element("description", feature.description)
    for attribute in model.attributes:
        if (value := attribute.values.get(feature.number)) is not None:
            name, unit = attribute.name, attribute.unit
            yield Element("attribute", name=name, type="double", unit=unit, value=f"{value:zf}")
