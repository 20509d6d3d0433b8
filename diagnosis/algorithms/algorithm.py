"""What an algorithm is: a function that asks a `Run` about sets, and its description of itself.

scan.py is the shortest example, and docs/development.md walks through adding one.

The function also tells its run what it is doing, with `say`, `enter` and `leave`. While the real
checks run, those do nothing. To make the steps of a trace, the function is run once more on the
recorded answers, so the same answers must always lead it to the same questions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from diagnosis.algorithms.sets import EMPTY, Set

# Consistent(C, B, ρ): whether B ∪ C is consistent. Only the paper's look-ahead reads ρ.
Consistent: TypeAlias = Callable[[Set, Set, Set], bool]

Finds: TypeAlias = Literal["diagnosis", "conflict", "diagnoses"]
Needs: TypeAlias = Literal["yes or no", "a core", "an ordered solve"]


class Listing(NamedTuple):
    """Pseudocode. Each line of `text` is the formal notation, then " | " and plainer words if it
    has any. `_{…}` is a subscript. A line is referred to as "key:number", such as "2:7"."""

    key: str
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


class Label(NamedTuple):
    """What stands before a call's result in the tree, in words and as the pseudocode's symbol.

    `tone` gives the colour of a result that is not empty. An empty one swaps "kept" and "lost".
    `why` is a few words for the node's card, and may name the same sets as its sentence.
    """

    words: str
    symbol: str
    tone: Literal["kept", "lost", "closed"]
    why: str = ""


class Sentence(NamedTuple):
    """What one step says, and the `lines` of pseudocode that it passes, the current one last.

    `text` may name the sets in hand as {c}, {b} and {rest}, a call's {result}, and the sets that
    are passed to `say`. A step of kind "drop" puts its set into the answer, and one of kind "keep"
    leaves it out. Its set is the first that is passed to `say`, or else C.
    """

    kind: Literal["ask", "skip", "solve", "answer", "keep", "drop", "split", "join", "note"]
    lines: str
    text: str
    label: Label | None = None


class Tree(NamedTuple):
    """How Trace draws the calls between `enter` and `leave`. They are named `node` and a number.

    If a call can end in several ways that a student should foresee, `endings` lists them.
    """

    title: str
    node: str
    endings: tuple[Sentence, ...] = ()


class Run:
    """All that an algorithm sees. This one answers from a function and ignores what it is told.

    An algorithm that finds several sets adds them to `diagnoses` and `conflicts`. It ends at
    `limit` diagnoses, and then sets `complete` to False if there may be more.
    """

    limit: int | None = None

    def __init__(self, consistent: Consistent) -> None:
        self._consistent = consistent
        self.diagnoses: list[Set] = []
        self.conflicts: list[Set] = []
        self.complete = True

    def consistent(self, c: Set, b: Set = EMPTY, rest: Set = EMPTY, *, line: str) -> bool:
        """Whether B ∪ C is consistent. `rest` is the third set in hand, such as FD's ρ."""
        return self._consistent(c, b, rest)

    def find_core(self, c: Set, rest: Set = EMPTY, *, line: str) -> Set | None:
        """None if C is consistent; otherwise a subset of it that is inconsistent too."""
        raise NotImplementedError

    def solve_in_order(self, c: Set, answer: Sentence) -> Set:
        """What a solver keeps of all the requirements C if it decides them first, in order."""
        raise NotImplementedError

    def say(self, sentence: Sentence, **named: Set) -> None:
        """One step."""

    def hold(self, c: Set, b: Set, rest: Set) -> None:
        """The sets in hand from the next step on. A call or a check sets them too."""

    def enter(
        self, sentence: Sentence | None, c: Set, b: Set = EMPTY, rest: Set = EMPTY, **edge: Set
    ) -> None:
        """A call begins, below the one that is open. Its first check is shown on it.

        A node of a graph is named by its `rest`. It gives its parent's as `parent`, and the set
        on the edge between them as `edge`.
        """

    def leave(self, sentence: Sentence, result: Set, **named: Set) -> Set:
        """The open call ends. Returns `result`."""
        return result


class Question:
    """A point at which an algorithm asks whether B ∪ C is consistent. Look-aheads walk these.

    `chance` guesses how likely the answer is yes. `phi` is what the algorithm has put aside for
    later, which Trace shows.
    """

    __slots__ = ("_next", "b", "c", "chance", "members", "phi")

    def __init__(self, c: Set, b: Set, chance: float = 0.5, phi: tuple[Set, ...] = ()) -> None:
        self.c, self.b, self.chance, self.phi = c, b, chance, phi
        self.members = b | c
        self._next: dict[bool, Question | None] = {}

    def after(self, consistent: bool) -> "Question | None":
        """The next question given this answer, or None if the algorithm then has its result."""
        if consistent not in self._next:
            self._next[consistent] = self.following(consistent)
        return self._next[consistent]

    def following(self, consistent: bool) -> "Question | None":
        """Works out `after`."""
        raise NotImplementedError


@dataclass(frozen=True)
class Algorithm:
    name: str  # in arguments, flags, links and traces
    title: str
    about: str  # one line, for Settings
    code: Callable[[Run, Set], Set]  # from all requirements to what it `finds`, or the first such
    listings: tuple[Listing, ...]  # a line without a key is one of the first listing
    finds: Finds = "diagnosis"
    needs: Needs = "yes or no"
    # Whether it takes workers, and the algorithm to use instead if only one check at a time is
    # wanted. One that names none is sequential until it is given workers.
    takes_workers: bool = True
    sequential: str = ""
    # Whether each question is about all that it has kept so far, plus requirements that follow.
    in_order: bool = False
    # From all requirements, C and B to the state at that question. It is called at the first
    # question, and again if the states run out. Without it, they come from rerunning `code`.
    question: Callable[[Set, Set, Set], Question] | None = None
    tree: Tree | None = None
    actor: str = ""  # its name inside a sentence, if that is not its title
    rest: str = ""  # the symbol of the third set in hand
    ends: tuple[str, str] | None = None  # its last line with an empty answer, and with another

    @property
    def speculates(self) -> bool:
        return self.takes_workers and self.needs == "yes or no"

    def question_at(self, everything: Set, c: Set, b: Set) -> Question:
        if self.question:
            return self.question(everything, c, b)
        return Rerun(self, everything, (), c, b)


class Rerun(Question):
    """Finds the next question by running the algorithm from its start on the `answers` so far.

    That works for any algorithm, but takes longer with each check that the run has made.
    """

    __slots__ = ("_algorithm", "_answers", "_everything")

    def __init__(
        self, algorithm: Algorithm, everything: Set, answers: tuple[bool, ...], c: Set, b: Set
    ) -> None:
        super().__init__(c, b)
        self._algorithm, self._everything, self._answers = algorithm, everything, answers

    def following(self, consistent: bool) -> Question | None:
        answers = (*self._answers, consistent)
        left = iter(answers)

        def answer(c: Set, b: Set, rest: Set) -> bool:
            if (known := next(left, None)) is None:
                raise _Asked(c, b)
            return known

        try:
            self._algorithm.code(Run(answer), self._everything)
        except _Asked as asked:
            return Rerun(self._algorithm, self._everything, answers, *asked.args)
        return None


class _Asked(Exception):
    pass
