"""From the start of a process to the first answer, without and with the cache."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from benchmarks import rivals
from benchmarks.common import report
from diagnosis.paths import MODELS
from tools.harness import CORPUS

# A small parent, because Linux counts a parent's memory into its child's peak.
_WATCHER = (
    "import resource, subprocess, sys, time; start = time.perf_counter();"
    "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _cost(command: Sequence[str | Path], cache: Path) -> tuple[float, float]:
    """A command's seconds and peak megabytes. As in an installed package, bytecode is kept."""
    environment = {**os.environ, "FASTDIAGP_CACHE": str(cache), "PYTHONDONTWRITEBYTECODE": ""}
    watched = [sys.executable, "-S", "-c", _WATCHER, *command]
    seconds, kilobytes = subprocess.check_output(watched, env=environment).split()
    return float(seconds), int(kilobytes) / 1024


def _starts(command: Sequence[str | Path], repeats: int = 3) -> tuple[float, float, float]:
    """Median seconds of a first start, with an empty cache, and of a second; and peak megabytes."""
    first, second = [], []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as cache:
            first.append(_cost(command, Path(cache)))
            second.append(_cost(command, Path(cache)))
    cold, warm = (median(seconds for seconds, _ in runs) for runs in (first, second))
    return cold, warm, max(peak for _, peak in first)


def _diagnose(model: str | Path, wanted: Path) -> list[str | Path]:
    return [sys.executable, "-m", "diagnosis", "diagnose", model, wanted, "--json"]


def first_answers() -> None:
    with tempfile.TemporaryDirectory() as folder:
        wanted = Path(folder, "wanted.csv")
        wanted.write_text("EXT4_FS,true\nBLOCK,false\n")
        full = CORPUS / "models/linux-2.6.33.3-full.uvl"
        native, *_ = _starts([rivals.programs() / "uvl2cnf", full, Path(folder, "out.dimacs")], 2)
        seconds, *_ = _starts(_diagnose(full, wanted))
        note = f"{seconds:.2f} s against {native:.2f} s"
        report(f"first answer over uvl2cnf, {full.name}", seconds / native, most=1.5, note=note)
        large = CORPUS / "models/linux-large.xml.zip"
        seconds, warm, megabytes = _starts(_diagnose(large, wanted))
        report(f"first answer, {large.name}", seconds, "s", most=10, note=f"then {warm:.2f} s")
        report(f"peak memory, {large.name}", megabytes, "MB", most=1000)
    warm_start()


def warm_start() -> None:
    command = _diagnose("linux", MODELS / "examples/linux-merged.config")
    seconds, warm, megabytes = _starts(command, 5)
    report("first answer, linux", seconds, "s", most=3, note=f"{megabytes:.0f} MB")
    note = f"{warm:.2f} s against {seconds:.2f} s"
    report("first answer from the second start on, linux", warm / seconds, most=0.25, note=note)
