"""flamapy's FastDiag and PySAT's LBX, which run in an environment of their own."""

import json
import subprocess
from pathlib import Path
from statistics import fmean, median
from subprocess import PIPE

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
_ROUNDS = 6


def programs() -> Path:
    lines = (_HERE / "rivals.txt").read_text().splitlines()
    return environment(".venv-rivals", [line for line in lines if not line.startswith("#")])


def compare() -> None:
    for name in PAPER_MODEL, "linux":
        model = model_named(name)
        lists = paper_sets(model) if name == PAPER_MODEL else random_sets(model)
        task = {"clauses": model.cnf.clauses, "problems": [model.literals(w) for w in lists]}
        contenders: Contenders = {
            "baseline": Baseline(model),
            "FastDiagP": ours(model),
            "core": ours(model, algorithm="core"),
            "ordered": ours(model, algorithm="ordered"),
        }
        command = [programs() / "python", _HERE / "rivals_runner.py"]
        with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, text=True) as runner:
            assert runner.stdin and runner.stdout
            print(json.dumps(task), file=runner.stdin)
            theirs, own = [], []
            for _ in range(_ROUNDS):  # In turns, so that a slow spell hits both sides.
                print(file=runner.stdin, flush=True)
                theirs.append(json.loads(runner.stdout.readline()))
                own.append(side_by_side(contenders, lists, repeats=1))
        times = {label: median(row[label] for row in own[1:]) for label in contenders}
        preferred = [model.literals(diagnose(model, wanted).diagnosis) for wanted in lists]
        for rival, first in theirs[0].items():
            seconds = median(fmean(took for took, _ in row[rival]) for row in theirs[1:])
            same = sum(answer == best for (_, answer), best in zip(first, preferred, strict=True))
            ratios = ", ".join(f"{label} {seconds / took:.2f}×" for label, took in times.items())
            note = f"as fast: {ratios}; the preferred diagnosis in {same} of {len(lists)} sets"
            report(f"{rival}, {name}", 1000 * seconds, "ms", note=note)
