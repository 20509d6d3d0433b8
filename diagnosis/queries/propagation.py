"""What consistent requirements force, and the smallest product that has them."""

from collections.abc import Callable, Iterable, Sequence

from diagnosis.algorithms.ordered import ordered
from diagnosis.errors import InputError
from diagnosis.solving import Engine, Solver, Stop

_INCONSISTENT = "the requirements conflict; leave out a diagnosis first"


def forced(
    solver: Solver, given: Sequence[int], features: Iterable[int], stop: Stop
) -> dict[int, bool]:
    """Those of the features that have one value in all products with `given`, and that value."""
    if not solver.solve(given, stop):
        raise InputError(_INCONSISTENT)
    solution = solver.solution()
    claims = [(solution[feature - 1],) for feature in features]
    return {abs(literal): literal > 0 for (literal,) in entailed(solver, given, claims, stop)}


def entailed(
    solver: Solver,
    given: Sequence[int],
    claims: Sequence[tuple[int, ...]],
    stop: Stop,
    progress: Callable[[float], None] | None = None,
) -> list[tuple[int, ...]]:
    """Those of the clauses `claims`, all of one length, that hold in every product with `given`.

    The solver is steered to break many claims at once, so that one product refutes them all
    and most of the remaining checks are the cheap, inconsistent kind.
    """
    import numpy as np  # It would add a tenth of a second to every start.

    holding = []
    todo = np.array(claims, dtype=np.int64)
    try:
        solver.prefer((-todo).ravel().tolist())
        while len(todo):
            claim: tuple[int, ...] = tuple(todo[0].tolist())
            todo = todo[1:]
            if not solver.solve([*given, *(-literal for literal in claim)], stop):
                holding.append(claim)
                continue
            if len(todo):
                values = np.array(solver.solution())[np.abs(todo) - 1]
                todo = todo[(values == todo).any(axis=1)]
                solver.prefer((-todo[::-1]).ravel().tolist())
            if progress:
                progress(1 - len(todo) / len(claims))
    finally:
        solver.prefer_nothing_selected()
    return holding


def first_smallest_product(
    engine: Engine, given: Sequence[int], features: Sequence[int], stop: Stop
) -> set[int]:
    """A smallest product from one ordered solve: the preferred diagnosis of wanting no feature.

    The last feature is refused first, so a choice goes to what the model lists first.
    """
    refusals = [-feature for feature in reversed(features)]
    if (found := ordered(engine, refusals, stop, given)) is None:
        raise InputError(_INCONSISTENT)
    return {-refusals[position] for position in found.positions}
