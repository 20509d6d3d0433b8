"""One thread that interrupts the checks whose time is up.

Time limits rest on MiniSat's `interrupt`, which works alike on Linux, macOS and Windows. Its
conflict budget does not: PySAT parses the budget as a C long into a 64-bit variable, so where a
long has 32 bits, as on Windows, the upper half is whatever was on the stack.
"""

import os
import threading
from collections.abc import Callable
from time import sleep

from diagnosis.solving.stop import POLL_SECONDS

_IDLE_ROUNDS = 50


class Watchdog:
    """Its thread starts with the first check, and ends after a second without one."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock = threading.Lock()
        self._watched: dict[Callable[[], bool], Callable[[], None]] = {}
        self._rounds_left = 0

    def watch(self, over: Callable[[], bool], interrupt: Callable[[], None]) -> None:
        """Call `interrupt` once `over()` is true."""
        with self._lock:
            if not self._rounds_left:
                threading.Thread(target=self._patrol, name="solver-watchdog", daemon=True).start()
            self._rounds_left = _IDLE_ROUNDS
            self._watched[over] = interrupt

    def forget(self, over: Callable[[], bool]) -> bool:
        """Whether the check was interrupted. After this call, it no longer can be."""
        with self._lock:
            return self._watched.pop(over, None) is None

    def _patrol(self) -> None:
        while True:
            sleep(POLL_SECONDS)
            with self._lock:
                self._interrupt_overdue()
                self._rounds_left -= not self._watched
                if not self._rounds_left:
                    return

    def _interrupt_overdue(self) -> None:
        for over in list(self._watched):
            try:
                due = over()
            except Exception:  # The check's own thread asks next, and gets the error.
                due = True
            if due:
                self._watched.pop(over)()


WATCHDOG = Watchdog()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=WATCHDOG.reset)
