"""Encodes rules as clauses, in size linear in the rules.

A subformula gets a helper variable only where copying it would cost more, and only for the
polarity in which it occurs (Plaisted and Greenbaum). No helper is shared between rules, so any
subset of the rules can be solved alone, which is how conflicts are explained. The exception is a
rule with a sum, whose clauses are right only where the tree holds; see `separable_cnf`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from diagnosis.errors import InputError
from diagnosis.model.cardinality import Clause, Counting
from diagnosis.model.comparisons import Comparison, Inequality
from diagnosis.model.formula import Formula, Op, disjuncts, literals, negate
from diagnosis.model.rules import Rule
from diagnosis.model.sum_encoder import Encodings, SumEncoder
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
    encoder = Encoder(features)
    meanings = {comparison.number: comparison for comparison in comparisons}
    formulas = (rule.formula for rule in rules if rule.kind == "constraint") if meanings else ()
    named = (abs(literal) for formula in formulas for literal in literals(formula))
    cases = sum(len(meanings[number].cases) for number in named if number in meanings)
    sums = SumEncoder(encoder, tree or Tree((), (), 0), expected=cases)
    origins: list[int] = []
    for index, rule in enumerate(rules):
        try:
            encoder.add(rule)
            if meanings and rule.kind == "constraint":
                used = {lit for clause in encoder.clauses[len(origins) :] for lit in clause}
                for literal in sorted(used):
                    if abs(literal) in meanings:
                        sums.imply(literal, meanings[abs(literal)])
        except InputError as error:
            line = rule.vocabulary.features[rule.group.parent - 1].line if rule.group else rule.line
            raise InputError(error.cause, line=line) from None
        origins += [index] * (len(encoder.clauses) - len(origins))
    return Cnf(encoder.variables, encoder.clauses, origins, rules)


def extend(
    cnf: Cnf, tree: Tree, bounds: Sequence[tuple[Rule, Inequality, int]], kept: Encodings
) -> Cnf:
    """Add a variable for each bound. Its literal enforces the inequality, or its opposite."""
    out = Counting(cnf.variables + len(bounds))
    sums = SumEncoder(out, tree, expected=len(bounds), kept=kept)
    origins = list(cnf.origins)
    for index, (_, inequality, literal) in enumerate(bounds):
        sums.require(inequality, literal > 0, (-literal,))
        origins += [len(cnf.rules) + index] * (len(cnf.clauses) + len(out.clauses) - len(origins))
    rules = (*cnf.rules, *(rule for rule, _, _ in bounds))
    return Cnf(out.variables, [*cnf.clauses, *out.clauses], origins, rules)


class Encoder(Counting):
    def __init__(self, variables: int, *, defined: bool = False) -> None:
        super().__init__(variables, defined=defined)
        self._todo: list[tuple[Formula, Clause]] = []
        # Keyed by identity; each entry holds its formula so that the identity stays taken.
        self._equivalents: dict[int, tuple[int, Op]] = {}

    def add(self, rule: Rule) -> None:
        formula = rule.formula
        if rule.kind in ("child", "mandatory"):  # Most rules are these, and are one clause each.
            needing, needed = cast("tuple[str, tuple[int, int]]", formula)[1]
            self.clauses.append((-needing, needed))
        elif not (group := rule.group):
            self.require(formula)
        elif rule.kind == "at most":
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
            clause.append(self.equivalent(part) if self.defined else self.fresh())
            if not self.defined:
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
            left, right = map(self.equivalent, inner.args)
            right = right if positive else -right
            for pair in (-left, right), (left, -right):
                self.clauses.append(tuple(dict.fromkeys((*unless, *pair))))
        elif positive:
            self.at_most([self.equivalent(arg) for arg in inner.args], 1, unless)
        else:
            self.at_least([self.equivalent(arg) for arg in inner.args], 2, unless)
        self._todo += [(part, unless) for part in reversed(parts)]

    def equivalent(self, formula: Formula) -> int:
        """A literal that is true exactly when the formula is, once `require` has next ended."""
        sign = 1
        while isinstance(formula, Op) and formula.kind == "not":
            sign, formula = -sign, formula.args[0]
        if isinstance(formula, int):
            return sign * formula
        if id(formula) not in self._equivalents:
            helper = self.fresh()
            self._equivalents[id(formula)] = helper, formula
            self._todo += (formula, (-helper,)), (negate(formula), (helper,))
        return sign * self._equivalents[id(formula)][0]
