"""A worker process that builds a new MiniSat for each check, as a solver program would start anew.

`FreshSolver` starts this file as a script. It imports nothing of FastDiagP, so that it starts in a
few hundredths of a second. The parent sends the clauses, and then the literals of each check, or
None to interrupt the latest. The process answers each check, and ends when its input closes.
"""

import marshal
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from pysat.solvers import Minisat22

_ANSWERS = {True: b"+", False: b"-", None: b"?"}
_OUTCOMES = {answer: outcome for outcome, answer in _ANSWERS.items()}
# Building takes most of a check's time, so an interrupt is looked for after this many clauses.
_CLAUSES_AT_ONCE = 500
# A server's other work goes first.
_NICENESS = 5


class FreshSolver:
    """The parent's end. Raises ChildProcessError if the process has died."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            process_group=0 if os.name == "posix" else None,  # Ctrl-C is for the parent.
        )
        self._lock = threading.Lock()
        self._interrupted = False

    def load(self, clauses: Sequence[Sequence[int]]) -> None:
        """Call it once. It returns when the process is ready for checks."""
        self._send(list(clauses))
        self._answer()

    def solve(self, literals: Sequence[int]) -> bool | None:
        """Whether the literals are consistent with the clauses, or None if interrupted."""
        with self._lock:
            if self._interrupted:
                return None
            self._send(list(literals))
        return self._answer()

    def interrupt(self) -> None:
        """End the current check, and every later one until `resume`. Any thread may call this."""
        with self._lock:
            self._interrupted = True
            self._send(None)

    def resume(self) -> None:
        self._interrupted = False

    def close(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:
            pass

    def _send(self, message: Any) -> None:
        assert self._process.stdin
        data = marshal.dumps(message)
        with suppress(OSError):  # Waiting for the answer shows that it has died.
            self._process.stdin.write(len(data).to_bytes(8) + data)
            self._process.stdin.flush()

    def _answer(self) -> bool | None:
        assert self._process.stdout
        if (answer := self._process.stdout.read(1)) not in _OUTCOMES:
            self._process.kill()
            raise ChildProcessError(f"a solver's process ended with status {self._process.wait()}")
        return _OUTCOMES[answer]


class _Check:
    def __init__(self, literals: list[int]) -> None:
        self._literals = literals
        self._solver: Any = None
        self._interrupted = False

    def run(self, clauses: list[Sequence[int]]) -> bool | None:
        solver = self._solver = Minisat22()
        for first in range(0, len(clauses), _CLAUSES_AT_ONCE):
            if self._interrupted:
                return None
            solver.append_formula(clauses[first : first + _CLAUSES_AT_ONCE])
        solver.append_formula([literal] for literal in self._literals)
        outcome: bool | None = None if self._interrupted else solver.solve_limited([], True)
        return outcome

    def interrupt(self) -> None:
        self._interrupted = True
        if self._solver:
            self._solver.interrupt()


def _receive() -> Any:
    size = int.from_bytes(sys.stdin.buffer.read(8))
    data = sys.stdin.buffer.read(size)
    if not size or len(data) < size:
        os._exit(0)
    return marshal.loads(data)


def _listen(checks: queue.SimpleQueue[_Check]) -> None:
    latest = _Check([])
    while True:
        if (literals := _receive()) is None:
            latest.interrupt()
        else:
            checks.put(latest := _Check(literals))


def _serve() -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    sys.setswitchinterval(0.0002)  # The listener must not wait long for the GIL.
    clauses = _receive()
    checks: queue.SimpleQueue[_Check] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(checks,), daemon=True).start()
    outcome = None
    with suppress(OSError):
        while True:
            os.write(sys.stdout.fileno(), _ANSWERS[outcome])
            outcome = checks.get().run(clauses)
    os._exit(0)


if __name__ == "__main__":
    _serve()
