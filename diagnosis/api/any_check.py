"""FastDiagP over any items, with any check, on any executor."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import TypeVar

from diagnosis.algorithms import sets
from diagnosis.algorithms.executor_workers import DaemonThreads, ExecutorWorkers
from diagnosis.api import settings
from diagnosis.api.results import Result
from diagnosis.api.running import Run
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import Requirement
from diagnosis.solving import Stop, available_cores
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel

T = TypeVar("T")


def diagnose_with(
    consistent: Callable[[tuple[T, ...]], bool],
    wanted: Iterable[T],
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    lookahead: str | None = None,
    max_gcc: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
    trace: bool = False,
) -> Result[T]:
    """The preferred diagnosis of any items, which are given most important first.

    >>> diagnose_with(lambda prices: sum(prices) <= 100, [60, 50, 30, 20]).diagnosis
    (50, 20)

    `consistent` gets a tuple of items, in priority order, and returns True or False. It must be
    monotone: what holds still holds with fewer items, and so with none.

    `workers` checks run at a time on `executor`, by default as many as it has room for. Without
    an executor they run in threads, by default one at a time.

    If a check that FD needs fails, the run raises WorkerError; a speculative one may fail freely.
    The run never waits for checks that it no longer needs, so some may outlast it.
    """
    settings.validate(None, lookahead, workers, max_gcc)
    if not callable(consistent):
        raise InputError(f"the check must be a function, not {consistent!r:.60}")
    if executor is not None and not isinstance(executor, Executor):
        hint = "; of a Dask client, pass get_executor()" * hasattr(executor, "get_executor")
        raise InputError(f"{executor!r:.60} is no concurrent.futures.Executor{hint}")
    stop, items = Stop(time_limit, cancel), list(wanted)
    run = Run(len(items), "fastdiagp", lookahead or settings.DEFAULT_LOOKAHEAD, trace=trace)
    run.workers = workers or (min(_room(executor), settings.MAX_WORKERS) if executor else 1)
    run.max_gcc = max_gcc or run.workers
    checks = ExecutorWorkers(consistent, items, executor or DaemonThreads(), run.workers, stop)
    stopped = ""
    try:
        positions = run.by_fastdiagp(checks)
        if items and not checks.best and not checks.check(sets.EMPTY):
            raise InputError("the check fails even without any item, so giving up cannot help")
    except StoppedError as error:
        positions, stopped = sets.positions(sets.everything(len(items)) ^ checks.best), error.reason
    return run.result(
        positions,
        [items[position] for position in positions],
        stopped,
        getattr(consistent, "__name__", "a check"),
        lambda: [_as_requirement(item) for item in items],
    )


def _as_requirement(item: object) -> Requirement:
    """How a trace names an item. A file's name, say, need not be valid Unicode."""
    if isinstance(item, Requirement):
        return item
    return Requirement(str(item).encode(errors="backslashreplace").decode())


def _room(executor: Executor) -> int:
    """Executors have no common way to tell their size, so this knows Python's and Dask's."""
    if isinstance(size := getattr(executor, "_max_workers", None), int):
        return size
    if threads := getattr(getattr(executor, "_client", None), "nthreads", None):
        return sum(threads().values()) or available_cores()
    return available_cores()
