"""A CNF with exactly one solution for each product, for other tools to count and sample.

The CNF that our own solvers use leaves its helpers free wherever that is quicker. So do the
library's encodings of sums, which is why sums are added here in binary, by plain gates.
"""

import itertools
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence

from diagnosis.model.cardinality import Clause
from diagnosis.model.cnf import Encoder
from diagnosis.model.comparisons import Comparison, Inequality
from diagnosis.model.feature_model import FeatureModel
from diagnosis.model.formula import FALSE, TRUE, Formula, Op, fold, literals, negate
from diagnosis.model.sums import Tree

# Free features that depend on each other are pinned by trying all their values, up to so many.
_TRIED = 6


def countable_cnf(model: FeatureModel) -> tuple[int, list[Clause]]:
    """The number of variables, and the clauses. The features keep their numbers.

    An auxiliary feature that the model leaves free, such as a comparison of strings, is given the
    first value that fits. It stays free if it is among more than six that share constraints.
    """
    model = model.plain
    out = Encoder(len(model.features), defined=True)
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
        _pin(out, numbers, shared)
    return out.variables, out.clauses


def _possible(out: Encoder, tree: Tree, comparison: Comparison) -> tuple[int, int]:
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


def _outcomes(out: Encoder, tree: Tree, inequality: Inequality, *, copies: bool) -> tuple[int, int]:
    terms, low, high, outside = inequality
    bits = _binary_sum(out, terms)
    base = sum(weight for _, weight in terms if weight < 0)
    above = FALSE if high is None else _at_least(out, bits, high + 1 - base)
    below = FALSE if low is None else negate(_at_least(out, bits, low - base))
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


def _binary_sum(out: Encoder, terms: Iterable[tuple[int, int]]) -> list[Formula]:
    """The bits, lowest first, of the sum less its negative weights."""
    columns: dict[int, deque[int]] = {}
    for number, weight in terms:
        for place in range(weight.bit_length()):
            if abs(weight) >> place & 1:
                columns.setdefault(place, deque()).append(number if weight > 0 else -number)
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
    if amount <= 0 or amount >> len(bits):
        return TRUE if amount <= 0 else FALSE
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


def _pin(out: Encoder, numbers: Sequence[int], formulas: Sequence[Formula]) -> None:
    """Leave the features only one of the values with which the formulas hold."""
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
