"""Encodes rules as clauses, in size linear in the rules.

A subformula gets a helper variable only where copying would cost more, and only for the
polarity in which it occurs (Plaisted and Greenbaum). No helper is shared between rules, so any
subset of the rules can be solved alone, which is how conflicts are explained. Only a long sum
leans on other rules: it takes the tree for granted.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from diagnosis.errors import InputError
from diagnosis.model.cardinality import Clause, Counting
from diagnosis.model.comparisons import Comparison
from diagnosis.model.formula import Formula, Op, disjuncts, negate
from diagnosis.model.parts import Group
from diagnosis.model.pseudo_boolean import SumEncoder
from diagnosis.model.rules import Rule
from diagnosis.model.sums import Tree

# A conjunction is multiplied out over at most this many other literals.
_COPIED = 6


@dataclass(frozen=True, eq=False, repr=False)
class Cnf:
    """`clauses[i]` comes from `rules[origins[i]]`. Variables beyond the features are helpers."""

    variables: int
    clauses: Sequence[Clause]
    origins: Sequence[int]
    rules: Sequence[Rule]

    def rule_of(self, clause: int) -> Rule:
        return self.rules[self.origins[clause]]

    @cached_property
    def units(self) -> list[int]:
        """The positions of the clauses with one literal."""
        return [index for index, clause in enumerate(self.clauses) if len(clause) == 1]

    @cached_property
    def occurrences(self) -> dict[int, list[int]]:
        """For each literal, the positions of the clauses that hold it."""
        found: dict[int, list[int]] = {}
        for index, clause in enumerate(self.clauses):
            for literal in clause:
                found.setdefault(literal, []).append(index)
        return found


def encode(
    features: int,
    rules: Sequence[Rule],
    comparisons: Iterable[Comparison] = (),
    tree: Tree | None = None,
) -> Cnf:
    """A rule's clauses include the meaning of the comparisons in it, which needs the tree."""
    encoder = _Encoder(features)
    sums = SumEncoder(encoder, tree or Tree((), (), 0))
    meanings = {comparison.number: comparison for comparison in comparisons}
    origins: list[int] = []
    for index, rule in enumerate(rules):
        if rule.group:
            encoder.bound(rule.group, upper=rule.kind == "at most")
        else:
            encoder.require(rule.formula)
        if meanings and rule.kind == "constraint":
            used = {literal for clause in encoder.clauses[len(origins) :] for literal in clause}
            try:
                for literal in sorted(used):
                    if abs(literal) in meanings:
                        sums.require(meanings[abs(literal)], literal > 0, (-literal,))
            except InputError as error:
                raise InputError(error.cause, line=rule.line) from None
        origins += [index] * (len(encoder.clauses) - len(origins))
    return Cnf(encoder.variables, encoder.clauses, origins, rules)


def extend(cnf: Cnf, tree: Tree, bounds: Sequence[tuple[Rule, Comparison, bool]]) -> Cnf:
    """Add a variable for each bound. Giving it the bound's truth value enforces the bound."""
    out = Counting(cnf.variables + len(bounds))
    sums = SumEncoder(out, tree)
    origins = list(cnf.origins)
    for index, (_, comparison, truth) in enumerate(bounds):
        sums.require(comparison, truth, (-comparison.number if truth else comparison.number,))
        origins += [len(cnf.rules) + index] * (len(cnf.clauses) + len(out.clauses) - len(origins))
    rules = (*cnf.rules, *(rule for rule, _, _ in bounds))
    return Cnf(out.variables, [*cnf.clauses, *out.clauses], origins, rules)


class _Encoder(Counting):
    def __init__(self, variables: int) -> None:
        super().__init__(variables)
        self._todo: list[tuple[Formula, Clause]] = []
        # Keyed by identity; each entry holds its formula so that the identity stays taken.
        self._equivalents: dict[int, tuple[int, Op]] = {}

    def bound(self, group: Group, *, upper: bool) -> None:
        if upper:
            self.at_most(group.members, group.high)
        else:
            self.at_least(group.members, group.low, (-group.parent,))

    def require(self, formula: Formula) -> None:
        self._todo.append((formula, ()))
        while self._todo:
            self._clause(*self._todo.pop())
        self._equivalents.clear()

    def _clause(self, formula: Formula, unless: Clause) -> None:
        """Encode: `formula` holds, or one of the literals `unless` does."""
        clause = list(unless)
        nested = []
        for part in disjuncts(formula):
            if isinstance(part, int):
                clause.append(part)
            else:
                nested.append(part)
        if len(nested) == 1 and len(clause) <= _COPIED:
            self._conjunction(nested[0], tuple(clause))
            return
        for part in nested:
            clause.append(self.fresh())
            self._conjunction(part, (-clause[-1],))
        self.clauses.append(tuple(dict.fromkeys(clause)))

    def _conjunction(self, formula: Op, unless: Clause) -> None:
        positive = formula.kind != "not"
        inner = formula if positive else formula.args[0]
        assert isinstance(inner, Op)
        parts: Sequence[Formula] = ()
        if inner.kind == "and":
            parts = inner.args
        elif inner.kind == "or":
            parts = [negate(arg) for arg in inner.args]
        elif inner.kind == "implies":
            parts = inner.args[0], negate(inner.args[1])
        elif inner.kind == "iff":
            left, right = map(self._equivalent, inner.args)
            right = right if positive else -right
            for pair in (-left, right), (left, -right):
                self.clauses.append(tuple(dict.fromkeys((*unless, *pair))))
        elif positive:
            self.at_most([self._equivalent(arg) for arg in inner.args], 1, unless)
        else:
            self.at_least([self._equivalent(arg) for arg in inner.args], 2, unless)
        self._todo += [(part, unless) for part in reversed(parts)]

    def _equivalent(self, formula: Formula) -> int:
        """A literal that is true exactly when the formula is."""
        if isinstance(formula, int):
            return formula
        if id(formula) not in self._equivalents:
            helper = self.fresh()
            self._equivalents[id(formula)] = helper, formula
            self._todo += (formula, (-helper,)), (negate(formula), (helper,))
        return self._equivalents[id(formula)][0]
