"""Finds which goals can hold, and a few lines that make them hold.

Kconfig's rules are written as a circuit, but at first only for the options that the goals name.
The options that those rules read form the frontier: they may take any value, at a price. Each
round finds the cheapest solution. If it changes an option on the frontier, that option's own rule
is added, until the evaluation confirms a solution. The circuit allows all that the kernel does, so
a goal that it gives up cannot hold.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Self

from diagnosis.kconfig.base import Base
from diagnosis.kconfig.expressions import M, N, Value, Y
from diagnosis.kconfig.goals import Goal
from diagnosis.kconfig.search.encoding import Encoding
from diagnosis.kconfig.search.prices import prices
from diagnosis.solving import Stop

# After so many rounds, all options that took part in a core are expanded, and not just those moved.
_CAUTIOUS_ROUNDS = 8
_LOSSES_TO_WEIGH = 12
_LINES_TO_RECONSIDER = 40


class Search:
    """After `run`, every goal in `kept` holds in `state`, whose fragment has their lines and the
    `extras`. No goal in `dropped` can hold together with the kept ones that rank above it."""

    def __init__(self, base: Base, goals: Sequence[Goal], stop: Stop) -> None:
        self.base, self._stop = base, stop
        self.goals = goals
        self.encoding = Encoding(base.state, goals)
        self.kept = [goal for goal in goals if goal.accepted]
        self.extras: dict[str, Value] = {}
        self.state = base.state.copy()
        # The lines of the goals that accept m or y, once it is known which of these they get.
        self._exact: dict[str, Value] = {}
        self._encoded: set[Goal] = set()
        # For a goal's switch, sets of those above it with which it cannot hold.
        self._conflicts: dict[int, list[list[int]]] = defaultdict(list)
        self._about = defaultdict(list)
        for goal in self.kept:
            self._about[goal.name].append(goal)

    @property
    def dropped(self) -> list[Goal]:
        kept = set(self.kept)
        return [goal for goal in self.goals if goal not in kept]

    def run(self) -> Self:
        if not self.attempt({}):
            self._start = self.state.copy()
            self._solve()
            self._avoid_losses()
        self._settle_open_levels()
        return self

    def against(self, goal: Goal, stop: Stop) -> list[Goal]:
        """For a dropped goal, a minimal set of the kept ones above it with which it cannot hold."""
        circuit, switches = self.encoding.circuit, self.encoding.fragments.switches
        above = set(self.goals[: self.goals.index(goal)])
        found = [other for other in self.kept if other in above and other in switches]
        circuit.solve([switches[each] for each in (*found, goal)], stop)
        core = set(circuit.core())
        found = [other for other in found if switches[other] in core]
        for other in found[::-1]:
            fewer = [each for each in found if each is not other]
            if not circuit.solve([switches[each] for each in (*fewer, goal)], stop):
                found = fewer
        return found

    def attempt(self, extras: dict[str, Value]) -> bool:
        """Make these the extra lines, and tell whether the kept goals then hold."""
        self._stop.check()
        self.extras = extras
        self.state.merge(self._lines() | self._exact | extras)
        return all(goal.holds(self.state) for goal in self.kept)

    def _lines(self) -> dict[str, Value]:
        return {goal.name: goal.line for goal in self.kept if goal.line is not None}

    def _solve(self) -> None:
        encoding, fragments = self.encoding, self.encoding.fragments
        self._expand(goal.name for goal in self.kept if not goal.holds(self.state))
        rounds = 0
        while True:
            rounds += 1
            hard = self._rank()
            soft = prices(encoding, self.base, self._start)
            solution, contested = encoding.circuit.cheapest(hard, soft, self._stop)
            moved = [name for name in encoding.frontier if self._is_moved(name, solution)]
            if moved and rounds > _CAUTIOUS_ROUNDS:
                contested |= {-literal for literal in contested}
                levels = encoding.levels
                moved += (name for name in encoding.frontier if contested & {*levels[name]})
            if moved:
                self._expand(moved)
                continue
            chosen = (line for line, literal in fragments.extras.items() if literal in solution)
            lines = self._lines()
            if self.attempt({name: value for name, value in chosen if name not in lines}):
                self.prune(self.extras, self.attempt)
                return
            if not self._expand_surprises():
                # Only the order of lines within a choice can make the circuit differ.
                free = (*fragments.extras.values(), *fragments.switches.values())
                encoding.circuit.require(*(-x if x in solution else x for x in free))

    def _is_moved(self, name: str, solution: set[int]) -> bool:
        on, built_in = self.encoding.levels[name]
        return bool((on in solution) + (built_in in solution) != self._start.values[name])

    def _expand(self, names: Iterable[str]) -> None:
        """Expand options, and encode the goals on whatever the circuit then holds."""
        encoding = self.encoding
        for name in list(names):
            encoding.expand(name)
            self._encode_goals(name)
        while waiting := [
            name
            for name, goals in self._about.items()
            if goals[0] not in self._encoded
            if name in encoding.levels
            or name in encoding.texts
            or goals[-1] in encoding.fragments.switches
        ]:
            for name in waiting:
                self._encode_goals(name)

    def _encode_goals(self, name: str) -> None:
        encoding = self.encoding
        for goal in self._about.get(name, ()):
            if goal not in self._encoded:
                self._encoded.add(goal)
                met = encoding.has(name, goal.accepted)
                encoding.circuit.require(-encoding.fragments.kept(goal), met)

    def _expand_surprises(self) -> bool:
        """Expand what the last fragment moved, although the circuit took it to stay."""
        before = len(self._encoded), len(self.encoding.levels) - len(self.encoding.frontier)
        self._expand(goal.name for goal in self.kept if not goal.holds(self.state))
        now, start = self.state.values, self._start.values
        while moved := [name for name in self.encoding.frontier if now[name] != start[name]]:
            self._expand(moved)
        return before != (
            len(self._encoded),
            len(self.encoding.levels) - len(self.encoding.frontier),
        )

    def _rank(self) -> list[int]:
        """Keep each goal that fits those above it, and return the literals that say which."""
        circuit, fragments = self.encoding.circuit, self.encoding.fragments
        switches = [fragments.kept(goal) for goal in self.goals if goal in self._encoded]
        ranks = {switch: rank for rank, switch in enumerate(switches)}
        while not circuit.solve(settled := self._without_known_conflicts(switches), self._stop):
            *above, last = sorted(circuit.core(), key=ranks.__getitem__)
            self._conflicts[last].append(above)
        given_up = set(switches).difference(settled)
        kept = [g for g in self.goals if g.accepted and fragments.switches.get(g) not in given_up]
        if kept != self.kept:
            self.kept = kept
            self._start.merge(self._lines())
        return [*settled, *(-switch for switch in given_up)]

    def _without_known_conflicts(self, switches: Sequence[int]) -> list[int]:
        kept: dict[int, None] = {}
        for switch in switches:
            conflicts = self._conflicts.get(switch, ())
            if not any(all(other in kept for other in above) for above in conflicts):
                kept[switch] = None
        return [*kept]

    def prune(self, needed: dict[str, Value], works: Callable[[dict[str, Value]], bool]) -> None:
        """Settle on these extra lines, less those without which the rest still `works`.

        Lines that switch something off are the first to go.
        """
        size = -1
        while size != len(needed):
            size = len(needed)
            for name in sorted(needed, key=lambda name: needed[name] != N):
                if works(fewer := {n: value for n, value in needed.items() if n != name}):
                    needed = fewer
        self.attempt(needed)

    def _losses(self) -> list[str]:
        """The base's options with a prompt that the extra lines switch off."""
        options, had = self.state.tree.options, self.base.state.values
        now, start = self.state.values, self._start.values
        lost = (name for name in self.state.touched if now[name] == N != had[name])
        return [n for n in lost if start[n] and n in options and options[n].settable]

    def _avoid_losses(self) -> None:
        """A line can switch off options that the circuit lacks. Add some, and solve once more."""
        losses, first = self._losses(), self.extras
        unseen = [name for name in losses if name not in self.encoding.levels]
        if unseen and len(first) <= _LINES_TO_RECONSIDER:
            self._expand(unseen[:_LOSSES_TO_WEIGH])
            self._solve()
            if (len(self._losses()), len(self.extras)) >= (len(losses), len(first)):
                self.attempt(first)

    def _settle_open_levels(self) -> None:
        """Write the value that results, as y may give m, and m without modules gives y."""
        values, extras = self.state.values, self.extras
        either = (goal for goal in self.kept if goal.accepted == (M, Y) and goal.line is not None)
        self._exact = {goal.name: values[goal.name] for goal in either}
        if not self.attempt({n: values[n] if value == M else value for n, value in extras.items()}):
            self._exact = {}
            self.attempt(extras)
