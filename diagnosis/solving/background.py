"""The one way in which FastDiagP starts, stops and joins a thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, Self, TypeVar

from diagnosis.errors import WorkerError
from diagnosis.solving.stop import POLL_SECONDS

T = TypeVar("T")


class Background(Generic[T]):
    """Starts `work` in a thread. `future` gets what it returns or raises.

    `stop`, or the end of a `with` block, calls `interrupt` and waits for the thread to end. A
    thread that nobody stops does not keep Python from ending.

    >>> with Background("sum", lambda: 1 + 1) as adding:
    ...     adding.result()
    2
    """

    def __init__(
        self, name: str, work: Callable[[], T], interrupt: Callable[[], None] = lambda: None
    ) -> None:
        self.future: Future[T] = Future()
        self.future.set_running_or_notify_cancel()
        self._interrupt = interrupt
        self._thread = threading.Thread(None, self._run, f"fastdiagp-{name}", [work], daemon=True)
        try:
            self._thread.start()
        except RuntimeError as error:
            raise WorkerError(f"a thread could not start ({name}): {error}") from error

    def _run(self, work: Callable[[], T]) -> None:
        try:
            self.future.set_result(work())
        except BaseException as error:
            self.future.set_exception(error)

    def result(self) -> T:
        """Waits in short spells, as on Windows one long wait would not notice Ctrl-C."""
        while self._thread.is_alive():
            self._thread.join(POLL_SECONDS)
        return self.future.result()

    def stop(self) -> None:
        self._interrupt()
        self._thread.join()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
