"""Why a wish cannot hold, why a line is needed, and why something follows."""

import threading
from collections.abc import Sequence

from diagnosis.kconfig.base import Base
from diagnosis.kconfig.causes import Causes, Fact, Link
from diagnosis.kconfig.dotconfig import value_of
from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import M, N, Y, names, operand, spell, text
from diagnosis.kconfig.goals import Goal
from diagnosis.kconfig.search import Search
from diagnosis.kconfig.tree import MODULES, Option
from diagnosis.kconfig.values import TAKES, spell_value
from diagnosis.kconfig.worlds import Actual, Possible
from diagnosis.model import Requirement
from diagnosis.model.changes import Change, Reason
from diagnosis.model.wording import listing
from diagnosis.solving import Stop

_LINKS_IN_A_SENTENCE = 4


class Reasons:
    """Worked out when asked for. Any thread may ask."""

    def __init__(self, base: Base, search: Search) -> None:
        self._base, self._search, self._state = base, search, search.state
        self._tree = base.state.tree
        self._dropped = {goal.requirement: goal for goal in search.dropped}
        self._lock = threading.Lock()

    def __call__(self, item: Requirement | Change) -> Reason:
        name = item.feature.removeprefix("CONFIG_")
        with self._lock:
            if isinstance(item, Requirement) and item in self._dropped:
                return self._for_conflict(self._dropped[item])
            if name not in self._tree.options:
                return Reason(f"{name} is not an option of {self._tree.origin}.")
            if name in self._search.extras:
                return self._for_line(name)
            option = self._tree.options[name]
            if name in self._state.fragment:
                wanted = spell_value(option, self._state.result(name))
                return _reason(
                    [Link(name, f"is {_off(wanted)} because you want it so", option.main)]
                )
            return self._for_effect(option)

    def _for_line(self, name: str) -> Reason:
        """Which goal would fail without it, and how."""
        without = self._state.copy()
        without.merge({other: v for other, v in self._state.fragment.items() if other != name})
        world = Actual(self._base, without, self._state, ends={name})
        goal = next(goal for goal in self._search.kept if not goal.holds(without))
        links = self._failure(goal, Causes(self._tree, world), without)
        if not links or links[-1].subject != name:
            option = self._tree.options[name]
            value = spell_value(option, self._state.fragment[name])
            words = f"takes the place of {goal.name} in its choice"
            if not option.choice or option.choice != self._tree.options[goal.name].choice:
                words = f"must be {_off(value)} for {goal.name} to get its value"
            links = [Link(name, words, option.main)]
        return _reason(links, [goal])

    def _for_effect(self, option: Option) -> Reason:
        name, now, before = option.name, self._state, self._base.state
        world = Actual(self._base, now, before, ends=now.fragment)
        causes = Causes(self._tree, world)
        if not option.has_levels:
            first = causes.hidden(option) if now.written[name] is None else None
            first = first or self._range(option, now, now.line(name)) or self._default(option)
        elif now.values[name] < before.values[name] or now.values[name] == N:
            first = causes.why(Fact(name, now.values[name] + 1, False))
        else:
            first = causes.why(Fact(name, now.values[name], True))
        shown = _off(spell_value(option, now.result(name)))
        revealed = now.visibility(option) > before.visibility(option) and now.line(name) is not None
        if revealed and not (first and first.words.startswith("is selected")):
            words = f"is {shown} by a line of the base, which counts now that its prompt shows"
            first = Link(name, words, option.main)
        links = causes.chain(first or Link(name, f"is {shown} by default", option.main))
        brief = links[:1]
        if (cause := links[0].cause) and not cause.high and links[0].words.endswith(cause.name):
            brief.append(world.state(cause.name))
        return Reason(_reason(brief).sentence, _reason(links).steps)

    def _default(self, option: Option) -> Link:
        """A number or a string follows the input that changed."""
        now, before = self._state, self._base.state
        read = (name for expression in option.conditions() for name in names(expression))
        changed = (n for n in read if n in self._tree.options and now.values[n] != before.values[n])
        words = f"defaults to {spell_value(option, now.result(option.name))}"
        if now.written[option.name] is None:
            words = "has no default that applies"
        if name := next(changed, None):
            value = spell_value(self._tree.options[name], now.values[name])
            words += f" now that {name} is {_off(value)}"
        return Link(option.name, words, option.main)

    def _range(self, option: Option, state: Evaluation, value: str | None) -> Link | None:
        bounds = state.bounds(option)
        if bounds and value is not None and state.visibility(option):
            limits = [operand(bound, state.values) for bound in bounds]
            for bound, limit, side in zip(bounds, limits, (-1, 1), strict=True):
                if self._tree.is_beyond(option, value, side, bound, limit):
                    words = f"must be from {text(limits[0])} to {text(limits[1])} here"
                    return Link(option.name, words, option.main)
        return None

    def _failure(self, goal: Goal, causes: Causes, state: Evaluation) -> list[Link]:
        """Why a goal does not hold in a world."""
        option, wanted = self._tree.options[goal.name], goal.accepted[0]
        if isinstance(wanted, str):
            first = causes.hidden(option) or self._range(option, state, wanted)
            if not first and not option.settable:
                value = spell_value(option, state.result(goal.name))
                first = Link(goal.name, f"has no prompt, and is {_off(value)} here", option.main)
            return causes.chain(first)
        if wanted is None:
            return [Link(goal.name, "always has a value while its dependencies hold", option.main)]
        if wanted != N and not causes.may(goal.name, wanted):
            return causes.chain(causes.why(Fact(goal.name, wanted, False)))
        if wanted == M and not causes.may(MODULES, M):
            words = f"cannot be m without {MODULES}"
            return causes.chain(Link(goal.name, words, option.main, Fact(MODULES, M, False)))
        return causes.chain(causes.why(Fact(goal.name, wanted + 1, True)) if wanted < Y else None)

    def _for_conflict(self, goal: Goal) -> Reason:
        option = self._tree.options[goal.name]
        if not goal.accepted:
            words = TAKES[option.kind]
            if option.role == "transitional":
                words = "is transitional: make reads it from an old .config, and never writes it"
            return _reason([Link(goal.name, words, option.main)])
        against = self._against(goal)
        sides = [(goal, against)]
        sides += [(other, [goal, *(g for g in against if g is not other)]) for other in against]
        tried = []
        for failing, given in sides[:4]:
            if failing.kind != "guard":
                world = Possible(self._base, self._search.encoding, given, failing)
                links = world.end_of(failing) or self._failure(
                    failing, Causes(self._tree, world), self._state
                )
                if links and not links[-1].cause:
                    return _reason(links, against)
                tried.append(links)
        others = listing([_line(other) for other in against], longest=4)
        words = (
            f"cannot hold together with {others}" if against else "cannot be reached on this base"
        )
        return _reason([*tried[0], Link(_line(goal), words, option.main)], against)

    def _against(self, goal: Goal) -> list[Goal]:
        """A minimal set of the kept goals above it, with which it cannot hold."""
        encoding, stop = self._search.encoding, Stop()
        switches, rank = encoding.fragments.switches, self._search.goals.index(goal)
        above = set(self._search.goals[:rank])
        found = [other for other in self._search.kept if other in above and other in switches]
        encoding.circuit.solve([switches[each] for each in (*found, goal)], stop)
        core = set(encoding.circuit.core())
        found = [other for other in found if switches[other] in core]
        for other in found[::-1]:
            fewer = [each for each in found if each is not other]
            if not encoding.circuit.solve([switches[each] for each in (*fewer, goal)], stop):
                found = fewer
        return found


