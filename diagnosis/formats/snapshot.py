"""A model with its CNF as plain data, which is far quicker to read than the model's own file.

A snapshot is lines of JSON: the model, then its clauses, then one for each constraint. It is meant
for a cache, and only the code that wrote it can read it.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from decimal import Decimal
from functools import cached_property
from itertools import repeat
from typing import Any, TypeVar, overload

from diagnosis.model import FeatureModel
from diagnosis.model.attributes import Attribute
from diagnosis.model.cnf import Cnf
from diagnosis.model.comparisons import Comparison
from diagnosis.model.formula import Formula, Op
from diagnosis.model.parts import Constraint, Feature, Group
from diagnosis.model.rules import Rule, Vocabulary, derive_rules

Row = TypeVar("Row", bound=tuple[Any, ...])

_TABLES = "features", "groups", "constraints", "attributes", "comparisons"
_OTHERS = [field.name for field in fields(FeatureModel) if field.name not in _TABLES]
_as_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def write_snapshot(model: FeatureModel) -> bytes:
    head = {name: getattr(model, name) for name in _OTHERS} | {
        "features": list(zip(*model.features, strict=True)),
        "groups": model.groups,
        "attributes": [
            (attribute.name, attribute.unit, [(n, str(v)) for n, v in attribute.values.items()])
            for attribute in model.attributes
        ],
        "comparisons": model.comparisons,
    }
    cnf = model.cnf
    constraints = ((_postfix(formula), *rest) for formula, *rest in model.constraints)
    parts = head, (cnf.variables, cnf.clauses, cnf.origins, len(cnf.rules)), *constraints
    return "\n".join(map(_as_json, parts)).encode()


def read_snapshot(data: bytes) -> FeatureModel:
    """Constraints are read only when they are wanted, as a diagnosis needs none of them."""
    first, second, *lines = data.split(b"\n")
    head, (variables, clauses, origins, size) = json.loads(first), json.loads(second)
    model = _Restored(
        features=_rows(Feature, zip(*head["features"], strict=True)),
        groups=_rows(Group, map(_tuples, head["groups"])),
        attributes=tuple(
            Attribute(name, unit, {number: Decimal(value) for number, value in values})
            for name, unit, values in head["attributes"]
        ),
        comparisons=_rows(Comparison, map(_tuples, head["comparisons"])),
        **{name: _tuples(head[name]) for name in _OTHERS},
    )
    cnf = Cnf(variables, list(map(tuple, clauses)), origins, _Rules(model, lines, size))
    vars(model).update(cnf=cnf, _lines=lines)
    del vars(model)["constraints"]
    return model


class _Restored(FeatureModel):
    _lines: Sequence[bytes]

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        return tuple(map(_constraint, json.loads(b"[%s]" % b",".join(self._lines))))


class _Rules(Sequence[Rule]):
    """A model's rules, made on demand. Like any CNF, it holds no reference to the model."""

    def __init__(self, model: FeatureModel, lines: Sequence[bytes], size: int) -> None:
        self._root, self._groups = model.root, model.groups
        self._vocabulary = Vocabulary(model.features, model.kind.speaker)
        self._lines = lines
        self._size = size

    @cached_property
    def _of_tree(self) -> list[Rule]:
        return list(derive_rules(self._root, self._groups, (), self._vocabulary))

    def __len__(self) -> int:
        return self._size

    @overload
    def __getitem__(self, index: int) -> Rule: ...
    @overload
    def __getitem__(self, index: slice) -> list[Rule]: ...
    def __getitem__(self, index: int | slice) -> Rule | list[Rule]:
        if isinstance(index, slice):
            return [self[at] for at in range(self._size)[index]]
        at = range(self._size)[index]
        if at < self._size - len(self._lines):
            return self._of_tree[at]
        constraint = _constraint(json.loads(self._lines[at - self._size]))
        return next(derive_rules(0, (), [constraint], self._vocabulary))


def _rows(kind: type[Row], values: Iterable[Sequence[Any]]) -> tuple[Row, ...]:
    return tuple(map(tuple.__new__, repeat(kind), values))


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


def _postfix(formula: Formula) -> list[int | tuple[str, int]]:
    """Flat, as JSON cannot nest as deeply as formulas do."""

    def backwards() -> Iterator[int | tuple[str, int]]:
        stack = [formula]
        while stack:
            part = stack.pop()
            if isinstance(part, int):
                yield part
            else:
                yield part.kind, len(part.args)
                stack += part.args

    return list(backwards())[::-1]


def _constraint(row: Sequence[Any]) -> Constraint:
    stack: list[Formula] = []
    for token in row[0]:
        if isinstance(token, int):
            stack.append(token)
        else:
            start = len(stack) - token[1]
            stack[start:] = [Op(token[0], stack[start:])]
    return Constraint(stack[0], *row[1:])
