"""Numbers the sets of a run, and writes each in a few integers however scattered it is.

A set's edges are the positions at which membership changes, so {0, 1, 2, 5} is [0, 3, 5, 6]. An
entry is [base, cut, *edges]: the members of set `base` below `cut`, with membership flipped at
each of the edges. A base of -1 is the empty set. js/sets.js reads this.
"""

from diagnosis.algorithms.sets import EMPTY, Set

_FEW_EDGES = 48


def edges(members: Set) -> list[int]:
    changes, found = members ^ (members << 1), []
    while changes:
        found.append(top := changes.bit_length() - 1)
        changes ^= 1 << top
    return found[::-1]


class SetTable:
    """Nearly every set of FD starts like the set that it keeps in the end.

    The core-guided algorithm's sets are each like the last, so now and then one is written in
    full, as a base for those that follow.
    """

    def __init__(self, kept: Set) -> None:
        self.entries: list[list[int]] = [[-1, 0, *edges(kept)]]
        self._numbers = {kept: 0}
        self._kept = kept
        self._latest = -1, EMPTY

    def number(self, members: Set) -> int:
        if (number := self._numbers.get(members)) is None:
            number = self._numbers[members] = len(self.entries)
            self.entries.append(self._entry(number, members))
        return number

    def _entry(self, number: int, members: Set) -> list[int]:
        if not _scattered(members):
            return [-1, 0, *edges(members)]
        difference = members ^ self._kept
        cut = (difference & -difference).bit_length() - 1
        if not _scattered(rest := members >> cut << cut):
            return [0, cut, *edges(rest)]
        base, latest = self._latest
        if not _scattered(members ^ latest, 4 * _FEW_EDGES):
            return [base, latest.bit_length(), *edges(members ^ latest)]
        self._latest = number, members
        return [-1, 0, *edges(members)]


def _scattered(members: Set, most: int = _FEW_EDGES) -> bool:
    return (members ^ (members << 1)).bit_count() > most
