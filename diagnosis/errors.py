"""The errors that FastDiagP raises on purpose. Each message is written for the user."""

from collections.abc import Sequence
from dataclasses import dataclass


class FastDiagPError(Exception):
    """Base class of every error below."""


class InputError(FastDiagPError, ValueError):
    """A file, name or setting cannot be used. The message names the place and the cause."""

    def __init__(self, cause: str, file: str = "", line: int = 0) -> None:
        place = ", ".join(part for part in (file, f"line {line}" if line else "") if part)
        super().__init__(f"{place}: {cause}" if place else cause)
        self.cause = cause
        self.file = file
        self.line = line


@dataclass(frozen=True)
class Unknown:
    """A name that fits no feature, or several, with the nearest names that do."""

    name: str
    nearest: tuple[str, ...] = ()
    line: int = 0

    def __str__(self) -> str:
        hint = " or ".join(f'"{name}"' for name in self.nearest)
        return f'unknown feature "{self.name}"' + (f" (did you mean {hint}?)" if hint else "")


class UnknownFeatureError(InputError):
    """Requirements name features that the model does not have."""

    SHOWN = 10

    def __init__(self, unknown: Sequence[Unknown], file: str = "") -> None:
        first, *others = unknown[: self.SHOWN]
        parts = [str(first), *(f"line {u.line}: {u}" if u.line else str(u) for u in others)]
        if len(unknown) > self.SHOWN:
            rest = ", ".join(u.name for u in unknown[self.SHOWN : 20 * self.SHOWN])
            more = ", …" if len(unknown) > 20 * self.SHOWN else ""
            parts.append(f"and {len(unknown) - self.SHOWN} more: {rest}{more}")
        super().__init__("; ".join(parts), file, first.line)
        self.unknown = tuple(unknown)


class VoidModelError(InputError):
    """The model has no valid product, whatever the requirements."""

    def __init__(self, rules: Sequence[str], file: str = "") -> None:
        cause = "the model has no valid product. These rules clash: " + "; ".join(rules)
        super().__init__(cause, file)
        self.rules = tuple(rules)


class MissingImportError(InputError):
    """A UVL file imports one that was not supplied."""

    def __init__(self, path: str, file: str, line: int) -> None:
        super().__init__(f'the imported file "{path}" is missing; supply it too', file, line)
        self.path = path


class DownloadError(InputError):
    """A catalogue model is not on this machine, or could not be fetched."""


class WorkerError(FastDiagPError, RuntimeError):
    """A solver failed during a check. The run has no answer; the model stays usable."""


class StoppedError(FastDiagPError):
    """Work was cancelled or reached its time limit before it had anything valid to return."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"stopped before an answer was found ({reason})")
        self.reason = reason
