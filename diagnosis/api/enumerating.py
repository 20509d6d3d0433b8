"""The other ways out of a conflict."""

from collections.abc import Iterable, Iterator

from diagnosis.algorithms import sets
from diagnosis.algorithms.alternatives import diagnoses
from diagnosis.api.engines import ready_engine
from diagnosis.model import FeatureModel, Requirement
from diagnosis.solving import Stop
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel


def alternatives(
    model: FeatureModel,
    wanted: Iterable[Requirement],
    *,
    keep: Iterable[Requirement] = (),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> Iterator[tuple[Requirement, ...]]:
    """Every minimal diagnosis, lazily and in preference order; none if nothing conflicts.

    Those that give up something in `keep` are left out. The time limit holds for each step.
    """
    wanted, keep = list(wanted), list(keep)
    model = model.including([*wanted, *keep])
    literals, pinned = model.literals(wanted), set(model.literals(keep))
    order = sorted(range(len(literals)), key=lambda position: literals[position] not in pinned)
    engine = ready_engine(model, Stop(time_limit, cancel))

    def generate() -> Iterator[tuple[Requirement, ...]]:
        ranked = [literals[position] for position in order]
        for diagnosis in diagnoses(engine, ranked, lambda: Stop(time_limit, cancel)):
            given_up = [literals[position] for position in sorted(sets.pick(order, diagnosis))]
            if pinned.intersection(given_up):
                return
            yield tuple(map(model.requirement, given_up))

    return generate()
