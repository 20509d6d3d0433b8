"""Builds a feature model from AFM's relationships, attributes and constraints."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats.afm.expressions import Expressions
from diagnosis.formats.afm.statements import SECTIONS, Statement, statements
from diagnosis.formats.conditions import FreeConditions
from diagnosis.formats.recognition import AFM
from diagnosis.formats.relations import Bounds, Relations
from diagnosis.model import Constraint, FeatureModel, ModelBuilder
from diagnosis.model.formula import Op
from diagnosis.model.names import Names
from diagnosis.model.wording import listing

_NAME = r'[^\s\[\]{}():;,"]++'
_PARENT = re.compile(rf"({_NAME})\s*+:\s*+")
_RELATION = re.compile(
    rf"""(?: \[ \s*+ (?P<low>[0-9]{{1,9}}) \s*+ (?:,|\.\.) \s*+ (?P<high>[0-9]{{1,9}}|\*|-1) \s*+ \]
             \s*+ (?: \{{ (?P<members>[^\[\]{{}}():"]*+) \}} | (?P<copied>{_NAME}) )
           | \[ \s*+ (?P<optional>{_NAME}) \s*+ \]
           | (?P<mandatory>{_NAME})
         ) \s*+""",
    re.VERBOSE,
)
_VALUE = r'(?:"[^"]*+"|[^\s,\[\]"]++)'
_ATTRIBUTE = re.compile(
    rf"""(?P<name>{_NAME}) \s*+ : \s*+ (?P<type>\w*+) \s*+
         (?P<domain>(?: \[ (?:[^\[\]"]++|"[^"]*+")*+ \] \s*+ )*+)
         , \s*+ (?P<default>{_VALUE}) \s*+ , \s*+ (?P<null>{_VALUE}) \s*+""",
    re.VERBOSE,
)
_ONE_VALUE = re.compile(rf"\[\s*+({_VALUE})(?:\s++to\s++\1)?\s*+\]\s*+")


class _Relation(NamedTuple):
    """The bounds of a `single` relation count the copies of its one child."""

    children: list[str]
    bounds: Bounds
    single: bool
    line: int


def read_afm(text: str, file: str, progress: Callable[[float], None]) -> FeatureModel:
    sections: dict[str, list[Statement]] = {name: [] for name in SECTIONS}
    for statement in statements(text, file):
        sections[statement.section].append(statement)
    relationships, attributes, constraints = sections.values()
    builder = ModelBuilder(file)
    _add_tree(builder, relationships)
    _add_attributes(builder, attributes)
    conditions = FreeConditions(builder)
    expressions = Expressions(builder, conditions)
    for done, statement in enumerate(constraints):
        if not done % 10_000:
            progress(0.3 + 0.7 * done / len(constraints))
        formula = expressions.parse(statement)
        if statement.owner:  # What stands in a feature's braces holds where it is selected.
            formula = Op("implies", (builder.resolve(statement.owner, statement.line), formula))
        conditions.add(Constraint(formula, statement.line))
    conditions.finish()
    return builder.build(AFM)


def _add_tree(builder: ModelBuilder, relationships: Iterable[Statement]) -> None:
    """The first statement's feature is the root. The others may come in any order."""
    below: dict[str, list[_Relation]] = {}
    lines: dict[str, int] = {}
    for statement in relationships:
        if not (parent := _PARENT.match(statement.text)):
            cause = 'a relationship has the form "Parent: Child [Optional] [1,2]{A B};"'
            raise InputError(cause, builder.file, statement.line)
        lines.setdefault(parent[1], statement.line)
        below.setdefault(parent[1], []).extend(_relations(statement, parent.end(), builder))

    todo = [(name, 0, lines[name]) for name in list(below)[:1]]
    while todo:
        name, above, line = todo.pop()
        number = builder.add_feature(name, above, line)
        for relation in reversed(below.get(name, ())):
            todo += [(child, number, relation.line) for child in reversed(relation.children)]
    builder.root = 1

    groups, numbers = Relations(builder), builder.numbers
    for name, relations in below.items():
        if name not in numbers:
            cause = f'"{name}" has children here, but is not in the tree of "{next(iter(below))}"'
            raise InputError(cause, builder.file, lines[name])
        for children, bounds, single, line in relations:
            if single:
                groups.add_single(numbers[name], numbers[children[0]], bounds, line)
            else:
                groups.add_group(numbers[name], [numbers[c] for c in children], bounds, line)
    groups.finish()


def _relations(statement: Statement, at: int, builder: ModelBuilder) -> Iterator[_Relation]:
    text, line = statement.text, statement.line
    while at < len(text):
        found = _RELATION.match(text, at)
        members = (found["members"] or "").replace(",", " ").split() if found else []
        if not found or (found["members"] is not None and not members):
            cause = f'expected Child, [Optional] or [1,2]{{A B}}, found "{text[at : at + 40]}"'
            if text[at] == ":":
                cause = 'the relationship has no closing ";"'
            raise InputError(" ".join(cause.split()), builder.file, line)
        if len(set(members)) < len(members):
            members = list(dict.fromkeys(members))
            builder.notes.append(f"Line {line}: a name that stands twice in a group counts once.")
        at = found.end()
        if found["low"]:
            bounds = int(found["low"]), int(found["high"]) if found["high"].isdigit() else None
            yield _Relation(members or [found["copied"]], bounds, not members, line)
        else:
            name = found["optional"] or found["mandatory"]
            yield _Relation([name], (0 if found["optional"] else 1, 1), True, line)


def _add_attributes(builder: ModelBuilder, attributes: Iterable[Statement]) -> None:
    """An attribute is a variable. Totals need one value: its only one, or else its default."""
    varying: dict[str, None] = {}
    for statement in attributes:
        found = _ATTRIBUTE.fullmatch(statement.text)
        if not found or "." not in found["name"].strip("."):
            cause = 'an attribute has the form "Feature.name: Integer[0 to 9], default, null;"'
            raise InputError(cause, builder.file, statement.line)
        owner, _, name = found["name"].rpartition(".")
        if owner not in builder.numbers:
            cause = f"an attribute belongs to the {Names(builder.numbers).unknown(owner)}"
            raise InputError(cause, builder.file, statement.line)
        only = _ONE_VALUE.fullmatch(found["domain"])
        builder.add_value(builder.numbers[owner], name, only[1] if only else found["default"])
        if not only:
            varying[name] = None
        if found["null"].strip("0."):
            reason = f"{owner} has the value {found['null'][:40]} when it is not selected"
            builder.not_numeric.setdefault(name, reason)
    if names := [name for name in varying if name not in builder.not_numeric]:
        builder.notes.append(f"Totals of {listing(names)} take the default where a value may vary.")
