"""The operator-precedence parser under the UVL and AFM constraint readers.

It keeps its own stacks instead of recursing, because real files nest thousands of levels deep.
"""

from abc import ABC, abstractmethod
from typing import ClassVar, Generic, TypeVar

from diagnosis.errors import InputError
from diagnosis.model import limits
from diagnosis.model.formula import Formula, Op, Operator

T = TypeVar("T")

# The strength with which an open bracket waits, below that of every operator.
_BRACKET = 0


class PrecedenceParser(ABC, Generic[T]):
    """A subclass says what its operands and operators are, and builds a `T` from them.

    An operator with a greater strength binds more tightly, and equals group to the left. The
    methods get positions in `tokens`.
    """

    # What may follow an operand, in the words of an error message.
    operators: ClassVar[str]

    def __init__(self, file: str) -> None:
        self.file = file
        self.line = 0
        self.tokens: list[str] = []

    @abstractmethod
    def prefix_strength(self, token: str) -> int | None:
        """None if the token is no operator that stands before its operand."""

    @abstractmethod
    def infix_strength(self, token: str) -> int | None:
        """None if the token is no operator that stands between two operands."""

    @abstractmethod
    def operand(self, at: int) -> tuple[T, int]:
        """The name, constant or call that starts at a position, and the position after it."""

    @abstractmethod
    def prefixed(self, at: int, operand: T) -> T: ...

    @abstractmethod
    def joined(self, at: int, left: T, right: T) -> T: ...

    @abstractmethod
    def bracketed(self, opening: int, closing: int, inner: T) -> T: ...

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.line)

    def expression(self, tokens: list[str], line: int) -> T:
        """What all the tokens together stand for."""
        self.tokens, self.line = tokens, line
        values: list[T] = []
        # The operators that still lack their right operand: strength, position, and if a prefix.
        waiting: list[tuple[int, int, bool]] = []
        at, operand_due = 0, True
        while at < len(tokens):
            token, following = tokens[at], at + 1
            if operand_due and (token == "(" or self.prefix_strength(token)):
                waiting.append((self.prefix_strength(token) or _BRACKET, at, True))
                if len(waiting) > limits.FORMULA_DEPTH:
                    raise self.error(f"nested deeper than the limit of {limits.FORMULA_DEPTH:,}")
            elif operand_due:
                value, following = self.operand(at)
                values.append(value)
                operand_due = False
            elif strength := self.infix_strength(token):
                self._apply(waiting, values, strength)
                waiting.append((strength, at, False))
                operand_due = True
            elif token == ")":
                self._apply(waiting, values, _BRACKET + 1)
                if not waiting:
                    raise self.error('")" closes no bracket')
                values[-1] = self.bracketed(waiting.pop()[1], at, values[-1])
            else:
                raise self.error(f'expected {self.operators}, found "{token[:60]}"')
            at = following
        if operand_due:
            raise self.error("the constraint ends where a feature should follow")
        self._apply(waiting, values, _BRACKET + 1)
        if waiting:
            raise self.error('"(" is never closed')
        return values[0]

    def closing(self, opening: int) -> int:
        """The position of the bracket that closes the one at `opening`."""
        depth = 0
        for at in range(opening, len(self.tokens)):
            if not (depth := depth + (self.tokens[at] == "(") - (self.tokens[at] == ")")):
                return at
        raise self.error('"(" is never closed')

    def _apply(self, waiting: list[tuple[int, int, bool]], values: list[T], weakest: int) -> None:
        """Apply the last waiting operators, as long as they have at least this strength."""
        while waiting and waiting[-1][0] >= weakest:
            _, at, prefix = waiting.pop()
            last = values.pop()
            value = self.prefixed(at, last) if prefix else self.joined(at, values.pop(), last)
            values.append(value)


def connected(kind: Operator, left: Formula, right: Formula) -> Op:
    """A chain such as `A & B & C` becomes one operator. It grows in place, to take linear time."""
    chain = kind in ("and", "or") and isinstance(left, Op) and left.kind == kind
    if chain and isinstance(left, Op) and isinstance(left.args, list):
        left.args.append(right)
        return left
    return Op(kind, [left, right])
