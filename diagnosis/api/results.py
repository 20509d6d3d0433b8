"""The answer of one run."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Generic

from diagnosis.model import Requirement
from diagnosis.tracing import Trace

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Item = TypeVar("Item", default=Requirement)
else:
    from typing import TypeVar

    Item = TypeVar("Item")


@dataclass(frozen=True)
class Result(Generic[Item]):
    """`diagnosis` is what to give up, in priority order, and `positions` where those stand in the
    list. `algorithm` is the one that ran. `checks` counts the checks that it asked for,
    speculation not. `seconds` leaves out the building of solvers, which happens once a model.

    If `stopped` names a reason, `diagnosis` is a valid repair but not `minimal`, and
    `consistent` is None if even the first check had not ended.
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
    algorithm: str = "fastdiagp"

    @cached_property
    def trace(self) -> Trace | None:
        """The run's trace, if one was asked for. It is put together on first use."""
        return self._assemble() if self._assemble else None

    @property
    def minimal(self) -> bool:
        return not self.stopped
