"""QuickXplain: the preferred minimal conflict, found by halving the list.

It is from Junker, "QuickXplain: Preferred Explanations and Relaxations for Over-Constrained
Problems", AAAI 2004. The preferred conflict is what remains when each requirement, the least
important first, is dropped if the rest still conflict. If the first requirement conflicts with the
second and with the third, that is the first two:

>>> from diagnosis.algorithms.sets import contains
>>> run = Run(lambda c, b, rest: not (contains(b | c, 0b011) or contains(b | c, 0b101)))
>>> bin(preferred_conflict(run, 0b111))
'0b11'
"""

from typing import TypeAlias

from diagnosis.algorithms.algorithm import (
    Algorithm,
    Consistent,
    Label,
    Listing,
    Question,
    Run,
    Sentence,
    Tree,
)
from diagnosis.algorithms.sets import EMPTY, Set, size, split, without


def preferred_conflict(run: Run, c: Set) -> Set:
    """Empty if C is consistent."""
    run.enter(None, c)
    if c == EMPTY or run.consistent(c, line="1"):
        return EMPTY
    return qx(run, WHOLE, c, EMPTY, EMPTY)


def qx(run: Run, why: Sentence, c: Set, b: Set, delta: Set) -> Set:
    """A minimal part of C that conflicts with B, given that all of C does. Δ has just joined B."""
    run.enter(why, c, b, delta)
    if delta != EMPTY and not run.consistent(delta, without(b, delta), line="qx:1"):
        return run.leave(NOT_NEEDED, EMPTY)
    if size(c) == 1:
        return run.leave(NEEDED, c)
    c_1, c_2 = split(c)
    run.say(SPLIT, left=c_1, right=c_2)
    x_2 = qx(run, RIGHT, c_2, b | c_1, c_1)
    x_1 = qx(run, LEFT if x_2 else LEFT_UNCHECKED, c_1, b | x_2, x_2)
    return run.leave(JOIN, x_1 | x_2)


def quickxplain(c: Set, b: Set, consistent: Consistent) -> Set:
    """A minimal subset of C that conflicts with B, given that C does. It may be empty."""
    if c == EMPTY or not consistent(EMPTY, b, EMPTY):
        return EMPTY
    return qx(Run(consistent), WHOLE, c, b, EMPTY)


_NEEDS = Label("needs", "X", "lost")
WHOLE = Sentence(
    "skip", "4 qx:1", "There is a conflict in {c}. QX starts with an empty Δ, and so with no check."
)
RIGHT = Sentence(
    "ask", "qx:8 qx:1", "QX adds the more important half to B: is there a conflict without {c}?"
)
LEFT = Sentence(
    "ask", "qx:9 qx:1", "QX adds {rest}, which it needs, to B: is there a conflict without {c}?"
)
LEFT_UNCHECKED = Sentence(
    "skip", "qx:9 qx:1", "The right half is not needed, so some of {c} is: Δ is empty, no check."
)
NOT_NEEDED = Sentence(
    "keep", "qx:2", "B already holds a conflict, so nothing of {c} is needed for it.", _NEEDS
)
NEEDED = Sentence(
    "drop", "qx:4 qx:5", "B holds without {c} but not with it, so it is in the conflict.", _NEEDS
)
SPLIT = Sentence("split", "qx:7", "QX splits C into {left} and {right}.")
JOIN = Sentence("join", "qx:10", "Both halves are done: of {c}, the conflict has {result}.", _NEEDS)

_QUICKXPLAIN = """
if C = ∅ or Consistent(B ∪ C) then | if C is empty or B ∪ C is consistent
  return(∅) | return that there is no conflict
else
  return(QX(C, B, ∅)) | return the conflict that QX finds
end if
"""
_QX = """
if Δ ≠ ∅ and ¬Consistent(B) then | if B has just grown and is inconsistent
  return(∅) | return nothing: C is not needed
end if
if |C| = 1 then | if C is one requirement
  return(C) | return it: it is in the conflict
end if
Split(C, C_{1}, C_{2}) | split C into a left and a right half
X_{2} ← QX(C_{2}, B ∪ C_{1}, C_{1}) | run QX on the right half, with the left in B
X_{1} ← QX(C_{1}, B ∪ X_{2}, X_{2}) | run QX on the left, with what was needed in B
return(X_{1} ∪ X_{2}) | return what the two halves needed
"""

# The left halves that QX has still to search, the latest first: (the half, the others).
_Halves: TypeAlias = "tuple[Set, _Halves] | None"


class QxQuestion(Question):
    """The same recursion with its stack made explicit, so that a look-ahead can try both answers.

    It asks whether the conflict needs any of `doubted`. `found` is known to be in the conflict.
    The check is of that and of all the `halves` that are still to be searched.
    """

    __slots__ = ("_doubted", "_found", "_halves")

    def __init__(self, c: Set, b: Set, doubted: Set, found: Set, halves: _Halves) -> None:
        super().__init__(c, b)
        self._doubted, self._found, self._halves = doubted, found, halves

    def following(self, consistent: bool) -> Question | None:
        b, found, halves = self.members, self._found, self._halves
        needed = self._doubted if consistent else EMPTY
        while size(needed) < 2:
            found, b = found | needed, b | needed
            if halves is None:
                return None
            both, halves = halves
            left, right = split(both)
            b = without(b, left)
            if found & right:
                return QxQuestion(found & right, without(b, right), left, found, halves)
            needed = left  # The right half is not needed, so some of the left is.
        left, right = split(needed)
        return QxQuestion(left, b, right, found, (needed, halves))


class _FirstQuestion(Question):
    def following(self, consistent: bool) -> Question | None:
        return None if consistent else QxQuestion(EMPTY, EMPTY, self.c, EMPTY, None).after(True)


QUICKXPLAIN = Algorithm(
    name="quickxplain",
    title="QuickXplain",
    about="Halves the list to find one minimal conflict",
    code=preferred_conflict,
    listings=(
        Listing("quickxplain", "QuickXplain", "Junker 2004", "QuickXplain(C, B): X", _QUICKXPLAIN),
        Listing("qx", "QX", "Junker 2004", "QX(C, B, Δ): X", _QX),
    ),
    finds="conflict",
    question=lambda everything, c, b: _FirstQuestion(c, b, chance=0.1),
    tree=Tree("QX recursion", "QX"),
    actor="QX",
    rest="Δ",
    ends=("2", "4"),
)
