"""Why a requirement cannot hold, why a line is needed, and why an option changes by itself.

This package finds the chain of causes and Kconfig's words for each. `model.reasons` makes the
sentence.
"""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace

from diagnosis.kconfig.base import Base
from diagnosis.kconfig.dotconfig import PREFIX
from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import M, N, Value, Y, spell
from diagnosis.kconfig.goals import Goal
from diagnosis.kconfig.reasons.causes import Causes
from diagnosis.kconfig.reasons.facts import Fact, Link, shown, state_of, wanted_by
from diagnosis.kconfig.reasons.numbers import new_default, out_of_range
from diagnosis.kconfig.reasons.worlds import Actual, Possible
from diagnosis.kconfig.search import Search
from diagnosis.kconfig.tree import MODULES, Option
from diagnosis.kconfig.values import TAKES, spell_value
from diagnosis.model import Requirement
from diagnosis.model.changes import REASON_SECONDS, Change
from diagnosis.model.reasons import Reason, reason_from
from diagnosis.model.wording import listing
from diagnosis.solving import Stop

_SIDES_TO_TRY = 4


class Reasons:
    """The `reason` of a kernel's `Changes`. Each is worked out when asked for, by any thread."""

    def __init__(self, search: Search) -> None:
        self._base, self._search, self._state = search.base, search, search.state
        self._tree = search.state.tree
        self._dropped = {goal.requirement: goal for goal in search.dropped}
        self._kept = {goal.name: goal for goal in search.kept}
        self._lock = threading.Lock()

    def __call__(self, item: Requirement | Change) -> Reason:
        name = (
            item.feature
            if item.feature in self._tree.options
            else item.feature.removeprefix(PREFIX)
        )
        with self._lock:
            if isinstance(item, Requirement) and item in self._dropped:
                return self._for_conflict(self._dropped[item], Stop(REASON_SECONDS))
            if name not in self._tree.options:
                return Reason(f"{name} is not an option of {self._tree.origin}.")
            if name in self._search.extras:
                return self._for_line(name, self._base, self._state)
            if name in self._state.fragment:
                return _reason([wanted_by(self._kept[name], self._tree)])
            return self._for_effect(self._tree.options[name])

    def _for_line(self, name: str, base: Base, state: Evaluation) -> Reason:
        """Why an extra line is needed: which goal or other line would fail without it, and how."""
        option, others = self._tree.options[name], dict(state.fragment)
        del others[name]
        without = state.copy()
        without.merge(others)
        goals = [g for g in self._search.kept if g.holds(state) and not g.holds(without)]
        if not goals and base.rival:
            (there := base.rival.state.copy()).merge(state.fragment)
            reason = self._for_line(name, base.rival, there)
            return replace(reason, sentence=f"With Kconfiglib: {reason.sentence}")
        if not goals:
            return _reason([Link(name, f"is set to {shown(state, name)}", option.main)])
        causes = Causes(state.tree, Actual(base, without, state, ends={name}))
        failing = [(goal.name, goal.accepted[0]) for goal in goals]
        failing += [(n, v) for n, v in others.items() if without.result(n) != v]
        for other, wanted in failing[:_SIDES_TO_TRY]:
            links = self._failure(self._tree.options[other], wanted, causes, without)
            if links and links[-1].subject == name:
                return _reason(links, goals[:1])
        first = goals[0].name
        words = f"must be {shown(state, name)}, or {first} would be {shown(without, first)}"
        if option.choice and option.choice == self._tree.options[first].choice:
            words = f"takes the place of {first} in its choice"
        return _reason([Link(name, words, option.main)], goals[:1])

    def _for_effect(self, option: Option) -> Reason:
        now = self._state
        causes = Causes(self._tree, Actual(self._base, now, self._base.state, ends=now.fragment))
        links = causes.chain(self._effect(option, causes))
        brief = links[:1]
        cause = links[0].cause
        lowered = (now.values[option.name], self._base.state.values[option.name]) == (M, Y)
        if cause and (lowered or not cause.high) and links[0].words.endswith(f" {cause.name}"):
            brief.append(state_of(now, cause.name))
        return reason_from(links, gist=brief)

    def _effect(self, option: Option, causes: Causes) -> Link:
        name, now, before = option.name, self._state, self._base.state
        value, line = now.values[name], now.line(name)
        if not option.has_levels:
            first = causes.hidden(option) if now.written[name] is None else None
            first = first or out_of_range(option, now, line) or new_default(option, now, before)
        elif value == N:
            first = causes.why(Fact(name, M, False))
        else:
            first = causes.hidden(option, Y) if value < before.values[name] else None
            first = first or causes.why(Fact(name, value, True))
        revealed = now.visibility(option) > before.visibility(option) and line == value
        if revealed and not (option.has_levels and now.strongest(option.selected_by)):
            words = "by a line of the base, which counts now that its prompt shows"
            return Link(name, f"is {shown(now, name)} {words}", option.main)
        return first or Link(name, f"is {shown(now, name)} by default", option.main)

    def _failure(
        self, option: Option, wanted: Value | None, causes: Causes, state: Evaluation
    ) -> list[Link]:
        """Why an option does not have the `wanted` value."""
        name = option.name
        if isinstance(wanted, str):
            first = causes.hidden(option) or out_of_range(option, state, wanted)
            return causes.chain(first or causes.other_default(option, wanted))
        if wanted is None:
            return [Link(name, "always has a value while its dependencies hold", option.main)]
        if wanted != N and not causes.may(name, wanted):
            return causes.chain(causes.why(Fact(name, wanted, False)))
        if wanted == M and not causes.may(MODULES, M):
            words = f"cannot be m without {MODULES}"
            return causes.chain(Link(name, words, option.main, Fact(MODULES, M, False)))
        return causes.chain(causes.why(Fact(name, wanted + 1, True)) if wanted < Y else None)

    def _for_conflict(self, goal: Goal, stop: Stop) -> Reason:
        option = self._tree.options[goal.name]
        if not goal.accepted:
            words = TAKES[option.kind]
            if option.role == "transitional":
                words = "is transitional: make reads it from an old .config, and never writes it"
            return _reason([Link(goal.name, words, option.main)])
        against, trails = self._search.against(goal, stop), []
        for links in self._trails(goal, against, stop):
            if links and not links[-1].cause:
                return _reason(links, against)
            trails.append(links)
        if not against:
            return _reason(trails[0] or [self._unreachable(goal, stop)])
        others = listing([*map(str, against)], longest=4)
        if trails[0] and (fact := trails[0][-1].cause):
            levels = ("y", "on") if fact.high else ("off or m", "off")
            last = Link(spell(fact.name), f"must be {levels[fact.level == M]} for {others}")
        else:
            last = Link(str(goal), f"cannot hold together with {others}", option.main)
        return _reason([*trails[0], last], against)

    def _trails(self, goal: Goal, against: Sequence[Goal], stop: Stop) -> Iterator[list[Link]]:
        """From each side of a conflict in turn: why it fails where the others hold."""
        sides = [side for side in (goal, *against) if side.kind != "guard"]
        for failing in sides[:_SIDES_TO_TRY]:
            given = [other for other in (goal, *against) if other is not failing]
            world = Possible(self._base, self._search.encoding, given, failing, stop)
            option, causes = self._tree.options[failing.name], Causes(self._tree, world)
            yield world.end_of(failing) or self._failure(
                option, failing.accepted[0], causes, self._state
            )

    def _unreachable(self, goal: Goal, stop: Stop) -> Link:
        option = self._tree.options[goal.name]
        wanted = "unset" if goal.accepted[0] is None else spell_value(option, goal.accepted[0])
        words = f"cannot be made {wanted} by any line"
        if not option.has_levels and not option.settable:
            encoding = self._search.encoding
            cases = encoding.texts[goal.name][1].items()
            values = (value for value, case in cases if encoding.circuit.solve([case], stop))
            possible = [spell_value(option, value) for value in values if value]
            words = f"has no prompt, and can only be {listing(possible or ['empty'], 'or', 6)}"
        return Link(goal.name, words, option.main)


def _reason(links: Sequence[Link], against: Sequence[Goal] = ()) -> Reason:
    return reason_from(links, [goal.requirement for goal in against if goal.kind != "guard"])
