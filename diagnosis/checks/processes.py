"""Finds and ends every process that a check has started, and removes its files.

A check starts in a session of its own, with the path of its scratch folder in the environment. On
Linux, a process belongs to the check if it is in that session, has that path in its environment, or
descends from such a process. So a daemon is found too. On other systems, only the check's process
group (on Windows, its tree) is ended.

Run as a script with a run's folder, this file cleans up after a run that was killed. It therefore
imports nothing but the standard library.
"""

import io
import os
import shutil
import signal
import stat
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

SCRATCH_VARIABLE = "FASTDIAGP_SCRATCH"

# A process that waits for a disk or a network drive may not die at once.
_DYING_SECONDS = 5.0
# Looking at every process takes milliseconds. For a check that is younger than this, it is enough
# to look at the ids given out since its own, as they cannot have gone all the way round.
_YOUNG_SECONDS = 0.5
_FEW_IDS = 300
# Positions in /proc/PID/stat, counted from the field after the program's name.
_STATE, _PARENT, _MEMORY, _CODE, _ENVIRONMENT = 0, 1, 20, 23, 47


class Family:
    """The process `leader`, which has just started with `scratch`, and all that it starts.

    Without a leader, it is the processes of all checks whose scratch folders are in `scratch`.
    """

    def __init__(self, scratch: Path, leader: int | None = None) -> None:
        ending = "\0" if leader else os.sep
        self._mark = os.fsencode(f"{SCRATCH_VARIABLE}={scratch}{ending}")
        self._leader = leader
        self._born = time.monotonic()
        self._seen: set[int] = set()

    def kill(self) -> bool:
        """Kill them without waiting. Returns whether any was seen alive."""
        if sys.platform == "win32":
            if self._leader:
                tree = "taskkill", "/F", "/T", "/PID", str(self._leader)
                subprocess.run(tree, capture_output=True, check=False)
            return False
        # They are listed first and remembered, since a process that dies disowns its children.
        members = self._seen = self._members()
        for target in (-self._leader, *members) if self._leader else members:
            with suppress(ProcessLookupError, PermissionError):
                os.kill(target, signal.SIGKILL)
        return bool(members)

    def end(self) -> None:
        """Kill them, and wait until none is left."""
        deadline = time.monotonic() + _DYING_SECONDS
        while self.kill() and time.monotonic() < deadline:
            time.sleep(0.001)

    def _members(self) -> set[int]:
        members, parents, me = set(), {}, os.getpid()
        for pid in self._candidates():
            try:
                session, fields = os.getsid(pid), _status(pid)
                parent = int(fields[_PARENT])
                # Process 1, as we may be in a container, also becomes the parent of daemons.
                another_check = self._leader and parent == me != 1 and session != self._leader
                if fields[_STATE] not in (b"Z", b"X") and not another_check:
                    parents[pid] = parent
                    known = pid in self._seen or session == self._leader
                    if known or self._mark in _environment(pid):
                        members.add(pid)
            except OSError:
                pass  # It has ended, or is another user's.
        while children := {pid for pid in parents.keys() - members if parents[pid] in members}:
            members |= children
        return members

    def _candidates(self) -> Iterable[int]:
        if self._leader and time.monotonic() - self._born < _YOUNG_SECONDS:
            with suppress(OSError):
                newest = int(_read("sys/kernel/ns_last_pid"))
                if 0 <= newest - self._leader < _FEW_IDS:
                    return range(self._leader, newest + 1)
        if sys.platform != "linux":
            return ()
        return [int(entry.name) for entry in os.scandir("/proc") if entry.name.isdigit()]


def _read(name: str) -> bytes:
    with io.FileIO(f"/proc/{name}") as file:
        return file.readall()


def _status(pid: int) -> list[bytes]:
    return _read(f"{pid}/stat").rpartition(b")")[2].split()


def _environment(pid: int) -> bytes:
    """While a process loads a new program, its environment seems empty for a moment."""
    for _ in range(100):
        if environment := _read(f"{pid}/environ"):
            break
        fields = _status(pid)
        start, end = (*fields[_ENVIRONMENT : _ENVIRONMENT + 2], b"", b"")[:2]
        if fields[_MEMORY] == b"0" or (fields[_CODE] != b"0" and start == end):
            break
        time.sleep(0.001)
    return environment


def remove(folder: Path) -> None:
    """Remove a folder, even if a check has left parts of it read-only, as Go's cache is."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        _unlock(folder)
        shutil.rmtree(folder, ignore_errors=True)


def _unlock(path: Path) -> None:
    with suppress(OSError):
        # Elsewhere a file's mode does not matter, and it may be a hard link to the user's.
        if not path.is_symlink() and (path.is_dir() or os.name == "nt"):
            path.chmod(stat.S_IRWXU)
            for inner in path.iterdir():
                _unlock(inner)


if __name__ == "__main__":
    Family(Path(sys.argv[1])).end()
    remove(Path(sys.argv[1]))
