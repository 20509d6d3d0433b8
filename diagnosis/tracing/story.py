"""A run as steps, and the step at which each fact about it becomes known.

Steps count from 0. What is drawn at a step follows from comparing these numbers with it, so
nothing shows before its time, even where a replay has many events at one instant.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from diagnosis.algorithms.sets import EMPTY, Set

Kind: TypeAlias = Literal[
    "start", "ask", "skip", "hit", "miss", "look-ahead", "plan", "take", "end", "cancel",
    "solve", "answer", "keep", "drop", "split", "join", "done",
]  # fmt: skip

# Words for a set C, or for the check of B ∪ C if a B comes second.
Spell: TypeAlias = Callable[[Set, Set | None], str]

NEVER = 2**31 - 1


@dataclass(frozen=True, slots=True)
class Step:
    """A moment of the run, at a `line` of tracing.pseudocode that was reached `via` others.

    `call` is the FD call at work, and `reached` the last one that has begun. `walk` is the latest
    look-ahead tree, drawn up to its call `node`. The table has `entries` checks, the first
    `answers` questions have been answered, and the first `decided` requirements are kept or
    given up. `c`, `b` and `rest` (ρ, all of φ, or what is set aside) are the sets in hand.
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
    decided: int = 0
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
    entered: int = NEVER
    answered: int = NEVER
    returned: int = NEVER


@dataclass
class Story:
    """`nodes` has the step of each call of each look-ahead, `decisions` of each requirement, and
    `questions` the step at which each is asked."""

    steps: list[Step] = field(default_factory=list)
    checks: list[CheckSteps] = field(default_factory=list)
    calls: list[CallSteps] = field(default_factory=list)
    nodes: list[list[int]] = field(default_factory=list)
    decisions: list[int] = field(default_factory=list)
    questions: list[int] = field(default_factory=list)
