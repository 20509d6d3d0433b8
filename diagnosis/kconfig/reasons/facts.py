"""The facts that Kconfig's reasons are made of, and the words for an option's value."""

from dataclasses import dataclass
from typing import NamedTuple

from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import spell
from diagnosis.kconfig.goals import WORD_SIZE, Goal
from diagnosis.kconfig.tree import Tree
from diagnosis.kconfig.values import spell_value
from diagnosis.model.reasons import Clause


class Fact(NamedTuple):
    """The name is at `level` or above, or else (not `high`) below it."""

    name: str
    level: int
    high: bool


@dataclass(frozen=True)
class Link(Clause):
    """A clause of a reason, and the fact that it rests on, which the next link explains."""

    cause: Fact | None = None


def shown(state: Evaluation, name: str) -> str:
    """An option's value, within a sentence."""
    value = spell_value(state.tree.options[name], state.result(name))
    return "off" if value == "n" else value


def state_of(state: Evaluation, name: str) -> Link:
    if option := state.tree.options.get(name):
        return Link(name, f"is {shown(state, name)}", option.main, plain=True)
    return Link(spell(name), "is off", plain=True)


def wanted_by(goal: Goal, tree: Tree) -> Link:
    option = tree.options[goal.name]
    if goal.kind == "guard":
        words = "stays off unless you ask for it"
        if goal.name == WORD_SIZE:
            words = "stays as it is unless you ask for another word size"
        return Link(goal.name, words, option.main)
    value = spell_value(option, goal.accepted[0])
    words = {"n": "off", "m": "as a module", "y": "built in"}.get(value, f"as {value}")
    if len(goal.accepted) > 1 or (option.kind, value) == ("bool", "y"):
        words = "on"
    return Link(
        goal.name, words, option.main, lead="you keep" if goal.kind == "protected" else "you want"
    )
