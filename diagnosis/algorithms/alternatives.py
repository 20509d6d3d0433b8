"""All minimal diagnoses, lazily and in preference order."""

from collections.abc import Callable, Iterator, Sequence

from diagnosis.algorithms import sets
from diagnosis.algorithms.checker import Checker
from diagnosis.algorithms.core_guided import core_guided
from diagnosis.algorithms.sets import Set
from diagnosis.solving import Engine, Stop


def diagnoses(engine: Engine, literals: Sequence[int], stop: Callable[[], Stop]) -> Iterator[Set]:
    """Each is the preferred one among those that keep something of every earlier one.

    Keeping more never breaks that condition, so each is minimal for the model alone. No solver
    is held between two diagnoses, and each gets a `stop` of its own.
    """
    earlier: list[list[int]] = []
    while True:
        limit = stop()
        with engine.borrow(1, limit) as (solver,), solver.temporary(earlier) as switch:
            checker = Checker(solver, literals, limit, given=(switch,))
            diagnosis = core_guided(sets.everything(len(literals)), checker.find_core)
        if not diagnosis:
            return
        yield diagnosis
        earlier.append(sets.pick(literals, diagnosis))
