"""What to change in a configuration so that some requirements hold."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from time import perf_counter

from diagnosis.api.reasons import explain
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.bases import RecentBases
from diagnosis.model.changes import REASON_SECONDS, Changes, Configuration
from diagnosis.queries.changes import changes_to, complete
from diagnosis.queries.engines import ready_engine
from diagnosis.solving import Stop
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel

_searches = RecentBases[Callable[..., Changes]]()


def change(
    model: FeatureModel,
    base: Configuration | Iterable[Requirement],
    wishes: Iterable[Requirement],
    *,
    keep: Iterable[str] = (),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> Changes:
    """The changes that take `base` to a valid product with the requirements in `wishes`.

    These rank in their order, and all above the base. No change can be left out. The features
    named in `keep` are protected: they stay as the base has them. A feature that the base does not
    mention is off, unless the rest of the base needs it. Raises StoppedError at the time limit.

    >>> from diagnosis import load_model
    >>> mine = [Requirement("Wifi"), Requirement("Analog")]
    >>> found = change(load_model("smartwatch"), mine, [Requirement("Camera")])
    >>> [str(item) for item in found.changes], [str(item) for item in found.follows]
    (['Camera: on'], ['Analog: off', 'High Resolution: on'])
    """
    began, stop = perf_counter(), Stop(time_limit, cancel)
    if not isinstance(base, Configuration):
        base = Configuration(tuple(base))
    search = _searches.get(model.plain, base, partial(_search_from, model.plain, base, stop))
    found = search(model, list(wishes), list(keep), stop)
    return replace(found, not_enforced=model.not_enforced, seconds=perf_counter() - began)


def _search_from(model: FeatureModel, base: Configuration, stop: Stop) -> Callable[..., Changes]:
    if own := model.kind.search_from(base):
        return own
    start = complete(model, ready_engine(model, stop), base, stop)
    return partial(changes_to, start, partial(explain, time_limit=REASON_SECONDS))
