"""What happened in one run. Times are seconds from its start; sets are masks over `requirements`.

Events refer to each other by their position in the trace.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.algorithm import Algorithm, Listing
from diagnosis.algorithms.fastdiagp import CONSISTENT
from diagnosis.algorithms.lookahead import Effect
from diagnosis.algorithms.sets import Set
from diagnosis.display import Displayed
from diagnosis.model import Requirement
from diagnosis.model.wording import counted, listing
from diagnosis.tracing.events import Answer, Call, Events

Fate: TypeAlias = Literal["used", "wasted", "cancelled"]
Noun: TypeAlias = Literal["requirement", "item", "rule"]

OUTCOMES = {True: "consistent", False: "inconsistent", None: "no answer"}


@dataclass(frozen=True, slots=True)
class Check:
    """One consistency check. Without a `worker` it never started; without an `outcome`, it
    was cancelled in the queue or interrupted, or it failed with an `error`. It has a `core` if
    the algorithm asked for one."""

    members: Set
    worker: int | None
    queued: float
    started: float | None
    ended: float
    outcome: bool | None
    used: bool
    error: str = ""
    core: Set = sets.EMPTY

    @property
    def fate(self) -> Fate:
        return "used" if self.used else "cancelled" if self.outcome is None else "wasted"

    @property
    def seconds(self) -> float:
        return 0.0 if self.started is None else self.ended - self.started


@dataclass(frozen=True, slots=True)
class Lookup:
    """The algorithm asked for a check, which was in the LookUp table (`hit`) or not."""

    check: int
    hit: bool
    asked: float
    answered: float


@dataclass(frozen=True, slots=True)
class LookAheadCall:
    """`id` is the paper's: `.1` assumes the parent's check consistent, `.2` inconsistent."""

    id: str
    parent: int | None
    assumed: bool | None
    case: str
    c: Set
    b: Set
    phi: tuple[Set, ...]
    effect: Effect
    check: int | None


@dataclass(frozen=True, slots=True)
class Walk:
    """One look-ahead tree, made at a table miss, or by a `worker` that planned again."""

    lookup: int
    worker: int | None
    started: float
    ended: float
    calls: tuple[LookAheadCall, ...]


@dataclass(frozen=True, repr=False)
class Trace(Displayed):
    """`parallel` is false where the coordinator ran every check itself.

    `diagnosis` is the one that the run found first. A run that looks for conflicts or for all
    diagnoses lists them too, and is not `complete` if it ended at its `limit` or was stopped.
    `noun` is the word for one of the `requirements`.
    """

    model: str
    requirements: tuple[Requirement, ...]
    algorithm: str
    lookahead: str
    workers: int
    max_gcc: int
    parallel: bool
    seconds: float = 0.0
    diagnosis: Set = sets.EMPTY
    stopped: str = ""
    simulated: bool = False
    not_enforced: tuple[str, ...] = ()
    checks: tuple[Check, ...] = ()
    lookups: tuple[Lookup, ...] = ()
    calls: tuple[Call, ...] = ()
    walks: tuple[Walk, ...] = ()
    conflicts: tuple[Set, ...] = ()
    diagnoses: tuple[Set, ...] = ()
    limit: int | None = None
    complete: bool = True
    noun: Noun = "requirement"

    def __repr__(self) -> str:
        return f"<Trace of {self.algorithm} on {self.model}: {len(self.checks)} checks>"

    @property
    def described(self) -> Algorithm:
        """The algorithm's entry in the registry."""
        return registry.algorithm(self.algorithm)

    @property
    def halves(self) -> bool:
        """Whether the algorithm is FD's recursion."""
        return self.described.code is registry.SEQUENTIAL.code

    @property
    def answer(self) -> Set:
        """The conflict of a run that looks for one, and otherwise the diagnosis."""
        conflict = self.described.finds == "conflict" and self.conflicts
        return self.conflicts[0] if conflict else self.diagnosis

    @property
    def answers(self) -> list[Answer]:
        """What the algorithm was told, in the order in which it asked."""
        asked = (self.checks[lookup.check] for lookup in self.lookups)
        return [Answer(check.members, bool(check.outcome), check.core) for check in asked]

    @cached_property
    def events(self) -> Events:
        return Events(self.described, len(self.requirements), self.answers, self.limit)

    @property
    def listings(self) -> list[Listing]:
        """The pseudocode that the run goes through, and Algorithm 4 beside a look-ahead of ours."""
        listings = [*self.described.listings]
        if self.parallel:
            lookaheads = [registry.lookahead(self.lookahead)]
            if (published := registry.PUBLISHED_LOOKAHEAD).applies_to(self.described):
                lookaheads.insert(0, published)
            listings += CONSISTENT, *dict.fromkeys(each.listing for each in lookaheads)
        return listings

    @property
    def method(self) -> str:
        """The algorithm and its settings, in words."""
        if not self.parallel:
            return self.described.title
        lookahead = registry.lookahead(self.lookahead).title.lower()
        settings = f"{counted(self.workers, 'worker')}, maxGCC {self.max_gcc}"
        return f"{self.described.title}, {lookahead} look-ahead, {settings}"

    def spell(self, members: Set, longest: int = 8) -> str:
        """A set in feature names, abbreviated beyond `longest`. The last tells sets apart."""
        if not members:
            return "∅"
        shown = sets.pick(self.requirements, members)
        if len(shown) <= longest:
            names = [str(item) for item in shown]
        elif longest > 1:
            gap = f"… {len(shown) - longest + 1:,} more"
            names = [*map(str, shown[: longest - 2]), gap, str(shown[-1])]
        else:
            names = [f"{len(shown):,} {self.noun}s"]
        return "{" + ", ".join(names) + "}"

    def summary(self) -> str:
        """The result in a sentence. Names are quoted, or "A and not B" would read as keeping B."""
        finds, count = self.described.finds, counted(sets.size(self.answer), self.noun)
        names = listing(
            [f"“{item}”" for item in sets.pick(self.requirements, self.answer)], longest=5
        )
        found = (
            f"{len(self.diagnoses):,} minimal diagnos{'is' if len(self.diagnoses) == 1 else 'es'}"
        )
        if self.stopped and finds == "diagnoses":
            return f"The run was stopped early ({self.stopped}), with {found}. There may be more."
        if self.stopped:
            return f"The run was stopped ({self.stopped}) before it had the preferred {finds}."
        if not self.answer:
            return f"All {self.noun}s hold together."
        if finds == "diagnoses":
            extent = f"The graph is complete, with {found}"
            if not self.complete:
                extent = f"The run stopped early, at its limit of {found}, and there may be more"
            return f"{extent}. The first gives up {count}: {names}."
        if finds == "conflict":
            return f"The preferred conflict has {count}: {names}."
        return f"Give up {count}: {names}."


def ranges(members: Set, dash: str = "-") -> str:
    """A set by priority, counted from 1: "1-4,7"."""
    parts = []
    while members:
        first = members & -members
        beyond = (members + first) & ~members
        low, high = first.bit_length(), beyond.bit_length() - 1
        parts.append(str(low) if low == high else f"{low}{dash}{high}")
        members &= -beyond
    return ",".join(parts)
