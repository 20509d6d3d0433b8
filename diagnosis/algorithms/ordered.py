"""The preferred diagnosis from one ordered solve (Di Rosa et al. 2010; Bacchus et al. 2014).

A solver that decides the requirements before anything else, most important first and each with
its wanted value, gives up a requirement only if those kept before it leave no choice. So its first
solution is the best one, however many conflicts it meets on the way.
"""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import NamedTuple

from diagnosis.algorithms import sets
from diagnosis.algorithms.algorithm import Algorithm, Listing, Run, Sentence
from diagnosis.algorithms.checker import Checker
from diagnosis.algorithms.fastdiag import FASTDIAG, fastdiag
from diagnosis.algorithms.sets import Set, without
from diagnosis.solving import Engine, Solver, Stop
from diagnosis.solving.ordered_solver import OrderLost
from diagnosis.solving.solver import BaseSolver


def ordered_solve(run: Run, c: Set) -> Set:
    run.say(SOLVE)
    return without(c, run.solve_in_order(c, SOLUTION))


SOLVE = Sentence(
    "solve", "1 2", "The solver tries the requirements in this order, and keeps each that it can."
)
SOLUTION = Sentence("answer", "2", "Its first solution has {result}.")

_ORDERED = """
tell the solver to try C first, in priority order
solve once
return what the solution does not satisfy
"""

ORDERED = Algorithm(
    name="ordered",
    title="Ordered solve",
    about="One solver call for a list of any length",
    code=ordered_solve,
    listings=(
        Listing("ordered", "Ordered solve", "Not in the paper", "OrderedSolve(C, B): Δ", _ORDERED),
    ),
    needs="an ordered solve",
    rest="Δ",
)


class Preferred(NamedTuple):
    """`positions` are those of the literals to give up, ascending. `solution` has all the others,
    with the true literal of variable v at index v - 1. `algorithm` is "ordered", or "fastdiag" if
    the formula was too hard for that."""

    positions: tuple[int, ...]
    solution: list[int]
    algorithm: str


def ordered(
    engine: Engine,
    literals: Sequence[int],
    stop: Stop,
    given: Sequence[int] = (),
    clauses: Sequence[Sequence[int]] = (),
) -> Preferred | None:
    """The preferred diagnosis of `literals`, most important first. They may repeat or contradict.

    The literals `given` and the `clauses`, which hold for this call only, are never given up.
    None means that the formula has no solution with them. Raises StoppedError when `stop` says so.
    """
    try:
        with engine.ordered.borrow(1, stop) as (solver,), ExitStack() as stack:
            solution = solver.solve(literals, _assuming(solver, given, clauses, stack), stop)
        algorithm = ORDERED.name
    except OrderLost:
        with engine.borrow(1, stop) as (plain,), ExitStack() as stack:
            solution = _by_halving(plain, literals, _assuming(plain, given, clauses, stack), stop)
        algorithm = FASTDIAG.name
    if solution is None:
        return None
    return Preferred(broken(literals, solution), solution, algorithm)


def broken(literals: Sequence[int], solution: Sequence[int]) -> tuple[int, ...]:
    """The positions of the literals that the solution does not have."""
    return tuple([at for at, lit in enumerate(literals) if solution[abs(lit) - 1] != lit])


def _assuming(
    solver: BaseSolver, given: Sequence[int], clauses: Sequence[Sequence[int]], stack: ExitStack
) -> Sequence[int]:
    return [stack.enter_context(solver.temporary(clauses)), *given] if clauses else given


def _by_halving(
    solver: Solver, literals: Sequence[int], given: Sequence[int], stop: Stop
) -> list[int] | None:
    """Not by cores, which on a hard formula are large and can take exponentially many checks."""
    if not solver.solve(given, stop):
        return None
    checker, everything = Checker(solver, literals, stop, given), sets.everything(len(literals))
    checker.consistent(without(everything, fastdiag(Run(checker.consistent), everything)))
    return solver.solution()
