"""What a stopped run can still show to be consistent."""

from collections.abc import Sequence
from contextlib import suppress

from diagnosis.algorithms import sets
from diagnosis.algorithms.ordered import broken
from diagnosis.algorithms.sets import Set
from diagnosis.errors import StoppedError
from diagnosis.solving import Engine, Stop


def repair(engine: Engine, literals: Sequence[int], best: Set, grace: Stop) -> Set:
    """What to give up so that the rest holds. The rest is the consistent set `best`, or better."""
    everything = sets.everything(len(literals))

    def better(kept: Set, solution: Sequence[int] | None) -> Set:
        if solution is None:
            return kept
        return sets.preferred(kept, everything & ~sets.of(broken(literals, solution)))

    kept = better(best, engine.probe(grace).solution)
    with suppress(StoppedError), engine.borrow(1, grace) as (solver,):
        try:
            solver.prefer(literals[::-1])
            if solver.solve(sets.pick(literals, best), grace):
                kept = better(kept, solver.solution())
        finally:
            solver.prefer_nothing_selected()
    return everything & ~kept
