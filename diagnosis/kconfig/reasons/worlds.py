"""Where causes are sought: in one configuration, or in all that meet some goals.

The first explains a change. The second explains why a goal cannot hold.
"""

from collections.abc import Collection, Sequence

from diagnosis.kconfig import toolchain
from diagnosis.kconfig.base import Base
from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import Expression, M, N, Y, is_probe, spell
from diagnosis.kconfig.goals import Goal
from diagnosis.kconfig.reasons.facts import Fact, Link, state_of, wanted_by
from diagnosis.kconfig.search.encoding import Encoding
from diagnosis.kconfig.tree import ARCH
from diagnosis.solving import Stop


def _given(base: Base, fact: Fact) -> Link | None:
    """What no line can change: the toolchain, and options that the tree lacks."""
    name, tree = fact.name, base.state.tree
    option = tree.options.get(name)
    if name == ARCH and not option:
        return Link(name, f"is {base.state.values[ARCH]} here")
    if not option and not is_probe(name):
        return Link(spell(name), f"does not exist for {tree.origin.arch or 'this tree'}")
    probes = [name]
    if option:
        probes = [*filter(is_probe, tree.inputs(option))]
        open_to_all = base.state.level(option.depends) or not option.has_levels
        if not probes or option.settable or not open_to_all:
            return None
    if option and not option.has_levels:
        words = f"{state_of(base.state, name).words} for your {toolchain.called(tree)}"
    else:
        words = f"is {'true' if fact.high else 'false'} for your {toolchain.called(tree)}"
    source = "going by the base" if base.recorded.issuperset(probes) else "presumably"
    return Link(spell(name), f"{words}, {source}", option.main if option else None)


class Actual:
    """One configuration. Causes that differ in the `other` are followed first, above all the
    `ends`: the options that the fragment sets."""

    hypothetical = False

    def __init__(
        self, base: Base, state: Evaluation, other: Evaluation, ends: Collection[str]
    ) -> None:
        self._base, self._state, self._other, self._ends = base, state, other, ends

    def may(self, expression: Expression, level: int) -> bool:
        return self._state.level(expression) >= level

    def interest(self, name: str) -> int:
        differs = self._state.values.get(name) != self._other.values.get(name)
        return differs * (1 + (name in self._ends))

    def end(self, fact: Fact) -> Link | None:
        if self.interest(fact.name) == 1 and fact.name not in self._state.tree.kinds:
            return None
        return _given(self._base, fact) or state_of(self._state, fact.name)


class Possible:
    """All configurations in which the `given` goals hold. The `failing` goal holds in none."""

    hypothetical = True

    def __init__(
        self, base: Base, encoding: Encoding, given: Sequence[Goal], failing: Goal, stop: Stop
    ) -> None:
        self._base, self._encoding, self._stop = base, encoding, stop
        self._given = {goal.name: goal for goal in given}
        self._assumed = [encoding.fragments.kept(goal) for goal in given]
        if failing.accepted == (M,) and self.may(failing.name, M):  # Then the question is why y.
            self._assumed.append(encoding.level(failing.name).on)

    def may(self, expression: Expression, level: int) -> bool:
        literal = self._encoding.level(expression).at_least(level)
        return self._encoding.circuit.solve([*self._assumed, literal], self._stop)

    def interest(self, name: str) -> int:
        if goal := self._given.get(name):
            return 0 if goal.kind == "guard" else 4
        if option := self._base.state.tree.options.get(name):
            return 3 if _given(self._base, Fact(option.name, M, False)) else 2
        return 1 if is_probe(name) else -1

    def end(self, fact: Fact) -> Link | None:
        goal, tree = self._given.get(fact.name), self._base.state.tree
        if goal and (fact.name in tree.kinds or self._entails(goal, fact)):
            return wanted_by(goal, self._base.state.tree)
        given = _given(self._base, fact)
        return given or (state_of(self._base.state, fact.name) if fact.name in tree.kinds else None)

    def end_of(self, failing: Goal) -> list[Link]:
        """The whole reason, where it is another goal on the same option, or the toolchain."""
        if goal := self._given.get(failing.name):
            return [wanted_by(goal, self._base.state.tree)]
        given = _given(self._base, Fact(failing.name, M, failing.accepted == (N,)))
        return [given] if given and self.may(failing.name, M) == self.may(failing.name, Y) else []

    @staticmethod
    def _entails(goal: Goal, fact: Fact) -> bool:
        return all(isinstance(v, int) and (v >= fact.level) == fact.high for v in goal.accepted)
