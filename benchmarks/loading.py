"""From a cold start to the first answer, and how that grows with the model."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from time import perf_counter

from benchmarks import rivals
from benchmarks.common import report
from diagnosis.paths import MODELS
from tools.harness import CORPUS

_USUAL_FEATURES = 20_000

# A small parent, because Linux counts a parent's memory into its child's peak.
_WATCHER = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _cost(command: Sequence[str | Path], repeats: int = 3) -> tuple[float, float]:
    """A command's median seconds and peak megabytes."""
    runs = []
    for _ in range(repeats):
        start = perf_counter()
        kilobytes = int(subprocess.check_output([sys.executable, "-S", "-c", _WATCHER, *command]))
        runs.append((perf_counter() - start, kilobytes / 1024))
    return median(seconds for seconds, _ in runs), max(peak for _, peak in runs)


def _first_answer(model: str | Path, wanted: Path) -> tuple[float, float]:
    return _cost([sys.executable, "-m", "diagnosis", "diagnose", model, wanted, "--json"])


def first_answers() -> None:
    with tempfile.TemporaryDirectory() as folder:
        wanted = Path(folder, "wanted.csv")
        wanted.write_text("EXT4_FS,true\nBLOCK,false\n")
        full = CORPUS / "models/linux-2.6.33.3-full.uvl"
        native, _ = _cost([rivals.programs() / "uvl2cnf", full, Path(folder, "out.dimacs")])
        seconds, _ = _first_answer(full, wanted)
        note = f"{seconds:.2f} s against {native:.2f} s"
        report(f"first answer over uvl2cnf, {full.name}", seconds / native, most=1.5, note=note)
        seconds, megabytes = _first_answer(CORPUS / "models/linux-large.xml.zip", wanted)
        report("first answer, linux-large.xml.zip", seconds, "s", most=10)
        report("peak memory, linux-large.xml.zip", megabytes, "MB", most=1000)
    seconds, megabytes = _first_answer("linux", MODELS / "examples/linux-merged.config")
    report("first answer, linux", seconds, "s", most=3, note=f"{megabytes:.0f} MB")


def _uvl(size: int) -> str:
    members = "".join(f"\t\t\tF{n}\n" for n in range(size))
    rules = "".join(f"\tF{n} => !F{n // 2} | F{n // 3}\n" for n in range(size))
    chain = " | ".join(f"F{n}" for n in range(size))
    return f"features\n\tR\n\t\talternative\n{members}constraints\n{rules}\t{chain}\n"


def _featureide(size: int) -> str:
    members = "".join(f'<feature name="F{n}"/>\n' for n in range(size))
    rules = "".join(
        f"<rule><imp><var>F{n}</var><not><var>F{n // 2}</var></not></imp></rule>\n"
        for n in range(size)
    )
    struct = f'<struct><alt name="R">{members}</alt></struct>'
    return f"<featureModel>{struct}<constraints>{rules}</constraints></featureModel>"


def _sxfm(size: int) -> str:
    members = "".join(f"\t\t: Same (F{n})\n" for n in range(size))
    rules = "".join(f"c{n}: ~F{n} or ~F{n // 2}\n" for n in range(size))
    tree = f"<feature_tree>\n:r R\n\t:g [1,1]\n{members}</feature_tree>"
    return f"<feature_model>{tree}<constraints>\n{rules}</constraints></feature_model>"


def _dimacs(size: int) -> str:
    names = "".join(f"c {n} F{n}\n" for n in range(1, size + 1))
    rules = "".join(f"-{n} {n // 2 + 1} -{n // 3 + 1} 0\n" for n in range(1, size + 1))
    return f"{names}p cnf {size} {3 * size}\n{rules * 3}"


def growth() -> None:
    """One wide group and as many constraints, at the size of Linux and at ten times that."""
    writers: dict[str, Callable[[int], str]] = {
        "UVL": _uvl,
        "FeatureIDE": _featureide,
        "SXFM": _sxfm,
        "DIMACS": _dimacs,
    }
    with tempfile.TemporaryDirectory() as folder:
        model, wanted = Path(folder, "model"), Path(folder, "wanted.csv")
        wanted.write_text("F7,true\nF8,true\n")
        for name, write in writers.items():
            costs = []
            for size in _USUAL_FEATURES, 10 * _USUAL_FEATURES:
                model.write_text(write(size))
                costs.append(_first_answer(model, wanted))
            (seconds, memory), (longer, more) = costs
            note = (
                f"{seconds:.1f} s to {longer:.1f} s; memory {more / memory:.1f}×, to {more:.0f} MB"
            )
            report(f"10× the features, {name}: time", longer / seconds, most=13, note=note)
