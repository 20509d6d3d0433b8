"""The best-first look-ahead: keep the maxGCC likeliest of FD's future checks under way.

The paper's look-ahead goes depth first and sees only ρ. This one follows FD's exact
continuation, and plans again whenever an answer arrives, so it adds only checks that FD can
still ask for and interrupts those that an answer has made unlikely.
"""

import math
from heapq import heappop, heappush
from typing import TypeAlias

from diagnosis.algorithms.lookup import Effect, Entry, LookUpTable, Visit
from diagnosis.algorithms.sets import EMPTY, Set, split

# FD's open calls, innermost first: (left half, the right halves still to do, the outer calls).
Pending: TypeAlias = "tuple[Set, tuple[Set, ...], Pending] | None"

_SURE = 0.95
# Before anything is decided, expect one requirement to go for about this many that stay.
_PRIOR_KEPT = 20


class Question:
    """A point at which FD asks whether B ∪ C is consistent."""

    __slots__ = ("_next", "b", "c", "chance", "members", "pending")

    def __init__(self, c: Set, b: Set, pending: Pending, refuted: Set = EMPTY) -> None:
        """C may be the left half of a set that is `refuted`."""
        self.c, self.b, self.pending = c, b, pending
        self.members = b | c
        self.chance = _chance(c, b, refuted)
        self._next: dict[bool, Question | None] = {}

    def after(self, consistent: bool) -> "Question | None":
        """FD's next question given this answer, or None if it then has its diagnosis."""
        if consistent not in self._next:
            self._next[consistent] = self._step(consistent)
        return self._next[consistent]

    def _step(self, consistent: bool) -> "Question | None":
        b, refuted, pending = (
            (self.members, 0, self.pending) if consistent else (self.b, self.c, self.pending)
        )
        while refuted.bit_count() < 2:
            if pending is None:
                return None
            left, phi, pending = pending
            right = phi[0]
            if left & ~b:
                return Question(right, b, pending)
            refuted = right  # All of the left half was kept, so the conflict is in the right.
        left, right = split(refuted)
        phi = (right, *pending[1]) if pending else (right,)
        return Question(left, b, (left, phi, pending), refuted)


def _chance(c: Set, b: Set, refuted: Set) -> float:
    """How likely B ∪ C is to be consistent, if requirements go on falling as often as before C.

    The rate is itself uncertain, which gives the gamma-Poisson formula.
    """
    kept = b.bit_count()
    lost = (c & -c).bit_length() - 1 - kept

    def all_stay(members: Set) -> float:
        return math.pow(1 + members.bit_count() / (kept + _PRIOR_KEPT), -1 - lost)

    excluded = all_stay(refuted) if refuted else 0.0
    return (all_stay(c) - excluded) / (1 - excluded)


class BestFirstLookAhead:
    runs_ahead = True

    def __init__(self, table: LookUpTable, max_gcc: int) -> None:
        self._table = table
        self._max_gcc = max_gcc
        self._last_asked: Set | None = None
        self._head: Question | None = None
        self._seconds = {True: 0.0, False: 0.0}
        self._counts = {True: 0, False: 0}
        self._means = [0.0, 0.0]

    def asked(self, c: Set, b: Set) -> None:
        if self._last_asked is None:
            self._head = Question(c, b, None)
        else:  # FD never asks twice, so the table need not grow with the run.
            self._advance()
            del self._table.entries[self._last_asked]
        self._last_asked = b | c

    def _advance(self) -> Question | None:
        """Move to FD's first question that has no answer yet."""
        head, entries = self._head, self._table.entries
        while head and (entry := entries.get(head.members)) and entry.outcome is not None:
            head = head.after(entry.outcome)
        self._head = head
        return head

    def answered(self, entry: Entry) -> bool:
        if entry.outcome is not None and entry.started is not None and entry.ended is not None:
            self._seconds[entry.outcome] += entry.ended - entry.started
            self._counts[entry.outcome] += 1
            self._means = [self._seconds[key] / max(1, self._counts[key]) for key in (True, False)]
        return True

    def _odds(self, question: Question, entry: Entry, now: float) -> float:
        """How likely an unanswered check is to be consistent, learnt from this run.

        Inconsistent checks usually end far sooner. So one that outlasts them is nearly sure to be
        consistent, and one that is still open when its turn comes is so the more often.
        """
        slow, quick = self._means
        odds = question.chance
        if slow and quick:
            odds = odds * slow / (odds * slow + (1 - odds) * quick)
        elif quick and entry.started and now - entry.started > 2 * quick:
            return _SURE
        return min(_SURE, max(1 - _SURE, odds))

    def look_ahead(self, c: Set, b: Set, rho: Set, visits: list[Visit] | None) -> None:
        table, entries = self._table, self._table.entries
        head = self._advance()
        now = table.clock()
        plan: dict[Entry, None] = {}
        # Ordered by falling likelihood, then by age; a node also knows how it was reached.
        heap: list[tuple[float, int, Question, int, bool | None]] = []
        if head:
            heap.append((-1.0, 0, head, -1, None))
        node = age = 0
        while heap and len(plan) < self._max_gcc:
            weight, _, question, parent, assumed = heappop(heap)
            effect: Effect = "known"
            if (entry := entries.get(question.members)) is None:
                entry, effect = table.add_cc(question.members), "new"
            if visits is not None:
                visits.append(_visit(question, parent, assumed, effect, entry))
            branches: tuple[tuple[bool, float], ...]
            if entry.outcome is None:
                plan[entry] = None
                odds = self._odds(question, entry, now)
                branches = (True, odds), (False, 1 - odds)
            else:
                branches = ((entry.outcome, 1.0),)
            for outcome, share in branches:
                if following := question.after(outcome):
                    age += 1
                    heappush(heap, (weight * share, age, following, node, outcome))
            node += 1
        if visits is not None:
            visits += [_visit(left, up, assumed, "cut", None) for _, _, left, up, assumed in heap]

        for entry in table.cancel(lambda entry: entry not in plan):
            del entries[entry.members]
        table.queue = [entry for entry in plan if entry.worker is None]


def _visit(
    question: Question, parent: int, assumed: bool | None, effect: Effect, entry: Entry | None
) -> Visit:
    phi = question.pending[1] if question.pending else ()
    return Visit(parent, assumed, "", question.c, question.b, phi, effect, entry)
