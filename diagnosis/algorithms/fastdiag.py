"""FastDiag: the preferred diagnosis, found by halving the list. Algorithms 1 and 2 of the paper.

It is from Felfernig, Schubert and Zehentner, "An efficient diagnosis algorithm for inconsistent
constraint sets", 2012. If the first two of three requirements conflict, the second is given up:

>>> run = Run(lambda c, b, rho: not contains(b | c, 0b011))
>>> bin(fastdiag(run, 0b111))
'0b10'
"""

import math
from typing import TypeAlias

from diagnosis.algorithms.algorithm import (
    Algorithm,
    Label,
    Listing,
    Question,
    Run,
    Sentence,
    Tree,
)
from diagnosis.algorithms.sets import EMPTY, Set, contains, first, size, split, without


def fastdiag(run: Run, c: Set, b: Set = EMPTY) -> Set:
    """Algorithm 1: the preferred diagnosis Δ of C."""
    run.enter(None, c, b)
    if c == EMPTY or run.consistent(c, b, line="1:1"):
        return EMPTY
    return without(c, fd(run, WHOLE, c, b, EMPTY))


def fd(run: Run, why: Sentence, c: Set, b: Set, rho: Set) -> Set:
    """Algorithm 2: the maximal satisfiable subset Ω of C."""
    run.enter(why, c, b, rho)
    if rho != EMPTY and run.consistent(c, b, rho, line="2:1"):
        return run.leave(KEEP, c)
    if size(c) == 1:
        return run.leave(GIVE_UP, EMPTY)
    c_l, c_r = split(c)
    run.say(SPLIT, left=c_l, right=c_r)
    omega_2 = fd(run, LEFT, c_l, b, c_r)
    lost = without(c_l, omega_2)
    omega_1 = fd(run, RIGHT if lost else RIGHT_UNCHECKED, c_r, b | omega_2, lost)
    return run.leave(JOIN, omega_1 | omega_2)


_KEEPS = Label("keeps", "Ω", "kept")
WHOLE = Sentence(
    "skip", "1:4 2:1", "FastDiag calls FD with an empty ρ, which skips the check that just failed."
)
LEFT = Sentence("ask", "2:8 2:1", "FD takes the more important half first: can it keep all of {c}?")
RIGHT = Sentence("ask", "2:9 2:1", "FD turns to the other half: can it keep all of {c}?")
RIGHT_UNCHECKED = Sentence(
    "skip", "2:9 2:1", "The left half was kept, so the conflict is in {c}: ρ is empty, no check."
)
KEEP = Sentence("keep", "2:2", "FD keeps {c}, which is part of B from now on.", _KEEPS)
GIVE_UP = Sentence("drop", "2:4 2:5", "{c} cannot be split further, so FD gives it up.", _KEEPS)
SPLIT = Sentence("split", "2:7", "FD splits C into {left} and {right}.")
JOIN = Sentence("join", "2:10", "Both halves are done: of {c}, FD keeps {result}.", _KEEPS)

_ALGORITHM_1 = """
if C = ∅ or Consistent(B ∪ C) then | if C is empty or B ∪ C is consistent
  return(∅) | return nothing to give up
else
  return(C ∖ FD(C, B, ∅)) | return all of C that FD does not keep
end if
"""
_ALGORITHM_2 = """
if ρ ≠ ∅ and Consistent(B ∪ C) then | if ρ is not empty and B ∪ C is consistent
  return(C) | return C: keep all of it
end if
if |C| = 1 then | if C is one requirement
  return(∅) | return nothing: give it up
end if
Split(C, C_{l}, C_{r}) | split C into a left and a right half
Ω_{2} ← FD(C_{l}, B, C_{r}) | run FD on the left half
Ω_{1} ← FD(C_{r}, B ∪ Ω_{2}, C_{l} ∖ Ω_{2}) | run FD on the right, with what was kept in B
return(Ω_{1} ∪ Ω_{2}) | return what the two halves kept
"""

# FD's open calls, innermost first: (left half, the right halves still to do, the outer calls).
_Calls: TypeAlias = "tuple[Set, tuple[Set, ...], _Calls] | None"

# Before anything is decided, expect one requirement to go for about this many that stay.
_PRIOR_KEPT = 20


class FdQuestion(Question):
    """The same recursion with its stack made explicit, so that a look-ahead can try both answers.

    C may be the left half of a set that was found inconsistent, which is `refuted`.
    """

    __slots__ = ("_calls",)

    def __init__(self, c: Set, b: Set, calls: _Calls = None, refuted: Set = EMPTY) -> None:
        super().__init__(c, b, chance_of_keeping(c, b, refuted), calls[1] if calls else ())
        self._calls = calls

    def following(self, consistent: bool) -> Question | None:
        b, refuted = (self.members, EMPTY) if consistent else (self.b, self.c)
        calls = self._calls
        while size(refuted) < 2:
            if calls is None:
                return None
            left, phi, calls = calls
            right = phi[0]
            if not contains(b, left):
                return FdQuestion(right, b, calls)
            refuted = right  # All of the left half was kept, so the conflict is in the right.
        left, right = split(refuted)
        phi = (right, *calls[1]) if calls else (right,)
        return FdQuestion(left, b, (left, phi, calls), refuted)


def chance_of_keeping(c: Set, b: Set, refuted: Set = EMPTY) -> float:
    """How likely B ∪ C is to be consistent, if requirements are given up as often as before C.

    That rate is itself uncertain, which gives the gamma-Poisson formula.
    """
    kept = size(b)
    lost = first(c) - kept

    def all_stay(members: Set) -> float:
        return math.pow(1 + size(members) / (kept + _PRIOR_KEPT), -1 - lost)

    excluded = all_stay(refuted) if refuted else 0.0
    return (all_stay(c) - excluded) / (1 - excluded)


FASTDIAG = Algorithm(
    name="fastdiag",
    title="FastDiag",
    about="Halves the list, one check at a time",
    code=fastdiag,
    listings=(
        Listing("1", "FastDiag", "Algorithm 1", "FastDiag(C, B): Δ", _ALGORITHM_1),
        Listing("2", "FD", "Algorithm 2", "FD(C = {c_{1}..c_{n}}, B, ρ): Ω", _ALGORITHM_2),
    ),
    takes_workers=False,
    in_order=True,
    question=lambda everything, c, b: FdQuestion(c, b),
    tree=Tree("FD recursion", "FD"),
    actor="FD",
    rest="ρ",
    ends=("1:2", "1:4"),
)
