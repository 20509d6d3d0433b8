"""A CNF with exactly one solution for each product, to count products and to export.

The CNF that our solvers use leaves its helper variables free wherever that is quicker, so one
product can have many solutions there. Here the features decide the value of every helper.
"""

import itertools
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from diagnosis.model.bounds import Bound
from diagnosis.model.cardinality import Clause
from diagnosis.model.cnf import Encoder
from diagnosis.model.comparisons import Comparison, Inequality
from diagnosis.model.feature_model import FeatureModel
from diagnosis.model.formula import FALSE, TRUE, Formula, Op, fold, literals, negate
from diagnosis.model.sums import Tree

# Free features that depend on each other get their one value by trying all, up to so many.
_TRIED = 6
# A counter can work through the binary addition of a sum only if it has no more terms than this.
_SHORT_SUM = 8

# Pairs of a literal and the positive amount that it adds if it is true.
_Terms: TypeAlias = tuple[tuple[int, int], ...]


class Countable(NamedTuple):
    """A formula for counting. `features` are the variables to count over, in the tree's order.

    Long sums have no clauses. Instead, `sums` maps the terms of each to some amounts, and each
    amount to a variable that is true exactly when the sum is at least that much.
    """

    variables: int
    clauses: list[Clause]
    features: list[int]
    sums: dict[_Terms, dict[int, int]]


class _Encoder(Encoder):
    """Adds sums in binary, or without `adders` only lists them in `sums`."""

    def __init__(self, variables: int, *, adders: bool) -> None:
        super().__init__(variables, defined=True)
        self.sums: dict[_Terms, dict[int, int]] = {}
        self._adders = adders
        self._bits: dict[_Terms, list[Formula]] = {}

    def reaches(self, weights: Sequence[tuple[int, int]], amount: int) -> Formula:
        """Whether the weights of the selected features add up to at least the amount."""
        terms = tuple((n if weight > 0 else -n, abs(weight)) for n, weight in weights)
        amount -= sum(weight for _, weight in weights if weight < 0)
        if not 0 < amount <= sum(weight for _, weight in terms):
            return TRUE if amount <= 0 else FALSE
        if self._adders:
            if terms not in self._bits:
                self._bits[terms] = _binary_sum(self, terms)
            return _at_least(self, self._bits[terms], amount)
        variables = self.sums.setdefault(terms, {})
        if amount not in variables:
            variables[amount] = self.fresh()
        return variables[amount]


def countable(model: FeatureModel, bounds: Iterable[Bound] = ()) -> Countable:
    """The formula for the products that meet the bounds."""
    required = [model.inequality(bound) for bound in bounds]
    compared = [case.inequality for comparison in model.comparisons for case in comparison.cases]
    short = all(len(inequality.terms) <= _SHORT_SUM for inequality in (*required, *compared))
    out = _encoded(model.plain, adders=short)
    for inequality in required:
        out.require(_outcomes(out, model.tree, inequality, copies=True)[0])
    features = [n for n in model.tree.depth_first() if not model.feature(n).auxiliary]
    return Countable(out.variables, out.clauses, features, out.sums)


def countable_cnf(model: FeatureModel) -> tuple[int, list[Clause]]:
    """The number of variables, and the clauses, with those of all sums. The features keep their
    numbers."""
    out = _encoded(model.plain, adders=True)
    return out.variables, out.clauses


def _encoded(model: FeatureModel, *, adders: bool) -> _Encoder:
    """An auxiliary feature that the model leaves free, such as a comparison of strings, is given
    the first value that fits. It stays free if it is among more than six that share constraints.
    """
    out = _Encoder(len(model.features), adders=adders)
    for rule in model.rules:
        out.add(rule)
    free = {feature.number for feature in model.features if feature.auxiliary}
    free -= {model.root, *(n for group in model.groups for n in (group.parent, *group.members))}
    formulas = [constraint.formula for constraint in model.constraints]
    for comparison in model.comparisons:
        may_hold, may_fail = _possible(out, model.tree, comparison)
        number = comparison.number
        meaning = Op("and", [Op("or", [-number, may_hold]), Op("or", [number, may_fail])])
        out.require(meaning)
        if may_fail == -may_hold:
            free.discard(number)
        else:
            formulas.append(meaning)
    for numbers, shared in _entangled(free, formulas):
        _allow_one_value(out, numbers, shared)
    return out


def _possible(out: _Encoder, tree: Tree, comparison: Comparison) -> tuple[int, int]:
    """Literals for "it can be true" and "it can be false". Only clones allow both at once."""
    holding, failing, exact = [], [], True
    for given, inequality in comparison.cases:
        guards = [_outcomes(out, tree, guard, copies=False)[0] for guard in given]
        holds, fails = _outcomes(out, tree, inequality, copies=True)
        holding.append(Op("and", [*guards, holds]))
        failing.append(Op("and", [*guards, fails]))
        exact &= holds == -fails
    may_hold = out.equivalent(Op("or", holding))
    return may_hold, -may_hold if exact else out.equivalent(Op("or", failing))


