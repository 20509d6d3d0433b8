"""One CNF for a model and its tests, in which each test is a few literals to assume."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import compress
from typing import TypeAlias

from diagnosis.debugging.suite import Suite
from diagnosis.model import FeatureModel, Rule
from diagnosis.model.cnf import Cnf, encode
from diagnosis.model.formula import Formula, Op, negate
from diagnosis.model.rules import Vocabulary
from diagnosis.model.sums import Tree

# The literals that make a test's formula true.
Goal: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Encoding:
    """The rules of `cnf` are the model's, and then those that give the tests' literals a meaning.

    `goals` has each test by its number. Assuming the literal in `bans` adds the constraint of that
    `never` test. `ban_rules` gives the test's number for the position of that rule.
    """

    cnf: Cnf
    goals: dict[int, Goal]
    bans: dict[int, int]
    ban_rules: dict[int, int]


def without(cnf: Cnf, rules: Collection[int]) -> Cnf:
    """The CNF without the clauses of the rules at these positions."""
    kept = [origin not in rules for origin in cnf.origins]
    clauses, origins = compress(cnf.clauses, kept), compress(cnf.origins, kept)
    return replace(cnf, clauses=list(clauses), origins=list(origins))


def encode_tests(model: FeatureModel, suite: Suite) -> Encoding:
    rules, first = list(model.rules), len(model.features) + len(suite.helpers)
    vocabulary = Vocabulary(model.features)
    goals, bans, ban_rules = {}, {}, {}

    def switch_for(formula: Formula) -> int:
        switch = first + len(rules) - len(model.rules) + 1
        rules.append(Rule("constraint", vocabulary, Op("implies", (switch, formula))))
        return switch

    for test in suite.tests:
        goal = None if suite.helpers else _as_literals(test.formula)
        goals[test.number] = (switch_for(test.formula),) if goal is None else goal
        if test.never:
            ban_rules[len(rules)] = test.number
            bans[test.number] = switch_for(negate(test.formula))
    switches = len(rules) - len(model.rules)
    if not switches and not model.comparisons:
        return Encoding(model.cnf, goals, bans, ban_rules)
    # `model.cnf` encodes sums on the assumption that the tree holds, but a repair may change it.
    tree = Tree((*model.features, *suite.helpers), (), 0)
    cnf = encode(first + switches, rules, (*model.comparisons, *suite.comparisons), tree)
    return Encoding(cnf, goals, bans, ban_rules)


def _as_literals(formula: Formula) -> Goal | None:
    """None unless the formula is a conjunction of literals."""
    if isinstance(formula, int):
        return (formula,)
    goal = tuple([part for part in formula.args if isinstance(part, int)])
    return goal if formula.kind == "and" and len(goal) == len(formula.args) else None
