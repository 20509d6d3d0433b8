"""The events that every algorithm gives: calls, checks and returns, and what it says of them.

A run records only its questions and their answers, so it pays nothing for these. They come from
running the algorithm once more on those answers.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from diagnosis.algorithms.algorithm import Algorithm, Label, Run, Sentence
from diagnosis.algorithms.sets import EMPTY, Set, everything, without
from diagnosis.errors import StoppedError

# A graph can grow without a single check, so the time limit alone would not bound its memory.
MOST_NODES = 200_000
MOST_TRACED_NODES = 5_000

_GIVES_UP = Label("gives up", "Δ", "lost")
_CONFLICT = Label("finds", "X", "lost")


class Hand(NamedTuple):
    """The sets that an algorithm is working on: C, B, and a third one, such as FD's ρ."""

    c: Set = EMPTY
    b: Set = EMPTY
    rest: Set = EMPTY


@dataclass(frozen=True, slots=True)
class Call:
    """A call in an algorithm's recursion, or a node of its graph. The first has no `parent`.

    `rho` is the third set in hand, `lookup` its first question if it asks one, and `result` what
    it returns, or None if the run stopped first. In a graph, `edge` is the set on the edge from
    the parent, and `same` an earlier node that this one turned out to be.
    """

    parent: int | None
    c: Set
    b: Set
    rho: Set
    lookup: int | None = None
    result: Set | None = None
    edge: Set = EMPTY
    same: int | None = None


class Entered(NamedTuple):
    call: int


class Asked(NamedTuple):
    """The question numbered `lookup`, about B ∪ C. It may bring its own words for the `answer`."""

    lookup: int
    c: Set
    b: Set
    hand: Hand
    line: str
    answer: Sentence | None = None


class Said(NamedTuple):
    sentence: Sentence
    hand: Hand
    named: Mapping[str, Set]

    @property
    def subject(self) -> Set:
        """The set that a step of kind "keep" or "drop" decides."""
        return next((found for name, found in self.named.items() if name != "result"), self.hand.c)


class Returned(NamedTuple):
    """The tree shows `shown` after the `label`. Only the first call may end with nothing `said`."""

    call: int
    label: Label | None
    shown: Set
    said: bool = True


Event: TypeAlias = Entered | Asked | Said | Returned


class Answer(NamedTuple):
    """A recorded check: its set, whether that holds, and the core if one was asked for."""

    members: Set
    holds: bool
    core: Set = EMPTY


class Events(Run):
    """An algorithm's run on recorded answers, as far as they go.

    `all` has its events and `calls` its tree. `answer` is what it returned, or None if it did not
    get that far.
    """

    def __init__(
        self, algorithm: Algorithm, size: int, answers: Sequence[Answer], limit: int | None = None
    ) -> None:
        super().__init__(lambda c, b, rest: self._next().holds)
        self.limit = limit
        self.all: list[Event] = []
        self.calls: list[Call] = []
        self.questions: list[Asked] = []
        self.answer: Set | None = None
        self._answers = answers
        self._open: list[int] = []
        self._nodes: dict[Set, int] = {}
        self._hand = Hand(everything(size))
        with suppress(StoppedError):
            self.answer = algorithm.code(self, everything(size))
            self._leave_root(algorithm, self.answer)

    def _leave_root(self, algorithm: Algorithm, answer: Set) -> None:
        """The first call of a search for a diagnosis has what is kept as its result, as FD has."""
        for root in self._open:
            conflict = algorithm.finds == "conflict"
            result = answer if conflict else without(self.calls[root].c, answer)
            self.calls[root] = replace(self.calls[root], result=result)
            self.all.append(Returned(root, _CONFLICT if conflict else _GIVES_UP, answer, False))

    def _next(self) -> Answer:
        if len(self.questions) == len(self._answers):
            raise StoppedError("no further answer")
        return self._answers[len(self.questions)]

    def _ask(self, question: Hand, line: str, told: Sentence | None = None) -> Answer:
        answer, number = self._next(), len(self.questions)
        if self._open and (call := self.calls[self._open[-1]]).lookup is None:
            self.calls[self._open[-1]] = replace(call, lookup=number)
        else:
            self._hand = question
        self.questions.append(Asked(number, question.c, question.b, self._hand, line, told))
        self.all.append(self.questions[-1])
        return answer

    def consistent(self, c: Set, b: Set = EMPTY, rest: Set = EMPTY, *, line: str) -> bool:
        return self._ask(Hand(c, b, rest), line).holds

    def find_core(self, c: Set, rest: Set = EMPTY, *, line: str) -> Set | None:
        answer = self._ask(Hand(c, EMPTY, rest), line)
        if not (answer.holds or answer.core):  # A trace of version 1 lacks its last core.
            raise StoppedError("no further answer")
        return answer.core or None

    def solve_in_order(self, c: Set, answer: Sentence) -> Set:
        kept = self._ask(Hand(c), answer.lines, answer).members
        self.all[-1] = self.questions[-1] = self.questions[-1]._replace(c=kept)
        return kept

    def say(self, sentence: Sentence, **named: Set) -> None:
        self.all.append(Said(sentence, self._hand, named))

    def hold(self, c: Set, b: Set, rest: Set) -> None:
        self._hand = Hand(c, b, rest)

    def enter(
        self, sentence: Sentence | None, c: Set, b: Set = EMPTY, rest: Set = EMPTY, **edge: Set
    ) -> None:
        call = Call(self._open[-1] if self._open else None, c, b, rest)
        if edge:
            if len(self.calls) == MOST_TRACED_NODES:
                raise StoppedError("too many nodes")
            parent, same = self._nodes.get(edge["parent"]), self._nodes.get(rest)
            call = Call(parent, c, b, rest, edge=edge["edge"], same=same)
            self._nodes.setdefault(rest, len(self.calls))
        self._open.append(len(self.calls))
        self.calls.append(call)
        self.all.append(Entered(self._open[-1]))
        self._hand = Hand(c, b, rest)
        if sentence:
            self.say(sentence, **edge)

    def leave(self, sentence: Sentence, result: Set, **named: Set) -> Set:
        number = self._open.pop()
        call = self.calls[number] = replace(self.calls[number], result=result)
        self._hand = Hand(call.c, call.b, call.rho)
        self.say(sentence, **named, result=result)
        self.all.append(Returned(number, sentence.label, result))
        return result
