"""What a run answers: a diagnosis, a conflict, or all minimal diagnoses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, NamedTuple

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.sets import Set
from diagnosis.display import Displayed
from diagnosis.model import Requirement
from diagnosis.tracing import Trace
from diagnosis.tracing.runner import Runner, Subject

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Item = TypeVar("Item", default=Requirement)
else:
    from typing import TypeVar

    Item = TypeVar("Item")


class Contradiction(NamedTuple, Generic[Item]):
    """Two outcomes of a command that cannot both be right: a set `holds`, but the same set or a
    part of it `fails`."""

    holds: tuple[Item, ...]
    fails: tuple[Item, ...]


class _Traced(Displayed):
    _assemble: Callable[[], Trace] | None

    @cached_property
    def trace(self) -> Trace | None:
        """The run's trace, if one was asked for. It is put together on first use."""
        return self._assemble() if self._assemble else None


@dataclass(frozen=True)
class Result(_Traced, Generic[Item]):
    """`diagnosis` is what to give up, in priority order, and `positions` where those stand in the
    list. `algorithm` is the one that ran. `checks` counts the checks that it asked for,
    speculation not. `seconds` leaves out the building of solvers, which happens once a model.

    If `stopped` names a reason, `diagnosis` is a valid repair but not `minimal`, and
    `consistent` is None if even the first check had not ended. Nor is it `minimal` if a command's
    outcomes had a `contradiction`.
    """

    consistent: bool | None
    diagnosis: tuple[Item, ...]
    checks: int
    seconds: float
    positions: tuple[int, ...] = ()
    workers: int = 1
    max_gcc: int = 1
    stopped: str = ""
    not_enforced: tuple[str, ...] = ()
    _assemble: Callable[[], Trace] | None = field(default=None, repr=False, compare=False)
    algorithm: str = registry.DEFAULT.name
    contradiction: Contradiction[Item] | None = None

    @property
    def minimal(self) -> bool:
        return not (self.stopped or self.contradiction)


@dataclass(frozen=True)
class ConflictResult(_Traced, Generic[Item]):
    """`conflict` is the preferred minimal conflict, in priority order, or empty if there is none.

    If `stopped` names a reason, it is the smallest set that was seen to fail, and not `minimal`.
    The other fields are those of `Result`.
    """

    consistent: bool | None
    conflict: tuple[Item, ...]
    checks: int
    seconds: float
    positions: tuple[int, ...]
    workers: int
    max_gcc: int
    stopped: str
    not_enforced: tuple[str, ...]
    _assemble: Callable[[], Trace] | None = field(repr=False, compare=False)
    algorithm: str
    contradiction: Contradiction[Item] | None = None

    @property
    def minimal(self) -> bool:
        return not (self.stopped or self.contradiction)


@dataclass(frozen=True)
class HittingSets(_Traced, Generic[Item]):
    """Minimal `diagnoses`, the smallest first, and the minimal `conflicts` that led to them.

    Both are empty if nothing conflicts. The search is not `complete` if it ended at its limit, or
    was `stopped` for the reason given; all that it found is right even so.
    """

    diagnoses: tuple[tuple[Item, ...], ...]
    conflicts: tuple[tuple[Item, ...], ...]
    complete: bool
    checks: int
    seconds: float
    stopped: str
    not_enforced: tuple[str, ...]
    _assemble: Callable[[], Trace] | None = field(repr=False, compare=False)


@dataclass(frozen=True)
class Finished(Generic[Item]):
    """A run that has ended, from which each kind of result is made. `pick` gives the items at some
    positions."""

    runner: Runner
    subject: Subject
    pick: Callable[[Sequence[int]], Sequence[Item]]
    contradiction: tuple[Set, Set] | None = None

    def diagnosis(self) -> Result[Item]:
        result: Result[Item] = Result(*self._fields())
        # With nothing to give up, a stop came too late to matter.
        return result if result.diagnosis else replace(result, consistent=True, stopped="")

    def conflict(self) -> ConflictResult[Item]:
        return ConflictResult(*self._fields())

    def hitting_sets(self) -> HittingSets[Item]:
        runner = self.runner
        return HittingSets(
            tuple(map(self._items, runner.diagnoses)),
            tuple(map(self._items, runner.conflicts)),
            runner.complete,
            runner.checks,
            runner.seconds,
            runner.stopped,
            self.subject.not_enforced,
            runner.trace(self.subject),
        )

    def _items(self, members: Set) -> tuple[Item, ...]:
        return tuple(self.pick(sets.positions(members)))

    def _fields(self) -> tuple[Any, ...]:
        runner, positions = self.runner, sets.positions(self.runner.answer)
        return (
            None if runner.stopped and not runner.checks else not positions,
            tuple(self.pick(positions)),
            runner.checks,
            runner.seconds,
            tuple(positions),
            runner.setup.workers,
            runner.setup.max_gcc,
            runner.stopped,
            self.subject.not_enforced,
            runner.trace(self.subject),
            runner.setup.algorithm.name,
            self.contradiction and Contradiction(*map(self._items, self.contradiction)),
        )
