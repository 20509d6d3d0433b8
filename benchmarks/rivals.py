"""flamapy's FastDiag and PySAT's LBX, which run in an environment of their own."""

import json
import subprocess
from pathlib import Path

from benchmarks.baseline import Baseline
from benchmarks.common import (
    PAPER_MODEL,
    model_named,
    paper_sets,
    random_sets,
    report,
    side_by_side,
)
from benchmarks.speed import Contenders, ours
from diagnosis import diagnose
from run import environment

_HERE = Path(__file__).parent


def programs() -> Path:
    lines = (_HERE / "rivals.txt").read_text().splitlines()
    return environment(".venv-rivals", [line for line in lines if not line.startswith("#")])


def compare() -> None:
    for name in PAPER_MODEL, "linux":
        model = model_named(name)
        lists = paper_sets(model) if name == PAPER_MODEL else random_sets(model)
        task = {"clauses": model.cnf.clauses, "problems": [model.literals(w) for w in lists]}
        command = [programs() / "python", _HERE / "rivals_runner.py"]
        theirs = json.loads(subprocess.check_output(command, input=json.dumps(task).encode()))
        contenders: Contenders = {
            "baseline": Baseline(model),
            "FastDiagP": ours(model),
            "core": ours(model, algorithm="core"),
        }
        times = side_by_side(contenders, lists)
        preferred = [model.literals(diagnose(model, wanted).diagnosis) for wanted in lists]
        for rival, (seconds, answers) in theirs.items():
            same = sum(a == b for a, b in zip(answers, preferred, strict=True))
            ratios = ", ".join(f"{label} {seconds / own:.2f}×" for label, own in times.items())
            note = f"as fast: {ratios}; the preferred diagnosis in {same} of {len(lists)} sets"
            report(f"{rival}, {name}", 1000 * seconds, "ms", note=note)
