"""Retells a trace as steps that a player can move through, each with one sentence."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass

from diagnosis.model.wording import counted
from diagnosis.tracing.record import FdCall, LookAheadCall, Trace
from diagnosis.tracing.tables import OUTCOMES

_SHOWN = 4


@dataclass(frozen=True, slots=True)
class Step:
    """A moment of the run, at a `line` of tracing.pseudocode.

    `call` is the FD call at work, and `reached` the last one that has begun. `walk` is the latest
    look-ahead tree, drawn up to its call `node`. The table has `entries` checks, with the
    outcomes known at `time`; the first `answers` questions have been answered.
    """

    line: str
    sentence: str
    call: int
    reached: int
    check: int | None
    walk: int | None
    node: int
    entries: int
    answers: int
    time: float


def steps_of(trace: Trace) -> list[Step]:
    return _Teller(trace).tell()


class _Teller:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._steps: list[Step] = []
        self._queued = [check.queued for check in trace.checks]
        self._walks: dict[int, list[int]] = defaultdict(list)
        for number, walk in enumerate(trace.walks):
            self._walks[walk.lookup].append(number)
        self._walk: int | None = None
        self._call = self._reached = self._node = self._answers = 0
        self._time = 0.0

    def _spell(self, members: int) -> str:
        return self._trace.spell(members, _SHOWN)

    def _say(self, line: str, sentence: str, check: int | None = None, time: float = 0.0) -> None:
        self._time = max(self._time, time)
        entries = bisect_right(self._queued, self._time)
        place = self._call, self._reached, check, self._walk, self._node
        self._steps.append(Step(line, sentence, *place, entries, self._answers, self._time))

    def tell(self) -> list[Step]:
        trace = self._trace
        size = counted(len(trace.requirements), "requirement")
        self._say("start", f"The run starts with all {size}, most important first.")
        open_calls: list[int] = []
        for number, call in enumerate(trace.calls):
            while open_calls and open_calls[-1] != call.parent:
                self._leave(open_calls.pop())
            open_calls.append(number)
            self._call = self._reached = number
            self._enter(call)
        for number in reversed(open_calls[1:]):
            self._leave(number)
        self._call, self._answers = 0, len(trace.lookups)
        self._say(
            "diagnosis" if trace.diagnosis else "nothing", trace.summary(), time=trace.seconds
        )
        return self._steps

    def _enter(self, call: FdCall) -> None:
        c = self._spell(call.c)
        if call.parent is not None:
            if call.rho:
                beside = f" beside B = {self._spell(call.b)}" if call.b else ""
                self._say("ask", f"FD asks whether it can keep all of C = {c}{beside}.")
            else:
                self._say(
                    "ask",
                    f"ρ is empty: C = {c} is known to hold a conflict, so FD skips the check.",
                )
        consistent = call.lookup is not None and self._ask(call.lookup)
        if call.parent is None or (call.lookup is None and call.rho):
            return
        if consistent:
            self._say("keep", f"FD keeps all of {c}.")
        elif call.c.bit_count() == 1:
            self._say("drop", f"{c} cannot be split further, so FD gives it up.")
        else:
            self._say("split", f"FD splits {c} in two and takes the more important half first.")

    def _leave(self, number: int) -> None:
        call = self._trace.calls[number]
        following = self._trace.calls[number + 1 : number + 2]
        if call.result is not None and following and following[0].parent == number:
            self._call = number
            self._say("join", f"Of {self._spell(call.c)}, FD keeps {self._spell(call.result)}.")

    def _ask(self, number: int) -> bool:
        trace = self._trace
        lookup = trace.lookups[number]
        check = trace.checks[lookup.check]
        members = self._spell(check.members)
        # Workers that plan for themselves may be far ahead of FD; the steps follow the checks.
        walks = self._walks[number]
        while walks and lookup.hit and self._steps[-1].entries <= lookup.check:
            self._tell_walk(walks.pop(0))
        if trace.parallel:
            found = "is in the table already" if lookup.hit else "is not in the table: look ahead"
            self._say("exist", f"The check of {members} {found}.", lookup.check)
        for walk in walks:
            self._tell_walk(walk)
        self._answers = number + 1
        source = "the solver"
        if trace.parallel and check.worker is not None:
            source = f"worker {check.worker + 1}"
        sentence = f"{members} is {OUTCOMES[check.outcome]}, says {source}."
        self._say("lookup", sentence, lookup.check, check.ended)
        return bool(check.outcome)

    def _tell_walk(self, number: int) -> None:
        walk = self._trace.walks[number]
        self._walk = number
        if walk.worker is not None:
            self._node = len(walk.calls) - 1
            added = counted(sum(call.effect == "new" for call in walk.calls), "check")
            sentence = f"Worker {walk.worker + 1} has an answer and plans again, adding {added}."
            self._say("plan", sentence, time=walk.ended)
            return
        for self._node, call in enumerate(walk.calls):
            new = call.check is not None and call.effect == "new"
            time = self._queued[call.check] if new and call.check is not None else 0.0
            self._say(self._line(call), self._sentence(call, walk.calls), call.check, time)

    def _line(self, call: LookAheadCall) -> str:
        if self._trace.lookahead != "paper":
            return "stop" if call.effect == "cut" else "likeliest"
        return "budget" if call.effect == "cut" else call.case or "add"

    def _sentence(self, call: LookAheadCall, calls: tuple[LookAheadCall, ...]) -> str:
        members = self._spell(call.b | call.c)
        if call.parent is None:
            return f"Node 1 adds the check that is needed now, {members}."
        case = f" (case {call.case})" if call.case else ""
        deed = {
            "new": f"adds the check of {members}",
            "known": f"finds {members} in the table",
            "cut": f"would check {members}, but the budget is spent",
        }[call.effect]
        return f"Assuming {calls[call.parent].id} {OUTCOMES[call.assumed]}{case}, {call.id} {deed}."


def origin_of(trace: Trace, check: int | None) -> tuple[int, int] | None:
    """The look-ahead tree and the node that added a check."""
    for number, walk in enumerate(trace.walks):
        for index, call in enumerate(walk.calls):
            if call.effect == "new" and call.check == check:
                return number, index
    return None
