"""Diagnoses and conflicts of any items, with any check, on any executor."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import TypeVar

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.algorithm import Algorithm
from diagnosis.algorithms.executor_workers import DaemonThreads, ExecutorWorkers
from diagnosis.algorithms.setup import MAX_WORKERS, Setup, validate
from diagnosis.api.results import ConflictResult, Finished, Result
from diagnosis.errors import InputError
from diagnosis.model import Requirement
from diagnosis.solving import Stop, available_cores
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel
from diagnosis.tracing.runner import Runner, Subject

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
    algorithm: str = registry.DEFAULT.name,
) -> Result[T]:
    """The preferred diagnosis of any items, which are given most important first.

    >>> diagnose_with(lambda prices: sum(prices) <= 100, [60, 50, 30, 20]).diagnosis
    (50, 20)

    `consistent` gets a tuple of items, in priority order, and returns True or False. It must be
    monotone: what holds still holds with fewer items, and so with none.

    `workers` checks run at a time on `executor`, by default as many as it has room for. Without
    an executor they run in threads, by default one at a time.

    If a check that the algorithm needs fails, the run raises WorkerError; a speculative one may
    fail freely. The run never waits for checks that it no longer needs, so some may outlast it.
    """
    chosen = registry.with_workers(registry.algorithm(algorithm, "diagnosis"))
    way = executor, lookahead, workers, max_gcc, Stop(time_limit, cancel), trace
    return _run(chosen, consistent, wanted, *way).diagnosis()


def conflict_with(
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
    algorithm: str = registry.FOR_CONFLICTS.name,
) -> ConflictResult[T]:
    """The preferred minimal conflict among any items. The arguments are those of `diagnose_with`.

    >>> conflict_with(lambda prices: sum(prices) <= 100, [60, 30, 50, 20]).conflict
    (60, 50)
    """
    chosen = registry.with_workers(registry.algorithm(algorithm, "conflict"))
    way = executor, lookahead, workers, max_gcc, Stop(time_limit, cancel), trace
    return _run(chosen, consistent, wanted, *way).conflict()


def _run(
    algorithm: Algorithm,
    consistent: Callable[[tuple[T, ...]], bool],
    wanted: Iterable[T],
    executor: Executor | None,
    lookahead: str | None,
    workers: int | None,
    max_gcc: int | None,
    stop: Stop,
    trace: bool,
) -> Finished[T]:
    validate(None, lookahead, workers, max_gcc)
    if not callable(consistent):
        raise InputError(f"the check must be a function, not {consistent!r:.60}")
    if executor is not None and not isinstance(executor, Executor):
        hint = "; of a Dask client, pass get_executor()" * hasattr(executor, "get_executor")
        raise InputError(f"{executor!r:.60} is no concurrent.futures.Executor{hint}")
    workers = workers or (min(_room(executor), MAX_WORKERS) if executor else 1)
    setup = Setup(
        algorithm, lookahead or registry.DEFAULT_LOOKAHEAD.name, workers, max_gcc or workers
    )
    items = list(wanted)
    runner = Runner(len(items), setup, stop, trace=trace)
    checks = ExecutorWorkers(consistent, items, executor or DaemonThreads(), workers, stop)
    runner.beside(checks)
    runner.best = checks.best  # A speculative check may have found a better set to keep.
    if runner.stopped:
        runner.settle_for_the_best(runner.stopped)
    elif items and not checks.best:
        with runner.until_stopped():
            if not checks.check(sets.EMPTY):
                raise InputError("the check fails even without any item, so giving up cannot help")
    name = getattr(consistent, "__name__", "a check")
    subject = Subject(name, lambda: [_as_requirement(item) for item in items])
    return Finished(runner, subject, lambda positions: [items[at] for at in positions])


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
