"""What the workers in this package have in common, and checks on them without a scheduler."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, wait
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Protocol

from diagnosis.algorithms.sets import Set
from diagnosis.solving.background import Background
from diagnosis.solving.stop import POLL_SECONDS, Stop
from diagnosis.solving.threads import Interruptible


class Worker(Interruptible, Protocol):
    def check(self, members: Set, /) -> bool | None:
        """Waits for the outcome. None if it was interrupted; WorkerError if there is none."""


@contextmanager
def stoppable(worker: Worker, stop: Stop) -> Iterator[Callable[[bool | None], bool]]:
    """For checks in the calling thread: the worker is interrupted as soon as `stop` says so.

    Pass each check's result through the function that this yields. It raises StoppedError if the
    check was interrupted.
    """
    done = threading.Event()

    def watch() -> None:
        while not stop.reason():
            if done.wait(POLL_SECONDS):
                return
        worker.interrupt()

    def outcome(result: bool | None) -> bool:
        if result is None:
            stop.check()
        assert result is not None
        return result

    stop.check()
    with Background("stop", watch, done.set):
        yield outcome


def check_all(workers: Sequence[Worker], todo: Sequence[Set], stop: Stop) -> None:
    """Check these sets side by side. The first error ends all the other checks."""
    left, busy = iter(todo), workers[: len(todo)]

    def interrupt() -> None:
        for worker in busy:
            worker.interrupt()

    def serve(worker: Worker) -> None:
        for members in left:
            if worker.check(members) is None:
                return

    with ExitStack() as stack:
        for worker in busy:
            stack.callback(worker.resume)
        threads = [
            stack.enter_context(Background("worker", partial(serve, worker), interrupt))
            for worker in busy
        ]
        pending = {thread.future for thread in threads}
        while pending:
            stop.check()
            ended, pending = wait(pending, POLL_SECONDS, FIRST_EXCEPTION)
            for future in ended:
                future.result()


def spell(items: Sequence[object], most: int = 6) -> str:
    """A set of items for a message. Its last items are shown, as they tell the checks apart."""
    names = (name if len(name) <= 60 else f"{name[:59]}…" for name in map(str, items[-most:]))
    more = [f"… {len(items) - most:,} more"] * (len(items) > most)
    return f"({', '.join([*more, *names])})" if items else "no items"
