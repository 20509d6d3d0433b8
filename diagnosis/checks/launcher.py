"""Runs a program once for each check, with a scratch folder, and leaves nothing behind."""

import io
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

from diagnosis.checks import processes
from diagnosis.checks.processes import SCRATCH_VARIABLE, Family
from diagnosis.errors import InputError, WorkerError

WORKER_VARIABLE = "FASTDIAGP_WORKER"

# "${worker}" is a shell's own variable, and "{{}}" is how to write a plain "{}".
_PLACEHOLDER = re.compile(r"\{\{\}\}|\{\}|(?<!\$)\{(?:scratch|worker)\}")
_TAIL_BYTES = 2_000
_TAIL_LINES = 15
_CONTROL = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]|[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def split_command(command: str | Sequence[str | os.PathLike[str]]) -> tuple[str, ...]:
    """A command's arguments. A text is split as a shell would split it, but nothing is expanded."""
    try:
        parts = shlex.split(command) if isinstance(command, str) else command
        arguments = tuple(os.fspath(part) for part in parts)
    except (ValueError, TypeError) as error:
        raise InputError(f"the command {command!r:.80} cannot be read: {error}") from error
    if not (arguments and arguments[0]):
        raise InputError("the command is empty")
    return arguments


@dataclass(frozen=True)
class Exit:
    """How a program ended. `status` is None at its time limit, and negative for a signal.
    `tail` is the end of what it wrote to standard output and standard error."""

    status: int | None
    seconds: float
    tail: str = ""

    def __str__(self) -> str:
        if self.status is None:
            return "passed its time limit"
        if self.status >= 0:
            return f"ended with status {self.status}"
        return f"was ended by signal {-self.status} ({signal.strsignal(-self.status)})"

    def output(self) -> str:
        """The tail, as the last lines of a message."""
        lines = _CONTROL.sub("", self.tail.replace("\r", "\n")).split("\n")
        shown = [f"\n  | {line}" for line in lines if line.strip()][-_TAIL_LINES:]
        return f"Its output ends with:{''.join(shown)}" if shown else "It printed nothing."


@contextmanager
def run_folder() -> Iterator[Path]:
    """A temporary folder for the launchers of one run.

    Should this process be killed, a guard ends the checks and removes the folder. The guard is a
    shell that waits for our end of a pipe to close, and only then starts processes.py.
    """
    with ExitStack() as stack:
        try:
            folder = Path(tempfile.mkdtemp(prefix="fastdiagp-")).absolute()
            if os.name == "posix":
                cleaner = sys.executable, "-I", "-S", processes.__file__, str(folder)
                guard = subprocess.Popen(
                    ["/bin/sh", "-c", 'read _; exec "$@"', "fastdiagp-guard", *cleaner],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,
                )
                stack.enter_context(guard)
                stack.callback(guard.kill)
        except OSError as error:
            raise WorkerError(f"no scratch folder can be set up: {error}") from error
        stack.callback(processes.remove, folder)
        try:
            yield folder
        except BaseException:  # Ctrl-C may come between a check's start and our knowing its id.
            Family(folder).end()
            raise


class Launcher:
    """One worker's runs of a program, one at a time, in the directory `cwd` or the current one.

    Each run finds its input in the file `name`, which is alone in the worker's scratch folder. If
    no argument has "{}" for its path, the file is standard input. `worker` counts from 0.
    """

    def __init__(
        self, arguments: Sequence[str], name: str, folder: Path, worker: int, cwd: str | None = None
    ) -> None:
        number = str(worker + 1)
        self._scratch = folder / number
        self._input = self._scratch / name
        file, scratch = str(self._input), str(self._scratch)
        values = {"{}": file, "{scratch}": scratch, "{worker}": number, "{{}}": "{}"}
        self._arguments = [_PLACEHOLDER.sub(lambda m: values[m[0]], text) for text in arguments]
        self._piped = not any("{}" in _PLACEHOLDER.findall(text) for text in arguments)
        self._cwd = cwd
        self._program = None if os.sep in arguments[0] else shutil.which(arguments[0])
        # A compiler that is killed cannot remove its temporary files, so they go here too.
        folders = dict.fromkeys((SCRATCH_VARIABLE, "TMPDIR", "TEMP", "TMP"), scratch)
        self._variables = {**os.environ, **folders, WORKER_VARIABLE: number}
        self._output = (folder / f"{number}.output").open("a+b", buffering=0)
        self._lock = threading.Lock()
        self._family: Family | None = None
        self._interrupted = False
        self._scratch.mkdir()

    def run(self, data: bytes, time_limit: float | None = None) -> Exit | None:
        """None if it was interrupted. Afterwards its processes and scratch files are gone."""
        if self._interrupted:
            return None
        start = perf_counter()
        try:
            status = self._wait(self._start(data), time_limit)
            seconds = perf_counter() - start
            if self._interrupted and (status is None or status < 0 or os.name != "posix"):
                return None
            return Exit(status, seconds, self.printed(_TAIL_BYTES).decode(errors="replace"))
        finally:
            self._empty_scratch()

    def printed(self, most: int = sys.maxsize) -> bytes:
        """What the last run wrote, or the last `most` bytes of it."""
        if not (size := self._output.seek(0, os.SEEK_END)):
            return b""
        self._output.seek(max(0, size - most))
        return self._output.readall()

    def interrupt(self) -> None:
        """End the current run, and every later one until `resume`. Any thread may call this."""
        self._interrupted = True
        self._kill()

    def resume(self) -> None:
        self._interrupted = False

    def close(self) -> None:
        self._output.close()

    def _start(self, data: bytes) -> subprocess.Popen[bytes]:
        try:
            if self._output.seek(0, os.SEEK_END):
                self._output.truncate(0)
            self._input.write_bytes(data)
        except OSError as error:
            raise WorkerError(f"{self._input} cannot be written: {error.strerror}") from error
        try:
            with io.FileIO(self._input if self._piped else os.devnull) as stdin:
                return subprocess.Popen(
                    self._arguments,
                    executable=self._program,
                    stdin=stdin,
                    stdout=self._output,
                    stderr=subprocess.STDOUT,
                    cwd=self._cwd,
                    env=self._variables,
                    start_new_session=True,
                )
        except (OSError, ValueError) as error:
            raise WorkerError(_cannot_start(self._arguments[0], error)) from error

    def _wait(self, process: subprocess.Popen[bytes], time_limit: float | None) -> int | None:
        family = self._family = Family(self._scratch, process.pid)
        late = False

        def expire() -> None:
            nonlocal late
            late = True
            self._kill()

        timer = threading.Timer(time_limit, expire) if time_limit else None
        try:
            if timer:
                timer.start()
            if self._interrupted:
                self._kill()
            status = process.wait()
        finally:
            with self._lock:
                self._family = None
            family.end()
            process.wait()
            if timer:
                timer.cancel()
                timer.join()
        return None if late else status

    def _kill(self) -> None:
        with self._lock:
            if self._family:
                self._family.kill()

    def _empty_scratch(self) -> None:
        with suppress(OSError):
            self._input.unlink()
            if not any(self._scratch.iterdir()):
                return
        processes.remove(self._scratch)
        with suppress(OSError):  # The next run reports it.
            self._scratch.mkdir()


def _cannot_start(program: str, error: Exception) -> str:
    cause = getattr(error, "strerror", None) or str(error)
    hint = ""
    if isinstance(error, FileNotFoundError):
        if Path(program).is_file():
            here = f"Write ./{program} for the file in this folder"
            hint = "Its first line names a missing interpreter" if os.sep in program else here
        elif " " in program:
            hint = "No shell splits it: give each argument separately, or use sh -c"
    return f'the command "{program}" cannot start: {cause}' + (f". {hint}" if hint else "")
