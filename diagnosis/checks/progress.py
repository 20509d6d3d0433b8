"""How far a run has come: what the outcomes so far settle for its algorithm."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from diagnosis.algorithms.algorithm import Algorithm, Consistent, Run, Sentence
from diagnosis.algorithms.sets import EMPTY, Set, without


class Settled(NamedTuple):
    """The items that are sure to be `inside` the answer, and those sure to be `outside` of it."""

    inside: Set
    outside: Set


def settled(algorithm: Algorithm, everything: Set, known: Mapping[Set, bool]) -> Settled:
    """Runs the algorithm on the known outcomes, up to its first question that has none."""
    run = _Listener(lambda c, b, rest: known[b | c])
    with suppress(KeyError):
        answer = algorithm.code(run, everything)
        return Settled(answer, without(everything, answer))
    return Settled(run.decided["drop"], run.decided["keep"])


class _Listener(Run):
    def __init__(self, consistent: Consistent) -> None:
        super().__init__(consistent)
        self.decided = {"keep": EMPTY, "drop": EMPTY}
        self._calls = [EMPTY]

    def say(self, sentence: Sentence, **named: Set) -> None:
        if sentence.kind in self.decided:
            self.decided[sentence.kind] |= next(iter(named.values()), self._calls[-1])

    def enter(
        self, sentence: Sentence | None, c: Set, b: Set = EMPTY, rest: Set = EMPTY, **edge: Set
    ) -> None:
        self._calls.append(c)

    def leave(self, sentence: Sentence, result: Set, **named: Set) -> Set:
        self.say(sentence, **named)
        self._calls.pop()
        return result
