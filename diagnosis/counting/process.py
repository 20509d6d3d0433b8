"""Starts, limits and ends the processes that count. Ganak cannot be interrupted, only killed.

A server counts after every click of every visitor, so the processes are limited in number. Quick
counts and long ones have separate places, so that a hopeless count never holds up an easy one.
"""

import marshal
import math
import os
import platform
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from subprocess import PIPE
from tempfile import TemporaryFile
from time import perf_counter

from diagnosis.counting import worker
from diagnosis.errors import FastDiagPError, StoppedError, WorkerError
from diagnosis.model.countable import Countable
from diagnosis.solving import Stop, available_cores
from diagnosis.solving.stop import POLL_SECONDS

# In megabytes, for each process.
DEFAULT_MEMORY_LIMIT = 2_000

# A count is taken to be quick if it has no more clauses than this, until it has run this long.
_QUICK_CLAUSES, _QUICK_SECONDS = 2_000, 1.0
_QUICK_PLACES = threading.Semaphore(available_cores())
_LONG_PLACES = threading.Semaphore(available_cores())


class CounterMissingError(FastDiagPError):
    """The counter is not installed. Everything but counting works without it."""


class NotCountedError(StoppedError):
    """A count was cancelled, or reached its limit of time or memory. There is no estimate."""

    def __init__(self, reason: str, message: str) -> None:
        super().__init__(reason)
        self.args = (message,)


@cache
def _counter_folder() -> str:
    spec = find_spec("pyganak")
    if not spec or not spec.origin:
        return ""
    module = Path(spec.origin)
    return str(module.parents[1] if spec.submodule_search_locations else module.parent)


def why_no_counter() -> str:
    """Why products cannot be counted on this machine, or "" if they can."""
    if _counter_folder():
        return ""
    here = f"Python {platform.python_version()} on {platform.system()} ({platform.machine()})"
    return (
        "counting needs the package pyganak, which is not installed. It is built for Python 3.11 "
        f"to 3.13 on Linux and on Macs with Apple silicon; this is {here}"
    )


def count_solutions(formula: Countable, given: Sequence[int], stop: Stop, megabytes: int) -> int:
    """How many values of its features satisfy the formula with the literals `given`. There must
    be at least one. Raises StoppedError when `stop` says so, or for lack of memory."""
    task = marshal.dumps((*formula, list(given)))
    with ExitStack() as place:
        if len(formula.clauses) <= _QUICK_CLAUSES:
            _take_place(_QUICK_PLACES, place, stop)
            with _started(task, megabytes) as process:
                with suppress(subprocess.TimeoutExpired):
                    return _answer(process, stop, _QUICK_SECONDS)
                # It goes on as a long count. If there is no place for one, it starts again later.
                if _LONG_PLACES.acquire(blocking=False):
                    place.close()
                    place.callback(_LONG_PLACES.release)
                    return _answer(process, stop)
            place.close()
        _take_place(_LONG_PLACES, place, stop)
        with _started(task, megabytes) as process:
            return _answer(process, stop)


def _take_place(places: threading.Semaphore, until_closed: ExitStack, stop: Stop) -> None:
    stop.check()
    while not places.acquire(timeout=POLL_SECONDS):
        stop.check()
    until_closed.callback(places.release)


@contextmanager
def _started(task: bytes, megabytes: int) -> Iterator[subprocess.Popen[bytes]]:
    """The process has a group of its own, so that Ctrl-C reaches only its parent."""
    script = [sys.executable, "-E", "-S", worker.__file__]
    command = [*script, _counter_folder(), str(os.getpid()), str(megabytes)]
    with TemporaryFile() as file:
        try:
            file.write(task)
            file.seek(0)
            process = subprocess.Popen(
                command, stdin=file, stdout=PIPE, stderr=PIPE, process_group=0
            )
        except OSError as error:
            raise WorkerError(f"the counter could not be started: {error}") from error
    with process:
        try:
            yield process
        finally:
            process.kill()


def _answer(process: subprocess.Popen[bytes], stop: Stop, patience: float = math.inf) -> int:
    """Raises TimeoutExpired after `patience` seconds, and leaves the process running."""
    end = perf_counter() + patience
    while True:
        stop.check()
        try:
            output, complaint = process.communicate(timeout=POLL_SECONDS)
            break
        except subprocess.TimeoutExpired:
            if perf_counter() > end:
                raise
    if process.returncode == worker.OUT_OF_MEMORY:
        raise StoppedError("memory limit")
    if process.returncode or not output:
        lines = complaint.decode(errors="replace").strip().splitlines()
        cause = lines[-1] if lines else f"exit status {process.returncode}"
        raise WorkerError(f"the counter failed: {cause}")
    return int.from_bytes(output)
