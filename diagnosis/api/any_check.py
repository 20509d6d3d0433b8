"""Diagnoses and conflicts of any items, with any check, on any executor."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any, Literal, TypeVar

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.algorithm import Algorithm
from diagnosis.algorithms.setup import MAX_WORKERS, Setup, validate
from diagnosis.api.results import ConflictResult, Finished, Result
from diagnosis.checks.command import Command, as_lines
from diagnosis.checks.executor_workers import DaemonThreads, ExecutorWorkers
from diagnosis.errors import InputError
from diagnosis.model import Requirement
from diagnosis.solving import Stop, available_cores
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel
from diagnosis.tracing.process_runs import Watch, run_on_command
from diagnosis.tracing.record import Noun
from diagnosis.tracing.runner import Runner, Subject

T = TypeVar("T")


def diagnose_with(
    consistent: Callable[[tuple[T, ...]], bool] | Command,
    wanted: Iterable[T],
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    lookahead: str | None = None,
    max_gcc: int | None = None,
    time_limit: float | Literal["auto"] | None = "auto",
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

    `consistent` may also be a `Command`. Its checks run as processes, by default one for each core,
    or on the cluster of a Dask executor. Needless ones are killed, and any error ends the run.

    Unless it is given, the time limit is a minute for a function, and none for a command.
    """
    chosen = registry.with_workers(registry.algorithm(algorithm, "diagnosis"))
    way = executor, lookahead, workers, max_gcc, _stop(consistent, time_limit, cancel), trace
    return run_with(chosen, consistent, wanted, *way).diagnosis()


def conflict_with(
    consistent: Callable[[tuple[T, ...]], bool] | Command,
    wanted: Iterable[T],
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    lookahead: str | None = None,
    max_gcc: int | None = None,
    time_limit: float | Literal["auto"] | None = "auto",
    cancel: Cancel = None,
    trace: bool = False,
    algorithm: str = registry.FOR_CONFLICTS.name,
) -> ConflictResult[T]:
    """The preferred minimal conflict among any items. The arguments are those of `diagnose_with`.

    >>> conflict_with(lambda prices: sum(prices) <= 100, [60, 30, 50, 20]).conflict
    (60, 50)
    """
    chosen = registry.with_workers(registry.algorithm(algorithm, "conflict"))
    way = executor, lookahead, workers, max_gcc, _stop(consistent, time_limit, cancel), trace
    return run_with(chosen, consistent, wanted, *way).conflict()


def _stop(check: object, time_limit: float | Literal["auto"] | None, cancel: Cancel) -> Stop:
    if time_limit == "auto":
        return Stop(None if isinstance(check, Command) else DEFAULT_TIME_LIMIT, cancel)
    return Stop(time_limit, cancel)


def run_with(
    algorithm: Algorithm,
    check: Callable[[tuple[T, ...]], bool] | Command,
    wanted: Iterable[T],
    executor: Executor | None,
    lookahead: str | None,
    workers: int | None,
    max_gcc: int | None,
    stop: Stop,
    trace: bool,
    watch: Watch | None = None,
) -> Finished[T]:
    """Any algorithm that only asks yes or no. `watch` follows a command's run."""
    validate(None, lookahead, workers, max_gcc)
    if not (callable(check) or isinstance(check, Command)):
        raise InputError(f"the check must be a function or a Command, not {check!r:.60}")
    if executor is not None and not isinstance(executor, Executor):
        hint = "; of a Dask client, pass get_executor()" * hasattr(executor, "get_executor")
        raise InputError(f"{executor!r:.60} is no concurrent.futures.Executor{hint}")
    side_by_side = executor or isinstance(check, Command)
    workers = workers or (min(_room(executor), MAX_WORKERS) if side_by_side else 1)
    setup = Setup(
        algorithm, lookahead or registry.DEFAULT_LOOKAHEAD.name, workers, max_gcc or workers
    )
    items = list(wanted)
    runner, contradiction = Runner(len(items), setup, stop, trace=trace), None
    if isinstance(check, Command):
        name, client = check.name, _dask_client(executor)
        if executor and not client:
            raise InputError("a Command starts its own processes; only Dask's executor can run it")
        contradiction = run_on_command(runner, check, as_lines(items), stop, client, watch)
    else:
        name, threads = getattr(check, "__name__", "a check"), executor or DaemonThreads()
        _run_on_executor(runner, ExecutorWorkers(check, items, threads, workers, stop))
    noun: Noun = "item" if isinstance(check, Command) else "requirement"
    subject = Subject(name, lambda: [_as_requirement(item) for item in items], noun=noun)
    return Finished(runner, subject, lambda those: [items[at] for at in those], contradiction)


def _run_on_executor(runner: Runner, checks: ExecutorWorkers[T]) -> None:
    runner.beside(checks)
    runner.best = checks.best  # A speculative check may have found a better set to keep.
    if runner.stopped:
        runner.settle_for_the_best(runner.stopped)
    elif runner.everything and not checks.best:
        with runner.until_stopped():
            if not checks.check(sets.EMPTY):
                raise InputError("the check fails even without any item, so giving up cannot help")


def _as_requirement(item: object) -> Requirement:
    """How a trace names an item. A file's name, say, need not be valid Unicode."""
    if isinstance(item, Requirement):
        return item
    return Requirement(str(item).encode(errors="backslashreplace").decode())


def _dask_client(executor: Executor | None) -> Any:
    client = getattr(executor, "_client", None)
    return client if hasattr(client, "nthreads") else None


def _room(executor: Executor | None) -> int:
    """Executors have no common way to tell their size, so this knows Python's and Dask's."""
    if isinstance(size := getattr(executor, "_max_workers", None), int):
        return size
    client = _dask_client(executor)
    return (sum(client.nthreads().values()) if client else 0) or available_cores()
