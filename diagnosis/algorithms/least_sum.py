"""The product with the least weighted sum.

Cores find it quickly unless a bound on a sum is in the way. A bound on the same sum is met along
the tree where that is possible. What gap then remains, between the best product so far and the
least sum that is not ruled out, is halved until it closes. Each step has a solver of its own:
nothing is left behind in a shared one, and no answer depends on earlier questions.
"""

import heapq
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from diagnosis.algorithms.least_cost import least_cost
from diagnosis.errors import StoppedError
from diagnosis.model.cardinality import Clause, Counting
from diagnosis.model.pseudo_boolean import TooLargeError
from diagnosis.model.reachable import BeyondReach, least_from
from diagnosis.model.sum_encoder import SumEncoder
from diagnosis.model.sums import Tree
from diagnosis.solving import Solver, Stop

# The cores to try for each literal that costs, without and with bounds on other sums.
_PATIENCE, _BOUNDED_PATIENCE = 50, 2
_BRANCHES = 300


class Least(NamedTuple):
    """Unless `proven`, the search was stopped and a smaller sum may exist."""

    selected: frozenset[int]
    proven: bool


@dataclass(frozen=True)
class Problem:
    """`clauses` imply the tree's rules and the literals `given`. `bounded` says that some of them
    come from bounds on other sums."""

    variables: int
    clauses: Sequence[Clause]
    tree: Tree
    given: Sequence[int]
    bounded: bool = False


def least_sum(
    problem: Problem,
    weights: Mapping[int, int],
    stop: Stop,
    low: int | None = None,
    high: int | None = None,
) -> Least | None:
    """None if no product has a sum between `low` and `high`.

    Raises StoppedError only if it has found no such product by then.
    """
    search = _Search(problem, weights, low, high, stop)
    try:
        search.by_cores()
        search.by_halving()
    except (StoppedError, TooLargeError):
        if search.best is None:
            raise
        return Least(search.best, proven=False)
    return None if search.best is None else Least(search.best, proven=True)


class _Search:
    """The least sum lies from `floor` to `ceiling`, unless it is that of `best`."""

    def __init__(
        self,
        problem: Problem,
        weights: Mapping[int, int],
        low: int | None,
        high: int | None,
        stop: Stop,
    ) -> None:
        self.best: frozenset[int] | None = None
        self._problem, self._weights, self._stop = problem, weights, stop
        self._split = problem.tree.split(weights, problem.given)
        self._low = self._floor = self._split.base if low is None else max(low, self._split.base)
        most = sum(weight for weight in weights.values() if weight > 0)
        self._ceiling = most if high is None else min(most, high)

    def by_cores(self) -> None:
        problem, out = self._problem, Counting(self._problem.variables)
        costs = SumEncoder(out, problem.tree).costs(self._split)
        patience = len(costs) * (_BOUNDED_PATIENCE if problem.bounded else _PATIENCE) + 100
        with Solver([*problem.clauses, *out.clauses], out.variables) as solver:
            if not solver.solve((), self._stop):
                self._floor = self._ceiling + 1
            for floor, solution in least_cost(solver, out.variables, costs, self._stop, patience):
                self._floor = max(self._floor, self._split.base + floor)
                if self._offer(solution) < self._low or self._floor > self._ceiling:
                    break
            if self._weights and self._floor == self._low <= self._ceiling:
                with suppress(BeyondReach):
                    self._along_tree(solver)

    def _along_tree(self, solver: Solver) -> None:
        """Branch and bound: take the tree's best choice, and where that breaks a rule, try each
        way of differing from the features that are to blame."""
        tree, weights, stop = self._problem.tree, self._weights, self._stop
        # Each branch has a bound on its sum, and fixed literals. Of equals, the deepest goes first.
        branches = [(self._floor, 0, list(self._problem.given))]
        for _ in range(_BRANCHES):
            self._floor = branches[0][0] if branches else self._ceiling + 1
            if self._floor > self._ceiling:
                return
            bound, depth, fixed = heapq.heappop(branches)
            if not solver.solve(fixed, stop) or not (
                choice := least_from(tree, weights, fixed, bound)
            ):
                continue
            least = sum(weights.get(literal, 0) for literal in choice)
            if solver.solve(choice, stop):
                self._offer(solver.solution())
            elif least <= self._ceiling:
                blamed = sorted(solver.core(), key=abs)
                for at, literal in enumerate(blamed):
                    heapq.heappush(branches, (least, depth - 1, [*fixed, *blamed[:at], -literal]))

    def by_halving(self) -> None:
        # A product is often the best there is, which one step at the ceiling can show.
        goal = self._ceiling
        while self._floor <= self._ceiling:
            at_ceiling, found = goal == self._ceiling, self._within(goal)
            if not found:
                self._floor = goal + 1
            goal = (self._floor + self._ceiling) // 2 if at_ceiling or found else self._ceiling

    def _within(self, goal: int) -> bool:
        """Whether a product has a sum from `low` to the goal."""
        self._stop.check()
        problem, out = self._problem, Counting(self._problem.variables)
        sums = SumEncoder(out, problem.tree)
        sums.at_most(self._split, goal)
        if self._low > self._split.base:
            negated = {number: -weight for number, weight in self._weights.items()}
            sums.at_most(problem.tree.split(negated, problem.given), -self._low)
        with Solver([*problem.clauses, *out.clauses], out.variables) as solver:
            if found := solver.solve((), self._stop):
                self._offer(solver.solution())
        return found

    def _offer(self, solution: Sequence[int]) -> int:
        """Keep a solution if it is the best so far, and return its sum."""
        total = sum(weight for n, weight in self._weights.items() if solution[n - 1] > 0)
        if self._low <= total <= self._ceiling:
            values = solution[: len(self._problem.tree.features)]
            self.best, self._ceiling = frozenset(n for n in values if n > 0), total - 1
        return total
