"""The product with the lowest or highest total of an attribute.

Both are a search for the least sum, for the highest total with negated weights. The search has
three stages, and ends as soon as the best product so far is known to be the best of all:

1. The `Optimiser` minimises the sum. That usually ends the search.
2. If a bound on the same sum forbids the optimum, as for the dearest product within a budget, the
   answer is the sum nearest to that bound. Branch and bound looks for it along the tree.
3. Bisection closes any gap that is left between the best product and the sums that are ruled out.

Each search has solvers of its own, so its answer does not depend on earlier questions.
"""

import heapq
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel
from diagnosis.model.cardinality import Clause, Counting
from diagnosis.model.comparisons import in_whole_numbers, whole_ends
from diagnosis.model.pseudo_boolean import TooLargeError
from diagnosis.model.reachable import BeyondReach, least_from
from diagnosis.model.sum_encoder import SumEncoder
from diagnosis.model.sum_questions import Given, values_within
from diagnosis.queries.optimiser import Optimiser
from diagnosis.solving import Solver, Stop

# The cores to try for each literal that costs, without and with bounds on other sums.
_PATIENCE, _BOUNDED_PATIENCE = 50, 2
_BRANCHES = 300


class Goal(NamedTuple):
    """The total to optimise, over the subtree of the feature `within` or the whole product."""

    attribute: str
    within: str = ""
    maximize: bool = False


class Optimum(NamedTuple):
    """A product's feature numbers. Unless `proven`, a better product may exist."""

    selected: frozenset[int]
    proven: bool


def optimum(model: FeatureModel, given: Given, goal: Goal, stop: Stop) -> Optimum | None:
    """None if no product meets `given`. Raises StoppedError only if it has found none by then."""
    search = _Search(model, given, goal, stop)
    try:
        search.by_cores()
        search.by_bisection()
    except (StoppedError, TooLargeError):
        if search.best is None:
            raise
        return Optimum(search.best, proven=False)
    return None if search.best is None else Optimum(search.best, proven=True)


class _Search:
    """A product that is better than `best` has a sum from `_floor` to `_ceiling`."""

    def __init__(self, model: FeatureModel, given: Given, goal: Goal, stop: Stop) -> None:
        self.best: frozenset[int] | None = None
        self._tree, self._given, self._stop = model.tree, given.literals, stop
        self._weights, step = in_whole_numbers(values_within(model, goal.attribute, goal.within))
        if goal.maximize:
            self._weights = {number: -weight for number, weight in self._weights.items()}
        self._split = model.tree.split(self._weights, given.literals)
        self._low = self._split.base
        self._ceiling = sum(weight for weight in self._weights.values() if weight > 0)

        # A bound on the goal's own sum only narrows the search. Any other needs clauses.
        out = Counting(model.cnf.variables)
        sums = SumEncoder(out, model.tree, given.literals)
        copies = any(model.features[number - 1].cloned for number in self._weights)
        for bound in given.bounds:
            own = (bound.attribute, bound.within) == (goal.attribute, goal.within)
            if own and bound.operator != "!=" and not copies:
                low, high = whole_ends(bound.operator, Fraction(bound.amount) / step)
                if goal.maximize:
                    low, high = high and -high, low and -low
                self._low = self._low if low is None else max(self._low, low)
                self._ceiling = self._ceiling if high is None else min(self._ceiling, high)
            else:
                sums.require(model.inequality(bound), True)
        self._floor = self._low
        self._patience = _BOUNDED_PATIENCE if out.clauses else _PATIENCE
        self._variables = out.variables
        # Loading the solver takes longer than the search, so it gets no clause that is met already.
        known = model.tree.implied(given.literals)
        self._clauses: list[Clause] = [(literal,) for literal in sorted(known)]
        self._clauses += [*filter(known.isdisjoint, model.cnf.clauses), *out.clauses]

    def by_cores(self) -> None:
        out, base = Counting(self._variables), self._split.base
        costs = SumEncoder(out, self._tree).costs(self._split)
        with Optimiser([*self._clauses, *out.clauses], out.variables, costs) as optimiser:
            if not optimiser.solve((), self._stop):
                self._floor = self._ceiling + 1
            for solution in optimiser.solutions(self._stop, len(costs) * self._patience + 100):
                self._floor = max(self._floor, base + optimiser.floor)
                if self._offer(solution) < self._low or self._floor > self._ceiling:
                    break
            if self._weights and self._floor == self._low <= self._ceiling:
                with suppress(BeyondReach):
                    self._along_tree(optimiser)

    def _along_tree(self, solver: Solver) -> None:
        """Branch and bound: take the best choice that the tree allows. Where that breaks a rule,
        try each way of differing from the features that are to blame."""
        tree, weights, stop = self._tree, self._weights, self._stop
        # Each branch has a bound on its sum, and fixed literals. Of equals, the deepest goes first.
        branches = [(self._floor, 0, list(self._given))]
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

    def by_bisection(self) -> None:
        # The best product so far is often the best of all, which one step at the ceiling shows.
        most = self._ceiling
        while self._floor <= self._ceiling:
            at_ceiling, found = most == self._ceiling, self._reaches(most)
            if not found:
                self._floor = most + 1
            most = (self._floor + self._ceiling) // 2 if at_ceiling or found else self._ceiling

    def _reaches(self, most: int) -> bool:
        """Whether a product has a sum from `_low` to `most`."""
        self._stop.check()
        out = Counting(self._variables)
        sums = SumEncoder(out, self._tree)
        sums.at_most(self._split, most)
        if self._low > self._split.base:
            negated = {number: -weight for number, weight in self._weights.items()}
            sums.at_most(self._tree.split(negated, self._given), -self._low)
        with Solver([*self._clauses, *out.clauses], out.variables) as solver:
            if found := solver.solve((), self._stop):
                self._offer(solver.solution())
        return found

    def _offer(self, solution: Sequence[int]) -> int:
        """Keep a solution if it is the best so far, and return its sum."""
        selected = [n for n in solution[: len(self._tree.features)] if n > 0]
        total = sum(self._weights.get(number, 0) for number in selected)
        if self._low <= total <= self._ceiling:
            self.best, self._ceiling = frozenset(selected), total - 1
        return total
