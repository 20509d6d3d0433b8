"""All minimal diagnoses, one at a time: in preference order, or with fewest requirements first.

Both orders leave out the diagnoses that give up a `protected` literal. After each diagnosis, a
clause demands that one of its requirements is kept. That rules out the diagnosis and all sets that
contain it, so the next one is minimal too. The search for each gets a `stop` of its own.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence

from diagnosis.algorithms import sets
from diagnosis.algorithms.ordered import broken, ordered
from diagnosis.algorithms.sets import Set
from diagnosis.queries.optimiser import Optimiser
from diagnosis.solving import Engine, Stop

# Shared solvers must be told all earlier diagnoses at each step. After this many, it is quicker to
# build solvers that remember them.
_WITH_SHARED_SOLVERS = 32


def by_priority(
    engine: Engine, literals: Sequence[int], protected: Collection[int], stop: Callable[[], Stop]
) -> Iterator[Set]:
    """The preferred diagnosis comes first. No shared solver is held between two diagnoses."""
    given = [literal for literal in literals if literal in protected]
    earlier: list[list[int]] = []
    private = False
    while (found := ordered(engine, literals, stop(), given, earlier)) and found.positions:
        yield sets.of(found.positions)
        earlier.append([literals[position] for position in found.positions])
        if not private and len(earlier) == _WITH_SHARED_SOLVERS:
            engine, private = Engine(engine.cnf), True
        while private and earlier:
            engine.add(earlier.pop())


def fewest_first(
    engine: Engine, literals: Sequence[int], protected: Collection[int], stop: Callable[[], Stop]
) -> Iterator[Set]:
    """By MaxSAT, where giving up a requirement costs 1. Of two diagnoses with the same size, the
    one that keeps the more important requirement comes first."""
    costs = Counter(-literal for literal in literals if literal not in protected)
    with Optimiser(engine.clauses, engine.cnf.variables, costs) as optimiser:
        optimiser.add([literal] for literal in literals if literal in protected)
        while solution := _preferred_cheapest(optimiser, literals, stop()):
            if not (positions := broken(literals, solution)):
                return
            yield sets.of(positions)
            optimiser.add([[literals[position] for position in positions]])


ORDERS = {"priority": by_priority, "fewest": fewest_first}


def _preferred_cheapest(optimiser: Optimiser, literals: Sequence[int], stop: Stop) -> list[int]:
    """Of the cheapest solutions, the one that is best for the literals in their order, or []."""
    solution: list[int] = []
    for found in optimiser.solutions(stop):
        solution = found
    if not solution:
        return []
    kept = optimiser.paying_nothing()
    certain = set(kept)
    for literal in dict.fromkeys(literals):
        if literal in certain:
            continue
        if solution[abs(literal) - 1] != literal:
            if not optimiser.solve([literal, *kept], stop):
                continue
            solution = optimiser.solution()
        kept.append(literal)
    return solution
