"""Visitors take turns at measuring: two measurements at once would spoil each other's times, and
leave no core for anyone else."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic

from diagnosis.bench.comparison import workers_here
from diagnosis.solving import Stop, available_cores
from diagnosis.solving.turns import Claim, Turns

MEASURING = "Measuring, after any other visitor's measurement…"

_LEAST_SECONDS, _MOST_SECONDS, _SPELL_SECONDS = 1.0, 6.0, 0.5
_TURNS = Turns(1)


@contextmanager
def turn(cancel: threading.Event, claim: Claim | None = None) -> Iterator[None]:
    """Work that takes many turns passes the same `claim` each time, and so lets others go first."""
    with _TURNS.take(claim or Claim(0), cancel.is_set):
        Stop(None, cancel).check()
        yield


def settle(cancel: threading.Event) -> None:
    """Wait a few seconds at most for idle cores: a browser may still be drawing the page."""
    end, needed = monotonic() + _MOST_SECONDS, min(workers_here(), available_cores()) - 0.4
    cancel.wait(_LEAST_SECONDS)
    while monotonic() < end:
        before = _idle_seconds()
        if cancel.wait(_SPELL_SECONDS) or before is None:
            return
        if (_idle_seconds() or 0.0) - before >= needed * _SPELL_SECONDS:
            return


def _idle_seconds() -> float | None:
    """Of all cores since the machine started. Only Linux tells."""
    try:
        return float(Path("/proc/uptime").read_text().split()[1])
    except OSError:
        return None