def _outcomes(
    out: _Encoder, tree: Tree, inequality: Inequality, *, copies: bool
) -> tuple[int, int]:
    """Literals for "it can hold" and "it can fail". With `copies`, further copies of a cloned
    feature may move the sum by any amount."""
    terms, low, high, outside = inequality
    above = FALSE if high is None else out.reaches(terms, high + 1)
    below = FALSE if low is None else negate(out.reaches(terms, low))
    falls = tree.lowering(dict(terms)) if copies else []
    rises = tree.lowering({number: -weight for number, weight in terms}) if copies else []
    beyond = out.equivalent(Op("or", [above, below]))
    within = -beyond
    if falls or rises:
        ends = Op("or", [negate(above), *falls]), Op("or", [negate(below), *rises])
        within = out.equivalent(Op("and", ends))
        drifts = (*(() if high is None else rises), *(() if low is None else falls))
        beyond = out.equivalent(Op("or", [beyond, *drifts]))
    return (beyond, within) if outside else (within, beyond)


def _binary_sum(out: Encoder, terms: _Terms) -> list[Formula]:
    """The bits of the sum, lowest first."""
    columns: dict[int, deque[int]] = {}
    for literal, weight in terms:
        for place in range(weight.bit_length()):
            if weight >> place & 1:
                columns.setdefault(place, deque()).append(literal)
    bits: list[Formula] = []
    while columns:
        column = columns.pop(len(bits), deque())
        while len(column) > 1:
            bit, carry = _adder(out, [column.popleft() for _ in range(min(3, len(column)))])
            column.append(bit)
            columns.setdefault(len(bits) + 1, deque()).append(carry)
        bits.append(column[0] if column else FALSE)
    return bits


def _adder(out: Encoder, inputs: Sequence[int]) -> tuple[int, int]:
    """The low and the high bit of how many of two or three literals are true."""
    bit, carry = out.fresh(), out.fresh()
    for signs in itertools.product((1, -1), repeat=len(inputs)):
        otherwise = (-sign * literal for sign, literal in zip(signs, inputs, strict=True))
        out.clauses.append((*otherwise, bit if signs.count(1) % 2 else -bit))
    out.clauses += [(-a, -b, carry) for a, b in itertools.combinations(inputs, 2)]
    out.clauses += [(*some, -carry) for some in itertools.combinations(inputs, len(inputs) - 1)]
    return bit, carry


def _at_least(out: Encoder, bits: Sequence[Formula], amount: int) -> Formula:
    enough: Formula = TRUE
    for place, bit in enumerate(bits):
        enough = out.equivalent(Op("and" if amount >> place & 1 else "or", [bit, enough]))
    return enough


def _entangled(
    free: set[int], formulas: Iterable[Formula]
) -> Iterator[tuple[list[int], list[Formula]]]:
    """The free features in sets that share no formula, each with its formulas."""
    named: list[tuple[Formula, set[int]]] = []
    mentions: dict[int, list[int]] = {number: [] for number in sorted(free, reverse=True)}
    for formula in formulas if free else ():
        if numbers := free.intersection(map(abs, literals(formula))):
            for number in numbers:
                mentions[number].append(len(named))
            named.append((formula, numbers))
    while mentions:
        first, todo = mentions.popitem()
        members, seen = [first], set()
        while todo:
            if (index := todo.pop()) not in seen:
                seen.add(index)
                for number in sorted(named[index][1] & mentions.keys()):
                    members.append(number)
                    todo += mentions.pop(number)
        yield members, [named[index][0] for index in sorted(seen)]


def _allow_one_value(out: Encoder, numbers: Sequence[int], formulas: Sequence[Formula]) -> None:
    """Of the values of these free features with which the formulas hold, allow only the first."""
    whole = Op("and", formulas)
    signed = _polarities(whole)
    both = [number for number in numbers if number in signed and -number in signed]
    fixed = {n: n in signed for n in numbers if n not in signed or -n not in signed}
    out.clauses += [(number if value else -number,) for number, value in fixed.items()]
    if not both or len(both) > _TRIED:
        return
    # Where some values fit, none that come later are taken.
    earlier: list[int] = []
    for values in itertools.product((False, True), repeat=len(both)):
        chosen = dict(zip(both, values, strict=True))
        otherwise = [-number if value else number for number, value in chosen.items()]
        out.clauses += [(*otherwise, -fits) for fits in earlier]
        earlier.append(out.equivalent(_with_values(whole, chosen)))
    out.require(TRUE)


def _polarities(formula: Formula) -> set[int]:
    """The literals that the formula's normal form can hold."""
    found: set[int] = set()
    todo: list[tuple[Formula, int]] = [(formula, 1)]  # The sign 0 stands for both.
    while todo:
        part, sign = todo.pop()
        if isinstance(part, int):
            found.update((sign * part,) if sign else (part, -part))
        elif part.kind == "implies":
            todo += (part.args[0], -sign), (part.args[1], sign)
        else:
            inner = {"not": -sign, "atmost1": -sign, "iff": 0}.get(part.kind, sign)
            todo += [(arg, inner) for arg in part.args]
    return found


def _with_values(formula: Formula, values: Mapping[int, bool]) -> Formula:
    def leaf(literal: int) -> Formula:
        if abs(literal) not in values:
            return literal
        return TRUE if values[abs(literal)] == (literal > 0) else FALSE

    return fold(formula, leaf, lambda part, args: Op(part.kind, args))
