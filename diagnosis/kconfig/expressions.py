"""Kconfig's expressions, whose values are n < m < y.

An expression is one of those three levels, a name, or a list of an operator and its operands:

>>> depends = ["&&", "USB", ["||", ["!", "BT"], [">=", "NR_CPUS", '"4']]]
>>> spell(depends)
'USB && (!BT || NR_CPUS >= 4)'
>>> level(depends, {"USB": M, "BT": Y, "NR_CPUS": "8"}, {"NR_CPUS": "int"}) == M
True

Text starts with a quote. A name that starts with $ is a probe: a question to the toolchain.
"""

import operator
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

N, M, Y = 0, 1, 2
LETTERS = "nmy"

Expression: TypeAlias = int | str | list[Any]
# A level, or the text of a number or a string.
Value: TypeAlias = int | str

RELATIONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_DECIMAL = re.compile(r"\s*[-+]?[0-9]+")
_HEX = re.compile(r"\s*[-+]?(?:0[xX])?[0-9a-fA-F]+")
_ANY_BASE = re.compile(r"\s*[-+]?(?:(0[xX][0-9a-fA-F]+)|(0[0-7]*)|[1-9][0-9]*)")
_LONGEST_NUMBER = 40


def is_probe(name: str) -> bool:
    return name.startswith("$")


def level(expression: Expression, values: Mapping[str, Any], kinds: Mapping[str, str]) -> int:
    """A name without a value is n. `kinds` has the type of each number and string."""
    if isinstance(expression, str):
        found: int = values.get(expression, N)
        return found
    if isinstance(expression, int):
        return expression
    sign = expression[0]
    if sign == "&&":
        result = Y
        for part in expression[1:]:
            found = values.get(part, N) if type(part) is str else level(part, values, kinds)
            if not found:
                return N
            if found < result:
                result = found
        return result
    if sign == "||":
        return max([level(part, values, kinds) for part in expression[1:]])
    if sign == "!":
        return Y - level(expression[1], values, kinds)
    _, left, right = expression
    sides = operand(left, values), kinds.get(left, ""), operand(right, values), kinds.get(right, "")
    return Y if compare(sign, *sides) else N


def operand(item: Any, values: Mapping[str, Value]) -> Value:
    """Where text is expected, a name without a value stands for itself."""
    return item if isinstance(item, int) else values.get(item, item.removeprefix('"'))


def text(value: Value) -> str:
    return LETTERS[value] if isinstance(value, int) else value


@lru_cache(maxsize=4096)
def compare(sign: str, left: Value, left_kind: str, right: Value, right_kind: str) -> bool:
    """As numbers if both sides are numbers, and otherwise as text."""
    a, b = _whole_number(left, left_kind), _whole_number(right, right_kind)
    if a is None or b is None or left_kind == right_kind == "string":
        return bool(RELATIONS[sign](text(left), text(right)))
    return bool(RELATIONS[sign](a, b))


def _whole_number(value: Value, kind: str) -> int | None:
    if isinstance(value, int):
        return value
    match = {"int": _DECIMAL, "hex": _HEX}.get(kind, _ANY_BASE).fullmatch(value)
    if not match or len(value) > _LONGEST_NUMBER:
        return None
    if match.re is _ANY_BASE:
        return int(value, 16 if match[1] else 8 if match[2] else 10)
    return number(value, kind)


def number(value: Value, kind: str) -> int:
    """The number with which the text begins, or 0, within 64 bits: C's `strtoll`."""
    match = (_HEX if kind == "hex" else _DECIMAL).match(text(value)[:_LONGEST_NUMBER])
    return max(-(2**63), min(int(match[0], 16 if kind == "hex" else 10), 2**63 - 1)) if match else 0


def parts(expression: Expression, sign: str) -> list[Expression]:
    """The operands of && or ||, or else the expression alone."""
    if isinstance(expression, list) and expression[0] == sign:
        return expression[1:]
    return [expression]


def both(*expressions: Expression) -> Expression:
    found = [part for each in expressions for part in parts(each, "&&") if part != Y]
    return ["&&", *found] if len(found) > 1 else found[0] if found else Y


def either(*expressions: Expression) -> Expression:
    found = [part for each in expressions for part in parts(each, "||") if part != N]
    return ["||", *found] if len(found) > 1 else found[0] if found else N


def names(expression: Expression) -> list[str]:
    if isinstance(expression, list):
        found = []
        for part in expression[1:]:
            if type(part) is str:
                found.append(part)
            else:
                found += names(part)
        return found
    return [expression] if isinstance(expression, str) else []


def comparisons(expression: Expression) -> Iterator[list[Any]]:
    if isinstance(expression, list):
        if expression[0] in RELATIONS:
            yield expression
        else:
            for part in expression[1:]:
                yield from comparisons(part)


def spell(expression: Expression, within: str = "") -> str:
    if isinstance(expression, int):
        return LETTERS[expression]
    if isinstance(expression, str):
        if is_probe(expression):
            shown = expression[1:].rstrip()
            return shown if len(shown) <= 60 else f"{shown[:58]}…)"
        if expression.startswith('"'):
            return expression[1:] if _ANY_BASE.fullmatch(expression[1:]) else f'{expression}"'
        return expression
    sign, *operands = expression
    if sign == "!":
        return "!" + spell(operands[0], sign)
    joint = sign if sign in ("=", "!=") else f" {sign} "
    whole = joint.join(spell(part, sign) for part in operands)
    return f"({whole})" if within == "!" or (within and sign not in RELATIONS) else whole
