"""Retells a trace as steps that a player can move through, each with one sentence."""

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.model.wording import counted
from diagnosis.tracing.narrator import Narrator
from diagnosis.tracing.record import OUTCOMES, FdCall, Trace
from diagnosis.tracing.story import NEVER, Spell, Step, Story

__all__ = ["Step", "steps_of", "story_of"]

_SHOWN = 4


def steps_of(trace: Trace) -> list[Step]:
    return story_of(trace).steps


def story_of(trace: Trace, spell: Spell | None = None) -> Story:
    """`spell` puts the sets in the sentences into words; by default, feature names."""
    return _Teller(trace, spell or (lambda c, b: trace.spell(c | (b or EMPTY), _SHOWN))).tell()


class _Teller:
    """Follows the algorithm. The narrator fills in what happens beside it."""

    def __init__(self, trace: Trace, spell: Spell) -> None:
        self._trace = trace
        self._spell = spell
        self._narrator = Narrator(trace, spell)
        self._story = self._narrator.story
        self._say = self._narrator.say
        self._everything = sets.everything(len(trace.requirements))
        self._misses = {w.lookup: n for n, w in enumerate(trace.walks) if w.worker is None}
        self._open: list[int] = []
        self._kept = EMPTY
        # For each requirement that FD gave up, the calls that were open then.
        self._paths: dict[int, list[int]] = {}

    def tell(self) -> Story:
        trace, narrator, story = self._trace, self._narrator, self._story
        narrator.sets = self._everything, EMPTY, EMPTY
        size = counted(len(trace.requirements), "requirement")
        first = "1:1" if trace.halves else f"{trace.algorithm}:1"
        if trace.calls:
            story.calls[0].entered = 0
        self._say("start", [first], f"The run starts with {size} in C, most important first.")
        tell = {"core": self._tell_cores, "ordered": self._tell_solve}
        last = tell.get(trace.algorithm, self._tell_halving)()
        narrator.finish()
        for number in range(len(trace.checks)):
            narrator.end(number)
        narrator.call, narrator.sets = 0, (EMPTY, EMPTY, EMPTY)
        if not trace.stopped:
            narrator.decided = len(trace.requirements)
            story.decisions += [narrator.now] * (narrator.decided - len(story.decisions))
            if trace.calls:
                story.calls[0].returned = narrator.now
        self._say("done", [last], trace.summary())
        self._judge()
        return story

    def _tell_halving(self) -> str:
        for number, call in enumerate(self._trace.calls):
            while self._open and self._open[-1] != call.parent:
                self._leave(self._open.pop())
            self._open.append(number)
            self._enter(number, call)
        while len(self._open) > 1:
            self._leave(self._open.pop())
        return "1:4" if self._trace.diagnosis else "1:2"

    def _enter(self, number: int, call: FdCall) -> None:
        narrator, steps = self._narrator, self._story.calls[number]
        if call.lookup is not None and call.parent is not None:
            narrator.catch_up(self._trace.lookups[call.lookup].asked)
        narrator.call = narrator.reached = number
        narrator.sets = call.c, call.b, call.rho
        steps.entered = min(steps.entered, narrator.now)
        c = self._spell(call.c, None)
        if call.parent is not None:
            self._announce(number, call, c)
        consistent = False
        if call.lookup is not None:
            consistent = self._ask(call.lookup, "1:1" if call.parent is None else "2:1")
            steps.answered = narrator.now - 1
        if call.parent is None or (call.lookup is None and call.rho):
            return
        if consistent:
            self._decide(number, call)
            self._say("keep", ["2:2"], f"FD keeps {c}, which is part of B from now on.")
        elif call.c.bit_count() == 1:
            self._paths[narrator.decided] = self._open.copy()
            self._decide(number, call)
            self._say("drop", ["2:4", "2:5"], f"{c} cannot be split further, so FD gives it up.")
        else:
            left, right = (self._spell(half, None) for half in sets.split(call.c))
            self._say("split", ["2:7"], f"FD splits C into {left} and {right}.")

    def _announce(self, number: int, call: FdCall, c: str) -> None:
        if call.parent == 0:
            sentence = "FastDiag calls FD with an empty ρ, which skips the check that just failed."
            self._say("skip", ["1:4", "2:1"], sentence)
        elif call.parent == number - 1:
            sentence = f"FD takes the more important half first: can it keep all of {c}?"
            self._say("ask", ["2:8", "2:1"], sentence)
        elif call.rho:
            self._say("ask", ["2:9", "2:1"], f"FD turns to the other half: can it keep all of {c}?")
        else:
            sentence = f"The left half was kept, so the conflict is in {c}: ρ is empty, no check."
            self._say("skip", ["2:9", "2:1"], sentence)

    def _decide(self, number: int, call: FdCall) -> None:
        now = self._story.calls[number].returned = self._narrator.now
        self._story.decisions += [now] * call.c.bit_count()
        self._narrator.decided = call.c.bit_length()
        self._kept |= call.result or EMPTY

    def _leave(self, number: int) -> None:
        call, steps = self._trace.calls[number], self._story.calls[number]
        if call.result is not None and steps.returned == NEVER:
            steps.returned = self._narrator.now
            self._narrator.call, self._narrator.sets = number, (call.c, call.b, call.rho)
            c, kept = self._spell(call.c, None), self._spell(call.result, None)
            kept = kept if call.result else "nothing"
            self._say("join", ["2:10"], f"Both halves are done: of {c}, FD keeps {kept}.")

    def _ask(self, number: int, line: str) -> bool:
        trace, narrator = self._trace, self._narrator
        lookup = trace.lookups[number]
        check, name = trace.checks[lookup.check], f"#{lookup.check + 1}"
        members, outcome = self._spell(*narrator.sets[:2]), OUTCOMES[check.outcome]
        narrator.catch_up(lookup.asked)
        self._story.questions.append(narrator.now)
        lines, sentence = [line, "3:4"], f"FD has its answer from {name}: {members} is {outcome}."
        if not trace.parallel:
            narrator.start(lookup.check)
            self._say("solve", [line], f"The solver checks {members}.", lookup.check)
            lines, sentence = [line], f"{members} is {outcome}."
        elif lookup.hit:
            narrator.wait_until_added(lookup.check)
            narrator.add(lookup.check)
            if self._story.checks[lookup.check].ended == NEVER:
                waits = f"A hit: the table has {members} as {name}, and FD waits for its answer."
                self._say("hit", [line, "3:1"], waits, lookup.check)
            else:
                lines = [line, "3:1", "3:4"]
                sentence = f"A hit: {name} has already found that {members} is {outcome}."
        else:
            miss = f"A miss: the LookUp table has no check of {members}, so LookAhead runs."
            self._say("miss", [line, "3:1", "3:2"], miss)
            if (walk := self._misses.get(number)) is not None:
                narrator.catch_up(trace.walks[walk].started)
                narrator.look_ahead(walk)
        narrator.wait_for(lookup.check)
        narrator.catch_up(lookup.answered)
        narrator.end(lookup.check)
        narrator.answers = number + 1
        self._story.checks[lookup.check].judged = narrator.now
        self._say("answer", lines, sentence, lookup.check)
        return bool(check.outcome)

    def _tell_solve(self) -> str:
        """The ordered solve. Its one check is of what it keeps, and so shows only at its end."""
        narrator = self._narrator
        sentence = "The solver tries the requirements in this order, and keeps each that it can."
        self._say("solve", ["ordered:1", "ordered:2"], sentence)
        for lookup in self._trace.lookups:
            self._story.questions.append(narrator.now)
            narrator.reach(lookup.answered)
            narrator.end(lookup.check)
            narrator.answers += 1
            kept = self._spell(self._trace.checks[lookup.check].members, None)
            self._say("answer", ["ordered:2"], f"Its first solution has {kept}.", lookup.check)
        return "ordered:3"

    def _tell_cores(self) -> str:
        """The core-guided algorithm. Each check has all that is not set aside at the time."""
        trace, narrator = self._trace, self._narrator
        checked = [trace.checks[lookup.check].members for lookup in trace.lookups]
        dropped: dict[int, int] = {}
        for number, members in enumerate(checked):
            narrator.sets = members, EMPTY, self._everything ^ members
            self._ask(number, "core:2")
            for following in checked[number + 1 : number + 2]:
                dropped[(members & ~following).bit_length() - 1] = narrator.now
                narrator.sets = following, EMPTY, self._everything ^ following
                self._tell_drop(members & ~following, following & ~members)
        if not trace.stopped:
            lost = set(sets.positions(trace.diagnosis)) & dropped.keys()
            size = len(trace.requirements)
            self._story.decisions = [dropped[n] if n in lost else NEVER for n in range(size)]
        return "core:5"

    def _tell_drop(self, dropped: Set, restored: Set) -> None:
        sentence = f"The conflict's least important member, {self._spell(dropped, None)}, "
        if restored:
            sentence += f"is set aside, and {self._spell(restored, None)} comes back."
            self._say("drop", ["core:3", "core:4"], sentence)
        else:
            self._say("drop", ["core:3"], f"{sentence}is set aside.")

    def _judge(self) -> None:
        """An unused check is known to be wasted once it has ended and FD cannot ask for it."""
        story = self._story
        last = len(story.steps) - 1
        story.decisions = [min(step, last) for step in story.decisions]
        for check, steps in zip(self._trace.checks, story.checks, strict=True):
            if steps.judged == NEVER:
                needless = 0 if check.outcome is None else self._needless_from(check.members)
                steps.judged = min(last, max(steps.ended, needless))

    def _needless_from(self, members: Set) -> int:
        """FD asks only for all it has kept plus something undecided, and no refuted set in it."""
        story, difference = self._story, members ^ self._kept
        first = (difference & -difference).bit_length() - 1
        position = min(first, members.bit_length() - 1) if difference else members.bit_length() - 1
        step = story.decisions[position] if 0 <= position < len(story.decisions) else NEVER
        for number in self._paths.get(position, ()):
            call = self._trace.calls[number]
            if not (call.b | call.c) & ~members:
                step = min(step, story.calls[number].answered)
        return step
