"""Observes a run from outside, and turns the observations into a trace afterwards."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import ParamSpec, TypeVar

from diagnosis.algorithms.algorithm import Question
from diagnosis.algorithms.lookahead import Visit
from diagnosis.algorithms.lookup import Entry
from diagnosis.algorithms.registry import PUBLISHED_LOOKAHEAD
from diagnosis.algorithms.scheduler import Log, Scheduler
from diagnosis.algorithms.sets import EMPTY, Set, everything
from diagnosis.algorithms.setup import validate
from diagnosis.tracing.record import Check, LookAheadCall, Lookup, Trace, Walk

P = ParamSpec("P")
T = TypeVar("T")


class Recorder:
    def __init__(self, clock: Callable[[], float]) -> None:
        self.log = Log()
        self._clock = clock
        self._questions: list[tuple[float, float]] = []
        self._cores: dict[Entry, Set] = {}

    def timed(self, ask: Callable[P, T]) -> Callable[P, T]:
        """`ask`, with the time of each question and answer noted."""

        def timed_ask(*args: P.args, **kwargs: P.kwargs) -> T:
            asked = self._clock()
            answer = ask(*args, **kwargs)
            self._questions.append((asked, self._clock()))
            return answer

        return timed_ask

    def checked_inline(self, members: Set, outcome: bool, core: Set) -> None:
        """The latest question was answered without a scheduler."""
        asked, answered = self._questions[-1]
        entry = Entry(members, asked, 0, asked, answered, outcome)
        self._cores[entry] = core
        self.log.entries.append(entry)
        self.log.lookups.append((entry, False))

    def complete(self, trace: Trace, start: float, tick: float = 1.0) -> Trace:
        """Fill in the events of a run that began at `start`, on a clock of `tick` seconds."""

        def since(time: float) -> float:
            return (time - start) * tick

        numbers = {entry: number for number, entry in enumerate(self.log.entries)}
        # A stopped run has one question without an answer.
        answered = zip(self.log.lookups, self._questions, strict=False)
        lookups = tuple(
            Lookup(numbers[entry], hit, since(asked), since(done))
            for (entry, hit), (asked, done) in answered
        )
        used = {lookup.check for lookup in lookups}
        checks = tuple(
            Check(
                entry.members,
                entry.worker,
                since(entry.queued),
                None if entry.started is None else since(entry.started),
                trace.seconds if entry.ended is None else since(entry.ended),
                entry.outcome,
                number in used,
                entry.error,
                self._cores.get(entry, EMPTY),
            )
            for entry, number in numbers.items()
        )
        # A tree belongs to the question at its root, which a stopped run may never have reached.
        questions = {entry: n for n, (entry, _) in enumerate(self.log.lookups[: len(lookups)])}
        walks = tuple(
            Walk(
                questions[root],
                worker,
                since(began),
                since(ended),
                _look_ahead_calls(visits, numbers),
            )
            for worker, began, ended, visits in self.log.walks
            if (root := visits[0][-1]) and root in questions
        )
        trace = replace(trace, checks=checks, lookups=lookups, walks=walks)
        return replace(trace, calls=tuple(trace.events.calls))


def published_look_ahead(size: int, max_gcc: int) -> tuple[LookAheadCall, ...]:
    """The calls of the paper's LookAhead(C, B, ∅) for `size` requirements. No check is run."""
    validate(None, None, None, max_gcc)
    if not size:
        return ()
    log = Log()
    scheduler = Scheduler(PUBLISHED_LOOKAHEAD, Question, max_gcc, float, log)
    scheduler.asked(everything(size), EMPTY, EMPTY)
    scheduler.look_ahead()
    return _look_ahead_calls(log.walks[0].visits, {entry: n for n, entry in enumerate(log.entries)})


def _look_ahead_calls(
    visits: Sequence[Visit], numbers: Mapping[Entry, int]
) -> tuple[LookAheadCall, ...]:
    calls: list[LookAheadCall] = []
    for parent, assumed, case, c, b, phi, effect, entry in visits:
        above = None if parent < 0 else parent
        name = "1" if above is None else calls[above].id + (".1" if assumed else ".2")
        check = None if entry is None else numbers[entry]
        calls.append(LookAheadCall(name, above, assumed, case, c, b, phi, effect, check))
    return tuple(calls)
