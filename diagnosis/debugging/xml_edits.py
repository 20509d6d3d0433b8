"""Makes a repair in the author's own FeatureIDE XML, keeping its comments and graphics."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, fromstring, indent

from diagnosis.debugging.changes import weakened
from diagnosis.debugging.results import Repair
from diagnosis.errors import InputError
from diagnosis.formats.featureide import FEATURE_TAGS
from diagnosis.formats.featureide_writer import (
    DECLARATION,
    as_text,
    bounds,
    group_tag,
    rule_element,
)
from diagnosis.model.formula import negate

_PROLOGUE = re.compile(r"(?:<\?xml.*?\?>)?\s*((?:<!--.*?-->\s*)*)", re.DOTALL)


def edit_featureide(text: str, repair: Repair) -> str:
    """`text` is the file of the repair's model, so the reader has already refused its entities."""
    if repair.model.comparisons:
        raise InputError("it has no arithmetic")
    text, model = text.lstrip(), repair.model
    top = fromstring(text, XMLParser(target=TreeBuilder(insert_comments=True)))
    features = {element.get("name"): element for element in _features(top)}
    new = [negate(repair.test(number).formula) for number in repair.added]

    freed, lifted = weakened(repair.drops)
    for number in freed:
        del features[model.feature(number).name].attrib["mandatory"]
    for parent, _, members, *_ in lifted:
        element = features[model.feature(parent).name]
        element.tag = group_tag(groups := model.groups_of[parent])
        if element.tag == "and":
            new += bounds(groups[0])
            for (
                number
            ) in members:  # FeatureIDE often writes this in groups, where it has no effect.
                features[model.feature(number).name].attrib.pop("mandatory", None)

    rules = [(each, rule) for each in top.findall("constraints") for rule in each.findall("rule")]
    for drop in repair.drops:
        if drop.constraint:
            _remove(*rules[drop.constraint - 1])
    try:
        if new:
            step = (top.text or "").rpartition("\n")[2]
            section = (top.findall("constraints") or [_new_section(top, step)])[-1]
            for formula in new:
                _append(section, rule_element(model, formula), step, 2)
        prologue = _PROLOGUE.match(text)
        return DECLARATION + (prologue[1] if prologue else "") + as_text(top)
    except RecursionError:
        raise InputError("the model is nested too deeply") from None


def _features(top: Element) -> Iterator[Element]:
    todo = top.findall("struct")
    while todo:
        children = [child for child in todo.pop() if child.tag in FEATURE_TAGS]
        yield from children
        todo += children


def _remove(parent: Element, child: Element) -> None:
    """The white space after the child takes the place of that before it."""
    if at := list(parent).index(child):
        parent[at - 1].tail = child.tail or parent[at - 1].tail
    else:
        parent.text = child.tail or parent.text
    parent.remove(child)


def _append(parent: Element, child: Element, step: str, depth: int) -> None:
    indent(child, step, depth)
    if len(parent):
        parent[-1].tail = "\n" + step * depth
    else:
        parent.text = "\n" + step * depth
    child.tail = "\n" + step * (depth - 1)
    parent.append(child)


def _new_section(top: Element, step: str) -> Element:
    _append(top, section := Element("constraints"), step, 1)
    return section
