"""Any command as a check: it gets a subset of the items, and its exit status says if they hold."""

import os
import re
import threading
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Literal

from diagnosis.checks.launcher import Exit, split_command
from diagnosis.errors import InputError, WorkerError
from diagnosis.formats.decoding import decode

ON_TIMEOUT = {"error": None, "holds": True, "fails": False}

# Shells and `timeout` use higher statuses for a command that could not run, or that was killed.
_HIGHEST_FAILURE = 124


@dataclass(frozen=True)
class Command:
    """A check for `diagnose_with` and `conflict_with` that runs a program, with no shell.

    The items of a subset are written to a file called `name`, one a line. In `arguments`, "{}"
    stands for that file's path; without "{}", the file is standard input. "{scratch}" stands for a
    folder that the check has to itself, and "{worker}" for its worker's number, from 1.

    Exit status 0 means that the subset holds, and 1 to 124 that it does not. Anything else is an
    error. So is a check that takes longer than `time_limit` seconds, unless `on_timeout` says that
    it "holds" or "fails".

    Outcomes are added to the file `journal`, and those that it has already are not checked again.
    """

    arguments: str | Sequence[str | os.PathLike[str]]
    _: KW_ONLY
    name: str = "items.txt"
    time_limit: float | None = None
    on_timeout: Literal["error", "holds", "fails"] = "error"
    journal: str | os.PathLike[str] | None = None

    def __post_init__(self) -> None:
        split_command(self.arguments)
        if self.name in ("", "..") or Path(self.name).name != self.name:
            raise InputError(f'"{self.name}" is no name for a file; leave out its folder')
        if self.time_limit is not None and not 0 < self.time_limit < threading.TIMEOUT_MAX:
            cause = (
                f"a check's time limit must be a number of seconds above 0, not {self.time_limit}"
            )
            raise InputError(cause)
        if self.on_timeout not in ON_TIMEOUT:
            choices = ", ".join(ON_TIMEOUT)
            raise InputError(
                f'a timeout cannot count as "{self.on_timeout}"; choose from {choices}'
            )
        if self.on_timeout != "error" and self.time_limit is None:
            raise InputError("to say what a timeout counts as, give each check a time limit")

    @property
    def argv(self) -> tuple[str, ...]:
        return split_command(self.arguments)

    def holds(self, ended: Exit) -> bool:
        """What the end of a check means. Raises WorkerError if it is no outcome."""
        if ended.status is None:
            if (outcome := ON_TIMEOUT[self.on_timeout]) is not None:
                return outcome
            rule = f" of {self.time_limit:g} s, and nothing says what that counts as"
        elif 0 <= ended.status <= _HIGHEST_FAILURE:
            return ended.status == 0
        else:
            rule = f", but only 0 (holds) and 1 to {_HIGHEST_FAILURE} (fails) are outcomes"
        raise WorkerError(f"the command {ended}{rule}. {ended.output()}")


def read_items(data: bytes, file: str) -> list[str]:
    """The lines of a file that are not blank. No encoding is guessed, since a command must get
    the bytes that the user wrote. But UTF-16 and UTF-32, which few commands read, are decoded."""
    text = decode(data, file) if 0 in data else data.decode("utf-8-sig", "surrogateescape")
    return [line for line in re.split(r"\r\n?|\n", text) if line.strip()]


def as_lines(items: Iterable[object]) -> list[bytes]:
    """Each item as a line of a subset's file. Bytes that are no UTF-8 pass through unchanged."""
    lines = []
    for number, item in enumerate(items, 1):
        line = item if isinstance(item, bytes) else str(item).encode(errors="surrogateescape")
        if b"\n" in line:
            raise InputError(f"item {number} has a line break, but a command gets one item a line")
        lines.append(line + b"\n")
    return lines
