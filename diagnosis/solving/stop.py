"""The time limit and cancellation of one piece of work."""

import math
import threading
from time import perf_counter
from typing import TypeAlias

from diagnosis.errors import InputError, StoppedError

DEFAULT_TIME_LIMIT = 60.0
POLL_SECONDS = 0.02

Cancel: TypeAlias = "threading.Event | Stop | None"


class Stop:
    """Ends work `time_limit` seconds from now, or as soon as `cancel` is set.

    A Stop may itself be the `cancel` of any number of calls, which then share its time.

    >>> cancel = threading.Event()
    >>> step = Stop(None, Stop(4.0, cancel))
    >>> cancel.set()
    >>> step.reason()
    'cancelled'
    """

    def __init__(
        self, time_limit: float | None = DEFAULT_TIME_LIMIT, cancel: Cancel = None
    ) -> None:
        if time_limit is not None and not time_limit > 0:
            raise InputError(f"the time limit must be more than 0 seconds, not {time_limit}")
        self._deadline: float = math.inf if time_limit is None else perf_counter() + time_limit
        if isinstance(cancel, Stop):
            self._deadline, cancel = min(self._deadline, cancel._deadline), cancel._cancel
        self._cancel: threading.Event | None = cancel

    def reason(self) -> str:
        """Why the work must end, or "" while it may go on."""
        if self._cancel is not None and self._cancel.is_set():
            return "cancelled"
        return "time limit" if perf_counter() > self._deadline else ""

    def check(self) -> None:
        """Raise StoppedError if the work must end."""
        if reason := self.reason():
            raise StoppedError(reason)

    def part(self, share: float) -> "Stop":
        """A Stop that has this share of the time that is left."""
        self.check()
        return Stop(max(1e-6, share * (self._deadline - perf_counter())), self)
