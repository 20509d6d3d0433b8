"""Which tests fail, which of those no repair can mend, and why."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from typing import TypeVar

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import Set
from diagnosis.debugging.changes import droppable
from diagnosis.debugging.check import RuleCheck, SwitchedRules, failures
from diagnosis.debugging.encoding import Goal, encode_tests, without
from diagnosis.debugging.results import Failure
from diagnosis.debugging.suite import Suite
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel
from diagnosis.queries.clashing_rules import clashing_rules
from diagnosis.queries.propagation import first_smallest_product
from diagnosis.solving import Engine, Stop, engine_of

T = TypeVar("T")

# The key of the goal that the model has a product. Tests count from 1.
_PRODUCT = 0


class Verdicts:
    """Runs each test on the model as it is. `failing` has their numbers."""

    def __init__(self, model: FeatureModel, suite: Suite, stop: Stop) -> None:
        self.model = model
        self.tests = {test.number: test for test in suite.tests}
        self.encoding = encoding = encode_tests(model, suite)
        self._engine = engine_of(model) if encoding.cnf is model.cnf else Engine(encoding.cnf)
        with self._engine.borrow(1, stop) as (solver,):
            self.void = not solver.solve((), stop)
            refuted = set(self.tests if self.void else failures(solver, (), encoding.goals, stop))
        self.failing = [n for n, test in self.tests.items() if (n in refuted) != test.never]

    def reason(self, number: int, stop: Stop) -> Failure:
        test, goal, model = self.tests[number], self.encoding.goals[number], self.model
        if test.never:
            features = [feature.number for feature in model.choices]
            found = first_smallest_product(self._engine, goal, features, stop)
            return Failure(test, product=tuple(model.feature(n).name for n in sorted(found)))
        return self.refutation(number, goal, (), stop)

    def refutation(
        self, number: int, literals: Sequence[int], ignored: Collection[int], stop: Stop
    ) -> Failure:
        """What refutes the literals, without the rules at the `ignored` positions."""
        cnf = self.encoding.cnf
        clash = clashing_rules(without(cnf, ignored) if ignored else cnf, literals, stop)
        added = {id(cnf.rules[at]): at for at in range(len(self.model.rules), len(cnf.rules))}
        rules = tuple(rule for rule in clash if id(rule) not in added)
        positions, bans = {added.get(id(rule)) for rule in clash}, self.encoding.ban_rules
        others = [test for at, test in bans.items() if at in positions and test != number]
        return Failure(self.tests[number], rules, tuple(self.tests[n] for n in others))


class Problem:
    """What a repair must achieve. `check` takes sets of the `rules`, which it may drop.

    Dropping a rule can break a `never` test that passed, so the constraints of all of them bind
    throughout. Where tests contradict each other, those that pass come first, then the failing
    `never` tests in their order, then the rest. The repaired model must also have a product.
    """

    def __init__(self, verdicts: Verdicts, protected: Collection[int], stop: Stop) -> None:
        self._verdicts, self._stop = verdicts, stop
        model, encoding, failing = verdicts.model, verdicts.encoding, set(verdicts.failing)
        self.rules = [at for at in droppable(model) if at not in protected]
        self._switched = SwitchedRules(encoding.cnf, self.rules)
        # The literals of the `never` tests that can hold, by the tests' numbers.
        self._bans = {} if verdicts.void else _part(encoding.bans, encoding.bans.keys() - failing)
        # For each impossible test, the one that it would break: another, itself or _PRODUCT.
        self.impossible: dict[int, int] = {}
        self._goals = {_PRODUCT: (), **_part(encoding.goals, encoding.goals - encoding.bans.keys())}

        at_risk = _part(self._goals, self._goals.keys() - failing)
        if protected and self._unreachable({_PRODUCT: ()}):
            at_risk = {}
        if new := _part(encoding.bans, encoding.bans.keys() - self._bans):
            self._admit(new, at_risk)
        todo = _part(self._goals, self._goals.keys() & failing)
        if not protected and encoding.cnf is model.cnf:
            self.impossible |= {n: n for n, goal in todo.items() if _breaks_the_tree(model, goal)}
        else:
            self.impossible |= {number: number for number in self._unreachable(todo)}
        goals = [goal for number, goal in todo.items() if number not in self.impossible]
        goals += at_risk.values() if new or verdicts.void else ()
        self.check = RuleCheck(self._switched, goals, list(self._bans.values()), stop)

    def _unreachable(self, goals: dict[int, Goal], more: Iterable[int] = ()) -> list[int]:
        """The goals that fail even if all `rules` are dropped."""
        bans = [*self._bans.values(), *more]
        return failures(self._switched.solver, bans, goals, self._stop)

    def _admit(self, bans: dict[int, int], goals: dict[int, Goal]) -> None:
        """Accept each `never` test's constraint unless it would make a goal impossible."""
        threatened = _part(goals, self._unreachable(goals, bans.values()))
        for number, ban in bans.items():
            if broken := self._unreachable(threatened, [ban]):
                self.impossible[number] = broken[0]
            else:
                self._bans[number] = ban

    def added(self, kept: Set) -> list[int]:
        """The `never` tests whose constraints the kept rules and the earlier ones do not imply."""
        given, added = sets.pick(self._switched.switches, kept), []
        for number, ban in sorted(self._bans.items()):
            if self._switched.solver.solve(
                [*self._verdicts.encoding.goals[number], *given], self._stop
            ):
                given.append(ban)
                added.append(number)
        return added

    def reason(self, number: int, stop: Stop) -> Failure:
        verdicts = self._verdicts
        if number not in self.impossible:
            return verdicts.reason(number, stop)
        victim, bans = self.impossible[number], verdicts.encoding.bans
        own = [bans[number]] if number in bans else []
        literals = [*self._goals[victim], *own, *self._bans.values()]
        found = verdicts.refutation(number, literals, set(self.rules), stop)
        others = () if victim in (number, _PRODUCT) else (verdicts.tests[victim],)
        return Failure(found.test, found.rules, (*others, *found.tests), impossible=True)


def explain_each(
    source: Verdicts | Problem, numbers: Sequence[int], stop: Stop
) -> dict[int, Failure]:
    """The reason of each of these tests that is found in time. A test gets at most half of the
    time that is left, so that a hard one cannot starve the others."""
    found = {}
    with suppress(StoppedError):
        for number in numbers:
            share = stop.part(1.0 if number == numbers[-1] else 0.5)
            with suppress(StoppedError):
                found[number] = source.reason(number, share)
    return found


def _part(entries: dict[int, T], keys: Iterable[int]) -> dict[int, T]:
    return {key: entries[key] for key in sorted(keys)}


def _breaks_the_tree(model: FeatureModel, goal: Goal) -> bool:
    """Whether it refuses the root, or a feature at or above one that it wants.

    Where no rule is protected and no test adds one, exactly these goals are impossible.
    """
    needed = model.tree.with_ancestors([model.root, *(lit for lit in goal if lit > 0)])
    return any(-literal in needed for literal in goal)
