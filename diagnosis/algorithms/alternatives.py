"""All minimal diagnoses, lazily and in preference order."""

from collections.abc import Callable, Iterator, Sequence

from diagnosis.algorithms import sets
from diagnosis.algorithms.ordered import ordered
from diagnosis.algorithms.sets import Set
from diagnosis.solving import Engine, Stop

_WITH_SHARED_SOLVERS = 32


def diagnoses(engine: Engine, literals: Sequence[int], stop: Callable[[], Stop]) -> Iterator[Set]:
    """Each is the preferred one among those that keep something of every earlier one.

    Keeping more never breaks that condition, so each is minimal for the model alone. Each gets a
    `stop` of its own, and no shared solver is held between two. Those solvers must be told the
    earlier diagnoses at each step, so a long enumeration moves to solvers that remember them.
    """
    earlier: list[list[int]] = []
    private = False
    while (found := ordered(engine, literals, stop(), clauses=earlier)) and found.positions:
        yield sets.of(found.positions)
        earlier.append([literals[position] for position in found.positions])
        if not private and len(earlier) == _WITH_SHARED_SOLVERS:
            engine, private = Engine(engine.cnf), True
        while private and earlier:
            engine.add(earlier.pop())
