"""The journal: a file of a command's outcomes, from which a later run goes on.

It is JSON Lines. The first line says whose outcomes these are, and each further line is one check.
Lines are only ever added, so a crash can damage only the last one, which is then dropped.
"""

import codecs
import hashlib
import json
import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

from diagnosis.algorithms.sets import Set
from diagnosis.errors import InputError

FORMAT = "fastdiagp-journal"
VERSION = 1

# Waiting for the disk takes longer than a quick check, so it is done at most this often.
_SYNC_SECONDS = 1.0


class Record(NamedTuple):
    """One check. `status` is None if it was ended at its time limit of `seconds`.
    `last` marks the check of the answer with which a run ends."""

    members: Set
    status: int | None
    seconds: float
    last: bool = False


class Journal:
    """Opens or starts the journal of a command on these lines. `records` are those that it had."""

    def __init__(
        self, path: str | os.PathLike[str], command: Sequence[str], lines: Sequence[bytes]
    ) -> None:
        self._path = str(path)
        self._head = {
            "format": FORMAT,
            "version": VERSION,
            "command": list(command),
            "items": len(lines),
            "sha256": hashlib.sha256(b"".join(lines)).hexdigest(),
        }
        self._size = len(lines)
        self._synced = monotonic()
        try:
            self._file = Path(path).open("a+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            raise self._refusal(f"the journal cannot be opened: {error.strerror}") from error
        try:
            self._lock()
            self.records = self._read()
        except BaseException:
            self.close()
            raise

    def add(self, record: Record) -> None:
        """Call it from one thread at a time."""
        members, status, seconds, last = record
        row = {
            "set": f"{members:x}",
            "status": status,
            "seconds": seconds if status is None else round(seconds, 6),
        }
        self._write(_line({**row, "last": True} if last else row))

    def close(self) -> None:
        self._file.close()

    def _write(self, data: bytes) -> None:
        try:
            while data:
                data = data[self._file.write(data) :]
            if monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = monotonic()
        except OSError as error:
            raise self._refusal(f"the journal cannot be written: {error.strerror}") from error

    def _lock(self) -> None:
        if not Path(self._path).is_file():
            raise self._refusal("a journal must be an ordinary file")
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError as error:
                raise self._refusal("another run is using this journal") from error
            except OSError:
                pass  # Some network drives have no locks.

    def _read(self) -> list[Record]:
        self._file.seek(0)
        data, head = self._file.readall(), _line(self._head)
        if head.startswith(data):  # It is new, or the crash came in its first line.
            self._write(head[len(data) :])
            return []
        lines = data.removeprefix(codecs.BOM_UTF8).split(b"\n")
        rows = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
        self._check_head(rows[0][1] if rows else b"")
        records = []
        for number, line in rows[1:]:
            if record := self._record(line):
                records.append(record)
            elif number < len(lines):
                raise self._refusal("this line of the journal is damaged; delete it", number)
            else:
                self._file.truncate(len(data) - len(line))
                return records
        if lines[-1]:
            self._write(b"\n")
        return records

    def _check_head(self, line: bytes) -> None:
        head = _object(line)
        if head.get("format") != FORMAT:
            raise self._refusal("this is no journal of FastDiagP; name a new file")
        if head.get("version") != VERSION:
            raise self._refusal(
                f"journal version {head.get('version')!r} is unknown; update FastDiagP"
            )
        advice = "Name a new file, or delete this one"
        if (command := head.get("command")) != self._head["command"]:
            shown = shlex.join(map(str, command)) if isinstance(command, list) else command
            raise self._refusal(f"this is the journal of another command, {shown!r:.200}. {advice}")
        if head.get("sha256") != self._head["sha256"]:
            cause = "this is the journal of other items, or of these in another order"
            raise self._refusal(f"{cause}. {advice}")

    def _record(self, line: bytes) -> Record | None:
        row = _object(line)
        try:
            members, status, seconds = int(row["set"], 16), row["status"], float(row["seconds"])
        except (KeyError, TypeError, ValueError, OverflowError):
            return None
        if members >> self._size or not (status is None or type(status) is int):
            return None
        return Record(members, status, seconds, row.get("last") is True)

    def _refusal(self, cause: str, line: int = 0) -> InputError:
        return InputError(cause, self._path, line)


def _line(row: object) -> bytes:
    return f"{json.dumps(row)}\n".encode()


def _object(line: bytes) -> dict[str, Any]:
    try:
        row = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return row if isinstance(row, dict) else {}
