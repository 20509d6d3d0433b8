"""The features that a model leaves no choice about, and the constraints that add nothing."""

from collections.abc import Callable
from dataclasses import dataclass

from diagnosis.algorithms.propagation import entailed
from diagnosis.algorithms.redundancy import redundant
from diagnosis.api.engines import ready_engine, solver_for
from diagnosis.model import FeatureModel, Rule
from diagnosis.solving import Stop
from diagnosis.solving.stop import Cancel


@dataclass(frozen=True)
class Anomalies:
    """`dead` features are in no product and `core` ones in all. A `false_optional` feature is
    drawn as a choice, yet always comes with its parent."""

    dead: tuple[str, ...]
    core: tuple[str, ...]
    false_optional: tuple[str, ...]


def anomalies(
    model: FeatureModel,
    *,
    time_limit: float | None = 600.0,
    progress: Callable[[float], None] = lambda share: None,
    cancel: Cancel = None,
) -> Anomalies:
    stop = Stop(time_limit, cancel)
    with solver_for(model, stop) as solver:
        solver.solve((), stop)
        solution = solver.solution()
        values = [(solution[feature.number - 1],) for feature in model.choices]
        fixed = {lit for (lit,) in entailed(solver, (), values, stop, lambda s: progress(0.7 * s))}
        choices = [
            (-group.parent, member)
            for group in model.groups
            if group.low < len(group.members)
            for member in group.members
            if -member not in fixed and (member in fixed or group.parent not in fixed)
        ]
        tied = entailed(solver, (), choices, stop, lambda share: progress(0.7 + 0.3 * share))
    bound = {member for _, member in tied}
    return Anomalies(
        tuple(feature.name for feature in model.choices if -feature.number in fixed),
        tuple(feature.name for feature in model.choices if feature.number in fixed),
        tuple(feature.name for feature in model.choices if feature.number in bound),
    )


def redundant_constraints(
    model: FeatureModel,
    *,
    time_limit: float | None = 600.0,
    progress: Callable[[float], None] = lambda share: None,
    cancel: Cancel = None,
) -> tuple[Rule, ...]:
    """Constraints that can be deleted, all together, without allowing one more product.

    Afterwards no other can. Of two that say the same, the later one is named.
    """
    stop = Stop(time_limit, cancel)
    solution = ready_engine(model, stop).probe(stop).solution or ()
    return tuple(model.rules[at] for at in redundant(model, solution, stop, progress))
