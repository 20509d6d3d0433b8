"""What each requirements format is parsed into, before names are matched to the model."""

from dataclasses import dataclass, field
from typing import NamedTuple

from diagnosis.errors import InputError

_TRUE = "true yes y m 1 1.0 t on selected want wanted x + ✓ ✔ ja oui sí si wahr vrai verdadero"
_FALSE = "false no n 0 0.0 f off unselected deselected unwanted ✗ nein non falsch faux falso"
TRUTH = (
    dict.fromkeys(_TRUE.split(), True)
    | dict.fromkeys(_FALSE.split(), False)
    | {"don't want": False, "not selected": False}
)
UNDECIDED = ("", "null", "none", "undefined", "undecided", "?")


class Row(NamedTuple):
    """`selected` is None for a feature that is listed without a decision."""

    name: str
    selected: bool | None
    line: int = 0


@dataclass
class Rows:
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    modules: list[str] = field(default_factory=list)


def truth(value: str, name: str, file: str, line: int) -> bool | None:
    word = value.strip().casefold()
    if word in TRUTH or word in UNDECIDED:
        return TRUTH.get(word)
    cause = f'"{name}" has the value "{value.strip()[:60]}"; write true or false, yes or no, 1 or 0'
    raise InputError(cause, file, line)
