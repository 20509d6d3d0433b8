"""Counts the solutions of a formula with long sums, such as a budget.

Ganak sees a sum only as the clauses of a binary addition, and then fails on a model of 44 features.
This sweep gives the variables their values one after the other. Choices that leave the same
clauses to satisfy are merged into one state, as in a binary decision diagram, and each state
knows how many choices reach it with each total.

Those counts are the digits of one large integer, so that adding a price to all of them is a
single shift. Only one sum is kept in that way. The totals of any others are part of the state.

This module runs in the worker's process, and so imports nothing else of FastDiagP.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

Clause = tuple[int, ...]
Terms = tuple[tuple[int, int], ...]
# As in `Countable`: for each sum and amount, the variable that says that the sum reaches it.
Sums = dict[Terms, dict[int, int]]
Part = tuple[list[Clause], list[int]]
# What is left of the clauses in which some variable has a value already.
_Rest = frozenset[Clause]
# One rest for each value of the helper variables so far, and the totals of the other sums.
_State = tuple[frozenset[_Rest], tuple[int, ...]]
# For one variable: the number of a state before it, its literal, and the number of the next state.
_Layer = list[tuple[int, int, int]]

# The largest amount up to which all totals of a sum are kept as digits.
_DIGITS = 1 << 22


def separate(clauses: Sequence[Clause], features: Sequence[int], sums: Sums) -> tuple[Part, Part]:
    """The clauses and features that are tied to a sum, and the others. Their counts multiply."""
    rest = _propagated(clauses) or frozenset()
    occurrences = defaultdict(list)
    for clause in rest:
        for literal in clause:
            occurrences[abs(literal)].append(clause)
    todo = [abs(literal) for terms in sums for literal, _ in terms]
    todo += [variable for amounts in sums.values() for variable in amounts.values()]
    tied = set(todo)
    while todo:
        near = {abs(lit) for clause in occurrences[todo.pop()] for lit in clause} - tied
        tied |= near
        todo += near
    inside = sorted(clause for clause in rest if abs(clause[0]) in tied)
    outside = sorted(clause for clause in rest if abs(clause[0]) not in tied)
    return (
        (inside, [feature for feature in features if feature in tied]),
        (outside, [feature for feature in features if feature not in tied]),
    )


def count(clauses: Sequence[Clause], features: Sequence[int], sums: Sums) -> int:
    """How many values of the features satisfy the clauses."""
    fitting = (terms for terms, amounts in sums.items() if max(amounts) <= _DIGITS)
    main = max(fitting, key=lambda terms: min(max(sums[terms]), 2 ** len(terms)), default=())
    others = {terms: amounts for terms, amounts in sums.items() if terms != main}
    decided = {*features, *(n for amounts in sums.values() for n in amounts.values())}
    layers = list(_layers(_order(clauses, features, sums), decided, clauses, others))
    return _paths(layers, dict(main), sums.get(main, {}))


def _propagated(clauses: Iterable[Clause]) -> _Rest | None:
    """The clauses after unit propagation, the units among them. None if they contradict."""
    rest, known = set(clauses), set[int]()
    while units := {clause[0] for clause in rest if len(clause) == 1}:
        false = {-literal for literal in units}
        if not units.isdisjoint(false):
            return None
        known |= units
        rest = {
            clause if false.isdisjoint(clause) else tuple(n for n in clause if n not in false)
            for clause in rest
            if units.isdisjoint(clause)
        }
    return None if () in rest else frozenset(rest).union((literal,) for literal in known)


def _order(clauses: Sequence[Clause], features: Sequence[int], sums: Sums) -> list[int]:
    """The features in their order, and each other variable after those that decide its value."""
    position = {feature: at for at, feature in enumerate(features)}
    needs: dict[int, set[int]] = defaultdict(set)
    for clause in clauses:
        for literal in clause:
            if abs(literal) not in position:
                needs[abs(literal)].update(map(abs, clause))
    for terms, amounts in sums.items():
        needs.update({variable: {abs(n) for n, _ in terms} for variable in amounts.values()})
    for variable in sorted(needs):
        position[variable] = max(position.get(other, 0) for other in needs[variable])
    return sorted(position, key=lambda variable: (position[variable], variable in needs, variable))


def _layers(
    order: Sequence[int], decided: set[int], clauses: Sequence[Clause], sums: Sums
) -> Iterator[_Layer]:
    """The steps from state to state. Both values of a variable that is not `decided` lead to the
    same state, so that helper variables add nothing to the count."""
    position = {variable: at for at, variable in enumerate(order)}
    starting = defaultdict(list)
    for clause in clauses:
        starting[min(map(abs, clause), key=position.__getitem__)].append(clause)
    totals = _Totals(sums, position)
    states: dict[_State, int] = {(frozenset([frozenset()]), (0,) * len(sums)): 0}
    for variable in order:
        layer: _Layer = []
        reached: dict[_State, int] = {}
        branches = [(variable,), (-variable,)] if variable in decided else [(variable, -variable)]
        for values in branches:
            known: dict[frozenset[_Rest], frozenset[_Rest]] = {}
            for (rests, before), number in states.items():
                if rests not in known:
                    known[rests] = frozenset(_after(rests, starting[variable], values))
                if known[rests] and (after := totals.after(before, values[0])) is not None:
                    state = known[rests], after
                    layer.append((number, values[0], reached.setdefault(state, len(reached))))
        states = reached
        yield layer


def _after(rests: Iterable[_Rest], new: Sequence[Clause], values: Clause) -> Iterator[_Rest]:
    for rest in rests:
        for literal in values:
            if left := _propagated((*rest, *new, (literal,))):
                yield left - {(literal,)}


class _Totals:
    """Keeps the totals of the sums that are part of the state."""

    def __init__(self, sums: Sums, position: dict[int, int]) -> None:
        self._adding: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        self._asking: dict[int, tuple[int, int, bool]] = {}
        for index, (terms, amounts) in enumerate(sums.items()):
            for literal, weight in terms:
                self._adding[literal].append((index, weight, max(amounts)))
            last = max(amounts.values(), key=position.__getitem__)
            self._asking |= {n: (index, amount, n == last) for amount, n in amounts.items()}

    def after(self, before: tuple[int, ...], literal: int) -> tuple[int, ...] | None:
        """None if the literal says something untrue about a total."""
        totals = list(before)
        for index, weight, enough in self._adding.get(literal, ()):
            totals[index] = min(totals[index] + weight, enough)
        if abs(literal) in self._asking:
            index, amount, last = self._asking[abs(literal)]
            if (totals[index] >= amount) != (literal > 0):
                return None
            if last:
                totals[index] = 0
        return tuple(totals)


def _paths(layers: list[_Layer], weights: dict[int, int], amounts: dict[int, int]) -> int:
    """The paths through all layers on which the variables of `amounts` are true to the total."""
    width = _drop_dead_ends(layers).bit_length() + 1
    asked = {variable: amount for amount, variable in amounts.items()}
    top = max(amounts, default=0)
    below_top = (1 << top * width) - 1
    # For each state: all paths to it, and as digit t those with the total t, below the top.
    paths, digits = {0: 1}, {0: 1}
    for layer in layers:
        next_paths: dict[int, int] = defaultdict(int)
        next_digits: dict[int, int] = defaultdict(int)
        for state, literal, following in layer:
            number, by_total = paths[state], digits[state]
            if weight := weights.get(literal):
                by_total = (by_total << weight * width) & below_top if weight < top else 0
            elif amount := asked.get(abs(literal)):
                lower = by_total & ((1 << amount * width) - 1)
                fewer = lower % ((1 << width) - 1)  # The sum of its digits.
                higher = number - fewer, by_total - lower
                number, by_total = higher if literal > 0 else (fewer, lower)
            next_paths[following] += number
            next_digits[following] += by_total
        paths, digits = next_paths, next_digits
    return sum(paths.values())


def _drop_dead_ends(layers: list[_Layer]) -> int:
    """Remove the steps that lead to no solution, and return the number of paths that are left."""
    onward = {following: 1 for _, _, following in layers[-1]}
    for layer in reversed(layers):
        layer[:] = [step for step in layer if step[2] in onward]
        before: dict[int, int] = defaultdict(int)
        for state, _, following in layer:
            before[state] += onward[following]
        onward = before
    return onward[0]
