"""The paper's look-ahead on its own, without a model."""

from time import perf_counter

from diagnosis.algorithms import sets
from diagnosis.algorithms.scheduler import Log, Scheduler
from diagnosis.algorithms.sets import EMPTY
from diagnosis.api import settings
from diagnosis.tracing import LookAheadCall
from diagnosis.tracing.recorder import look_ahead_calls


def look_ahead(size: int, max_gcc: int) -> tuple[LookAheadCall, ...]:
    """The calls of the paper's LookAhead(C, B, ∅) for `size` requirements. No check is run."""
    settings.validate("fastdiagp", "paper", None, max_gcc)
    if not size:
        return ()
    log = Log()
    Scheduler("paper", max_gcc, perf_counter, log).ask(sets.everything(size), EMPTY, EMPTY)
    return look_ahead_calls(log.walks[0].visits, {entry: i for i, entry in enumerate(log.entries)})
