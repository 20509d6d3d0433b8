"""`count` against Ganak's own time on the DIMACS file that the models' benchmark publishes."""

import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from benchmarks.common import model_named, report
from diagnosis import Requirement, count
from tools.harness import CORPUS

T = TypeVar("T")

# The corpus's models that take Ganak over a second, and that it can count at all. Each file has
# the same products as its DIMACS file.
_MODELS = ("pc-richmond.xml", "e-agribusiness.uvl", "automotive01.uvl", "financial-services.uvl")

_GANAK_ALONE = """
import sys, time, pyganak

rows = [line.split() for line in open(sys.argv[1], encoding="utf-8")]
counter = pyganak.Counter()
counter.new_vars(next(int(row[2]) for row in rows if row[:1] == ["p"]))
counter.add_clauses([*map(int, row[:-1])] for row in rows if row and row[0] not in ("c", "p"))
start = time.process_time()
print(counter.count(), time.process_time() - start)
"""


def _with_cpu_seconds(work: Callable[[], T]) -> tuple[T, float]:
    """The time is that of this process and of those that it starts."""
    before = sum(os.times()[:4])
    answer = work()
    return answer, sum(os.times()[:4]) - before


def _timed_count(name: str, *wanted: Requirement) -> tuple[str, float]:
    """On a copy of the model, which remembers no count and has no solver yet."""
    model = replace(model_named(name))
    return _with_cpu_seconds(lambda: count(model, wanted, time_limit=None).digits)


def against_ganak() -> None:
    for name in _MODELS:
        path = (CORPUS / "models" / name).with_suffix(".dimacs")
        command = [sys.executable, "-c", _GANAK_ALONE, str(path)]
        expected, alone = subprocess.check_output(command, text=True).split()
        found, ours = _timed_count(f"models/{name}")
        if found != expected:
            raise AssertionError(f"a wrong count for {name}")
        note = f"{ours:.2f} s against {float(alone):.2f} s of CPU time"
        report(f"count over Ganak alone, {name}", ours / float(alone), most=1.3, note=note)
    for name, amount in ("pc", 1700), ("models/pc-richmond.xml", 2000):
        seconds = _timed_count(name, Requirement(f"sum(Price) <= {amount}"))[1]
        report(f"count with a budget of {amount}, {name}", seconds, "s", note="CPU time")
