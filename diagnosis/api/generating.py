"""Seeded random requirements. Only yes-or-no answers of the solver shape them, so a seed gives
the same list on every machine."""

import random
from bisect import bisect_left
from collections.abc import Sequence

from diagnosis.algorithms.propagation import forced
from diagnosis.api.engines import solver_for
from diagnosis.errors import InputError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.solving import Solver, Stop
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel

_BATCH = 500


def random_requirements(model: FeatureModel, count: int, seed: int) -> list[Requirement]:
    """Random values for `count` different features, or for all if there are fewer."""
    rng = random.Random(seed)
    features = rng.sample(model.choices, min(count, len(model.choices)))
    return [Requirement(feature.name, rng.random() < 0.5) for feature in features]


def random_conflict(
    model: FeatureModel,
    size: int,
    count: int,
    seed: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> list[Requirement]:
    """Up to `count` requirements whose preferred diagnosis has exactly `size` members."""
    if not 0 < size <= count:
        raise InputError(f"a conflict of size {size} does not fit into {count} requirements")
    rng, stop = random.Random(seed), Stop(time_limit, cancel)
    pool = [feature.number for feature in model.choices if not feature.abstract]
    pool = pool or [feature.number for feature in model.choices]
    rng.shuffle(pool)
    with solver_for(model, stop) as solver:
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
    return [model.requirement(literal) for _, literal in sorted(ranked)]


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
