"""Computes what `make olddefconfig` makes of a .config, without running make."""

import copy
import heapq
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self, TypeAlias

from diagnosis.kconfig.expressions import Expression, M, N, Value, Y, level, operand, text
from diagnosis.kconfig.tree import MODULES, Option, Selector, Tree, pick_of

Line: TypeAlias = tuple[str, Value]


class Evaluation:
    """The configuration that results from a base's `lines`, with a `fragment` merged over them.

    `values` is what expressions read, and `written` what make writes. `merge` and `answer`
    compute again only the entries whose inputs change, and note those in `touched`.
    """

    def __init__(self, tree: Tree, lines: Sequence[Line], probes: Mapping[str, Value]) -> None:
        self.tree = tree
        self.lines = dict(lines)
        self.fragment: dict[str, Value] = {}
        self.values: dict[str, Any] = dict(probes)
        self.written: dict[str, Value | None] = {}
        self.touched: dict[str, None] = {}
        self.choice_lines = self._by_choice(lines)
        self._new_choice_lines: dict[str, list[Line]] = {}
        for entry in tree.order:
            self.values[entry.name], self.written[entry.name] = self.compute(entry)

    def _by_choice(self, lines: Iterable[Line]) -> dict[str, list[Line]]:
        found: dict[str, list[Line]] = {}
        for line in lines:
            if choice := self.tree.entries[line[0]].choice:
                found.setdefault(choice, []).append(line)
        return found

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.values, twin.written = self.values.copy(), self.written.copy()
        twin.touched = self.touched.copy()
        return twin

    def merge(self, fragment: Mapping[str, Value]) -> None:
        """Replace the fragment."""
        old, self.fragment = self.fragment, dict(fragment)
        earlier, later = self._new_choice_lines, self._by_choice(fragment.items())
        self._new_choice_lines = later
        stale = [
            name
            for name, _ in old.items() ^ fragment.items()
            if old.get(name, self.lines.get(name)) != self.line(name)
        ]
        for choice in earlier.keys() | later.keys():
            if earlier.get(choice) != later.get(choice):  # Even the order of these lines counts.
                stale += choice, pick_of(choice)
        self._update(self.tree.places[name] for name in stale)

    def answer(self, probes: Mapping[str, Value]) -> None:
        """Change what the toolchain says."""
        changed = [probe for probe, value in probes.items() if self.values[probe] != value]
        self.values.update(probes)
        self._update(place for probe in changed for place in self.tree.readers[probe])

    def _update(self, stale: Iterable[int]) -> None:
        seen = set(stale)
        todo = sorted(seen)
        order, readers = self.tree.order, self.tree.readers
        while todo:
            entry = order[heapq.heappop(todo)]
            name = entry.name
            value, written = self.compute(entry)
            if written != self.written[name]:
                self.written[name] = written
                self.touched[name] = None
            if value != self.values[name]:
                self.values[name] = value
                self.touched[name] = None
                for place in readers.get(name, ()):
                    if place not in seen:
                        seen.add(place)
                        heapq.heappush(todo, place)

    def result(self, name: str) -> Value | None:
        """An option's level, or its text. None for a number or a string that is not written."""
        return self.written[name] if name in self.tree.kinds else self.values[name]

    def level(self, expression: Expression) -> int:
        return level(expression, self.values, self.tree.kinds)

    def line(self, name: str) -> Any:
        return self.fragment[name] if name in self.fragment else self.lines.get(name)

    def compute(self, entry: Option) -> tuple[Value, Value | None]:
        """An entry's value and what make writes for it, from the present values of its inputs."""
        if entry.role == "mode":
            return self._mode(entry), None
        if entry.role == "pick":
            return self._pick(entry), None
        value, written = self._text(entry) if entry.name in self.tree.kinds else self._level(entry)
        return value, written if entry.role == "option" else None

    def visibility(self, entry: Option) -> int:
        visible = N
        for definition in entry.definitions:
            if definition.prompt is not None and (depends := self.level(definition.depends)):
                visible = max(visible, min(depends, self.level(definition.prompt)))
        if visible != M:
            return visible
        if entry.choice and entry.kind == "tristate" and self.values[entry.choice] == Y:
            return N
        return self._rounded(entry, M)

    def _rounded(self, entry: Option, value: int) -> int:
        """Only a tristate can be m, and only while modules are on."""
        return Y if value == M and not (entry.kind == "tristate" and self.level(MODULES)) else value

    def defaults(self, entry: Option) -> Iterator[tuple[Expression, int]]:
        """The defaults that apply, each with the level of its condition."""
        for definition in entry.definitions if self.tree.has_defaults(entry) else ():
            if definition.defaults and (depends := self.level(definition.depends)):
                for value, condition in definition.defaults:
                    if applies := self.level(condition):
                        yield value, min(applies, depends)

    def strongest(self, selectors: Sequence[Selector]) -> int:
        found, values = N, self.values
        for name, condition, definition in selectors:
            if values[name] > found:
                bound = min(self.level(condition), self.level(definition.depends))
                found = max(found, min(values[name], bound))
        return found

    def _level(self, option: Option) -> tuple[int, int | None]:
        visible, dialect = self.visibility(option), self.tree.dialect
        if option.choice and (visible == Y or dialect.ranked_choices):
            value = Y if self.values[pick_of(option.choice)] == option.name else N
            return value, value if visible else None
        implied = allowed = N
        if option.implied_by and (implied := self.strongest(option.implied_by)):
            allowed = self.level(self.tree.allowed(option))
            implied = implied if allowed or dialect.weak_imply else N
        if visible and (line := self.line(option.name)) is not None:
            value = min(line, visible)
        else:
            value = implied
            for default, applies in self.defaults(option):
                value = max(value, min(self.level(default), applies))
                break
            if implied and dialect.weak_imply:
                value = min(value, Y if allowed and option.kind == "bool" else allowed)
        if option.selected_by:
            value = max(value, self.strongest(option.selected_by))
        if value == M:
            raised = self.strongest(option.implied_by) if dialect.kconfiglib else implied
            value = Y if raised == Y and not dialect.weak_imply else self._rounded(option, M)
        return value, value if visible or value or implied else None

    def _text(self, option: Option) -> tuple[str, str | None]:
        visible = self.visibility(option)
        given = next(
            (text(operand(value, self.values)) for value, _ in self.defaults(option)), None
        )
        default = self.in_range(option, self.tree.blank(option) if given is None else given)
        if not visible or (line := self.line(option.name)) is None:
            return default, default if visible or given is not None else None
        value = self.in_range(option, line)
        if value != line and self.tree.dialect.kconfiglib:
            return default, default
        # An older conf falls back to the default only after others have read the nearest bound.
        return value, value if value == line or self.tree.dialect.clamps else default

    def bounds(self, option: Option) -> tuple[Value, Value] | None:
        """The ends of the range that applies, as the file names them."""
        for definition in option.definitions:
            for low, high, condition in definition.ranges:
                if self.level(definition.depends) and self.level(condition):
                    return low, high
        return None

    def in_range(self, option: Option, value: str) -> str:
        """The value, or the end of the range that it is beyond."""
        for bound, side in zip(self.bounds(option) or (), (-1, 1), strict=False):
            limit = operand(bound, self.values)
            if self.tree.is_beyond(option, value, side, bound, limit):
                return self.tree.at_limit(option, limit)
        return value

    def member_lines(self, choice: Option, *, appended: bool = False) -> list[Line]:
        """In order. merge_config.sh deletes the lines that a fragment repeats; `cat` does not."""
        base = self.choice_lines.get(choice.name, ())
        kept = [line for line in base if appended or line[0] not in self.fragment]
        return kept + self._new_choice_lines.get(choice.name, [])

    def _mode(self, choice: Option, *, appended: bool = False) -> int:
        if self.tree.dialect.ranked_choices:
            return self.level(choice.depends)
        levels = [value for _, value in self.member_lines(choice, appended=appended)]
        inconsistent = Y in levels and M in levels[levels.index(Y) :]
        wanted = N if inconsistent else int(max(levels, default=N))
        if self.tree.dialect.kconfiglib:
            wanted = int(next(filter(None, reversed(levels)), N))
        least = N if choice.optional else M
        return self._rounded(choice, min(max(wanted, least), self.visibility(choice)))

    def survives_appending(self, choice: Option) -> bool:
        return bool(self._mode(choice, appended=True) == self.values[choice.name])

    def _pick(self, pick: Option) -> str:
        choice, ranked = self.tree.entries[pick.choice], self.tree.dialect.ranked_choices
        if not ranked and self.values[choice.name] != Y:
            return ""
        visible = [name for name in pick.members if self.visibility(self.tree.entries[name])]
        offered = (name for name, _ in self.defaults(pick) if name in visible)
        default = str(next(offered, visible[0] if visible else ""))
        # "Is not set" does not undo an earlier y for an older conf, unless that line is deleted.
        # Taking it to stay gives fragments that work however they are merged.
        lines = self.member_lines(choice, appended=not ranked)
        if not ranked:
            chosen = next((name for name, value in reversed(lines) if value == Y), "")
            return chosen if chosen in visible else default
        latest = [name for name in dict(reversed(lines)) if name in visible]
        candidates = [name for name in latest if self.line(name) == Y]
        candidates += (name for name in (default, *visible) if self.line(name) is None)
        return (candidates or latest[-1:])[0]
