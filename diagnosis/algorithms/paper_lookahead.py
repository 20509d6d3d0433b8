"""The paper's look-ahead: Algorithm 4 of Le et al. 2023, which `fastdiagp lookahead` prints.

At each miss of the LookUp table it guesses the next checks from C, B and ρ, depth first, until it
has added maxGCC of them.

The pseudocode leaves some edges open, which are settled like this:

- An empty ρ gives an empty φ, and cases 2.2 and 2.3 need a φ that is not empty.
- Case 1.1 takes a one-element φ2 whole, as its first half would be empty.
- curGCC restarts at each table miss.
- Calls that find their check in the table spend no budget, so the walk itself is bounded.
"""

from diagnosis.algorithms.algorithm import Algorithm, Listing
from diagnosis.algorithms.lookahead import Effect, LookAhead, QuestionAt, Visit
from diagnosis.algorithms.lookup import Entry, LookUpTable
from diagnosis.algorithms.sets import EMPTY, Set, contains, everything, first, size, split

_CALLS_PER_CHECK = 32
_DEPTH = 300

_ALGORITHM_4 = """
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

# The lines of Algorithm 4 that each case runs. The last is its recursive call.
CASES = {
    "1.1": (7, 8, 9),
    "1.2": (10, 11),
    "1.3": (12, 13, 14),
    "2.1": (17, 18, 19),
    "2.2": (20, 21),
    "2.3": (22, 23, 24),
}


class PaperLookAhead(LookAhead):
    name = "paper"
    title = "The paper's"
    about = "goes depth first, and only at a table miss"
    listing = Listing(
        "4", "LookAhead", "Algorithm 4", "LookAhead(C, B, φ = {φ_{1}..φ_{p}})", _ALGORITHM_4
    )
    cases = tuple(CASES)
    adding_line = "4:4"
    cancelling = "3:4", "{actor} can no longer ask for {them}"
    runs_ahead = False

    @classmethod
    def applies_to(cls, algorithm: Algorithm) -> bool:
        return algorithm.in_order

    @classmethod
    def lines(cls, effect: Effect, case: str) -> list[str]:
        own = {"new": (3, 4), "known": (2,), "cut": (1,)}[effect]
        return [f"4:{line}" for line in (*own, *(() if effect == "cut" else CASES.get(case, ())))]

    def __init__(self, table: LookUpTable, max_gcc: int, question_at: QuestionAt) -> None:
        super().__init__(table, max_gcc, question_at)
        self._cur_gcc = 0
        self._calls = 0
        self._visits: list[Visit] | None = None
        self._last_asked = EMPTY

    def asked(self, c: Set, b: Set) -> None:
        """Cancel what FD can no longer ask for. The entries stay, so ExistCC is as published."""
        decided = everything(first(c))
        last = self._table.entries.get(self._last_asked)
        refuted = last.members if last and last.outcome is False else None
        self._last_asked = b | c

        def needless(entry: Entry) -> bool:
            members = entry.members
            if members & decided != b or members <= decided:
                return True
            return refuted is not None and contains(members, refuted)

        self._table.cancel(needless)

    def answered(self, entry: Entry) -> bool:
        return False

    def look_ahead(self, c: Set, b: Set, rho: Set, visits: list[Visit] | None) -> None:
        self._cur_gcc = self._calls = 0
        self._visits = visits
        self._call(c, b, (rho,) if rho else (), -1, "", 0)

    def _call(
        self, c: Set, b: Set, phi: tuple[Set, ...], parent: int, case: str, depth: int
    ) -> None:
        table = self._table
        node = self._calls
        self._calls += 1
        bounded = node > _CALLS_PER_CHECK * self._max_gcc or depth > _DEPTH
        effect: Effect = "cut"
        if self._cur_gcc < self._max_gcc and not bounded:
            effect = "known"
            if not table.exist_cc(b | c):
                self._cur_gcc += 1
                table.add_cc(b | c)
                effect = "new"
        if self._visits is not None:
            assumed = case.startswith("1") if case else None
            entry = None if effect == "cut" else table.entries[b | c]
            self._visits.append(Visit(parent, assumed, case, c, b, phi, effect, entry))
        if effect == "cut":
            return
        single = bool(phi) and size(phi[0]) == 1

        # B ∪ C assumed consistent
        if len(phi) > 1 and single and table.exist_cc(b | c | phi[0]):
            phi_2l, phi_2r = split(phi[1])
            rest = (phi_2r, *phi[2:]) if phi_2l else phi[2:]
            self._call(phi_2l or phi_2r, b | c, rest, node, "1.1", depth + 1)
        elif single:
            self._call(phi[0], b | c, phi[1:], node, "1.2", depth + 1)
        elif phi:
            phi_1l, phi_1r = split(phi[0])
            self._call(phi_1l, b | c, (phi_1r, *phi[1:]), node, "1.3", depth + 1)

        # B ∪ C assumed inconsistent
        if size(c) > 1:
            c_l, c_r = split(c)
            self._call(c_l, b, (c_r, *phi), node, "2.1", depth + 1)
        elif single:
            self._call(phi[0], b, phi[1:], node, "2.2", depth + 1)
        elif phi:
            phi_1l, phi_1r = split(phi[0])
            self._call(phi_1l, b, (phi_1r, *phi[1:]), node, "2.3", depth + 1)
