"""UVL constraints, with the reference grammar's precedence and without recursion.

From tight to loose: arithmetic, comparison, `!`, `&`, `|`, `=>`, `<=>`; all group to the left.
A comparison is above the Boolean level, and becomes one opaque condition.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from diagnosis.errors import InputError
from diagnosis.formats.uvl.lexer import NUMBER, Line, reference
from diagnosis.model import limits
from diagnosis.model.formula import Formula, Op, Operator, negate

_BOOLEAN: dict[str, Operator] = {"<=>": "iff", "=>": "implies", "|": "or", "&": "and"}
_COMPARISON, _NEGATIVE = 6, 9
_BINDING = {
    **{"(": 0, "<=>": 1, "=>": 2, "|": 3, "&": 4, "!": 5},
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), _COMPARISON),
    **{"+": 7, "-": 7, "*": 8, "/": 8, "negative": _NEGATIVE},
}
_FUNCTIONS = ("sum", "avg", "len", "floor", "ceil")


class _Term(NamedTuple):
    """Tokens `start` to `end`: a `name` whose use is not known yet, or else a value."""

    start: int
    end: int
    name: str = ""


_Operand: TypeAlias = Formula | _Term


class Expressions:
    """`resolve` gives a dotted name's literal, `opaque` a comparison's; both get the line."""

    def __init__(
        self, file: str, resolve: Callable[[str, int], Formula], opaque: Callable[[str, int], int]
    ) -> None:
        self._file = file
        self._resolve = resolve
        self._opaque = opaque
        self._line = Line(0, 0, [])
        self._operands: list[_Operand] = []

    def parse(self, line: Line) -> Formula:
        self._line, tokens = line, line.tokens
        operands = self._operands = []
        operators: list[str] = []
        at, due = 0, True
        while at < len(tokens):
            token = tokens[at]
            at += 1
            if due and token in ("!", "(", "-"):
                operators.append("negative" if token == "-" else token)
                if len(operators) > limits.FORMULA_DEPTH:
                    raise self._error(f"nested deeper than the limit of {limits.FORMULA_DEPTH:,}")
            elif due:
                term = self._term(at - 1)
                operands.append(term)
                at, due = term.end, False
            elif token == ")":
                while (operator := operators.pop()) != "(":
                    self._apply(operator)
                if isinstance(inner := operands[-1], _Term):
                    operands[-1] = inner._replace(start=inner.start - 1, end=at)
            elif token in _BINDING and token not in ("!", "(", "negative"):
                while operators and _BINDING[operators[-1]] >= _BINDING[token]:
                    self._apply(operators.pop())
                operators.append(token)
                due = True
            else:
                raise self._error(f'expected &, |, => or <=>, found "{token}"')
        if due:
            raise self._error("the constraint ends where a feature should follow")
        while operators:
            self._apply(operators.pop())
        return self._formula(operands[0])

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._file, self._line.number)

    def _term(self, at: int) -> _Term:
        tokens = self._line.tokens
        token = tokens[at]
        if (token[0] == "'" and len(token) > 1) or (token[0] <= "9" and NUMBER.fullmatch(token)):
            return _Term(at, at + 1)
        if token in _FUNCTIONS and tokens[at + 1 : at + 2] == ["("]:
            depth, end = 1, at + 2
            while depth:
                depth += (tokens[end] == "(") - (tokens[end] == ")")
                end += 1
            return _Term(at, end)
        parts, end = reference(tokens, at, self._file, self._line.number)
        return _Term(at, end, ".".join(parts))

    def _text(self, start: int, end: int) -> str:
        text = " ".join(self._line.tokens[start:end])
        for loose in (" . ", "( ", " )", " ,", *(f"{name} (" for name in _FUNCTIONS)):
            text = text.replace(loose, loose.replace(" ", ""))
        return text

    def _formula(self, operand: _Operand) -> Formula:
        if not isinstance(operand, _Term):
            return operand
        if not operand.name:
            raise self._error(f"{self._text(*operand[:2])} is a value, not a feature or condition")
        return self._resolve(operand.name, self._line.number)

    def _value(self, operand: _Operand, operator: str) -> _Term:
        if not isinstance(operand, _Term):
            raise self._error(f'"{operator}" works on values, not on conditions')
        return operand

    def _apply(self, operator: str) -> None:
        operands = self._operands
        if operator == "!":
            operands[-1] = negate(self._formula(operands[-1]))
        elif operator == "negative":
            value = self._value(operands[-1], "-")
            operands[-1] = _Term(value.start - 1, value.end)
        elif operator in _BOOLEAN:
            last = operands.pop()
            kind, left, right = _BOOLEAN[operator], self._formula(operands[-1]), self._formula(last)
            chain = kind in ("and", "or") and isinstance(left, Op) and left.kind == kind
            if chain and isinstance(left, Op) and isinstance(left.args, list):
                left.args.append(right)
            else:
                operands[-1] = Op(kind, [left, right])
        else:
            end = self._value(operands.pop(), operator).end
            start = self._value(operands[-1], operator).start
            if _BINDING[operator] == _COMPARISON:
                operands[-1] = self._opaque(self._text(start, end), self._line.number)
            else:
                operands[-1] = _Term(start, end)
