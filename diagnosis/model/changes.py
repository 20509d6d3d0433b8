"""A configuration to start from, and what must change in it for some requirements to hold."""

from collections.abc import Callable
from dataclasses import dataclass, field

from diagnosis.model.parts import Requirement
from diagnosis.model.reasons import Reason

# The time that `Changes.reason` may take for one reason.
REASON_SECONDS = 2.0


@dataclass(frozen=True, slots=True)
class Setting(Requirement):
    """A requirement for an exact `value`, as a configuration file spells it: y, m, n, a number,
    or a string in its quotes. To everything but `change` it is a requirement like any other."""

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
    """A feature's new state. In a model with values it also has its `value` and the one `before`,
    of which either is empty for a number or a string that is not set."""

    feature: str
    selected: bool
    value: str = ""
    before: str = ""

    def __str__(self) -> str:
        return f"{self.feature}: {self.value or ('on' if self.selected else 'off')}"


@dataclass(frozen=True)
class Changes:
    """The way from a base to a valid product that has the kept requirements.

    `diagnosis` holds the requirements that cannot hold, and `positions` where they stand in the
    list. `changes` is what to set, including the requirements that the base lacks. `follows` is
    what then changes by itself, with what gets switched off first. `reason` explains a member of
    any of the three, and raises StoppedError if that takes more than a few seconds.

    `product` is the configuration that results. For a Kconfig model, `fragment` is the text to
    merge over the base, and `replaced` has the positions of the requirements that a later one on
    the same option overrides. `unknown` names those that the model lacks: they are never met.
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
        """Whether every requirement is known to hold."""
        return not self.diagnosis and not self.unknown
