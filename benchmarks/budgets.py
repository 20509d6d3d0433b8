"""The ten lists with a budget on pc-richmond, against OR-Tools CP-SAT; and what numbers cost."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from statistics import fmean, median
from subprocess import PIPE
from time import perf_counter
from typing import Any

from benchmarks.common import PAPER_MODEL, model_named, report, side_by_side
from benchmarks.speed import ours
from diagnosis import FeatureModel, Requirement, best_product, diagnose, load_requirements
from run import ROOT, environment
from tools.harness import CORPUS

_ROUNDS = 5
_MODEL = "models/pc-richmond.xml"
_OTHER_BUDGET = "sum(Price) <= 1555"
_ORTOOLS = "ortools==9.15.6755"
# The last commit that knew no numbers.
_BEFORE = "4f076ce"

_LOAD_AND_DIAGNOSE = """
import sys, time
from diagnosis import Requirement, diagnose
from diagnosis.formats import read_model

data, start = open(sys.argv[1], "rb").read(), time.process_time()
model = read_model({sys.argv[1].rpartition("/")[2]: data})
loaded = time.process_time()
for at in range(20):
    features = model.choices[at :: len(model.choices) // 40]
    diagnose(model, [Requirement(feature.name) for feature in features], "fastdiag")
print(loaded - start, time.process_time() - loaded)
"""


def _cases() -> list[dict[str, Any]]:
    cases: list[dict[str, Any]] = json.loads((CORPUS / "numbers/budgets.json").read_bytes())
    return cases


def _problem(model: FeatureModel, names: list[str]) -> dict[str, list[int]]:
    return {
        "literals": [model.names.numbers.get(name, 0) for name in names],
        "budget": [int(bound.amount * 100) for name in names if (bound := model.bound(name))],
    }


def _our_round(shared: FeatureModel, case: dict[str, Any]) -> dict[str, float]:
    """On a copy of the model, so that nothing of a round before is reused. As after a slider's
    move, the model has had another budget, but this one needs its own clauses and solver."""
    model, wanted = replace(shared), list(map(Requirement, case["requirements"]))
    diagnose(model, [])
    times = [perf_counter()]
    diagnose(model, [Requirement(_OTHER_BUDGET) if model.bound(r.feature) else r for r in wanted])
    times.append(perf_counter())
    lost = diagnose(model, wanted).diagnosis
    times.append(perf_counter())
    best = best_product(model, [item for item in wanted if item not in lost], "Price")
    times.append(perf_counter())
    diagnose(model, wanted)
    times.append(perf_counter())
    answer = [item.feature for item in lost], best.total, best.proven
    if answer != (case["diagnosis"], Decimal(case["cheapest"]), True):
        raise AssertionError(f"a wrong answer for {case['requirements']}")
    steps = ("first", "diagnosis", "cheapest", "again")
    return {step: times[at + 1] - times[at] for at, step in enumerate(steps)}


def against_cp_sat() -> None:
    """CP-SAT gets the better of one worker and two, and its model for nothing."""
    model, cases = model_named(_MODEL), _cases()
    task = {
        "variables": model.cnf.variables,
        "clauses": model.cnf.clauses,
        "prices": [(n, int(price * 100)) for n, price in model.attribute("Price").values.items()],
        "problems": [_problem(model, case["requirements"]) for case in cases],
    }
    python = environment(".venv-rivals", [_ORTOOLS]) / "python"
    command = [python, Path(__file__).with_name("budgets_cp_sat.py")]
    rounds: dict[int, list[list[dict[str, Any]]]] = defaultdict(list)  # by workers; ours are 0
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, text=True) as runner:
        assert runner.stdin and runner.stdout
        print(json.dumps(task), file=runner.stdin)
        for _ in range(_ROUNDS + 1):  # In turns, so that a slow spell hits both sides.
            rounds[0].append([_our_round(model, case) for case in cases])
            for workers in 1, 2:
                print(workers, file=runner.stdin, flush=True)
                rounds[workers].append(json.loads(runner.stdout.readline()))
    for case, row in zip(cases, rounds[1][0], strict=True):
        answer = [case["requirements"][at] for at in row["lost"]], Decimal(row["cents"]) / 100
        if answer != (case["diagnosis"], Decimal(case["cheapest"])):
            raise AssertionError(f"CP-SAT gives another answer for {case['requirements']}")

    def mean_ms(workers: int, step: str) -> float:
        return 1000 * median(fmean(row[step] for row in rows) for rows in rounds[workers][1:])

    for step, what, least in ("diagnosis", "diagnosis", 2), ("cheapest", "cheapest product", 1):
        own, theirs = mean_ms(0, step), min(mean_ms(1, step), mean_ms(2, step))
        note = f"{own:.1f} ms against {theirs:.1f} ms"
        if step == "diagnosis":
            note += f"; {mean_ms(0, 'first'):.1f} ms for a model's first budget"
            note += f", {mean_ms(0, 'again'):.1f} ms for the same budget again"
        report(f"{what} over CP-SAT, ten budget lists", theirs / own, least=least, note=note)


def speculation() -> None:
    """Whether checks with a budget cost enough for a second worker to pay."""
    lists = {_MODEL: [list(map(Requirement, case["requirements"])) for case in _cases()[:8]]}
    for name in "pc", "car":
        example = ROOT / "models" / "examples" / f"{name}-budget.csv"
        lists[name] = [load_requirements(example, model_named(name))]
    for name, problems in lists.items():
        model = model_named(name)
        contenders = {"one": ours(model, algorithm="fastdiag"), "two": ours(model, workers=2)}
        times = side_by_side(contenders, problems, repeats=15)
        note = f"{1000 * times['two']:.2f} ms against {1000 * times['one']:.2f} ms"
        what = f"two workers over FastDiag, {Path(name).stem} with a budget"
        report(what, times["one"] / times["two"], note=note)


def without_numbers() -> None:
    """CPU time in fresh processes, beside that of the code before it knew numbers. The best of
    each is taken, and a tenth is allowed for noise."""
    archive = subprocess.check_output(["git", "archive", _BEFORE, "diagnosis"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as before, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(before)
        for file in PAPER_MODEL, "models/automotive02.uvl":
            runs: dict[str, list[list[float]]] = {before: [], str(ROOT): []}
            for _ in range(_ROUNDS):
                for folder, times in runs.items():
                    command = [sys.executable, "-c", _LOAD_AND_DIAGNOSE, str(CORPUS / file)]
                    variables = os.environ | {"PYTHONPATH": folder}
                    output = subprocess.check_output(command, cwd=folder, env=variables)
                    times.append(list(map(float, output.split())))
            for at, step in enumerate(("loading", "20 diagnoses")):
                old, new = (min(row[at] for row in times) for times in runs.values())
                note = f"{new:.2f} s against {old:.2f} s"
                what = f"{step} over the code without numbers, {Path(file).name}"
                report(what, new / old, most=1.1, note=note)


def budgets() -> None:
    against_cp_sat()
    speculation()
    without_numbers()
