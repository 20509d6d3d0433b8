"""A model's size, and the features that it leaves no choice about."""

from collections.abc import Callable
from dataclasses import dataclass

from diagnosis.algorithms.propagation import entailed
from diagnosis.api.engines import solver_for
from diagnosis.model import FeatureModel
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
