"""LookAhead as published: Algorithm 4 of the paper.

The pseudocode leaves some edges open, which are settled like this:

- An empty ρ gives an empty φ, and cases 2.2 and 2.3 need a φ that is not empty.
- Case 1.1 takes a one-element φ2 whole, as its first half would be empty.
- curGCC restarts at each table miss.
- Calls that find their check in the table spend no budget, so the walk itself is bounded.
"""

from diagnosis.algorithms.lookup import Effect, Entry, LookUpTable, Visit
from diagnosis.algorithms.sets import EMPTY, Set, split

_CALLS_PER_CHECK = 32
_DEPTH = 300


class PaperLookAhead:
    runs_ahead = False

    def __init__(self, table: LookUpTable, max_gcc: int) -> None:
        self._table = table
        self._max_gcc = max_gcc
        self._cur_gcc = 0
        self._calls = 0
        self._visits: list[Visit] | None = None
        self._last_asked = EMPTY

    def asked(self, c: Set, b: Set) -> None:
        """Cancel what FD can no longer ask for. The entries stay, so ExistCC is as published."""
        decided = (c & -c) - 1
        last = self._table.entries.get(self._last_asked)
        refuted = last.members if last and last.outcome is False else None
        self._last_asked = b | c

        def needless(entry: Entry) -> bool:
            members = entry.members
            if members & decided != b or members <= decided:
                return True
            return refuted is not None and members & refuted == refuted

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
        single = bool(phi) and phi[0].bit_count() == 1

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
        if c.bit_count() > 1:
            c_l, c_r = split(c)
            self._call(c_l, b, (c_r, *phi), node, "2.1", depth + 1)
        elif single:
            self._call(phi[0], b, phi[1:], node, "2.2", depth + 1)
        elif phi:
            phi_1l, phi_1r = split(phi[0])
            self._call(phi_1l, b, (phi_1r, *phi[1:]), node, "2.3", depth + 1)
