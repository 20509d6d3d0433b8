"""Hard checks take turns on a limited number of cores, so that easy ones always find a core."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import perf_counter

from diagnosis.solving.stop import POLL_SECONDS


@dataclass(eq=False)
class Claim:
    """One hard check, and the time for which it has had a core."""

    seconds: float


class Turns:
    """The check that has had least time goes first, so a hopeless one delays no other for long.

    It gives way only to one that has had less than half its time. Turns thus grow longer, and a
    solver, which starts its search afresh with each, still gets to the end of a long proof.
    """

    def __init__(self, cores: float = math.inf) -> None:
        self.cores = cores
        self._changed = threading.Condition(threading.Lock())
        self._waiting: list[Claim] = []
        self._running = 0

    @contextmanager
    def take(self, claim: Claim, ended: Callable[[], bool]) -> Iterator[Callable[[], bool]]:
        """Wait for a core, or until `ended()`. Yields a test of whether the turn is over."""
        with self._changed:
            self._waiting.append(claim)
            try:
                while not (self._is_next(claim) or ended()):
                    self._changed.wait(POLL_SECONDS)
            finally:
                self._waiting.remove(claim)
            self._running += 1
        start = perf_counter()

        def over() -> bool:
            had = claim.seconds + perf_counter() - start
            return ended() or any(2 * other.seconds < had for other in tuple(self._waiting))

        try:
            yield over
        finally:
            with self._changed:
                claim.seconds += perf_counter() - start
                self._running -= 1
                self._changed.notify_all()

    def _is_next(self, claim: Claim) -> bool:
        ahead = sum(other.seconds < claim.seconds for other in self._waiting)
        return self._running + ahead < self.cores


# Without a limit, until a server sets one.
TURNS = Turns()
