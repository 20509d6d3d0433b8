"""Finds a minimal conflict among requirements, and makes random lists that have conflicts."""

import random
from bisect import bisect_left
from collections.abc import Sequence

from diagnosis.algorithms import sets
from diagnosis.algorithms.checker import Checker
from diagnosis.algorithms.quickxplain import quickxplain
from diagnosis.algorithms.sets import Set
from diagnosis.errors import InputError
from diagnosis.queries.propagation import forced
from diagnosis.solving import Solver, Stop

# How many features are asked at once whether the kept requirements decide them.
_BATCH = 500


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


def planted_conflicts(
    solver: Solver, features: Sequence[int], size: int, count: int, rng: random.Random, stop: Stop
) -> list[int]:
    """Up to `count` literals of the features, of which the preferred diagnosis gives up `size`.

    Only the solver's yes or no shapes them, never a solution or a core, which vary by machine.
    """
    pool = list(features)
    rng.shuffle(pool)
    kept: list[int] = []
    while len(kept) < count - size and len(pool) > size:
        literal = pool.pop() * (1 if rng.random() < 0.6 else -1)
        kept.append(literal if solver.solve([*kept, literal], stop) else -literal)
    losers = _losers(solver, kept, pool, size, stop)
    if len(losers) < size:
        raise InputError(f"no conflict of size {size} was found; try a smaller one")
    ranked = [(float(rank), literal) for rank, literal in enumerate(kept)]
    for loser in losers:
        needed = _shortest_refutation(solver, kept, loser, stop)
        ranked.append((rng.randint(needed, len(kept)) - 0.5, loser))
    return [literal for _, literal in sorted(ranked)]


def _losers(solver: Solver, kept: list[int], pool: list[int], size: int, stop: Stop) -> list[int]:
    """Literals that `kept` refutes. Those that the model refutes alone are the last resort."""
    clashing: list[int] = []
    impossible: list[int] = []
    for start in range(0, len(pool), _BATCH):
        for feature, value in forced(solver, kept, pool[start : start + _BATCH], stop).items():
            literal = -feature if value else feature
            (clashing if solver.solve([literal], stop) else impossible).append(literal)
        if len(clashing) >= size:
            break
    return [*clashing, *impossible, *(-literal for literal in kept)][:size]


def _shortest_refutation(solver: Solver, kept: Sequence[int], literal: int, stop: Stop) -> int:
    def refutes(length: int) -> bool:
        return not solver.solve([*kept[:length], literal], stop)

    return bisect_left(range(len(kept)), True, key=refutes)
