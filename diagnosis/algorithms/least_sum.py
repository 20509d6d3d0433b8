"""The product with the least weighted sum.

The tree gives a lower bound that is exact but for the other constraints, so the search starts
there, and then halves the gap to the best product so far. Each step has a solver of its own:
nothing is left behind in a shared one, and the answer never depends on earlier questions.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from diagnosis.errors import StoppedError
from diagnosis.model.cardinality import Clause, Counting
from diagnosis.model.pseudo_boolean import SumEncoder
from diagnosis.model.sums import Split, Tree
from diagnosis.solving import Solver, Stop


class Least(NamedTuple):
    """Unless `proven`, the search was stopped and a smaller sum may exist."""

    selected: frozenset[int]
    proven: bool


@dataclass(frozen=True)
class Problem:
    """`clauses` imply the tree's rules and the literals `given`."""

    variables: int
    clauses: Sequence[Clause]
    tree: Tree
    given: Sequence[int]


def least_sum(
    problem: Problem,
    weights: Mapping[int, int],
    stop: Stop,
    low: int | None = None,
    high: int | None = None,
) -> Least | None:
    """None if no product has a sum between `low` and `high`. The clauses must imply `low`.

    Raises StoppedError only if it has found no such product by then.
    """

    def sum_of(selected: Iterable[int]) -> int:
        return sum(weights.get(number, 0) for number in selected)

    split = problem.tree.split(weights, problem.given)
    floor = split.base if low is None else max(low, split.base)
    best = _cheap_product(problem, split, stop)
    if best is not None and high is not None and sum_of(best) > high:
        best = _product_within(problem, split, high, stop)
    if best is None:
        return None
    goal = floor
    try:
        while floor < sum_of(best):
            better = _product_within(problem, split, goal, stop)
            if better is None:
                floor = goal + 1
            else:
                best = better
            # A product is often the best there is, which one step can show.
            ceiling = sum_of(best) - 1
            goal = (floor + ceiling) // 2 if goal == ceiling or better else ceiling
    except StoppedError:
        return Least(best, proven=False)
    return Least(best, proven=True)


def _cheap_product(problem: Problem, split: Split, stop: Stop) -> frozenset[int] | None:
    """Asks that no part adds anything, and gives way by the least amount at each conflict."""
    out = Counting(problem.variables)
    costs = SumEncoder(out, problem.tree).costs(split)
    with Solver([*problem.clauses, *out.clauses], out.variables) as solver:
        if not solver.solve((), stop):
            return None
        first = _selected(problem, solver)
        try:
            while not solver.solve([-literal for literal in costs], stop):
                core = [-literal for literal in solver.core()]
                paid = min(costs[literal] for literal in core)
                for literal in core:
                    costs[literal] -= paid
                    if not costs[literal]:
                        del costs[literal]
        except StoppedError:
            return first
        return _selected(problem, solver)


def _product_within(problem: Problem, split: Split, most: int, stop: Stop) -> frozenset[int] | None:
    stop.check()
    out = Counting(problem.variables)
    SumEncoder(out, problem.tree).at_most(split, most)
    with Solver([*problem.clauses, *out.clauses], out.variables) as solver:
        return _selected(problem, solver) if solver.solve((), stop) else None


def _selected(problem: Problem, solver: Solver) -> frozenset[int]:
    values = solver.solution()[: len(problem.tree.features)]
    return frozenset(literal for literal in values if literal > 0)
