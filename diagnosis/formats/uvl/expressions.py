"""Parses a UVL constraint, with the precedence of the reference grammar.

From tight to loose: arithmetic, comparison, `!`, `&`, `|`, `=>`, `<=>`. All group to the left.
In the formula, a whole comparison such as `sum(Price) < 5` is one literal.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from diagnosis.formats.precedence import PrecedenceParser, connected
from diagnosis.formats.uvl.lexer import NUMBER, Line, name_of, reference
from diagnosis.model.formula import Formula, Operator, negate

_BOOLEAN: dict[str, Operator] = {"<=>": "iff", "=>": "implies", "|": "or", "&": "and"}
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_PREFIXES = {"!": 5, "-": 9}
_INFIXES = {
    **{"<=>": 1, "=>": 2, "|": 3, "&": 4},
    **dict.fromkeys(_COMPARISONS, 6),
    **{"+": 7, "-": 7, "*": 8, "/": 8},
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


class Expressions(PrecedenceParser[_Operand]):
    """`resolve` gives a dotted name's literal, `compare` a comparison's; both get the line."""

    operators = "&, |, => or <=>"

    def __init__(
        self, file: str, resolve: Callable[[str, int], Formula], compare: Callable[[Term, int], int]
    ) -> None:
        super().__init__(file)
        self._resolve = resolve
        self._compare = compare

    def parse(self, line: Line) -> Formula:
        return self._formula(self.expression(line.tokens, line.number))

    def prefix_strength(self, token: str) -> int | None:
        return _PREFIXES.get(token)

    def infix_strength(self, token: str) -> int | None:
        return _INFIXES.get(token)

    def operand(self, at: int) -> tuple[Term, int]:
        tokens = self.tokens
        token = tokens[at]
        if (token[0] == "'" and len(token) > 1) or (token[0] <= "9" and NUMBER.fullmatch(token)):
            return Term("", token), at + 1
        if token in _FUNCTIONS and tokens[at + 1 : at + 2] == ["("]:
            return self._call(at)
        parts, end = reference(tokens, at, self.file, self.line)
        return Term(".".join(parts), token if end == at + 1 else "".join(tokens[at:end])), end

    def prefixed(self, at: int, operand: _Operand) -> _Operand:
        if self.tokens[at] == "!":
            return negate(self._formula(operand))
        return Term(operator="negative", operands=(self._value(operand, "-"),))

    def joined(self, at: int, left: _Operand, right: _Operand) -> _Operand:
        sign = self.tokens[at]
        if sign in _BOOLEAN:
            return connected(_BOOLEAN[sign], self._formula(left), self._formula(right))
        term = Term(operator=sign, operands=(self._value(left, sign), self._value(right, sign)))
        return self._compare(term, self.line) if sign in _COMPARISONS else term

    def bracketed(self, opening: int, closing: int, inner: _Operand) -> _Operand:
        if isinstance(inner, Term):
            return Term(inner.name, operator="(", operands=(inner,))
        return inner

    def _call(self, at: int) -> tuple[Term, int]:
        """An argument that is anything but a name becomes an empty term."""
        function, closing = self.tokens[at], self.closing(at + 1)
        arguments: list[list[str]] = [[]]
        depth = 0
        for token in self.tokens[at + 2 : closing]:
            depth += (token == "(") - (token == ")")
            if token == "," and not depth:
                arguments.append([])
            else:
                arguments[-1].append(token)
        text = f"{function}({', '.join(map(''.join, arguments))})"
        operands = tuple(Term(_dotted(argument)) for argument in arguments)
        return Term("", text, function, operands=operands), closing + 1

    def _formula(self, operand: _Operand) -> Formula:
        if not isinstance(operand, Term):
            return operand
        if not operand.name:
            raise self.error(f"{str(operand)[:80]} is a value, not a feature or condition")
        return self._resolve(operand.name, self.line)

    def _value(self, operand: _Operand, operator: str) -> Term:
        if not isinstance(operand, Term):
            raise self.error(f'"{operator}" works on values, not on conditions')
        return operand


def _dotted(tokens: list[str]) -> str:
    """The dotted name that some tokens spell, or "" if they are something else."""
    parts = [name_of(token) or "" for token in tokens[::2]]
    return ".".join(parts) if len(tokens) % 2 and all(parts) and set(tokens[1::2]) <= {"."} else ""
