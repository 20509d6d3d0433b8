"""The evaluation as a circuit, built only around the options that a change touches.

An option starts on the `frontier`, where it may take any value. `expand` ties it to its rule, and
the options that the rule reads join the frontier. As the frontier is free, what is impossible in
the circuit is impossible in the kernel. Each rule here mirrors one in `Evaluation`.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import Expression, M, N, Value, Y, compare, operand, text
from diagnosis.kconfig.goals import Goal
from diagnosis.kconfig.search.circuit import FALSE, TRUE, Circuit
from diagnosis.kconfig.search.fragments import Fragments
from diagnosis.kconfig.tree import MODULES, Option, Selector, pick_of

# For each value, the literal that says that it is the one. None is "not written".
Cases: TypeAlias = Mapping[Value | None, int]


class Level(NamedTuple):
    """The literals for "at least m" and for "y"."""

    on: int
    built_in: int

    def at_least(self, level: int) -> int:
        return (TRUE, *self)[level]


_FIXED = Level(FALSE, FALSE), Level(TRUE, FALSE), Level(TRUE, TRUE)


class Encoding:
    def __init__(self, base: Evaluation, goals: Sequence[Goal]) -> None:
        self.base, self.tree = base, base.tree
        self.circuit = Circuit()
        self.fragments = Fragments(self.circuit, base, goals)
        self.levels: dict[str, Level] = {}
        self.frontier: dict[str, None] = {}
        # Options that some rule reads for more than their selects.
        self.needed: set[str] = set()
        # For each option, the literal for "it is selected past its dependencies".
        self.unmet: dict[str, int] = {}
        self.texts: dict[str, tuple[Cases, Cases]] = {}

    def level(self, expression: Expression, *, needed: bool = True) -> Level:
        if isinstance(expression, int):
            return _FIXED[expression]
        if isinstance(expression, str):
            if needed:
                self.needed.add(expression)
            return self.levels.get(expression) or self._new_level(expression)
        sign, *operands = expression
        if sign in ("&&", "||", "!"):
            levels = [self.level(part, needed=needed) for part in operands]
            if sign == "!":
                return Level(-levels[0].built_in, -levels[0].on)
            return self._least(*levels) if sign == "&&" else self._most(*levels)
        left, right = operands
        kinds, every = self.tree.kinds, self.circuit.every
        pairs = [
            every(one, other)
            for a, one in self._cases(left).items()
            for b, other in self._cases(right).items()
            if compare(sign, a, kinds.get(left, ""), b, kinds.get(right, ""))
        ]
        return Level(holds := self.circuit.some(*pairs), holds)

    def _new_level(self, name: str) -> Level:
        entry = self.tree.entries.get(name)
        if entry is None:
            return _FIXED[self.base.level(name)]
        if entry.role == "mode":
            level = self._mode(entry)
        else:
            on = self.circuit.new()
            level = Level(on, on if entry.kind == "bool" else self.circuit.new())
            self.circuit.require(on, -level.built_in)
            self.frontier[name] = None
        self.levels[name] = level
        return level

    def _least(self, *levels: Level) -> Level:
        ons, built_ins = [level[0] for level in levels], [level[1] for level in levels]
        on = self.circuit.every(*ons)
        return Level(on, on if ons == built_ins else self.circuit.every(*built_ins))

    def _most(self, *levels: Level) -> Level:
        some = self.circuit.some
        return Level(some(*[level[0] for level in levels]), some(*[level[1] for level in levels]))

    def _when(self, condition: int, level: Level) -> Level:
        return self._least(Level(condition, condition), level)

    def _rounded(self, entry: Option, level: Level) -> Level:
        modular = self.level(MODULES).on if entry.kind == "tristate" else FALSE
        return Level(level.on, self.circuit.some(level[1], self.circuit.every(level.on, -modular)))

    def _cases(self, item: Value) -> Mapping[Value, int]:
        """The values that an operand can have."""
        if not isinstance(item, str) or item not in self.tree.entries:
            return {operand(item, self.base.values): TRUE}
        if item in self.tree.kinds:
            read = self._text(self.tree.entries[item])[0]
            return {value: literal for value, literal in read.items() if value is not None}
        on, built_in = self.level(item)
        return {
            N: -on,
            M: self.circuit.every(on, -built_in) if on != built_in else FALSE,
            Y: built_in,
        }

    def has(self, name: str, values: Iterable[Value | None]) -> int:
        """The literal for "the option's result is one of these"."""
        option = self.tree.entries[name]
        cases = dict(self._cases(name).items()) if option.has_levels else self._text(option)[1]
        return self.circuit.some(*(cases.get(v, FALSE) for v in values))  # type: ignore[arg-type]

    def visibility(self, entry: Option) -> Level:
        on, built_in = self.level(entry.visible)
        if entry.choice and entry.kind == "tristate":
            hidden = self.level(entry.choice).built_in
            on = self.circuit.some(built_in, self.circuit.every(on, -hidden))
        return self._rounded(entry, Level(on, built_in))

    def _defaults(self, entry: Option) -> list[tuple[Expression, Level]]:
        return [
            (value, self._least(self.level(definition.depends), self.level(condition)))
            for definition in entry.definitions
            for value, condition in definition.defaults
            if self.tree.has_defaults(entry)
        ]

    def _strongest(self, selectors: Sequence[Selector]) -> Level:
        return self._most(*(self.level(each.expression, needed=False) for each in selectors))

    def expand(self, name: str) -> None:
        """Tie an option, or all members of its choice, to the rule that `Evaluation` follows."""
        option = self.tree.entries[name]
        for each in self.tree.entries[option.choice].members if option.choice else [name]:
            if each not in self.tree.kinds:
                level = self.level(each, needed=False)
                if each in self.frontier:
                    del self.frontier[each]
                    for one, other in zip(level, self._rule(self.tree.entries[each]), strict=True):
                        self.circuit.equate(one, other)

    def _rule(self, option: Option) -> Level:
        circuit, dialect = self.circuit, self.tree.dialect
        visible = self.visibility(option)
        if option.choice:
            picked = self._cases(pick_of(option.choice)).get(option.name, FALSE)
            if dialect.ranked_choices:
                return Level(picked, picked)
        allowed, offered = self.level(self.tree.allowed(option)), self._strongest(option.implied_by)
        implied = offered if dialect.weak_imply else self._when(allowed.on, offered)
        cases = circuit.first((when.on, (value, when)) for value, when in self._defaults(option))
        defaults = (self._when(x, self._least(self.level(v), when)) for x, (v, when) in cases)
        line = self.fragments.line(option) if visible.on != FALSE else {}
        is_set = circuit.every(visible.on, circuit.some(*line.values()))
        wanted = Level(circuit.some(line.get(M, FALSE), line.get(Y, FALSE)), line.get(Y, FALSE))
        selected = self._strongest(option.selected_by)
        unset = self._most(implied, *defaults)
        if dialect.weak_imply:
            bound = self._most(self._rounded(option, allowed), Level(-implied.on, -implied.on))
            unset = self._least(unset, bound)
        value = self._most(self._least(wanted, visible), self._when(-is_set, unset), selected)
        self.unmet[option.name] = circuit.every(selected.on, -allowed.on)
        if not dialect.weak_imply:
            raised = (offered if dialect.kconfiglib else implied).built_in
            value = self._most(value, self._when(circuit.every(value.on, raised), _FIXED[Y]))
        if option.choice:
            value = self._most(self._when(-visible.built_in, value), Level(picked, picked))
        return self._rounded(option, value)

    def _mode(self, choice: Option) -> Level:
        if self.tree.dialect.ranked_choices:
            return self.level(choice.depends)
        wanted = _FIXED[M]
        if choice.optional or choice.kind == "tristate":
            wanted = Level(*self.fragments.mode(choice))
        least = _FIXED[N if choice.optional else M]
        return self._rounded(
            choice, self._least(self._most(wanted, least), self.visibility(choice))
        )

    def _text(self, entry: Option) -> tuple[Cases, Cases]:
        """What others read, and what make writes. These have few inputs, so no frontier."""
        if entry.name not in self.texts:
            if entry.role == "pick":
                self.texts[entry.name] = self._gathered(self._pick(entry)), {}
            else:
                self.texts[entry.name] = self._number_or_string(entry)
        return self.texts[entry.name]

    def _gathered(self, cases: Iterable[tuple[int, Value | None]]) -> Cases:
        ways = defaultdict(list)
        for literal, value in cases:
            ways[value].append(literal)
        found = {value: self.circuit.some(*literals) for value, literals in ways.items()}
        return {value: literal for value, literal in found.items() if literal != FALSE}

    def _pick(self, pick: Option) -> list[tuple[int, str]]:
        circuit, entries = self.circuit, self.tree.entries
        active = TRUE if self.tree.dialect.ranked_choices else self.level(pick.choice).built_in
        visible = {m: circuit.every(active, self.visibility(entries[m]).on) for m in pick.members}
        offered = [(when.on, str(name)) for name, when in self._defaults(pick) if name in visible]
        offered += ((TRUE, name) for name in visible)
        default = circuit.first((circuit.every(when, visible[m]), m) for when, m in offered)
        ranking = self.fragments.ranking(entries[pick.choice], default)
        return circuit.first((circuit.every(when, visible[name]), name) for when, name in ranking)

    def _number_or_string(self, option: Option) -> tuple[Cases, Cases]:
        every, first = self.circuit.every, self.circuit.first
        dialect = self.tree.dialect
        given = first((when.on, value) for value, when in self._defaults(option))
        blank = every(*(-applies for applies, _ in given))
        defaults = [(blank, self.tree.blank(option))]
        for applies, item in given:
            cases = self._cases(item) if not isinstance(item, list) else {}
            defaults += ((every(applies, x), text(value)) for value, x in cases.items())
        defaults = [case for x, value in defaults for case in self._within_range(option, x, value)]
        visible = self.visibility(option).on
        lines = self.fragments.line(option) if visible != FALSE else {}
        unset = -every(visible, self.circuit.some(*lines.values()))
        read = [(every(unset, x), value) for x, value in defaults]
        absent = every(-visible, blank)
        written: list[tuple[int, Value | None]] = [(every(-absent, x), value) for x, value in read]
        written.append((absent, None))
        for line, is_line in lines.items():
            for applies, value in self._within_range(option, every(visible, is_line), str(line)):
                taken, fallback = [(applies, value)], []
                if value != line and not dialect.clamps:
                    fallback = [(every(applies, x), default) for x, default in defaults]
                read += fallback if fallback and dialect.kconfiglib else taken
                written += fallback or taken
        return self._gathered(read), self._gathered(written)

    def _within_range(self, option: Option, applies: int, value: str) -> list[tuple[int, str]]:
        every, first = self.circuit.every, self.circuit.first
        ranges = first(
            (every(self.level(definition.depends).on, self.level(condition).on), (low, high))
            for definition in option.definitions
            for low, high, condition in definition.ranges
        )
        beyond = [
            (every(applies, active, is_limit), self.tree.at_limit(option, limit))
            for active, bounds in ranges
            for bound, side in zip(bounds, (-1, 1), strict=True)
            for limit, is_limit in self._cases(bound).items()
            if self.tree.is_beyond(option, value, side, bound, limit)
        ]
        return first([*beyond, (applies, value)])
