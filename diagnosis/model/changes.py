"""A configuration to start from, and what must change in it for some wishes to hold."""

from collections.abc import Callable
from dataclasses import dataclass, field

from diagnosis.model.parts import Requirement
from diagnosis.model.reasons import Reason

__all__ = ["Change", "Changes", "Configuration", "Reason", "Setting"]


@dataclass(frozen=True, slots=True)
class Setting(Requirement):
    """A kernel option with the `value` that a .config gives it: y, m, n, a number, or a string
    in its quotes. To everything but `change` it is a requirement like any other."""

    value: str = ""


@dataclass(frozen=True)
class Configuration:
    """`header` is the opening comment of a .config, which names its version and architecture.
    `notes` says what the reader had to assume."""

    settings: tuple[Requirement, ...]
    source: str = ""
    header: str = ""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Change:
    """A feature's new value. Kernel options also have it as `value`, and the old as `before`."""

    feature: str
    selected: bool
    value: str = ""
    before: str = ""

    def __str__(self) -> str:
        return f"{self.feature}: {self.value or ('on' if self.selected else 'off')}"


@dataclass(frozen=True)
class Changes:
    """The way from a base configuration to a valid product that has the kept wishes.

    `diagnosis` holds the wishes that cannot hold, and `positions` where they stand in the list.
    `changes` is what to set, the wishes that the base lacks included. `follows` is what then
    changes by itself, with what gets switched off first.

    `product` is the configuration that results. `fragment` is, for a kernel, the text to merge
    over the base. `unknown` names the wishes that the model lacks: they are never met.
    `replaced` has the positions of those that gave way to a later one for the same option.
    `reason` tells why for a member of `diagnosis`, `changes` or `follows`.
    """

    diagnosis: tuple[Requirement, ...]
    positions: tuple[int, ...]
    changes: tuple[Change, ...]
    follows: tuple[Change, ...]
    product: tuple[Requirement, ...] = field(repr=False)
    reason: Callable[[Requirement | Change], Reason] = field(repr=False, compare=False)
    fragment: str = field(default="", repr=False)
    unknown: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    not_enforced: tuple[str, ...] = ()
    seconds: float = 0.0
    replaced: tuple[int, ...] = ()

    @property
    def met(self) -> bool:
        """Whether every wish is known to hold."""
        return not self.diagnosis and not self.unknown