def _off(value: str) -> str:
    return "off" if value == "n" else value


def _line(goal: Goal) -> str:
    return f"{goal.name}={value_of(goal.requirement)}"


def _place(link: Link) -> str:
    return f" ({link.at.file}:{link.at.line})" if link.at else ""


def _clause(link: Link) -> str:
    return (
        link.words.replace("{}", f" {spell(link.subject)}")
        if "{}" in link.words
        else f"{spell(link.subject)} {link.words}"
    )


def _reason(links: Sequence[Link], against: Sequence[Goal] = ()) -> Reason:
    """One sentence with the first link's place, and each link as a step with its own."""
    sentence = _clause(links[0])
    for index, link in enumerate(links[1:], 1):
        if len(links) > _LINKS_IN_A_SENTENCE and index <= len(links) - 2:
            sentence += f"; in the end {_clause(link)}" if index == len(links) - 2 else ""
        elif sentence.endswith(" " + spell(link.subject)):
            sentence += f", which {link.words.replace('{}', '')}"
        else:
            sentence += f"; {_clause(link)}"
    steps = tuple(
        f"{_clause(link)}{_place(link)}".replace("you", "You", "{}" in link.words) for link in links
    )
    shown = tuple(goal.requirement for goal in against if goal.kind != "guard")
    return Reason(f"{sentence}{_place(links[0])}.", steps if len(steps) > 1 else (), shown)
