"""Joins a chain of causes into a sentence."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import spell
from diagnosis.kconfig.goals import WORD_SIZE, Goal
from diagnosis.kconfig.tree import Definition, Tree
from diagnosis.kconfig.values import spell_value

_LINKS_IN_A_SENTENCE = 4
_SAID_ONCE = re.compile("^has no prompt, and (?=defaults|is |needs)")


class Fact(NamedTuple):
    """The name is at `level` or above, or else (not `high`) below it."""

    name: str
    level: int
    high: bool


class Link(NamedTuple):
    """A clause, "BT needs NET" or with a `lead` "you want BT off", and the fact that it rests on.

    A `plain` link only states a value.
    """

    subject: str
    words: str
    at: Definition | None = None
    cause: Fact | None = None
    lead: str = ""
    plain: bool = False

    def clause(self, subject: str | None = None) -> str:
        subject = spell(self.subject) if subject is None else subject
        return " ".join(filter(None, (self.lead, subject, self.words)))

    @property
    def place(self) -> str:
        return f" ({self.at.file}:{self.at.line})" if self.at else ""


def shown(state: Evaluation, name: str) -> str:
    """An option's value, within a sentence."""
    value = spell_value(state.tree.options[name], state.result(name))
    return "off" if value == "n" else value


def state_of(state: Evaluation, name: str) -> Link:
    if option := state.tree.options.get(name):
        return Link(name, f"is {shown(state, name)}", option.main, plain=True)
    return Link(name, "is off", plain=True)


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
        goal.name, words, option.main, lead="you keep" if goal.kind == "keep" else "you want"
    )


def sentence(links: Sequence[Link]) -> str:
    """With the first link's place. The middle of a long chain is left out.

    >>> sentence([Link("A", "needs B"), Link("B", "needs C"), Link("C", "off", lead="you want")])
    'A needs B, which needs C, which you want off.'
    """
    if len(links) > _LINKS_IN_A_SENTENCE:
        text = f"{links[0].clause()}; in the end {_joined(links[-2:])}"
    else:
        text = _joined(links)
    return f"{text[0].upper() if links[0].lead else text[0]}{text[1:]}{links[0].place}."


def steps(links: Sequence[Link]) -> tuple[str, ...]:
    """Each link with its own place, if there are several."""
    return tuple(sentence([link])[:-1] for link in links) if len(links) > 1 else ()


def _joined(links: Sequence[Link]) -> str:
    return links[0].clause() + "".join(_going_on(a.words, b) for a, b in pairwise(links))


def _going_on(before: str, link: Link) -> str:
    name = spell(link.subject)
    one_of_several = re.search(rf"(?: or| and|\|\||&&) {re.escape(name)}$", before)
    if before.endswith(f" {name}") and not one_of_several:
        return f", which {_SAID_ONCE.sub('', link.clause(''))}"
    if before.endswith(f" {name} is m") and (link.lead or link.plain):
        return f", as {link.lead} it" if link.lead else ""
    if before.endswith(f" {name} off") and (link.lead or link.plain):
        return f", but {link.clause('it')}"
    if link.plain and re.search(rf" {re.escape(name)}(?:,| or | and |$)", before):
        return ""
    return f"; {link.clause()}"
