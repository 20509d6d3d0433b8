"""Replays on cores that this machine does not have. Every time here is simulated."""

import random
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.algorithm import Algorithm
from diagnosis.bench import published, synthetic
from diagnosis.bench.study import SIMULATED, Run
from diagnosis.tracing import Trace, replay

# Twenty replays of this many questions, on up to 32 workers, take a second or two.
MOST_QUESTIONS = 300

_SETS_A_SIZE = 10


def lookahead_titles(algorithm: Algorithm = registry.DEFAULT) -> dict[str, str]:
    """The look-aheads that can guess for the algorithm, by name, with the paper's first."""
    found = registry.lookaheads(algorithm).values()
    ordered = sorted(found, key=lambda each: each is not registry.PUBLISHED_LOOKAHEAD)
    return {each.name: each.title for each in ordered}


def by_workers(
    trace: Trace,
    lookahead: str,
    workers: Sequence[int],
    cost: float | None,
    advance: Callable[[], None] = lambda: None,
) -> list[Run]:
    """One replay for each number of workers; `advance` is called after each."""
    problem = trace.model, "", sets.size(trace.answer), lookahead
    runs = []
    for count in workers:
        seconds = replay(trace, count, lookahead=lookahead, cost=cost, record=False).seconds
        runs.append(Run(*problem, count, count, SIMULATED, 1, len(trace.lookups), seconds))
        advance()
    return runs


@cache
def like_the_papers(size: int) -> tuple[Trace, ...]:
    """Ten runs like the paper's with this size of diagnosis. Each list has the model's clauses and
    then the mean number of requirements, with the diagnosis at seeded random places among those."""
    rng, count = random.Random(size), published.REQUIREMENTS[size]
    diagnoses = [sets.of(rng.sample(range(count), size)) for _ in range(_SETS_A_SIZE)]
    return tuple(
        synthetic.run(published.CLAUSES + count, lost << published.CLAUSES, lambda _: 1.0)
        for lost in diagnoses
    )


def ideal_speedup(runs: Sequence[Trace], lookahead: str, cores: int) -> float:
    """As in Table 3, one core coordinates and maxGCC is the rest. Only checks take time."""
    rounds = (replay(run, cores - 1, lookahead=lookahead, cost=1, record=False) for run in runs)
    return sum(len(run.lookups) for run in runs) / sum(run.seconds for run in rounds)


class Payoff(NamedTuple):
    """Sequential FastDiag, and FastDiagP with the cost of its threads and handovers."""

    alone: Trace
    parallel: Trace

    @property
    def speedup(self) -> float:
        return self.alone.seconds / self.parallel.seconds


def payoff(
    size: int, diagnosis: int, cost: float, lookahead: str, workers: int, *, record: bool = False
) -> Payoff:
    exact = round(cost * 2**36) / 2**36  # Sums of this have no rounding errors to break ties.
    alone = synthetic.run(size, diagnosis, lambda _: exact)
    return Payoff(alone, replay(alone, workers, lookahead=lookahead, record=record))
