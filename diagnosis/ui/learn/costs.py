"""Counts the checks that each way to a diagnosis takes.

This needs no model. A set is consistent exactly when it holds none of the minimal conflicts, so
those decide every answer, and with that every question.
"""

from functools import lru_cache
from typing import NamedTuple

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.algorithm import Algorithm, Run
from diagnosis.algorithms.sets import Set


class Cost(NamedTuple):
    """`goal` says what the checks buy."""

    algorithm: Algorithm
    goal: str
    checks: int


@lru_cache(maxsize=64)
def costs(size: int, conflicts: tuple[Set, ...]) -> tuple[Cost, ...]:
    """For `size` requirements: by hitting sets for all diagnoses and for the first, and then by
    each sequential algorithm that only asks yes or no, FastDiag last."""

    def count(algorithm: Algorithm, limit: int | None = None) -> int:
        asked = []

        def consistent(c: Set, b: Set, rest: Set) -> bool:
            asked.append(b | c)
            return not any(sets.contains(b | c, conflict) for conflict in conflicts)

        run = Run(consistent)
        run.limit = limit
        algorithm.code(run, sets.everything(size))
        return len(asked)

    indirect = registry.FOR_ALL_DIAGNOSES
    direct = [
        Cost(algorithm, "the preferred diagnosis", count(algorithm))
        for algorithm in registry.algorithms("diagnosis").values()
        if algorithm.needs == "yes or no" and not algorithm.sequential
    ]
    direct.sort(key=lambda cost: cost.algorithm is registry.SEQUENTIAL)
    return (
        Cost(indirect, "all minimal diagnoses", count(indirect)),
        Cost(indirect, "a smallest diagnosis", count(indirect, limit=1)),
        *direct,
    )
