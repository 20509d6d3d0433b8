"""A run as steps, and the step at which each fact about it becomes known. run_steps.py makes them.

Steps count from 0. What is drawn at a step follows from comparing these numbers with it, so
nothing shows before its time, even where a replay has many events at one instant.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from diagnosis.algorithms.algorithm import Label
from diagnosis.algorithms.sets import EMPTY, Set

Kind: TypeAlias = Literal[
    "start", "ask", "skip", "hit", "miss", "look-ahead", "plan", "take", "end", "cancel",
    "solve", "answer", "keep", "drop", "split", "join", "note", "done",
]  # fmt: skip

# Words for a set C, or for the check of B ∪ C if a B comes second.
Spell: TypeAlias = Callable[[Set, Set | None], str]

NEVER = 2**31 - 1


@dataclass(frozen=True, slots=True)
class Step:
    """A moment of the run, at a `line` of its pseudocode that was reached `via` others.

    `call` is the call at work, and `reached` the last one that has begun. `walk` is the latest
    look-ahead tree, drawn up to its call `node`. The table has `entries` checks, and the first
    `answers` questions have been answered. `c`, `b` and `rest` are the sets in hand; in a step of a
    look-ahead, `rest` is all of φ. A step is the algorithm's `own` if its module has the sentence.
    """

    line: str
    sentence: str
    call: int
    reached: int
    check: int | None
    walk: int | None
    node: int
    entries: int
    answers: int
    time: float
    kind: Kind = "start"
    via: tuple[str, ...] = ()
    own: bool = False
    c: Set = EMPTY
    b: Set = EMPTY
    rest: Set = EMPTY


@dataclass(slots=True)
class CheckSteps:
    """At `judged` it is known whether the check is used or wasted."""

    added: int = NEVER
    started: int = NEVER
    ended: int = NEVER
    judged: int = NEVER


@dataclass(slots=True)
class CallSteps:
    """From `returned` on, the tree shows the `label` and the set `shown`."""

    entered: int = NEVER
    answered: int = NEVER
    returned: int = NEVER
    label: Label | None = None
    shown: Set = EMPTY


@dataclass
class Steps:
    """`nodes` has the step of each call of each look-ahead, and `decisions` the step that puts each
    requirement into the answer or leaves it out. Each question has a step in `questions`, where it
    is asked, and one in `answers`."""

    all: list[Step] = field(default_factory=list)
    checks: list[CheckSteps] = field(default_factory=list)
    calls: list[CallSteps] = field(default_factory=list)
    nodes: list[list[int]] = field(default_factory=list)
    decisions: list[int] = field(default_factory=list)
    questions: list[int] = field(default_factory=list)
    answers: list[int] = field(default_factory=list)
