"""Usage: python run.py goals [PART ...]. Exits with 1 if a goal is missed."""

import platform
import sys

import psutil

from benchmarks import (
    budgets,
    classroom,
    clicks,
    common,
    counting,
    debugging,
    delayed,
    kernel,
    lists,
    loading,
    long_lists,
    reading,
    real_checks,
    rivals,
    simulation,
    speed,
    spread,
    stepping,
)
from diagnosis.solving import available_cores
from tools.harness import CORPUS

_QUIET = 0.03

PARTS = {
    "solver": real_checks.solver_processes,
    "picire": real_checks.against_picire,
    "own-cost": real_checks.own_cost,
    "more-items": real_checks.more_items,
    "spread": spread.spread,
    "speculation": speed.speculation,
    "defaults": speed.defaults,
    "delayed": delayed.delayed_checks,
    "ordered": long_lists.ordered,
    "core": speed.cores,
    "tracing": speed.tracing,
    "scaling": speed.scaling,
    "replay": simulation.equal_cost,
    "conflicts": simulation.conflicts,
    "prediction": simulation.prediction,
    "rivals": rivals.compare,
    "kernel": kernel.changes,
    "budgets": budgets.budgets,
    "debug": debugging.repairs,
    "counting": counting.against_ganak,
    "loading": loading.first_answers,
    "growth": reading.growth,
    "refusals": reading.refusals,
    "list-growth": lists.growth,
    "list-refusals": lists.refusals,
    "clicks": clicks.clicks,
    "stepping": stepping.stepping,
    "class": classroom.classroom,
    "study": speed.study,
}

if not set(sys.argv[1:]) <= set(PARTS):
    sys.exit(f"The parts are: {', '.join(PARTS)}.")
if not (CORPUS / "paper").is_dir():
    sys.exit("The benchmarks need the corpus; name its folder in FASTDIAGP_CORPUS.")
print(f"{available_cores()} cores, {platform.platform()}, Python {platform.python_version()}\n")
print("| Work | Figure | Goal | Details |\n| --- | --- | --- | --- |")
for part in sys.argv[1:] or PARTS:
    before = psutil.cpu_times()
    PARTS[part]()
    spent = {
        name: now - getattr(before, name) for name, now in psutil.cpu_times()._asdict().items()
    }
    if (stolen := spent.get("steal", 0) / (spent["user"] + spent["system"] + 1e-9)) > _QUIET:
        print(f"| Disturbed: {part} | | | the host took {stolen:.0%} as much time as the work |")
sys.exit(1 if common.missed else 0)
