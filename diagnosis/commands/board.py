"""The progress of `try` on standard error: a few lines that a terminal redraws in place."""

import os
import sys
import threading
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import timedelta
from time import monotonic

from diagnosis.algorithms import sets
from diagnosis.algorithms.algorithm import Algorithm
from diagnosis.checks.outcomes import Outcomes
from diagnosis.checks.progress import settled
from diagnosis.checks.workers import spell
from diagnosis.model.wording import counted
from diagnosis.solving.background import Background

_REDRAWING_SECONDS = 0.2
# Without a terminal, a long run logs its first two lines this often.
_LOGGING_SECONDS = 60.0
_WORDS = {"diagnosis": ("given up", "kept"), "conflict": ("in the conflict", "not in it")}


class Board:
    """`watch` starts it, once the run has its workers."""

    def __init__(self, algorithm: Algorithm, names: Sequence[str]) -> None:
        self._algorithm = algorithm
        self._names = names
        self._start = monotonic()
        self._drawn = 0
        self._workers = 0
        self.outcomes: Outcomes | None = None

    def watch(self, outcomes: Outcomes, workers: int) -> None:
        self.outcomes, self._workers = outcomes, workers

    @contextmanager
    def shown(self) -> Iterator[None]:
        live = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        done = threading.Event()

        def show() -> None:
            with suppress(OSError):  # The terminal may be gone.
                while not done.wait(_REDRAWING_SECONDS if live else _LOGGING_SECONDS):
                    if live:
                        self._draw(self.lines())
                    else:
                        print(*self.lines()[:2], file=sys.stderr)
                self._draw([])

        with Background("progress", show, done.set):
            yield

    def lines(self) -> list[str]:
        if not (outcomes := self.outcomes):
            return []
        now, total = monotonic(), len(self._names)
        inside, outside = settled(self._algorithm, sets.everything(total), outcomes.known)
        found, left = _WORDS[self._algorithm.finds]
        recalled = f", {outcomes.recalled:,} from the journal" * bool(outcomes.recalled)
        latest = f" {spell(sets.pick(self._names, inside), 3)}" * bool(inside)
        lines = [
            f"{timedelta(seconds=int(now - self._start))}  {counted(outcomes.ran, 'check')} so far"
            f"{recalled}, {outcomes.interrupted:,} ended early.",
            f"Settled {sets.size(inside | outside):,} of {total:,}: {sets.size(outside):,} {left}, "
            f"{sets.size(inside):,} {found}{latest}",
        ]
        for worker in range(self._workers):
            doing = "idle"
            if running := outcomes.running.get(worker):
                members, since = running
                items = spell(sets.pick(self._names, members), 3)
                doing = f"{max(0, now - since):6.1f} s  {items}"
            lines.append(f"  Worker {worker + 1:<2} {doing}")
        return lines

    def _draw(self, lines: list[str]) -> None:
        """No line may wrap or scroll out of sight, or the cursor could not go back to the top."""
        if not (lines or self._drawn):
            return
        columns, rows = os.get_terminal_size(sys.stderr.fileno())
        lines = [_fitted(line, (columns or 80) - 1) for line in lines[: (rows or 24) - 1]]
        back = f"\x1b[{self._drawn}A" * bool(self._drawn)
        text = "".join(f"{line}\x1b[K\n" for line in lines)
        print(f"\r{back}{text}\x1b[J", end="", file=sys.stderr, flush=True)
        self._drawn = len(lines)


def _fitted(line: str, columns: int) -> str:
    """An item may hold control characters, and characters that take two columns."""
    shown = ""
    for sign in line:
        columns -= 1 + (unicodedata.east_asian_width(sign) in "WF")
        if columns < 0:
            break
        shown += sign if sign.isprintable() else " "
    return shown
