"""The scheduler's workers for any check, on any `concurrent.futures.Executor`.

The calling thread hands out the checks and collects their outcomes. A check cannot be interrupted,
so a needless one keeps its worker until it ends. The check that is needed never waits for that:
the worker of the one before it has just come free.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from time import perf_counter
from typing import Any, Generic, ParamSpec, TypeVar
from uuid import uuid4

from diagnosis.algorithms import sets
from diagnosis.algorithms.lookup import Entry
from diagnosis.algorithms.scheduler import Scheduler
from diagnosis.algorithms.sets import Set
from diagnosis.checks.workers import spell
from diagnosis.errors import WorkerError
from diagnosis.solving.background import Background
from diagnosis.solving.stop import POLL_SECONDS, Stop

P = ParamSpec("P")
T = TypeVar("T")

# Checks that started together often end together, and a plan that knows all their outcomes wastes
# fewer workers. So the first to end waits for the next, for this share of its own time.
_SETTLING = 0.08


class ExecutorWorkers(Generic[T]):
    """`count` checks at a time. `best` is the best set that any of them found consistent."""

    lock = nullcontext()
    interrupt = None
    _scheduler: Scheduler

    def __init__(
        self,
        consistent: Callable[[tuple[T, ...]], object],
        items: Sequence[T],
        executor: Executor,
        count: int,
        stop: Stop,
    ) -> None:
        self.best = sets.EMPTY
        self._consistent = consistent
        self._items = items
        self._executor = executor
        self._count = count
        self._stop = stop
        self._running: dict[int, tuple[Entry, Future[object]]] = {}
        self._errors: dict[Entry, BaseException] = {}

    def refuted(self, members: Set) -> bool:
        return False

    @contextmanager
    def serving(self, scheduler: Scheduler) -> Iterator[None]:
        self._scheduler = scheduler
        try:
            yield
        finally:
            scheduler.close()
            for _, future in self._running.values():
                future.cancel()

    def outcome(self, entry: Entry) -> bool:
        while entry.outcome is None:
            if entry.error:
                raise self._failure(entry.members, self._errors[entry]) from self._errors[entry]
            self._stop.check()
            self._hand_out()
            if (started := self._collect(POLL_SECONDS)) is not None:
                self._settle(started)
        return entry.outcome

    def check(self, members: Set) -> bool:
        """One check outside of the algorithm's run."""
        future = self._submit(members)
        while not future.done():
            self._stop.check()
            wait([future], POLL_SECONDS)
        answer = _answer(future)
        if isinstance(answer, BaseException):
            raise self._failure(members, answer) from answer
        return answer

    def _hand_out(self) -> None:
        for worker in range(self._count):
            if worker not in self._running:
                if not (entry := self._scheduler.take(worker)):
                    return
                self._running[worker] = entry, self._submit(entry.members)

    def _submit(self, members: Set) -> Future[object]:
        try:
            items = tuple(sets.pick(self._items, members))
            return self._executor.submit(_Task(self._consistent, items))
        except Exception as error:
            refused: Future[object] = Future()
            refused.set_exception(error)
            return refused

    def _collect(self, seconds: float) -> float | None:
        """Wait for a check to end. Returns the earliest start of those that have, if any."""
        wait([future for _, future in self._running.values()], seconds, FIRST_COMPLETED)
        starts = []
        for worker, (entry, future) in list(self._running.items()):
            if future.done():
                del self._running[worker]
                starts.append(entry.started or 0.0)
                answer = _answer(future)
                if isinstance(answer, BaseException):
                    self._errors[entry] = answer
                    self._scheduler.finish(worker, None, _words(answer))
                    continue
                self._scheduler.finish(worker, answer)
                if answer:
                    self.best = sets.preferred(self.best, entry.members)
        return min(starts, default=None)

    def _settle(self, started: float) -> None:
        """Go on collecting for as long as checks of the same age keep ending."""
        patience = _SETTLING * (perf_counter() - started)
        last = perf_counter()
        while (left := last + patience - perf_counter()) > 0 and not self._stop.reason():
            starts = (entry.started or 0.0 for entry, _ in self._running.values())
            if all(abs(start - started) > 3 * patience for start in starts):
                return
            if self._collect(min(left, POLL_SECONDS)) is not None:
                last = perf_counter()

    def _failure(self, members: Set, error: BaseException) -> WorkerError:
        items = spell(sets.pick(self._items, members))
        return WorkerError(f"the check of {items} failed: {_words(error)}")


@dataclass(frozen=True)
class _Task(Generic[T]):
    """A check as one callable, since Dask would look for tasks and keys in an argument.

    Dask takes equal tasks for one, and hands out the answer that it still has. A check may read a
    file that has changed since, so `unique` makes each task differ from all others.
    """

    consistent: Callable[[tuple[T, ...]], object]
    items: tuple[T, ...]
    unique: str = field(default_factory=lambda: uuid4().hex)

    def __call__(self) -> object:
        return self.consistent(self.items)


def _answer(future: Future[object]) -> bool | BaseException:
    """An exit code, a solver's status or a forgotten `return` must not pass for an outcome."""
    if future.cancelled():
        return CancelledError("the executor cancelled it")
    if (error := future.exception()) is not None:
        return error
    value: Any = future.result()
    if type(value).__name__ in ("bool", "bool_"):  # NumPy's too
        return bool(value)
    return TypeError(f"it must return True or False, not {value!r:.60}")


def _words(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}" if str(error) else type(error).__name__


class DaemonThreads(Executor):
    """Unlike with a ThreadPoolExecutor, a check that hangs does not keep Python from ending."""

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return Background("check", partial(fn, *args, **kwargs)).future
