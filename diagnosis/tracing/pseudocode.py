"""Algorithms 1 to 4 with the paper's line numbers, and listings of our own algorithms.

A step names a line as "listing:number", such as "2:7". `_{…}` is a subscript.
"""

from typing import NamedTuple

from diagnosis.tracing.record import Trace


class Listing(NamedTuple):
    """A line is the paper's notation, then " | " and plainer words if it has any."""

    name: str
    caption: str
    signature: str
    text: str

    @property
    def lines(self) -> list[tuple[str, str]]:
        """Both wordings of each line. The plain one is empty where the line only ends a block."""
        lines = []
        for line in self.text.strip("\n").splitlines():
            formal, _, plain = line.partition(" | ")
            indent = formal[: len(formal) - len(formal.lstrip())]
            lines.append((formal, indent + plain if plain else "" if "end if" in line else formal))
        return lines


_FASTDIAG = """
if C = ∅ or Consistent(B ∪ C) then | if C is empty or B ∪ C is consistent
  return(∅) | return nothing to give up
else
  return(C ∖ FD(C, B, ∅)) | return all of C that FD does not keep
end if
"""
_FD = """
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
_CONSISTENT = """
if ¬ExistCC(B ∪ C) then | if the table has no check of B ∪ C
  LookAhead(C, B, {ρ}) | look ahead, starting with this check
end if
return LookUp(B ∪ C) | return its answer, waiting for it if need be
"""
_LOOKAHEAD = """
if curGCC < maxGCC then | if fewer than maxGCC checks have been added
  if ¬ExistCC(B ∪ C) then | if the table has no check of B ∪ C
    curGCC ← curGCC + 1 | count one more
    AddCC(B ∪ C) | add the check, for a worker to run
  end if
  {B ∪ C assumed consistent} | {suppose it is consistent: C joins B}
  if |φ| > 1 ∧ |φ_{1}| = 1 ∧ ExistCC(B ∪ C ∪ φ_{1}) then {case 1.1} | \
if φ_{1} is one, and its check exists {case 1.1}
    Split(φ_{2}, φ_{2l}, φ_{2r}) | pass over φ_{1}, and split φ_{2}
    LookAhead(φ_{2l}, B ∪ C, φ_{2r} ∪ (φ ∖ {φ_{1}, φ_{2}})) | look ahead to its left half
  else if φ ≠ ∅ ∧ |φ_{1}| = 1 then {case 1.2} | else if φ_{1} is one requirement {case 1.2}
    LookAhead(φ_{1}, B ∪ C, φ ∖ φ_{1}) | look ahead to φ_{1}
  else if φ ≠ ∅ ∧ |φ_{1}| > 1 then {case 1.3} | else if φ_{1} is several {case 1.3}
    Split(φ_{1}, φ_{1l}, φ_{1r}) | split φ_{1}
    LookAhead(φ_{1l}, B ∪ C, φ_{1r} ∪ (φ ∖ φ_{1})) | look ahead to its left half
  end if
  {B ∪ C assumed inconsistent} | {suppose it is inconsistent: B stays}
  if |C| > 1 then {case 2.1} | if C is several requirements {case 2.1}
    Split(C, C_{l}, C_{r}) | split C; the right half waits in φ
    LookAhead(C_{l}, B, C_{r} ∪ φ) | look ahead to the left half
  else if |C| = 1 ∧ |φ_{1}| = 1 then {case 2.2} | else if φ_{1} is one requirement {case 2.2}
    LookAhead(φ_{1}, B, φ ∖ φ_{1}) | look ahead to φ_{1}
  else if |C| = 1 ∧ |φ_{1}| > 1 then {case 2.3} | else if φ_{1} is several {case 2.3}
    Split(φ_{1}, φ_{1l}, φ_{1r}) | split φ_{1}
    LookAhead(φ_{1l}, B, φ_{1r} ∪ (φ ∖ φ_{1})) | look ahead to its left half
  end if
end if
"""
_BEST_FIRST = """
{at a table miss, and after each answer}
start at FD's first question without an answer
while fewer than maxGCC planned checks are open
  take the likeliest question not yet planned
  if ¬ExistCC(B ∪ C) then AddCC(B ∪ C) | add its check, unless the table has it
  note FD's next question for each possible answer
cancel every check outside the plan
"""
_CORE = """
Δ ← ∅ | start with all requirements
while ¬Consistent(B ∪ (C ∖ Δ)) do | while those that remain are inconsistent
  add the core's least important member to Δ | set aside the last of the conflict found
  take out of Δ what was there because of it | bring back what was set aside for it
return(Δ) | give up what is still set aside
"""
_ORDERED = """
tell the solver to try C first, in priority order
solve once
return what the solution does not satisfy
"""

LISTINGS = {
    "1": Listing("FastDiag", "Algorithm 1", "FastDiag(C, B): Δ", _FASTDIAG),
    "2": Listing("FD", "Algorithm 2", "FD(C = {c_{1}..c_{n}}, B, ρ): Ω", _FD),
    "3": Listing("Consistent", "Algorithm 3", "Consistent(C, B, ρ): Boolean", _CONSISTENT),
    "4": Listing("LookAhead", "Algorithm 4", "LookAhead(C, B, φ = {φ_{1}..φ_{p}})", _LOOKAHEAD),
    "best-first": Listing("Best-first", "Not in the paper", "LookAhead, best-first", _BEST_FIRST),
    "core": Listing("Core-guided", "Not in the paper", "CoreGuided(C, B): Δ", _CORE),
    "ordered": Listing("Ordered solve", "Not in the paper", "OrderedSolve(C, B): Δ", _ORDERED),
}

# The lines of Algorithm 4 that each case runs. The last is its recursive call.
CASES = {
    "1.1": (7, 8, 9),
    "1.2": (10, 11),
    "1.3": (12, 13, 14),
    "2.1": (17, 18, 19),
    "2.2": (20, 21),
    "2.3": (22, 23, 24),
}


def listings_of(trace: Trace) -> dict[str, Listing]:
    """The listings that the run goes through, and Algorithm 4 beside a look-ahead of ours."""
    keys = ["1", "2"] if trace.halves else [trace.algorithm]
    if trace.halves and trace.parallel:
        keys += ["3", "4"] if trace.lookahead == "paper" else ["3", "4", trace.lookahead]
    return {key: LISTINGS[key] for key in keys}
