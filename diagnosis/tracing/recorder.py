"""Observes a run from outside, and turns the observations into a trace afterwards."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import ParamSpec, TypeVar

from diagnosis.algorithms import sets
from diagnosis.algorithms.fastdiag import FastDiag
from diagnosis.algorithms.fastdiagp import Log
from diagnosis.algorithms.lookup import Entry, Visit
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.tracing.record import Check, FdCall, LookAheadCall, Lookup, Trace, Walk

P = ParamSpec("P")
T = TypeVar("T")


class Recorder:
    def __init__(self, clock: Callable[[], float], log: Log | None = None) -> None:
        self.log = log or Log()
        self._clock = clock
        self._questions: list[tuple[float, float]] = []

    def timed(self, ask: Callable[P, T]) -> Callable[P, T]:
        """`ask`, with the time of each question and answer noted."""

        def timed_ask(*args: P.args, **kwargs: P.kwargs) -> T:
            asked = self._clock()
            answer = ask(*args, **kwargs)
            self._questions.append((asked, self._clock()))
            return answer

        return timed_ask

    def solved_inline(self, members: Set, outcome: bool) -> None:
        """The latest question was answered without a scheduler."""
        asked, answered = self._questions[-1]
        entry = Entry(members, asked, 0, asked, answered, outcome)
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
                look_ahead_calls(visits, numbers),
            )
            for worker, began, ended, visits in self.log.walks
            if (root := visits[0][-1]) and root in questions
        )
        size = len(trace.requirements)
        calls = fd_calls(size, checks, lookups) if trace.halves else ()
        return replace(trace, checks=checks, lookups=lookups, calls=calls, walks=walks)


def fd_calls(size: int, checks: Sequence[Check], lookups: Sequence[Lookup]) -> tuple[FdCall, ...]:
    outcomes = [bool(checks[lookup.check].outcome) for lookup in lookups]
    return _Retold(outcomes).calls(sets.everything(size))


def look_ahead_calls(
    visits: Sequence[Visit], numbers: Mapping[Entry, int]
) -> tuple[LookAheadCall, ...]:
    calls: list[LookAheadCall] = []
    for parent, assumed, case, c, b, phi, effect, entry in visits:
        above = None if parent < 0 else parent
        name = "1" if above is None else calls[above].id + (".1" if assumed else ".2")
        check = None if entry is None else numbers[entry]
        calls.append(LookAheadCall(name, above, assumed, case, c, b, phi, effect, check))
    return tuple(calls)


class _OutOfAnswers(Exception):
    pass


class _Retold(FastDiag):
    """Runs FastDiag again on the recorded answers, so the real run pays nothing for its calls."""

    def __init__(self, outcomes: Sequence[bool]) -> None:
        super().__init__(self._answer)
        self._outcomes = outcomes
        self._asked = 0
        self._calls: list[FdCall] = []
        self._open = 0

    def _answer(self, c: Set, b: Set, rho: Set) -> bool:
        if self._asked == len(self._outcomes):
            raise _OutOfAnswers
        self._calls[-1] = replace(self._calls[-1], lookup=self._asked)
        self._asked += 1
        return self._outcomes[self._asked - 1]

    def fd(self, c: Set, b: Set, rho: Set) -> Set:
        parent, number = self._open, len(self._calls)
        self._calls.append(FdCall(parent, c, b, rho, None, None))
        self._open = number
        omega = super().fd(c, b, rho)
        self._open = parent
        self._calls[number] = FdCall(parent, c, b, rho, self._calls[number].lookup, omega)
        return omega

    def calls(self, c: Set) -> tuple[FdCall, ...]:
        self._calls.append(FdCall(None, c, EMPTY, EMPTY, None, None))
        with suppress(_OutOfAnswers):
            kept = c & ~self.diagnose(c)
            self._calls[0] = replace(self._calls[0], result=kept)
        return tuple(self._calls)
