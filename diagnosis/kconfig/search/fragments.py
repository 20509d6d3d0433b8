"""The search's free choices: a literal for each line that a fragment might have."""

from collections.abc import Iterator, Sequence

from diagnosis.kconfig.evaluation import Evaluation, Line
from diagnosis.kconfig.expressions import M, N, Value, Y, comparisons, number, operand, text
from diagnosis.kconfig.goals import Goal
from diagnosis.kconfig.search.circuit import FALSE, TRUE, Circuit
from diagnosis.kconfig.tree import Option
from diagnosis.kconfig.values import parse_value


class Fragments:
    """A fragment has the lines of the goals that are kept, in their order, then some `extras`."""

    def __init__(self, circuit: Circuit, base: Evaluation, goals: Sequence[Goal]) -> None:
        self._circuit, self._base, self._tree = circuit, base, base.tree
        self._asked = {goal.name: goal for goal in goals if goal.line is not None}
        self._own: dict[str, dict[Value, int]] = {}
        self.switches: dict[Goal, int] = {}
        self.extras: dict[Line, int] = {}

    def kept(self, goal: Goal) -> int:
        if goal not in self.switches:
            self.switches[goal] = self._circuit.new()
        return self.switches[goal]

    def own_line(self, option: Option) -> dict[Value, int]:
        """For each value, whether the fragment sets the option to it."""
        if option.name not in self._own:
            own = self._own[option.name] = {}
            for value in self._proposals(option) if option.settable else ():
                own[value] = self.extras[option.name, value] = self._circuit.new()
            if (goal := self._asked.get(option.name)) and goal.line is not None:
                own[goal.line] = self._circuit.some(own.get(goal.line, FALSE), self.kept(goal))
            self._circuit.at_most_one(own.values())
        return self._own[option.name]

    def _is_set(self, option: Option) -> int:
        return self._circuit.some(*self.own_line(option).values())

    def line(self, option: Option) -> dict[Value, int]:
        """The same for the fragment and the base together."""
        line = dict(self.own_line(option))
        if (value := self._base.lines.get(option.name)) is not None:
            line[value] = self._circuit.some(line.get(value, FALSE), -self._is_set(option))
        return line

    def _proposals(self, option: Option) -> Sequence[Value]:
        if not option.has_levels:
            found = dict.fromkeys(self._compared_with(option))
            return [v for v in found if option.kind == "string" or parse_value(option, v)]
        if option.choice:
            choice = self._tree.entries[option.choice]
            if choice.kind == "bool" and not choice.optional:
                return (Y,)
        return (N, Y) if option.kind == "bool" else (N, M, Y)

    def _compared_with(self, option: Option) -> Iterator[str]:
        """The values of a number or a string at which some condition on it turns."""
        for place in self._tree.readers.get(option.name, ()):
            reader = self._tree.order[place]
            selects = (each.expression for each in (*reader.selected_by, *reader.implied_by))
            for expression in (*reader.conditions(), *selects):
                for _, *sides in comparisons(expression):
                    if option.name in sides:
                        other = text(operand(sides[sides[0] == option.name], self._base.values))
                        if option.kind == "string":
                            yield from (other, "")
                        else:
                            limit = number(other, option.kind)
                            near = (n for n in (limit, limit + 1, limit - 1) if n >= min(0, limit))
                            yield from map(hex if option.kind == "hex" else str, near)

    def _members(self, choice: Option) -> list[Option]:
        """In the order in which a fragment would have their lines."""
        asked = [name for name in self._asked if name in choice.members]
        return [self._tree.entries[name] for name in dict.fromkeys([*asked, *choice.members])]

    def mode(self, choice: Option) -> tuple[int, int]:
        """Whether the members' lines ask for at least m, and for y."""
        every, some = self._circuit.every, self._circuit.some
        lines = [
            {value: -self._is_set(self._tree.entries[name])}
            for name, value in self._base.choice_lines.get(choice.name, ())
        ]
        on = built_in = inconsistent = FALSE
        for line in (*lines, *map(self.own_line, self._members(choice))):
            if self._tree.dialect.kconfiglib:
                built_in = every(built_in, -line.get(M, FALSE))
            inconsistent = some(inconsistent, every(built_in, line.get(M, FALSE)))
            built_in = some(built_in, line.get(Y, FALSE))
            on = some(on, built_in, line.get(M, FALSE))
        return every(on, -inconsistent), every(built_in, -inconsistent)

    def ranking(self, choice: Option, default: list[tuple[int, str]]) -> list[tuple[int, str]]:
        """A choice picks the first of these members that is visible, and whose literal holds."""
        circuit, entries = self._circuit, self._tree.entries
        members, base = self._members(choice), self._base.choice_lines.get(choice.name, [])
        picks = [(self.own_line(member).get(Y, FALSE), member.name) for member in members]
        circuit.at_most_one(literal for literal, _ in picks)
        if not self._tree.dialect.ranked_choices:
            last = [(TRUE, name) for name, value in base if value == Y][-1:]
            return [*circuit.first([*picks, *last]), *default]
        latest = dict.fromkeys(name for name, _ in reversed(base))
        stays = {name: -self._is_set(entries[name]) for name in latest}
        picks += ((stays[name], name) for name in latest if self._base.lines[name] == Y)
        for applies, name in (*default, *((TRUE, name) for name in choice.members)):
            if name not in latest:
                picks.append((circuit.every(applies, -self._is_set(entries[name])), name))
        picks += ((stays[name], name) for name in reversed(latest))
        return picks + [(TRUE, member.name) for member in members]
