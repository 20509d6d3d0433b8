"""The solution of least cost, by core-guided MaxSAT (OLL: Andres et al. 2012; Morgado et al. 2014).

It finds the cheapest product (`least_sum`) and the smallest diagnoses (`alternatives`).

Each of some literals has a cost, which a solution pays if the literal is true. The solver is asked
for a solution that pays nothing. If there is none, its core names literals of which at least one
must be true. The least of their costs is then certain: it is added to `floor`, and taken off each
of them. A new literal, true if two of them are, gets that cost instead. Once a solution pays
nothing beyond `floor`, it is a cheapest one.

>>> with Optimiser([(1, 2), (2, 3)], 3, {1: 2, 2: 5, 3: 2}) as optimiser:
...     *_, cheapest = optimiser.solutions(Stop())
>>> cheapest[:3], optimiser.floor
([1, -2, 3], 4)
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from diagnosis.solving import Solver, Stop

# Cores up to this size are made minimal.
_MINIMISED = 12


class _Count(NamedTuple):
    """Clauses that count `literals` up to some k: `reached[i]` is true if at least k of the first
    k + i literals are. So the last of `reached` is true if k of all are."""

    literals: Sequence[int]
    reached: Sequence[int]


class Optimiser(Solver):
    """A solver with positive `costs` on literals. No solution costs less than `floor`.

    Clauses may be added between two searches, and the second goes on from the first one's cores.
    """

    def __init__(
        self, clauses: Iterable[Sequence[int]], variables: int, costs: Mapping[int, int]
    ) -> None:
        super().__init__(clauses, variables)
        self.floor = 0
        self._costs = dict(costs)
        self._last_variable = variables + 1
        self._counts: dict[int, _Count] = {}  # by the last of `reached`
        self._higher: dict[int, int] = {}  # from such a literal to that for one more

    def solutions(self, stop: Stop, patience: float = math.inf) -> Iterator[list[int]]:
        """Solutions, of which the last is a cheapest unless that needs more than `patience` cores.

        The highest costs are asked about first, which gives good solutions early.
        """
        level = max(self._costs.values(), default=0) + 1
        paid: list[tuple[list[int], int]] = []
        while patience >= 0:
            if not self.solve(self.paying_nothing(level), stop):
                if not (core := self._small_core(stop)):
                    return
                paid.append((core, self._pay(core)))
                patience -= 1
                continue
            yield self.solution()
            if paid:
                for core, cost in paid:
                    self._charge_for_more(core, cost)
                paid.clear()
            elif lower := [cost for cost in self._costs.values() if cost < level]:
                level = max(lower) // 2 + 1
            else:
                return

    def paying_nothing(self, level: int = 1) -> list[int]:
        """The assumptions that avoid all costs from `level` up. After a search has ended, those
        for all costs allow exactly the cheapest solutions."""
        return [-literal for literal, cost in self._costs.items() if cost >= level]

    def _small_core(self, stop: Stop) -> list[int]:
        """After a failed check: costly literals of which one must be true."""
        core = self.core()
        if len(core) <= _MINIMISED:
            for literal in sorted(core, key=lambda literal: self._costs[-literal]):
                others = [other for other in core if other != literal]
                if 0 < len(others) < len(core) and not self.solve(others, stop):
                    core = self.core()
        return [-literal for literal in core]

    def _pay(self, core: list[int]) -> int:
        cost = min(self._costs[literal] for literal in core)
        self.floor += cost
        for literal in core:
            self._costs[literal] -= cost
            if not self._costs[literal]:
                del self._costs[literal]
        self.add([core])
        return cost

    def _charge_for_more(self, core: list[int], cost: int) -> None:
        """One true literal of the core is paid for. Make a second one cost the same, and where
        the core has a count's literal for "at least k", the one for "at least k + 1" too."""
        for literal in core:
            if literal in self._counts and literal not in self._higher:
                self._higher[literal] = self._one_more(self._counts[literal])
            self._charge(self._higher.get(literal, 0), cost)
        if len(core) > 1:
            at_least_one = self._one_more(_Count(core, ()))
            self._charge(self._one_more(self._counts[at_least_one]), cost)

    def _charge(self, literal: int, cost: int) -> None:
        if literal:
            self._costs[literal] = self._costs.get(literal, 0) + cost

    def _one_more(self, count: _Count) -> int:
        """Count up to k + 1, and return the literal for that many; 0 if there are not so many."""
        literals, below = count
        skipped = len(literals) - len(below) + 1 if below else 0
        first = self._last_variable + 1
        reached = range(first, first + len(literals) - skipped)
        self._last_variable += len(reached)
        for at, helper in enumerate(reached):
            before = [-below[at]] if below else []
            self.add([[*before, -literals[skipped + at], helper]])
            if at:
                self.add([[-reached[at - 1], helper]])
        if not reached:
            return 0
        self._counts[reached[-1]] = _Count(literals, reached)
        return reached[-1]
