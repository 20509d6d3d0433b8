"""Boolean formulas over feature numbers.

Real files nest operators thousands deep, so nothing that walks a formula may recurse.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias, TypeVar

T = TypeVar("T")

Operator: TypeAlias = Literal["not", "and", "or", "implies", "iff", "atmost1"]


class Op(NamedTuple):
    """`not` takes one operand, `implies` and `iff` two, the others any number."""

    kind: Operator
    args: Sequence["Formula"]


# An int is a literal: a feature's number, negative for "not selected".
Formula: TypeAlias = int | Op

TRUE = Op("and", ())
FALSE = Op("or", ())


def negate(formula: Formula) -> Formula:
    if isinstance(formula, int):
        return -formula
    return formula.args[0] if formula.kind == "not" else Op("not", (formula,))


def literals(formula: Formula) -> Iterator[int]:
    """The literals as written, from left to right."""
    stack = [formula]
    while stack:
        part = stack.pop()
        if isinstance(part, int):
            yield part
        else:
            stack.extend(reversed(part.args))


def fold(formula: Formula, leaf: Callable[[int], T], join: Callable[[Op, list[T]], T]) -> T:
    """A value for the formula, from `leaf` for each literal and `join` over a part's operands."""
    values: list[T] = []
    todo = [(formula, False)]
    while todo:
        part, ready = todo.pop()
        if isinstance(part, int):
            values.append(leaf(part))
        elif ready:
            first = len(values) - len(part.args)
            values[first:] = [join(part, values[first:])]
        else:
            todo += [(part, True), *((arg, False) for arg in reversed(part.args))]
    return values[0]


def disjuncts(formula: Formula) -> Iterator[Formula]:
    """The parts of which one must hold: literals, and formulas that are no disjunction."""
    stack = [formula]
    while stack:
        part = stack.pop()
        if isinstance(part, int):
            yield part
        elif part.kind == "or" or (part.kind == "and" and len(part.args) == 1):
            stack.extend(reversed(part.args))
        elif part.kind == "implies":
            stack += part.args[1], negate(part.args[0])
        elif part.kind != "not":
            yield part
        elif isinstance(inner := part.args[0], int) or inner.kind == "not":
            stack.append(negate(inner))
        elif inner.kind == "and":
            stack.extend(negate(arg) for arg in reversed(inner.args))
        else:
            yield part


def at_most_one(args: Sequence[Formula]) -> Formula:
    """`atmost1` in plain operators, by halving: n log n literals rather than n² pairs."""
    if len(args) < 2:
        return TRUE
    left, right = args[: len(args) // 2], args[len(args) // 2 :]
    apart = negate(Op("and", (Op("or", left), Op("or", right))))
    return Op("and", [apart, *(at_most_one(half) for half in (left, right) if len(half) > 1)])


def spell(formula: Formula, name: Callable[[int], str], signs: Mapping[str, str]) -> Iterator[str]:
    """The formula's text, piece by piece.

    `signs` spells each operator, `true` and `false`; without a sign for `atmost1` it is
    written out. Mixed operators get brackets, so no reader needs to know the precedence.
    """
    stack: list[str | tuple[Formula, str]] = [(formula, "")]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            yield item
            continue
        part, within = item
        if isinstance(part, int):
            yield name(part) if part > 0 else signs["not"] + name(-part)
        elif part.kind == "not":
            yield signs["not"]
            stack.append((part.args[0], "not"))
        elif part.kind == "atmost1" and "atmost1" not in signs:
            stack.append((at_most_one(part.args), within))
        elif part.kind in ("and", "or") and not part.args:
            yield signs["true" if part.kind == "and" else "false"]
        elif part.kind in ("and", "or") and len(part.args) == 1:
            stack.append((part.args[0], within))
        else:
            listed = part.kind == "atmost1"
            bare = not within or (
                part.kind in ("and", "or") and within in (part.kind, "implies", "iff")
            )
            if listed or not bare:
                yield signs["atmost1"] + "(" if listed else "("
                stack.append(")")
            for index in reversed(range(len(part.args))):
                stack.append((part.args[index], part.kind))
                if index:
                    stack.append(", " if listed else signs[part.kind])
