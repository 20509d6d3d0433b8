"""How the first answer's cost grows with a model, and what it costs to refuse a file."""

import gzip
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import report
from benchmarks.large_models import WRITERS
from diagnosis.model import limits

_USUAL_FEATURES = 20_000

# A small parent, because Linux counts a parent's memory into its child's peak.
_WATCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
kilobytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
error = done.stderr or "killed" if done.returncode else ""
print(json.dumps([time.perf_counter() - start, kilobytes / 1024, error]))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    error: str


def diagnose_files(model: bytes, wanted: bytes = b"F7,true\nF8,true\n") -> Cost:
    """One run of the command in a new process, with an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "model"), Path(folder, "wanted.csv")
        for path, data in zip(files, (model, wanted), strict=True):
            path.write_bytes(data)
        command = [sys.executable, "-m", "diagnosis", "diagnose", *map(str, files), "--json"]
        watched = [sys.executable, "-S", "-c", _WATCHER, *command]
        variables = {**os.environ, "FASTDIAGP_CACHE": folder}
        return Cost(*json.loads(subprocess.check_output(watched, env=variables)))


def growth() -> None:
    """One wide group and as many constraints, at the size of Linux and at ten times that."""
    for name, write in WRITERS.items():
        sizes = _USUAL_FEATURES, 10 * _USUAL_FEATURES
        usual, large = (diagnose_files(write(size, size).encode()) for size in sizes)
        if error := usual.error or large.error:
            raise AssertionError(error)
        what = f"10× the features, {name}"
        note = f"{usual.seconds:.1f} s to {large.seconds:.1f} s"
        report(f"{what}: time", large.seconds / usual.seconds, most=13, note=note)
        note = f"{usual.megabytes:.0f} MB to {large.megabytes:.0f} MB"
        report(f"{what}: memory", large.megabytes / usual.megabytes, most=10, note=note)


def _beyond_the_limits() -> Iterator[tuple[str, Cost]]:
    for name, write in WRITERS.items():
        yield f"1,000,001 features in {name}", diagnose_files(write(limits.FEATURES, 1).encode())
    small = WRITERS["UVL"](10, 1).encode()
    yield (
        "145 MB of UVL features",
        diagnose_files(small.replace(b"\t\t\tF1\n", b"\t\t\tF1\n" * 25 * 10**6)),
    )
    yield "145 MB of UVL constraints", diagnose_files(small + b"\tF1 => F2\n" * 15 * 10**6)
    yield "145 MB of empty lines", diagnose_files(small + b"\n" * 145 * 2**20)
    yield "a .gz of 201 MB", diagnose_files(gzip.compress(small.ljust(201 * 2**20), 1))
    yield "a list of 30 MB on one line", diagnose_files(small, b"F1,true," * 4 * 10**6)


def refusals() -> None:
    costs = dict(_beyond_the_limits())
    for what, cost in costs.items():
        if "limit" not in cost.error or "Traceback" in cost.error:
            raise AssertionError(f"{what} is not refused by a limit: {cost.error[-500:]}")
    slowest = max(costs, key=lambda what: costs[what].seconds)
    largest = max(costs, key=lambda what: costs[what].megabytes)
    report(f"slowest of {len(costs)} refusals", costs[slowest].seconds, "s", most=10, note=slowest)
    report("most memory for a refusal", costs[largest].megabytes, "MB", most=1500, note=largest)
