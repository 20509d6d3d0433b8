"""Reads flamapy's JSON. A feature holds relations, which hold features; constraints are trees."""

import json
from collections.abc import Callable
from itertools import count
from typing import Any

from diagnosis.formats.conditions import FreeConditions
from diagnosis.formats.json_models import TERMS, JsonModel
from diagnosis.formats.recognition import FLAMAPY
from diagnosis.formats.relations import Bounds, Relations
from diagnosis.model import Constraint, FeatureModel, ModelBuilder
from diagnosis.model.formula import Formula
from diagnosis.model.names import Names

_SINGLE: dict[str, Bounds] = {"MANDATORY": (1, 1), "OPTIONAL": (0, 1)}
_GROUPS: dict[str, Bounds] = {"XOR": (1, 1), "OR": (1, None), "MUTEX": (0, 1)}
# These go by their "card_min" and "card_max". flamapy writes FEATURE where no other type fits.
_COUNTED = ("CARDINALITY", "FEATURE")

# Rhea, which has the same format, names its terms as Glencoe does.
_LEAVES = ("FEATURE", "FeatureTerm")
_CONNECTIVES = TERMS | {
    **{name.upper(): name for name in ("not", "and", "or", "xor", "implies", "excludes")},
    **{"REQUIRES": "implies", "RequiresTerm": "implies", "EQUIVALENCE": "iff"},
}
_COMPARISONS = {
    **{"EQUALS": "==", "NOT_EQUALS": "!=", "LOWER": "<", "LOWER_EQUALS": "<="},
    **{"GREATER": ">", "GREATER_EQUALS": ">="},
}
_ARITHMETIC = {"ADD": "+", "SUB": "-", "MUL": "*", "DIV": "/"}
_FUNCTIONS = ("SUM", "AVG", "LEN", "FLOOR", "CEIL")
_LONGEST_CONDITION = 2_000


def read_flamapy(text: str, file: str, progress: Callable[[float], None]) -> FeatureModel:
    source, builder = JsonModel(text, file), ModelBuilder(file)
    constraints = source.field(source.document, "constraints", list, [])
    _Tree(source, builder).read()
    progress(0.5)
    terms = _Terms(source, builder)
    for index, entry in enumerate(constraints, 1):
        source.place = f"constraint {index}"
        formula = source.fold(source.field(entry, "ast", dict), _LEAVES, terms.combine)
        terms.conditions.add(Constraint(terms.formula(formula)))
    terms.conditions.finish()
    return builder.build(FLAMAPY)


def _unquoted(name: str) -> str:
    """flamapy wraps an unusual name in quotes, again each time that it saves the model."""
    layers = min(len(name) - len(name.lstrip('"')), len(name) - len(name.rstrip('"')))
    return name[layers : len(name) - layers]


class _Tree:
    def __init__(self, source: JsonModel, builder: ModelBuilder) -> None:
        self._source, self._builder = source, builder

    def read(self) -> None:
        source, builder = self._source, self._builder
        relations: list[tuple[int, list[int], Bounds, bool]] = []
        # Each feature still to read, with its parent and the members of its relation.
        todo: list[tuple[Any, int, list[int]]] = [(source.document.get("features"), 0, [])]
        while todo:
            node, parent, siblings = todo.pop()
            siblings.append(number := self._add_feature(node, parent))
            below = []
            for relation in source.field(node, "relations", list, []):
                members: list[int] = []
                children = source.field(relation, "children", list)
                relations.append((number, members, *self._bounds(relation, len(children))))
                below += [(child, number, members) for child in children]
            todo += reversed(below)
        builder.root = 1
        groups = Relations(builder)
        for parent, members, bounds, single in relations:
            if single:
                groups.add_single(parent, members[0], bounds)
            else:
                groups.add_group(parent, members, bounds)
        groups.finish()

    def _add_feature(self, node: Any, parent: int) -> int:
        source, builder = self._source, self._builder
        above = builder.features[parent - 1].name if parent else ""
        source.place = f'a child of "{above}"' if parent else "the root"
        name = _unquoted(source.field(node, "name", str))
        if name in builder.numbers:
            raise source.error(f'the name "{name}" is used a second time; names must be unique')
        source.place = f'the feature "{name}"'
        abstract = source.flag(node, "abstract", default=False)
        number = builder.add_feature(name, parent, abstract=abstract)
        for attribute in source.field(node, "attributes", list, []):
            key, value = _unquoted(source.field(attribute, "name", str)), attribute.get("value")
            if isinstance(value, str | int | float):
                builder.add_value(number, key, json.dumps(value, ensure_ascii=False))
        return number

    def _bounds(self, relation: dict[str, Any], children: int) -> tuple[Bounds, bool]:
        """The relation's bounds, and whether they count the copies of one child."""
        source = self._source
        kind = source.field(relation, "type", str).upper()
        if not children or (kind in _SINGLE and children > 1):
            raise source.error(f"a relation of the type {kind[:40]} has {children} children")
        if kind in _COUNTED:
            return source.bounds(relation, "card_min", "card_max"), False
        if kind not in _SINGLE | _GROUPS:
            raise source.error(f'"{kind[:40]}" is no known type of relation')
        return (_SINGLE | _GROUPS)[kind], kind in _SINGLE


class _Terms:
    """A term is a formula, or text: a name, a constant or arithmetic."""

    def __init__(self, source: JsonModel, builder: ModelBuilder) -> None:
        self._source = source
        self._numbers = dict(builder.numbers)
        self._shortened = count(1)
        self.conditions = FreeConditions(builder)

    def combine(self, kind: str, operands: list[Any]) -> Formula | str:
        source = self._source
        if kind in _LEAVES:
            return _unquoted(operands[0])
        if kind in _CONNECTIVES:
            return source.connect(kind, _CONNECTIVES[kind], list(map(self.formula, operands)))
        if kind not in (*_COMPARISONS, *_ARITHMETIC, *_FUNCTIONS):
            raise source.error(f'"{kind[:40]}" is no known kind of term')
        if not operands or not all(isinstance(operand, str) for operand in operands):
            raise source.error(f"{kind} needs numbers or text as its operands")
        if kind in _COMPARISONS:
            return self.conditions.literal(f" {_COMPARISONS[kind]} ".join(operands))
        if kind in _ARITHMETIC:
            text = f"({f' {_ARITHMETIC[kind]} '.join(operands)})"
        else:
            text = f"{kind.lower()}({', '.join(operands)})"
        if len(text) > _LONGEST_CONDITION:  # Copying ever longer text would take quadratic time.
            return f"{text[:80]}… ({next(self._shortened)})"
        return text

    def formula(self, term: Formula | str) -> Formula:
        if not isinstance(term, str):
            return term
        if term in self._numbers:
            return self._numbers[term]
        if term.rpartition(".")[0] in self._numbers:  # A Boolean attribute.
            return self.conditions.literal(term)
        raise self._source.error(f"a term names the {Names(self._numbers).unknown(term)}")
