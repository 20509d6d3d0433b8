"""Minimal conflicts among requirements."""

from collections.abc import Sequence

from diagnosis.algorithms import sets
from diagnosis.algorithms.checker import Checker
from diagnosis.algorithms.quickxplain import quickxplain
from diagnosis.algorithms.sets import Set
from diagnosis.solving import Solver, Stop


def clashing_literals(
    solver: Solver,
    literal: int,
    others: Sequence[int],
    stop: Stop,
    solutions: Sequence[Sequence[int]] = (),
) -> list[int] | None:
    """A minimal part of the consistent `others` that refutes `literal`, or None if they do not.

    Known `solutions` spare the consistent checks, which are the costly ones.
    """
    whole = Checker(solver, others, stop, given=(literal,))
    if (core := whole.find_core(sets.everything(len(others)))) is None:
        return None
    suspects = sets.pick(others, core)
    checker = Checker(solver, suspects, stop, given=(literal,))

    def consistent(c: Set, b: Set, rho: Set) -> bool:
        members = [literal, *sets.pick(suspects, b | c)]
        known = (all(solution[abs(lit) - 1] == lit for lit in members) for solution in solutions)
        return any(known) or checker.consistent(c, b)

    return sets.pick(suspects, quickxplain(sets.everything(len(suspects)), sets.EMPTY, consistent))
