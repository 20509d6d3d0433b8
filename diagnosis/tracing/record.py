"""What happened in one run. Times are seconds from its start; sets are masks over `requirements`.

Events refer to each other by their position in the trace.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from diagnosis.algorithms import sets
from diagnosis.algorithms.lookup import Effect
from diagnosis.algorithms.sets import Set
from diagnosis.model import Requirement
from diagnosis.model.wording import counted, listing

Fate: TypeAlias = Literal["used", "wasted", "cancelled"]

OUTCOMES = {True: "consistent", False: "inconsistent", None: "no answer"}
HALVING = ("fastdiagp", "fastdiag")
TITLES = {
    "fastdiagp": "FastDiagP",
    "fastdiag": "FastDiag",
    "core": "Core-guided",
    "ordered": "Ordered solve",
}


@dataclass(frozen=True, slots=True)
class Check:
    """One consistency check. Without a `worker` it never started; without an `outcome`, it
    was cancelled in the queue or interrupted, or it failed with an `error`."""

    members: Set
    worker: int | None
    queued: float
    started: float | None
    ended: float
    outcome: bool | None
    used: bool
    error: str = ""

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
class FdCall:
    """A call of FD, or of FastDiag if it has no parent. `result` is Ω, and None if the run
    stopped first. A call with an empty ρ has no `lookup`."""

    parent: int | None
    c: Set
    b: Set
    rho: Set
    lookup: int | None
    result: Set | None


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
class Trace:
    """`parallel` is false where the coordinator ran every check itself."""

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
    calls: tuple[FdCall, ...] = ()
    walks: tuple[Walk, ...] = ()

    def __repr__(self) -> str:
        return f"<Trace of {self.algorithm} on {self.model}: {len(self.checks)} checks>"

    @property
    def halves(self) -> bool:
        """Whether the algorithm is FD's recursion, so that the run has `calls`."""
        return self.algorithm in HALVING

    @property
    def method(self) -> str:
        """The algorithm and its settings, in words."""
        if not self.parallel:
            return TITLES[self.algorithm]
        lookahead = "the paper's" if self.lookahead == "paper" else self.lookahead
        settings = f"{counted(self.workers, 'worker')}, maxGCC {self.max_gcc}"
        return f"{TITLES[self.algorithm]}, {lookahead} look-ahead, {settings}"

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
            names = [f"{len(shown):,} requirements"]
        return "{" + ", ".join(names) + "}"

    def summary(self) -> str:
        """The result in a sentence. Names are quoted, or "A and not B" would read as keeping B."""
        given_up = [f"“{item}”" for item in sets.pick(self.requirements, self.diagnosis)]
        if self.stopped:
            return f"The run was stopped ({self.stopped}) before it had the preferred diagnosis."
        if not given_up:
            return "All requirements hold together."
        return f"Give up {counted(len(given_up), 'requirement')}: {listing(given_up, longest=5)}."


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
