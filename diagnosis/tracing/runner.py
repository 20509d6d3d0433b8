"""Runs any algorithm on any check, and keeps the books: checks, time, the best so far, a trace.

>>> from diagnosis.algorithms.registry import algorithm
>>> runner = Runner(3, Setup(algorithm("fastdiag")), Stop())
>>> runner.alone(lambda c, b, rho: not sets.contains(b | c, 0b011))
>>> bin(runner.answer), runner.checks
('0b10', 4)
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from time import perf_counter
from typing import NamedTuple

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.algorithm import Consistent, Run, Sentence
from diagnosis.algorithms.fastdiagp import Workers, speculating
from diagnosis.algorithms.scheduler import Scheduler
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.algorithms.setup import Setup
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import Requirement
from diagnosis.solving import Stop
from diagnosis.tracing.events import MOST_NODES, MOST_TRACED_NODES
from diagnosis.tracing.record import Noun, Trace
from diagnosis.tracing.recorder import Recorder


class Subject(NamedTuple):
    """What a trace calls the model and the items. `items` is asked only if there is a trace."""

    model: str
    items: Callable[[], Sequence[Requirement]]
    not_enforced: tuple[str, ...] = ()
    noun: Noun = "requirement"


class Runner(Run):
    """One run over `size` items. `answer` is the set that the algorithm found.

    A run that is stopped ends quietly, with the reason in `stopped`. Its `answer` is then what is
    known so far: all but the `best` consistent set, or the smallest inconsistent one.
    """

    def __init__(
        self,
        size: int,
        setup: Setup,
        stop: Stop,
        *,
        trace: bool = False,
        clock: Callable[[], float] = perf_counter,
    ) -> None:
        super().__init__(lambda c, b, rest: True)
        self.setup, self.limit = setup, setup.limit
        self.everything = sets.everything(size)
        self.answer = self.best = self.refuted = EMPTY
        self.stopped = ""
        self.checks = 0
        self.seconds = 0.0
        self.recorder = Recorder(clock) if trace else None
        self._stop = stop
        self._clock = clock
        self._start: float | None = None
        self._parallel = False
        self._nodes = 0

    def alone(
        self,
        consistent: Consistent | None = None,
        *,
        find_core: Callable[[Set], Set | None] | None = None,
        solve_in_order: Callable[[Set], Set] | None = None,
    ) -> None:
        """Check in the calling thread. Give at least the kind of check that the algorithm needs."""
        algorithm = self.setup.algorithm
        given = {"yes or no": consistent, "a core": find_core, "an ordered solve": solve_in_order}
        if (check := given[algorithm.needs]) is None:
            raise InputError(f"{algorithm.title} needs a check that gives {algorithm.needs}")
        with self._timed():
            self._run(check)

    def beside(self, workers: Workers) -> None:
        """Let the workers check, and look ahead for them."""
        setup, self._parallel = self.setup, True
        if setup.algorithm.needs != "yes or no":
            raise InputError(f"{setup.algorithm.title} needs more from a check than yes or no")
        scheduler = Scheduler(
            registry.lookahead(setup.lookahead, setup.algorithm),
            partial(setup.algorithm.question_at, self.everything),
            setup.max_gcc,
            self._clock,
            self.recorder.log if self.recorder else None,
            workers.interrupt,
            workers.refuted,
        )
        with self._timed(), speculating(scheduler, workers) as consistent:
            self._run(consistent)

    def _run(self, check: Callable[..., Set | None]) -> None:
        self._check = self.recorder.timed(check) if self.recorder else check
        with self.until_stopped():
            self.answer = self.setup.algorithm.code(self, self.everything)

    @contextmanager
    def _timed(self) -> Iterator[None]:
        self._start = self._clock() if self._start is None else self._start
        try:
            yield
        finally:
            self.seconds = self._clock() - self._start

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """For work before or after the run, which ends it in the same way if it is stopped."""
        try:
            yield
        except StoppedError as error:
            self.settle_for_the_best(error.reason)

    def settle_for_the_best(self, reason: str) -> None:
        self.stopped, self.complete = reason, False
        self.answer = {
            "diagnosis": sets.without(self.everything, self.best),
            "conflict": self.refuted,
            "diagnoses": self.diagnoses[0] if self.diagnoses else EMPTY,
        }[self.setup.algorithm.finds]

    def consistent(self, c: Set, b: Set = EMPTY, rest: Set = EMPTY, *, line: str) -> bool:
        holds = bool(self._check(c, b, rest))
        self._answered(b | c, holds)
        return holds

    def find_core(self, c: Set, rest: Set = EMPTY, *, line: str) -> Set | None:
        core = self._check(c)
        self._answered(c, core is None, core or EMPTY)
        return core

    def solve_in_order(self, c: Set, answer: Sentence) -> Set:
        """In a trace, the solve is one consistent check of what it keeps."""
        kept = self._check(c) or EMPTY
        self._answered(kept, True)
        return kept

    def _answered(self, members: Set, holds: bool, core: Set = EMPTY) -> None:
        self.checks += 1
        if holds:
            self.best = sets.preferred(self.best, members)
        elif not self.refuted or sets.contains(self.refuted, members):
            self.refuted = members
        if self.recorder and not self._parallel:
            self.recorder.checked_inline(members, holds, core)

    def enter(
        self, sentence: Sentence | None, c: Set, b: Set = EMPTY, rest: Set = EMPTY, **edge: Set
    ) -> None:
        if edge:
            self._stop.check()
            self._nodes += 1
            if self._nodes > (most := MOST_TRACED_NODES if self.recorder else MOST_NODES):
                raise StoppedError(f"limit of {most:,} nodes" + " in a trace" * bool(self.recorder))

    def outline(self, subject: Subject) -> Trace:
        """The run's trace without its events."""
        setup = self.setup
        conflict = setup.algorithm.finds == "conflict"
        return Trace(
            subject.model,
            tuple(subject.items()),
            setup.algorithm.name,
            setup.lookahead,
            setup.workers,
            setup.max_gcc,
            self._parallel,
            self.seconds,
            diagnosis=EMPTY if conflict else self.answer,
            stopped=self.stopped,
            not_enforced=subject.not_enforced,
            conflicts=(self.answer,) if conflict and self.answer else tuple(self.conflicts),
            diagnoses=tuple(self.diagnoses),
            limit=setup.limit,
            complete=self.complete,
            noun=subject.noun,
        )

    def trace(self, subject: Subject) -> Callable[[], Trace] | None:
        """A function that puts the trace together, if the run was recorded."""
        if not self.recorder:
            return None
        return partial(self.recorder.complete, self.outline(subject), self._start or 0.0)
