"""UVL constraints, with the reference grammar's precedence and without recursion.

From tight to loose: arithmetic, comparison, `!`, `&`, `|`, `=>`, `<=>`; all group to the left.
A comparison is above the Boolean level, and becomes one literal.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from diagnosis.errors import InputError
from diagnosis.formats.uvl.lexer import NUMBER, Line, name_of, reference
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


class Term(NamedTuple):
    """A value: an `operator` on `operands`, or a leaf as its `text` spells it.

    A leaf is a dotted `name` whose use is not known yet, a `function` of operands, or a constant.
    """

    name: str = ""
    text: str = ""
    function: str = ""
    operator: str = ""
    operands: tuple["Term", ...] = ()

    def pieces(self) -> Iterator["str | Term"]:
        """The signs and the leaves, as they are written."""
        todo: list[str | Term] = [self]
        while todo:
            part = todo.pop()
            if isinstance(part, str) or not part.operator:
                yield part
            elif part.operator == "(":
                todo += ")", part.operands[0], "("
            elif part.operator == "negative":
                todo += part.operands[0], "-"
            else:
                todo += part.operands[1], f" {part.operator} ", part.operands[0]

    def __str__(self) -> str:
        return "".join(part if isinstance(part, str) else part.text for part in self.pieces())


_Operand: TypeAlias = Formula | Term


class Expressions:
    """`resolve` gives a dotted name's literal, `compare` a comparison's; both get the line."""

    def __init__(
        self, file: str, resolve: Callable[[str, int], Formula], compare: Callable[[Term, int], int]
    ) -> None:
        self._file = file
        self._resolve = resolve
        self._compare = compare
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
                term, at = self._term(at - 1)
                operands.append(term)
                due = False
            elif token == ")":
                while (operator := operators.pop()) != "(":
                    self._apply(operator)
                if isinstance(inner := operands[-1], Term):
                    operands[-1] = Term(inner.name, operator="(", operands=(inner,))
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

    def _term(self, at: int) -> tuple[Term, int]:
        """The leaf that starts at a position, and the position after it."""
        tokens = self._line.tokens
        token = tokens[at]
        if (token[0] == "'" and len(token) > 1) or (token[0] <= "9" and NUMBER.fullmatch(token)):
            return Term("", token), at + 1
        if token in _FUNCTIONS and tokens[at + 1 : at + 2] == ["("]:
            return self._call(at)
        parts, end = reference(tokens, at, self._file, self._line.number)
        return Term(".".join(parts), token if end == at + 1 else "".join(tokens[at:end])), end

    def _call(self, at: int) -> tuple[Term, int]:
        """An argument that is anything but a name becomes an empty term."""
        tokens = self._line.tokens
        arguments: list[list[str]] = [[]]
        depth, end = 1, at + 2
        while depth := depth + (tokens[end] == "(") - (tokens[end] == ")"):
            if depth == 1 and tokens[end] == ",":
                arguments.append([])
            else:
                arguments[-1].append(tokens[end])
            end += 1
        text = f"{tokens[at]}({', '.join(map(''.join, arguments))})"
        operands = tuple(Term(_dotted(argument)) for argument in arguments)
        return Term("", text, tokens[at], operands=operands), end + 1

    def _formula(self, operand: _Operand) -> Formula:
        if not isinstance(operand, Term):
            return operand
        if not operand.name:
            raise self._error(f"{str(operand)[:80]} is a value, not a feature or condition")
        return self._resolve(operand.name, self._line.number)

    def _value(self, operand: _Operand, operator: str) -> Term:
        if not isinstance(operand, Term):
            raise self._error(f'"{operator}" works on values, not on conditions')
        return operand

    def _apply(self, operator: str) -> None:
        operands = self._operands
        if operator == "!":
            operands[-1] = negate(self._formula(operands[-1]))
        elif operator == "negative":
            operands[-1] = Term(operator=operator, operands=(self._value(operands[-1], "-"),))
        elif operator in _BOOLEAN:
            last = operands.pop()
            kind, left, right = _BOOLEAN[operator], self._formula(operands[-1]), self._formula(last)
            chain = kind in ("and", "or") and isinstance(left, Op) and left.kind == kind
            if chain and isinstance(left, Op) and isinstance(left.args, list):
                left.args.append(right)
            else:
                operands[-1] = Op(kind, [left, right])
        else:
            second = self._value(operands.pop(), operator)
            term = Term(operator=operator, operands=(self._value(operands[-1], operator), second))
            compared = _BINDING[operator] == _COMPARISON
            operands[-1] = self._compare(term, self._line.number) if compared else term


def _dotted(tokens: list[str]) -> str:
    """The dotted name that some tokens spell, or "" if they are something else."""
    parts = [name_of(token) or "" for token in tokens[::2]]
    return ".".join(parts) if len(tokens) % 2 and all(parts) and set(tokens[1::2]) <= {"."} else ""
