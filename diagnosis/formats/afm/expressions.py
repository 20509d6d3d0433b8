"""Parses AFM's constraints, without recursion. Arithmetic is only checked for its form."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats.afm.statements import Statement
from diagnosis.formats.conditions import FreeConditions
from diagnosis.model import ModelBuilder, limits
from diagnosis.model.formula import Formula, Op, negate

_IMPLYING, _OR, _AND, _NOT, _COMPARING, _ARITHMETIC = range(1, 7)
# How tightly each binary operator binds. All group to the left.
_BINDING = {
    **dict.fromkeys(("IFF", "EQUIVALENCE", "IMPLIES", "REQUIRES", "EXCLUDES"), _IMPLYING),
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


class Expressions:
    def __init__(self, builder: ModelBuilder, conditions: FreeConditions) -> None:
        self._builder, self._conditions = builder, conditions
        self._statement = Statement("", "", 0)
        self._tokens: list[str] = []
        self._terms: list[_Term] = []
        # Each waiting operator's binding and position. An open bracket binds with 0.
        self._waiting: list[tuple[int, int]] = []

    def parse(self, statement: Statement) -> Formula:
        self._statement, self._tokens = statement, list(self._split(statement.text))
        at = self._operand(0)
        while at < len(self._tokens):
            token = self._tokens[at]
            if token == ")":
                self._reduce(_IMPLYING)
                if not self._waiting:
                    raise self._error('")" closes no bracket')
                self._terms[-1] = _Term(self._terms[-1].formula, self._waiting.pop()[1], at + 1)
                at += 1
            elif binding := _BINDING.get(token.upper()):  # BeTTy writes "requires".
                self._reduce(binding)
                self._waiting.append((binding, at))
                at = self._operand(at + 1)
            else:
                raise self._error(f'expected an operator or ";", found "{token[:60]}"')
        self._reduce(_IMPLYING)
        if self._waiting:
            raise self._error('"(" is never closed')
        return self._formula(self._terms.pop())

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._builder.file, self._statement.line)

    def _split(self, text: str) -> Iterator[str]:
        """A feature's name is one token, whatever signs it holds."""
        for run in _RUN.findall(text):
            if run in self._builder.numbers or run in _BINDING or run[0] == '"':
                yield run
            else:
                yield from _TOKEN.findall(run)

    def _operand(self, at: int) -> int:
        """Read prefixes and one name, constant or call. Returns the position after them."""
        tokens = self._tokens
        while at < len(tokens):
            token = tokens[at]
            known = token in self._builder.numbers
            if token == "(":
                self._waiting.append((0, at))
            elif token == "NOT" or (token.upper() == "NOT" and not known):
                self._waiting.append((_NOT, at))
            elif token == "-":  # Read as a subtraction from nothing.
                self._terms.append(_Term(None, at, at))
                self._waiting.append((_ARITHMETIC, at))
            elif known or (_OPERAND.match(token) and token not in _BINDING):
                call = token in _FUNCTIONS and tokens[at + 1 : at + 2] == ["("]
                self._terms.append(_Term(None, at, self._after_call(at) if call else at + 1))
                return self._terms[-1].end
            else:
                raise self._error(f'expected a feature, found "{token}"')
            if len(self._waiting) > limits.FORMULA_DEPTH:
                raise self._error(f"nested deeper than the limit of {limits.FORMULA_DEPTH:,}")
            at += 1
        raise self._error("a feature is missing at the end")

    def _after_call(self, start: int) -> int:
        depth = 0
        for at in range(start + 1, len(self._tokens)):
            if not (depth := depth + (self._tokens[at] == "(") - (self._tokens[at] == ")")):
                return at + 1
        raise self._error('"(" is never closed')

    def _reduce(self, weakest: int) -> None:
        """Apply the waiting operators that bind at least as tightly as `weakest`."""
        while self._waiting and self._waiting[-1][0] >= weakest:
            binding, at = self._waiting.pop()
            right = self._terms.pop()
            if binding == _NOT:
                self._terms.append(_Term(negate(self._formula(right)), at, right.end))
                continue
            left, sign = self._terms.pop(), self._tokens[at].upper()
            formula: Formula | None = None
            if binding < _NOT:
                formula = _connect(sign, self._formula(left), self._formula(right))
            elif left.formula is not None or right.formula is not None:
                raise self._error(f'"{sign}" needs numbers on both sides, not a condition')
            elif binding == _COMPARING:
                formula = self._condition(" ".join(self._tokens[left.start : right.end]))
            self._terms.append(_Term(formula, left.start, right.end))

    def _formula(self, term: _Term) -> Formula:
        if term.formula is not None:
            return term.formula
        words = [token for token in self._tokens[term.start : term.end] if token not in ("(", ")")]
        if len(words) > 1:
            raise self._error(f'"{" ".join(words)[:60]}" is neither a feature nor a condition')
        (name,), numbers = words, self._builder.numbers
        if name not in numbers and (self._statement.owner or name.rpartition(".")[0] in numbers):
            return self._condition(name)
        return self._builder.resolve(name, self._statement.line)

    def _condition(self, text: str) -> int:
        owner = self._statement.owner
        text = _TIGHT.sub("", text)
        return self._conditions.literal(f"{owner}: {text}" if owner else text, self._statement.line)


def _connect(sign: str, left: Formula, right: Formula) -> Formula:
    if sign in ("AND", "OR"):
        if isinstance(left, Op) and left.kind == sign.lower() and isinstance(left.args, list):
            left.args.append(right)
            return left
        return Op("and" if sign == "AND" else "or", [left, right])
    if sign in ("IFF", "EQUIVALENCE"):
        return Op("iff", (left, right))
    return Op("implies", (left, negate(right) if sign == "EXCLUDES" else right))
