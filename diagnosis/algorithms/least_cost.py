"""The cheapest solution, from cores (OLL: Andres et al. 2012; Morgado et al. 2014).

Ask that nothing costs. A core shows that one of some literals must, so its least cost is paid, and
from then on only a second true literal in it costs that much again. The dearest literals are asked
about first, which gives good solutions early.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from diagnosis.solving import Solver, Stop

# Cores up to this size are made minimal. Each round takes in the costs down to this fraction.
_MINIMISED, _ROUND = 12, 2


class Progress(NamedTuple):
    """No solution costs less than `floor`. `solution` need not be the best so far."""

    floor: int
    solution: list[int]


class _Count(NamedTuple):
    """For some k, `reached[i]` follows from k true ones among the first k + i `literals`."""

    literals: Sequence[int]
    reached: Sequence[int]


def least_cost(
    solver: Solver, variables: int, costs: Mapping[int, int], stop: Stop, patience: int
) -> Iterator[Progress]:
    """Solutions, of which the last is a cheapest unless more than `patience` cores were needed.

    A true literal adds its positive cost. The solver gains clauses and variables.
    """
    search = _Search(solver, variables, costs, stop)
    level = max(costs.values(), default=0) + 1
    while search.cores <= patience:
        asked = [-literal for literal, cost in search.costs.items() if cost >= level]
        if not solver.solve(asked, stop):
            if not (core := solver.core()):
                return
            search.pay(search.smaller(core))
            continue
        yield Progress(search.floor, solver.solution())
        if not search.relax():
            if not (left := [cost for cost in search.costs.values() if cost < level]):
                return
            level = max(left) // _ROUND + 1


class _Search:
    def __init__(self, solver: Solver, variables: int, costs: Mapping[int, int], stop: Stop):
        self.costs = dict(costs)
        self.floor = self.cores = 0
        self._solver = solver
        self._variables = variables + 1
        self._stop = stop
        self._counts: dict[int, _Count] = {}
        self._waiting: list[tuple[list[int], int]] = []
        self._next: dict[int, int] = {}

    def smaller(self, core: list[int]) -> list[int]:
        if len(core) <= _MINIMISED:
            for literal in sorted(core, key=lambda literal: self.costs[-literal]):
                others = [other for other in core if other != literal]
                if 0 < len(others) < len(core) and not self._solver.solve(others, self._stop):
                    core = self._solver.core()
        return [-literal for literal in core]

    def pay(self, core: list[int]) -> None:
        paid = min(self.costs[literal] for literal in core)
        self.floor += paid
        self.cores += 1
        for literal in core:
            self.costs[literal] -= paid
            if not self.costs[literal]:
                del self.costs[literal]
        self._solver.add([core])
        self._waiting.append((core, paid))

    def relax(self) -> bool:
        """Charge for further true literals in the cores found since. False if there are none."""
        waiting, self._waiting = self._waiting, []
        for core, paid in waiting:
            for literal in core:
                if literal in self._counts and literal not in self._next:
                    self._next[literal] = self._one_more(self._counts[literal])
                self._charge(self._next.get(literal, 0), paid)
            if len(core) > 1:
                self._charge(self._one_more(self._counts[self._one_more(_Count(core, ()))]), paid)
        return bool(waiting)

    def _charge(self, literal: int, cost: int) -> None:
        if literal:
            self.costs[literal] = self.costs.get(literal, 0) + cost

    def _one_more(self, count: _Count) -> int:
        """A literal that follows from one more true literal than the count's; 0 if none can be."""
        literals, below = count
        skipped = len(literals) - len(below) + 1 if below else 0
        reached = range(self._variables + 1, self._variables + 1 + len(literals) - skipped)
        self._variables += len(reached)
        for at, helper in enumerate(reached):
            before = [-below[at]] if below else []
            self._solver.add([[*before, -literals[skipped + at], helper]])
            if at:
                self._solver.add([[-reached[at - 1], helper]])
        if not reached:
            return 0
        self._counts[reached[-1]] = _Count(literals, reached)
        return reached[-1]
