"""The steps that tell what the look-ahead and the workers do while an algorithm runs."""

from collections import deque
from collections.abc import Sequence
from enum import IntEnum
from functools import reduce
from itertools import groupby
from math import inf
from operator import or_

from diagnosis.algorithms import registry
from diagnosis.algorithms.sets import EMPTY
from diagnosis.model.wording import counted, listing
from diagnosis.tracing.events import Hand
from diagnosis.tracing.record import OUTCOMES, LookAheadCall, Trace
from diagnosis.tracing.steps import NEVER, CallSteps, CheckSteps, Kind, Spell, Step, Steps

# In a run with more look-ahead calls than this, a whole tree is one step.
_CALLS_TOLD_SINGLY = 20_000
_LISTED = 3


class _Event(IntEnum):
    """In the order in which they happen at one instant. The algorithm moves on before PLAN."""

    END = 0
    FAIL = 1
    PLAN = 2
    CANCEL = 3
    TAKE = 4


class WorkerSteps:
    """A subclass tells the algorithm's steps, and keeps `call`, `reached`, `answers` and `hand` up
    to date."""

    def __init__(self, trace: Trace, spell: Spell) -> None:
        self.steps = Steps(
            checks=[CheckSteps() for _ in trace.checks],
            calls=[CallSteps() for _ in trace.calls],
            nodes=[[NEVER] * len(walk.calls) for walk in trace.walks],
            decisions=[NEVER] * len(trace.requirements),
        )
        self.call = self.reached = self.answers = 0
        self.hand = Hand()
        self.algorithm = algorithm = trace.described
        self.actor = algorithm.actor or algorithm.title
        ends = algorithm.ends or (str(len(algorithm.listings[0].lines)),) * 2
        self.last_line = ends[bool(trace.answer)]
        self._lookahead = registry.lookahead(trace.lookahead)
        self.time = 0.0
        self.trace = trace
        self.spell = spell
        self._walk: int | None = None
        self._node = self._entries = 0
        self._singly = sum(len(walk.calls) for walk in trace.walks) <= _CALLS_TOLD_SINGLY
        self._events = deque(sorted(_events(trace)) if trace.parallel else ())

    @property
    def now(self) -> int:
        """The number of the step that is said next."""
        return len(self.steps.all)

    def say(
        self,
        kind: Kind,
        lines: str,
        sentence: str,
        check: int | None = None,
        hand: Hand | None = None,
        *,
        own: bool = False,
    ) -> None:
        """The last of the `lines` is the current one."""
        c, b, rest = hand or self.hand
        key = self.algorithm.listings[0].key
        *via, line = (line if ":" in line else f"{key}:{line}" for line in lines.split())
        step = Step(
            line=line,
            via=tuple(via),
            kind=kind,
            sentence=sentence,
            call=self.call,
            reached=self.reached,
            check=check,
            walk=self._walk,
            node=self._node,
            entries=self._entries,
            answers=self.answers,
            own=own,
            time=self.time,
            c=c,
            b=b,
            rest=rest,
        )
        self.steps.all.append(step)

    def reach(self, time: float) -> None:
        self.time = max(self.time, time)

    def add(self, check: int) -> None:
        """The table fills in the order of the checks' numbers."""
        while self._entries <= check:
            self.steps.checks[self._entries].added = self.now
            self._entries += 1

    def start(self, check: int) -> None:
        self.add(check)
        steps = self.steps.checks[check]
        if self.trace.checks[check].started is not None:
            steps.started = min(steps.started, self.now)

    def end(self, check: int) -> None:
        self.start(check)
        self.steps.checks[check].ended = min(self.steps.checks[check].ended, self.now)

    def catch_up(self, time: float) -> None:
        """Tell what the workers did before the algorithm acts at this time."""
        while self._events and self._events[0][:2] < (time, _Event.PLAN):
            self._tell_next()
        self.reach(min(time, self.trace.seconds))

    def wait_until_added(self, check: int) -> None:
        while self._events and self._entries <= check:
            self._tell_next()

    def wait_for(self, check: int) -> None:
        while self._events and self.steps.checks[check].ended == NEVER:
            self._tell_next()

    def finish(self) -> None:
        self.catch_up(inf)

    def _tell_next(self) -> None:
        time, event, number = self._events.popleft()
        self.reach(time)
        if event == _Event.PLAN:
            self.look_ahead(number)
            return
        numbers = [number]
        while self._events and self._events[0][:2] == (time, event):
            numbers.append(self._events.popleft()[2])
        if event == _Event.TAKE:
            self._tell_takes([n for n in numbers if self.steps.checks[n].started == NEVER])
        elif event == _Event.END:
            self._tell_ends(numbers)
        elif event == _Event.FAIL:
            self._tell_failures(numbers)
        else:
            self._tell_cancels(numbers)

    def _worker(self, check: int) -> str:
        return f"worker {(self.trace.checks[check].worker or 0) + 1}"

    def _tell_takes(self, checks: list[int]) -> None:
        if not checks:
            return
        for check in checks:
            self.start(check)
        if len(checks) > _LISTED:
            deeds = f"{len(checks)} workers take {_numbers(checks)}"
        else:
            deeds = listing([f"{self._worker(check)} takes #{check + 1}" for check in checks])
        self.say("take", "3:4", f"{deeds.capitalize()} from the queue.", checks[0])

    def _tell_ends(self, checks: list[int]) -> None:
        outcomes = {check: OUTCOMES[self.trace.checks[check].outcome] for check in checks}
        for check in checks:
            self.end(check)
        if len(checks) > _LISTED:
            good = sum(outcome == "consistent" for outcome in outcomes.values())
            deeds = f"{len(checks)} checks end: {good} consistent, {len(checks) - good} not"
        else:
            deeds = listing([f"{self._worker(n)} finds #{n + 1} {outcomes[n]}" for n in checks])
        self.say("end", "3:4", f"{deeds.capitalize()}.", checks[0])

    def _tell_failures(self, checks: list[int]) -> None:
        for check in checks:
            self.end(check)
            failure = f"#{check + 1} fails on {self._worker(check)}."
            sentence = f"{failure} {self.actor} has not asked for it."
            self.say("end", "3:4", sentence, check)

    def _tell_cancels(self, checks: list[int]) -> None:
        for check in checks:
            self.end(check)
        is_, it = ("is", "it") if len(checks) == 1 else ("are", "them")
        line, reason = self._lookahead.cancelling
        if self.answers == len(self.trace.lookups):
            line, reason = self.last_line, "the run is over"
        reason = reason.format(actor=self.actor, them=it)
        self.say("cancel", line, f"{_numbers(checks)} {is_} cancelled, as {reason}.", checks[0])

    def look_ahead(self, number: int) -> None:
        walk = self.trace.walks[number]
        self._walk = number
        self.reach(walk.started)
        if walk.worker is None and self._singly:
            # Calls that the budget cuts off in a row share a step.
            for _, run in groupby(range(len(walk.calls)), lambda n: _run_key(walk.calls, n)):
                self._tell_calls(number, list(run))
            self.reach(walk.ended)
            return
        self._reveal(number, range(len(walk.calls)))
        self.reach(walk.ended)
        new = [n for call in walk.calls if call.effect == "new" and (n := call.check) is not None]
        who = "LookAhead" if walk.worker is None else f"Worker {walk.worker + 1} plans again and"
        self._node = 0
        sentence = f"{who} adds {_numbers(new) or 'no check'}."
        self.say("plan", self._lookahead.adding_line, sentence, next(iter(new), None))

    def _reveal(self, walk: int, nodes: Sequence[int]) -> None:
        for node in nodes:
            self.steps.nodes[walk][node] = self.now
            call = self.trace.walks[walk].calls[node]
            if call.check is not None:
                self.add(call.check)
        self._node = nodes[-1]

    def _tell_calls(self, walk: int, nodes: list[int]) -> None:
        self._reveal(walk, nodes)
        calls = self.trace.walks[walk].calls
        call = calls[nodes[-1]]
        hand = Hand(call.c, call.b, reduce(or_, call.phi, EMPTY))
        lines = " ".join(self._lookahead.lines(call.effect, call.case))
        self.say("look-ahead", lines, self._deed(calls, nodes), call.check, hand)

    def _deed(self, calls: Sequence[LookAheadCall], nodes: list[int]) -> str:
        call = calls[nodes[-1]]
        if call.check is None:
            left = counted(len(nodes), "further call")
            return f"The budget of maxGCC = {self.trace.max_gcc} is spent, which cuts off {left}."
        members, name = self.spell(call.c, call.b), f"#{call.check + 1}"
        if call.parent is None:
            return f"LookAhead first adds the check that {self.actor} needs now, {name}: {members}."
        case = f" (case {call.case})" if call.case else ""
        guess = f"If #{(calls[call.parent].check or 0) + 1} is {OUTCOMES[call.assumed]}{case}"
        if call.effect == "known":
            return f"{guess}, {members} could come next, and the table has that as {name}."
        return f"{guess}, {members} could come next, so LookAhead adds it as {name}."


def _run_key(calls: Sequence[LookAheadCall], node: int) -> int | None:
    return None if calls[node].effect == "cut" else node


def _numbers(checks: Sequence[int]) -> str:
    return listing([f"#{check + 1}" for check in checks], longest=5)


def _events(trace: Trace) -> list[tuple[float, _Event, int]]:
    events = [
        (walk.started, _Event.PLAN, number)
        for number, walk in enumerate(trace.walks)
        if walk.worker is not None
    ]
    for number, check in enumerate(trace.checks):
        if check.started is not None:
            events.append((check.started, _Event.TAKE, number))
        unanswered = _Event.FAIL if check.error else _Event.CANCEL
        events.append((check.ended, unanswered if check.outcome is None else _Event.END, number))
    return events
