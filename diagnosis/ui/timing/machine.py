"""Visitors take turns at measuring: two measurements at once would spoil each other's times, and
leave no core for anyone else."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from diagnosis.solving import Stop
from diagnosis.solving.turns import Claim, Turns

MEASURING = "Measuring, after any other visitor's measurement…"
# A browser on the same machine needs the cores for a moment, to draw the page.
SETTLING_SECONDS = 2.0

_TURNS = Turns(1)


@contextmanager
def turn(cancel: threading.Event, claim: Claim | None = None) -> Iterator[None]:
    """Work that takes many turns passes the same `claim` each time, and so lets others go first."""
    with _TURNS.take(claim or Claim(0), cancel.is_set):
        Stop(None, cancel).check()
        yield
