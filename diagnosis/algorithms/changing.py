"""The product nearest to a base, and which of its differences someone has to choose.

Everything here is a literal. A `Nearest` takes literals in priority order, and gives a solution
that keeps the preferred consistent subset of them.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from diagnosis.algorithms.ordered import ordered
from diagnosis.algorithms.propagation import entailed
from diagnosis.solving import Engine, Solver, Stop

Nearest: TypeAlias = Callable[[Sequence[int]], Sequence[int]]

# How many of the choices made are each tried another way, to find a way with fewer changes.
_SECOND_THOUGHTS = 8


def ranked(base: Sequence[int]) -> list[int]:
    """What the base has ranks above what it lacks, so adding is preferred to taking away.

    What it lacks goes backwards, so that of several things to add the model's first is taken.
    """
    return [lit for lit in base if lit > 0] + [lit for lit in reversed(base) if lit < 0]


def differences(base: Sequence[int], solution: Sequence[int]) -> list[int]:
    """The solution's literals that the base does not have, in the base's order."""
    return [-literal for literal in base if solution[abs(literal) - 1] != literal]


def implied(engine: Engine, stated: Sequence[int], features: Sequence[int], stop: Stop) -> set[int]:
    """Those of the features that every product has, if it has as much of `stated` as can hold."""
    found = ordered(engine, [*stated, *(-feature for feature in features)], stop)
    assert found is not None
    holding = [literal for literal in stated if found.solution[abs(literal) - 1] == literal]
    claims = [(feature,) for feature in features if found.solution[feature - 1] > 0]
    with engine.borrow(1, stop) as (solver,):
        return {feature for (feature,) in entailed(solver, holding, claims, stop)}


def choices(solver: Solver, given: Sequence[int], changed: Sequence[int], stop: Stop) -> list[int]:
    """Those of `changed` from which, with `given`, the rest follows. None follows from the others.

    A choice is a feature to switch on wherever that is possible, and a child rather than its
    parent, which comes earlier in `changed`.
    """
    certain = set(entailed(solver, given, [(literal,) for literal in changed], stop))
    left = [literal for literal in changed if (literal,) not in certain]
    chosen = dict.fromkeys(left)
    for literal in sorted(left, key=lambda literal: literal > 0):
        del chosen[literal]
        if solver.solve([-literal, *given, *chosen], stop):
            chosen[literal] = None
    return [literal for literal in left if literal in chosen]


def fewer_changes(
    nearest: Nearest,
    given: Sequence[int],
    base: Sequence[int],
    changed: list[int],
    doubtful: Sequence[int],
) -> list[int]:
    """`changed`, or a way without one of the `doubtful` that takes less away or changes less.

    Each way tried is one in which no change can be left out.
    """

    def cost(way: list[int]) -> tuple[int, int]:
        return sum(literal < 0 for literal in way), len(way)

    order = ranked(base)
    others = (
        differences(base, nearest([*given, -literal, *order]))
        for literal in doubtful[:_SECOND_THOUGHTS]
    )
    return min([changed, *others], key=cost)
