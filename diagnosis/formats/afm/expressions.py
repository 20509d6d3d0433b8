"""Parses an AFM constraint. Arithmetic is checked for its form, but not enforced."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from diagnosis.formats.afm.statements import Statement
from diagnosis.formats.conditions import FreeConditions
from diagnosis.formats.precedence import PrecedenceParser, connected
from diagnosis.model import ModelBuilder
from diagnosis.model.formula import Formula, Operator, negate

_IMPLYING, _OR, _AND, _NOT, _COMPARING, _ARITHMETIC = range(1, 7)
_BOOLEAN: dict[str, Operator] = {
    "IFF": "iff",
    "EQUIVALENCE": "iff",
    "OR": "or",
    "AND": "and",
    "IMPLIES": "implies",
    "REQUIRES": "implies",
    "EXCLUDES": "implies",
}
_INFIXES = {
    **dict.fromkeys(_BOOLEAN, _IMPLYING),
    **{"OR": _OR, "AND": _AND},
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!=", "="), _COMPARING),
    **dict.fromkeys("+-*/%^", _ARITHMETIC),
}
_FUNCTIONS = ("abs", "max", "min", "cos", "sin", "sum")

_RUN = re.compile(r'"[^"\n]*+"|[(),]|[^\s(),"]++')
_TOKEN = re.compile(r"\w++(?:\.\w++)*+|[<>=!]=|\S")
_TIGHT = re.compile(r"(?<=\() | (?=[),])|(?<=\w) (?=\()")
_OPERAND = re.compile(r'[\w"]')


class _Term(NamedTuple):
    """The tokens from `start` to before `end`. `formula` is None for a name or a number."""

    formula: Formula | None
    start: int
    end: int


class Expressions(PrecedenceParser[_Term]):
    operators = 'an operator or ";"'

    def __init__(self, builder: ModelBuilder, conditions: FreeConditions) -> None:
        super().__init__(builder.file)
        self._builder, self._conditions = builder, conditions
        self._owner = ""

    def parse(self, statement: Statement) -> Formula:
        self._owner = statement.owner
        return self._formula(self.expression(list(self._split(statement.text)), statement.line))

    def prefix_strength(self, token: str) -> int | None:
        if token == "NOT" or (token.upper() == "NOT" and token not in self._builder.numbers):
            return _NOT
        return _ARITHMETIC if token == "-" else None

    def infix_strength(self, token: str) -> int | None:
        return _INFIXES.get(token.upper())  # BeTTy writes "requires".

    def operand(self, at: int) -> tuple[_Term, int]:
        token = self.tokens[at]
        if token not in self._builder.numbers and (token in _INFIXES or not _OPERAND.match(token)):
            raise self.error(f'expected a feature, found "{token}"')
        call = token in _FUNCTIONS and self.tokens[at + 1 : at + 2] == ["("]
        end = 1 + (self.closing(at + 1) if call else at)
        return _Term(None, at, end), end

    def prefixed(self, at: int, operand: _Term) -> _Term:
        if self.tokens[at] == "-":  # Read as a subtraction from nothing.
            return self.joined(at, _Term(None, at, at), operand)
        return _Term(negate(self._formula(operand)), at, operand.end)

    def joined(self, at: int, left: _Term, right: _Term) -> _Term:
        sign = self.tokens[at].upper()
        formula: Formula | None = None
        if kind := _BOOLEAN.get(sign):
            first, second = self._formula(left), self._formula(right)
            formula = connected(kind, first, negate(second) if sign == "EXCLUDES" else second)
        elif left.formula is not None or right.formula is not None:
            raise self.error(f'"{sign}" needs numbers on both sides, not a condition')
        elif _INFIXES[sign] == _COMPARING:
            formula = self._condition(" ".join(self.tokens[left.start : right.end]))
        return _Term(formula, left.start, right.end)

    def bracketed(self, opening: int, closing: int, inner: _Term) -> _Term:
        return _Term(inner.formula, opening, closing + 1)

    def _split(self, text: str) -> Iterator[str]:
        """A feature's name is one token, whatever signs it holds."""
        for run in _RUN.findall(text):
            if run in self._builder.numbers or run in _INFIXES or run[0] == '"':
                yield run
            else:
                yield from _TOKEN.findall(run)

    def _formula(self, term: _Term) -> Formula:
        if term.formula is not None:
            return term.formula
        words = [token for token in self.tokens[term.start : term.end] if token not in ("(", ")")]
        if len(words) > 1:
            raise self.error(f'"{" ".join(words)[:60]}" is neither a feature nor a condition')
        (name,), numbers = words, self._builder.numbers
        if name not in numbers and (self._owner or name.rpartition(".")[0] in numbers):
            return self._condition(name)
        return self._builder.resolve(name, self.line)

    def _condition(self, text: str) -> int:
        text = _TIGHT.sub("", text)
        text = f"{self._owner}: {text}" if self._owner else text
        return self._conditions.literal(text, self.line)
