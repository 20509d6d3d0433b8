"""Gives a comparison in a UVL constraint its meaning, as the reference implementation does.

An unselected feature's attribute is 0, `sum(a, F)` covers F's subtree, and `avg` is over the
selected features that have the attribute. A term that cannot be enforced has the value None.

A comparison with a mistake, such as a sum over an attribute that no feature has, does not keep the
model from opening. It is not enforced, and a notice gives its line and the cause.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from diagnosis.errors import InputError, Unknown
from diagnosis.formats.uvl.document import FeatureNode
from diagnosis.formats.uvl.expressions import Term
from diagnosis.formats.uvl.lexer import token_of
from diagnosis.model import ModelBuilder
from diagnosis.model.attributes import DIGITS, read_number
from diagnosis.model.comparisons import Case
from diagnosis.model.linear import Linear
from diagnosis.model.names import Names
from diagnosis.model.sums import Tree

# Reading stops after this many terms in all comparisons, or at a number of this many bits.
_TERMS, _BITS = 500_000, 1_000
# Only the first mistakes get a notice, and a hint at the name that was meant.
_EXPLAINED = 20


class _Mistake(Exception):
    """A comparison has no meaning."""


class Meaning(NamedTuple):
    """Without `cases`, the comparison is not enforced. `per_copy` says that it may hold for one
    copy of a cloned feature and not for another."""

    cases: tuple[Case, ...] | None
    spelling: tuple[str | int, ...]
    values: tuple[tuple[int, str, str], ...]
    per_copy: bool


class Arithmetic:
    """`numbers` and `nodes` hold the whole tree, by the features' spelling in the files."""

    def __init__(
        self, builder: ModelBuilder, numbers: Mapping[str, int], nodes: Mapping[str, FeatureNode]
    ) -> None:
        self._builder = builder
        self._numbers = numbers
        self._nodes = nodes
        self._terms = 0
        self._prefix = ""
        self._per_copy = False
        self._spellings: dict[int, tuple[str | int, ...]] = {}
        self._values: list[tuple[int, str, str]] = []

    def meaning(self, comparison: Term, prefix: str, line: int) -> Meaning:
        self._prefix, self._per_copy, self._spellings, self._values = prefix, False, {}, []
        try:
            difference = self._value(comparison._replace(operator="-"))
            cases = difference.compared(comparison.operator) if difference else None
            self._count(
                sum(len(part.terms) for case in cases or () for part in (*case[0], case[1]))
            )
        except _Mistake as mistake:
            cases = None
            self._report(comparison, str(mistake), line)
        except InputError as error:
            raise InputError(error.cause, self._builder.file, line) from None
        spelling = tuple(self._spelling(comparison)) if cases else ()
        return Meaning(cases, spelling, tuple(self._values), self._per_copy)

    def _report(self, comparison: Term, cause: str, line: int) -> None:
        builder = self._builder
        builder.mistakes.append((builder.file, line, cause))
        place = f"line {line}{self._prefix and ' of ' + builder.file}"
        notice = f"{str(comparison)[:80]} on {place}: {cause}."
        if len(builder.mistakes) <= _EXPLAINED and notice not in builder.not_enforced:
            builder.not_enforced.append(notice)

    @cached_property
    def _tree(self) -> Tree:
        return Tree(self._builder.features, self._builder.groups, self._builder.root)

    def _spelling(self, term: Term) -> Iterator[str | int]:
        for piece in term.pieces():
            if isinstance(piece, str):
                yield piece
            else:
                yield from self._spellings.get(id(piece), (piece.text,))

    def _value(self, term: Term) -> Linear | None:
        values: list[Linear | None] = []
        todo = [(term, False)]
        while todo:
            term, ready = todo.pop()
            if not term.operator:
                values.append(self._leaf(term))
            elif not ready:
                todo += [(term, True), *((operand, False) for operand in reversed(term.operands))]
            elif term.operator == "negative":
                values.append(self._apply(Linear(), "-", values.pop()))
            elif term.operator != "(":
                right = values.pop()
                values.append(self._apply(values.pop(), term.operator, right))
        return values[0]

    def _apply(self, left: Linear | None, operator: str, right: Linear | None) -> Linear | None:
        if operator == "/" and right and not right.size and not right.constant:
            raise _Mistake("a division by zero")
        if not left or not right:
            return None
        if operator in "+-":
            self._count(right.size)
            value = left.add(right, Fraction(1 if operator == "+" else -1))
            changed = [value.weights[number] for number in right.weights]
        else:
            if operator == "*" and right.size:
                left, right = right, left
            if right.size:
                return None
            self._count(left.size)
            value = left.times(right.constant if operator == "*" else 1 / right.constant)
            parts = value.weights, *value.averages.values()
            changed = [weight for weights in parts for weight in weights.values()]
        for number in (value.constant, *changed):
            if max(number.numerator.bit_length(), number.denominator.bit_length()) > _BITS:
                raise _Mistake("the arithmetic leads to a number of more than 300 digits")
        return value

    def _count(self, terms: int) -> None:
        self._terms += terms
        if self._terms > _TERMS:
            raise InputError(f"the sums have more than the limit of {_TERMS:,} terms")

    def _leaf(self, term: Term) -> Linear | None:
        if term.name:
            return self._reference(term, term.name, "", "")
        if not term.function:
            if term.text[0] == "'":
                return None
            if (number := read_number(term.text)) is None:
                raise _Mistake(f"{term.text[:40]} must have at most {DIGITS} digits, of 0 to 9")
            return Linear(Fraction(number))
        names = [operand.name for operand in term.operands]
        if term.function in ("sum", "avg"):
            if not all(names) or len(names) not in (1, 2):
                form = f"{term.function}(Price) or {term.function}(Price, Feature)"
                raise _Mistake(f"{term.text[:60]} must have the form {form}")
            return self._aggregate(term, *names)
        if len(names) != 1 or not names[0]:
            self._per_copy = True
            return None
        value = self._reference(term, names[0], f"{term.function}(", ")")
        if not value or term.function == "len":
            return None
        rounded = math.floor if term.function == "floor" else math.ceil
        return Linear(weights={n: Fraction(rounded(w)) for n, w in value.weights.items()})

    def _reference(self, term: Term, name: str, before: str, after: str) -> Linear | None:
        """A feature's attribute. A feature itself has a value that is free, or text."""
        builder = self._builder
        number, attribute = self._owner(name)
        if not number:  # An attribute without its feature.
            self._per_copy = True
            return None
        feature = builder.features[number - 1]
        self._per_copy |= feature.cloned
        if feature.cloned or number not in builder.values.get(attribute, ()):
            return None
        self._values.append((number, attribute, f"{builder.values[attribute][number]:zf}"))
        self._spellings[id(term)] = before, number, f".{token_of(attribute)}{after}"
        return Linear(weights={number: Fraction(builder.values[attribute][number])})

    def _owner(self, name: str) -> tuple[int, str]:
        """The feature that a dotted name starts with, and the rest."""
        parts = name.split(".")
        for length in range(min(len(parts), 100), 0, -1):
            owner = self._prefix + ".".join(parts[:length])
            if owner in self._numbers:
                rest = parts[length:]
                if rest and not self._nodes[owner].type and not self._is_attribute(rest[0]):
                    raise self._no_attribute(rest[0])
                return self._numbers[owner], ".".join(rest)
        if self._is_attribute(name):
            return 0, name
        raise self._no_feature(parts[0])

    def _is_attribute(self, name: str) -> bool:
        return name in self._builder.values or name in self._builder.not_numeric

    def _unknown(self, name: str, known: Mapping[str, int]) -> Unknown:
        """Looking for the nearest names is slow in a large model."""
        hinted = len(self._builder.mistakes) < _EXPLAINED
        return Names(known).unknown(name) if hinted else Unknown(name)

    def _no_feature(self, name: str) -> _Mistake:
        return _Mistake(f"it names the {self._unknown(self._prefix + name, self._numbers)}")

    def _no_attribute(self, name: str) -> _Mistake:
        nearest = self._unknown(name, dict.fromkeys(self._builder.values, 0)).nearest
        hint = f' (did you mean "{nearest[0]}"?)' if nearest else ""
        return _Mistake(f'no feature has the attribute "{name[:80]}"{hint}')

    def _aggregate(self, term: Term, attribute: str, within: str = "") -> Linear | None:
        builder = self._builder
        top = self._numbers.get(self._prefix + within, 0)
        if within and not top:
            raise self._no_feature(within)
        if reason := builder.not_numeric.get(attribute):
            raise _Mistake(f"{term.text[:60]} cannot add up {attribute}: {reason}")
        if attribute not in builder.values:
            node = self._nodes.get(self._prefix + attribute)
            if not (node.type if node else "." in attribute and self._owner(attribute)):
                raise self._no_attribute(attribute)
            self._per_copy = True
            return None  # The values of a typed feature's copies.
        values = builder.values[attribute]
        numbers = self._tree.subtree(top) if top else values
        self._count(len(numbers))
        weights = {number: Fraction(values[number]) for number in numbers if number in values}
        scope = (", ", top) if top else ()
        self._spellings[id(term)] = f"{term.function}({token_of(attribute)}", *scope, ")"
        if top and builder.features[top - 1].cloned:
            self._per_copy = True
            return None
        if term.function == "sum":
            return Linear(weights=weights)
        if any(builder.features[number - 1].cloned for number in weights):
            return None
        return Linear(averages={frozenset(weights): weights})
