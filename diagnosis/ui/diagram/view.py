"""What the user has done to a diagram, as the browser reports it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self


@dataclass(frozen=True)
class View:
    """See `View` in js/types.js. Features go by number, and 0 is none."""

    serial: int = 0
    width: int = 1200
    start: tuple[int, ...] = ()
    steps: tuple[Any, ...] = ()
    chosen: int = 0
    why: int = 0
    constraint: int = -1
    page: int = 0
    query: str = ""
    plain: bool = False

    def updated(self, report: Mapping[str, Any]) -> Self:
        """With the values that the browser reports. One of the wrong type counts as absent."""
        given: dict[str, Any] = {k: tuple(v) if type(v) is list else v for k, v in report.items()}
        usable = (f.name for f in fields(self) if type(given.get(f.name)) is type(f.default))
        return replace(self, **{name: given[name] for name in usable})
