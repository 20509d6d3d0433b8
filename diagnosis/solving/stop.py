"""The time limit and cancellation of one piece of work."""

import math
import threading
from time import perf_counter

from diagnosis.errors import InputError, StoppedError

DEFAULT_TIME_LIMIT = 60.0
POLL_SECONDS = 0.02


class Stop:
    def __init__(
        self, time_limit: float | None = DEFAULT_TIME_LIMIT, cancel: threading.Event | None = None
    ) -> None:
        if time_limit is not None and not time_limit > 0:
            raise InputError(f"the time limit must be more than 0 seconds, not {time_limit}")
        self._deadline = math.inf if time_limit is None else perf_counter() + time_limit
        self._cancel = cancel

    def check(self) -> None:
        """Raise StoppedError if the work must end."""
        if self._cancel is not None and self._cancel.is_set():
            raise StoppedError("cancelled")
        if perf_counter() > self._deadline:
            raise StoppedError("time limit")
