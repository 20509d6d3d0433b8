"""The scan: the preferred diagnosis straight from its definition, with one check a requirement.

Go down the list, and keep each requirement that is consistent with those kept so far.

>>> from diagnosis.algorithms.sets import contains
>>> bin(scan(Run(lambda c, b, rest: not contains(b | c, 0b011)), 0b111))
'0b10'
"""

from diagnosis.algorithms.algorithm import Algorithm, Listing, Question, Run, Sentence
from diagnosis.algorithms.fastdiag import chance_of_keeping
from diagnosis.algorithms.sets import EMPTY, Set, first, has, positions, single, without


def scan(run: Run, c: Set) -> Set:
    b = EMPTY
    for position in positions(c):
        requirement = single(position)
        if run.consistent(requirement, b, c & single(position + 1), line="2"):
            b |= requirement
            run.say(KEEP)
        else:
            run.say(GIVE_UP)
    return without(c, b)


KEEP = Sentence("keep", "3", "The scan keeps {c}, which is part of B from now on.")
GIVE_UP = Sentence("drop", "4", "{c} conflicts with what is kept, so the scan gives it up.")

_SCAN = """
for each c ∈ C, in priority order | for each requirement, the most important first
  if Consistent(B ∪ {c}) then | if it is consistent with those kept so far
    B ← B ∪ {c} | keep it
  else Δ ← Δ ∪ {c} | else give it up
return(Δ) | return what was given up
"""


class ScanQuestion(Question):
    """Lets a look-ahead find the next question at once, however long the list is."""

    def __init__(self, everything: Set, c: Set, b: Set) -> None:
        super().__init__(c, b, chance_of_keeping(c, b))
        self._everything = everything

    def following(self, consistent: bool) -> Question | None:
        if not has(self._everything, position := first(self.c) + 1):
            return None
        return ScanQuestion(
            self._everything, single(position), self.members if consistent else self.b
        )


SCAN = Algorithm(
    name="scan",
    title="Scan",
    about="Goes down the list, with one check for each requirement",
    code=scan,
    listings=(Listing("scan", "Scan", "The definition", "Scan(C, B): Δ", _SCAN),),
    in_order=True,
    question=ScanQuestion,
    rest="ρ",  # The next requirement, which is all that the paper's look-ahead gets to see.
)
