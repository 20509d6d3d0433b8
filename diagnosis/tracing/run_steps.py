"""Turns a trace's events into steps that a player can move through, each with one sentence."""

from string import Formatter

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.model.wording import counted
from diagnosis.tracing.events import Asked, Entered, Hand, Returned, Said
from diagnosis.tracing.record import OUTCOMES, Trace
from diagnosis.tracing.steps import NEVER, Spell, Steps
from diagnosis.tracing.worker_steps import WorkerSteps

_SHOWN = 4


def steps_of(trace: Trace, spell: Spell | None = None) -> Steps:
    """`spell` puts the sets in the sentences into words; by default, feature names."""
    return _RunSteps(trace, spell or (lambda c, b: trace.spell(c | (b or EMPTY), _SHOWN))).write()


class _RunSteps(WorkerSteps):
    """Follows the algorithm. The base class fills in what happens beside it."""

    def __init__(self, trace: Trace, spell: Spell) -> None:
        super().__init__(trace, spell)
        self._misses = {w.lookup: n for n, w in enumerate(trace.walks) if w.worker is None}
        self._open: list[int] = []
        self._kept = EMPTY
        self._named: dict[str, Set] = {}
        # The inconsistent sets that still have an undecided member, each with the step that told
        # it, and for each requirement that was given up, those of them that it was in.
        self._refuted: list[tuple[Set, int]] = []
        self._refuted_with: dict[int, list[tuple[Set, int]]] = {}

    def write(self) -> Steps:
        trace, steps = self.trace, self.steps
        self.hand = Hand(sets.everything(len(trace.requirements)))
        size = counted(len(trace.requirements), trace.noun)
        self.say("start", "1", f"The run starts with {size} in C, most important first.")
        for event in trace.events.all:
            match event:
                case Entered():
                    self._enter(event.call)
                case Asked():
                    self._ask(event)
                case Said():
                    self._tell(event)
                case Returned():
                    self._return(event)
        self.finish()
        for number in range(len(trace.checks)):
            self.end(number)
        self.call, self.hand = 0, Hand()
        if not trace.stopped:
            steps.decisions = [min(step, self.now) for step in steps.decisions]
        for call in steps.calls:
            call.returned = self.now if call.returned == -1 else call.returned
        self.say("done", self.last_line, trace.summary())
        self._judge()
        return steps

    def _enter(self, number: int) -> None:
        call = self.trace.calls[number]
        if call.lookup is not None and number:
            self.catch_up(self.trace.lookups[call.lookup].asked)
        self._open.append(number)
        self.call = self.reached = number
        self.steps.calls[number].entered = self.now if number else 0

    def _return(self, event: Returned) -> None:
        """A call that says nothing as it returns is the first one, which ends with the run."""
        call = self.steps.calls[self._open.pop()]
        call.label, call.shown = event.label, event.shown
        if event.label and event.label.why:
            call.label = event.label._replace(why=self._words(event.label.why, self._named))
        call.returned = self.now - 1 if event.said else -1

    def _tell(self, event: Said) -> None:
        sentence, self.hand, named = event
        self.call = self._open[-1] if self._open else self.call
        if sentence.kind in ("keep", "drop"):
            self._decide(sentence.kind == "drop", event.subject)
        self._named = {**self.hand._asdict(), **named}
        words = self._words(sentence.text, self._named)
        self.say(sentence.kind, sentence.lines, words, own=True)

    def _words(self, text: str, named: dict[str, Set]) -> str:
        used = {name for _, name, _, _ in Formatter().parse(text) if name}
        words = {name: self.spell(named[name], None) for name in sorted(used)}
        if named.get("result") == EMPTY:
            words["result"] = "nothing"
        return text.format(**words)

    def _decide(self, dropped: bool, members: Set) -> None:
        """A step that a later one takes back decides nothing."""
        answer = self.trace.answer
        for position in sets.positions(
            members & answer if dropped else sets.without(members, answer)
        ):
            self.steps.decisions[position] = self.now
        if not dropped:
            self._kept |= members
        elif self.algorithm.in_order:
            position = sets.last(members)
            self._refuted = [item for item in self._refuted if sets.last(item[0]) >= position]
            self._refuted_with[position] = self._refuted.copy()

    def _ask(self, event: Asked) -> None:
        trace, number = self.trace, event.lookup
        lookup = trace.lookups[number]
        check = trace.checks[lookup.check]
        self.catch_up(lookup.asked)
        self.hand = event.hand
        self.steps.questions.append(self.now)
        if event.answer:
            lines, sentence = event.line, self._words(event.answer.text, {"result": check.members})
        else:
            lines, sentence = self._look_up(event)
        self.wait_for(lookup.check)
        self.catch_up(lookup.answered)
        self.end(lookup.check)
        self.answers = number + 1
        steps = self.steps.checks[lookup.check]
        steps.judged = min(steps.judged, self.now)
        self.steps.answers.append(self.now)
        if not check.outcome:
            self._refuted.append((check.members, self.now))
        if self._open and trace.calls[self._open[-1]].lookup == number:
            self.steps.calls[self._open[-1]].answered = self.now
        self.say("answer", lines, sentence, lookup.check)

    def _look_up(self, event: Asked) -> tuple[str, str]:
        """Tells how the check gets under way. Returns the lines and the sentence of its answer."""
        trace, line, actor = self.trace, event.line, self.actor
        lookup = trace.lookups[event.lookup]
        name, outcome = f"#{lookup.check + 1}", OUTCOMES[trace.checks[lookup.check].outcome]
        members = self.spell(event.c, event.b)
        if not trace.parallel:
            self.start(lookup.check)
            self.say("solve", line, f"The solver checks {members}.", lookup.check)
            return line, f"{members} is {outcome}."
        if lookup.hit:
            self.wait_until_added(lookup.check)
            self.add(lookup.check)
            if self.steps.checks[lookup.check].ended != NEVER:
                return (
                    f"{line} 3:1 3:4",
                    f"A hit: {name} has already found that {members} is {outcome}.",
                )
            waits = f"A hit: the table has {members} as {name}, and {actor} waits for its answer."
            self.say("hit", f"{line} 3:1", waits, lookup.check)
        else:
            miss = f"A miss: the LookUp table has no check of {members}, so LookAhead runs."
            self.say("miss", f"{line} 3:1 3:2", miss)
            if (walk := self._misses.get(event.lookup)) is not None:
                self.catch_up(trace.walks[walk].started)
                self.look_ahead(walk)
        return f"{line} 3:4", f"{actor} has its answer from {name}: {members} is {outcome}."

    def _judge(self) -> None:
        """An unused check is called wasted once it has ended and can no longer be asked for."""
        last = self.now - 1
        for check, steps in zip(self.trace.checks, self.steps.checks, strict=True):
            if steps.judged == NEVER:
                needless = 0 if check.outcome is None else self._needless_from(check.members)
                steps.judged = min(last, max(steps.ended, needless))

    def _needless_from(self, members: Set) -> int:
        """An algorithm that goes in order asks only about all it has kept plus something undecided,
        with no refuted set in it. Of any other, only the end of the run tells."""
        if not (self.algorithm.in_order and members):
            return NEVER
        position = sets.last(members)
        if members != self._kept:
            position = min(position, sets.first(members ^ self._kept))
        refuted = self._refuted_with.get(position, ())
        steps = [step for known, step in refuted if sets.contains(members, known)]
        return min([self.steps.decisions[position], *steps])
