"""Slow work in a thread of its own, for as long as somebody waits for it."""

import threading
from collections.abc import Callable
from concurrent.futures import wait
from time import monotonic
from typing import Generic, TypeVar

from diagnosis.solving import available_cores
from diagnosis.solving.background import Background
from diagnosis.solving.stop import POLL_SECONDS
from diagnosis.solving.turns import TURNS

T = TypeVar("T")

# A page that shows a job asks for it several times a second, and a click on the page interrupts
# that only briefly.
UNATTENDED_SECONDS = 5.0


def keep_a_core_free() -> None:
    """From now on the hard checks of this process take turns on the other cores."""
    TURNS.cores = max(1, available_cores() - 1)


class When(threading.Event):
    """An event that also sets itself once it finds `condition` true."""

    def __init__(self, condition: Callable[[], bool]) -> None:
        super().__init__()
        self._condition = condition

    def is_set(self) -> bool:
        if not super().is_set() and self._condition():
            self.set()
        return super().is_set()

    def wait(self, timeout: float | None = None) -> bool:
        start = monotonic()
        while not self.is_set() and (timeout is None or monotonic() - start < timeout):
            super().wait(POLL_SECONDS)
        return self.is_set()


class Job(Generic[T]):
    """`work` gets a progress callback and the event that asks it to stop.

    That event is set through `cancel`, or once nobody has called `wait` for a few seconds; then
    the job is `abandoned`. Its thread does not keep the process from ending.
    """

    def __init__(self, work: Callable[[Callable[[float], None], threading.Event], T]) -> None:
        self.share = 0.0
        self.abandoned = False
        self.cancel: threading.Event = When(self._unattended)
        self._wanted_until = monotonic() + UNATTENDED_SECONDS
        self._ended = False
        self._future = Background("job", lambda: self._run(work)).future

    def _run(self, work: Callable[[Callable[[float], None], threading.Event], T]) -> T:
        try:
            return work(self._advance, self.cancel)
        finally:
            self._ended = True

    def _advance(self, share: float) -> None:
        self.share = share

    def _unattended(self) -> bool:
        self.abandoned |= monotonic() > self._wanted_until and not self._ended
        return self.abandoned

    def wait(self, seconds: float) -> bool:
        """Whether the work has ended."""
        self._wanted_until = max(self._wanted_until, monotonic() + seconds + UNATTENDED_SECONDS)
        return bool(wait([self._future], seconds).done)

    def result(self) -> T:
        self._wanted_until = float("inf")
        return self._future.result()
