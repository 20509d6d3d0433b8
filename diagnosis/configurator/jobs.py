"""Slow work in a thread of its own, so that a page can show progress and cancel it."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Generic, TypeVar

T = TypeVar("T")


class Job(Generic[T]):
    """`work` gets a progress callback and the event that asks it to stop."""

    def __init__(self, work: Callable[[Callable[[float], None], threading.Event], T]) -> None:
        self.share = 0.0
        self.cancel = threading.Event()
        self._future: Future[T] = Future()
        threading.Thread(target=self._run, args=(work,), name="fastdiagp-job", daemon=True).start()

    def _run(self, work: Callable[[Callable[[float], None], threading.Event], T]) -> None:
        try:
            self._future.set_result(work(self._advance, self.cancel))
        except Exception as error:
            self._future.set_exception(error)

    def _advance(self, share: float) -> None:
        self.share = share

    def wait(self, seconds: float) -> bool:
        return bool(wait([self._future], seconds).done)

    def result(self) -> T:
        return self._future.result()
