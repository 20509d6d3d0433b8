"""What a look-ahead is: a way to guess an algorithm's next checks and add them to the table.

Most look-aheads only need to say how likely an answer is, and so extend `Planner`.
breadth_first.py is the shortest example.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from heapq import heappop, heappush
from typing import ClassVar, Literal, NamedTuple, TypeAlias

from diagnosis.algorithms.algorithm import Algorithm, Listing, Question
from diagnosis.algorithms.lookup import Entry, LookUpTable
from diagnosis.algorithms.sets import Set

# What a look-ahead call did: ran AddCC, found its check in the table, or had no budget left.
Effect: TypeAlias = Literal["new", "known", "cut"]
# The algorithm's state at the question about C and B.
QuestionAt: TypeAlias = Callable[[Set, Set], Question]


class Visit(NamedTuple):
    """One look-ahead call. `parent` is the position of its caller, or -1, whose outcome it has
    `assumed`. `case` is one of the look-ahead's `cases`, or empty."""

    parent: int
    assumed: bool | None
    case: str
    c: Set
    b: Set
    phi: tuple[Set, ...]
    effect: Effect
    entry: Entry | None


class LookAhead(ABC):
    """The class describes the look-ahead, and an instance fills the table for one run."""

    name: ClassVar[str]  # in arguments, flags, links and traces
    title: ClassVar[str]  # goes before the word "look-ahead"
    about: ClassVar[str]  # completes a sentence that starts with its name
    listing: ClassVar[Listing]
    cases: ClassVar[tuple[str, ...]] = ()
    adding_line: ClassVar[str]
    cancelling: ClassVar[tuple[str, str]]  # the line that cancels checks, and why it does
    runs_ahead: ClassVar[bool]  # whether it finds the next questions before they are asked

    @classmethod
    def applies_to(cls, algorithm: Algorithm) -> bool:
        return True

    @classmethod
    @abstractmethod
    def lines(cls, effect: Effect, case: str) -> list[str]:
        """The lines of pseudocode that one call passes."""

    def __init__(self, table: LookUpTable, max_gcc: int, question_at: QuestionAt) -> None:
        self._table = table
        self._max_gcc = max_gcc
        self._question_at = question_at

    @abstractmethod
    def asked(self, c: Set, b: Set) -> None:
        """The algorithm asks about B ∪ C."""

    @abstractmethod
    def answered(self, entry: Entry) -> bool:
        """A check has its outcome. Return whether to look ahead again."""

    @abstractmethod
    def look_ahead(self, c: Set, b: Set, rho: Set, visits: list[Visit] | None) -> None:
        """Add checks after the latest question, and note each call in `visits` if it is a list."""


_PLANNING = """
{{at a table miss, and after each answer}}
start at the first question without an answer
while fewer than maxGCC planned checks are open
  take the {which} question not yet planned
  if ¬ExistCC(B ∪ C) then AddCC(B ∪ C) | add its check, unless the table has it
  note the next question for each possible answer
cancel every check outside the plan
"""


class Planner(LookAhead):
    """Keeps the maxGCC likeliest of the algorithm's future checks under way.

    It follows the algorithm's exact continuation, and plans again whenever an answer arrives. So it
    adds only checks that can still be asked for, and cancels those that have become unlikely.
    """

    which: ClassVar[str]  # the question that it takes next, in a word for the pseudocode
    runs_ahead = True

    def __init_subclass__(cls) -> None:
        signature, text = f"LookAhead, {cls.name}", _PLANNING.format(which=cls.which)
        cls.listing = Listing(cls.name, cls.title, "Not in the paper", signature, text)
        cls.adding_line = f"{cls.name}:5"
        cls.cancelling = f"{cls.name}:7", "the new plan leaves {them} out"

    @classmethod
    def lines(cls, effect: Effect, case: str) -> list[str]:
        own = {"new": (4, 5), "known": (4,), "cut": (3,)}[effect]
        return [f"{cls.name}:{line}" for line in own]

    def __init__(self, table: LookUpTable, max_gcc: int, question_at: QuestionAt) -> None:
        super().__init__(table, max_gcc, question_at)
        self._asked: Question | None = None
        self._head: Question | None = None  # the first question without an answer

    @abstractmethod
    def odds(self, question: Question, entry: Entry, now: float) -> float:
        """How likely the question's check, which has no answer yet, is to be consistent."""

    def asked(self, c: Set, b: Set) -> None:
        question = None
        if self._asked:  # Its entry is used up, so the table need not grow with the run.
            self._advance()
            question = self._asked.after(bool(self._table.entries.pop(self._asked.members).outcome))
        self._asked = question or self._question_at(c, b)
        if not (question and self._table.exist_cc(b | c)):
            self._head = self._asked

    def _advance(self) -> Question | None:
        head, entries = self._head, self._table.entries
        while head and (entry := entries.get(head.members)) and entry.outcome is not None:
            head = head.after(entry.outcome)
        self._head = head
        return head

    def answered(self, entry: Entry) -> bool:
        return True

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
                odds = self.odds(question, entry, now)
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
    return Visit(parent, assumed, "", question.c, question.b, question.phi, effect, entry)
