"""One ordered solve on linux, against clingo's domain heuristic and against a plain solve."""

import json
import subprocess
from pathlib import Path
from statistics import fmean, median
from subprocess import PIPE

from pysat.solvers import Minisat22

from benchmarks.common import model_named, random_sets, report, side_by_side
from benchmarks.rivals import programs
from benchmarks.speed import Contenders, ours
from diagnosis import Requirement, diagnose

_ROUNDS = 9


def against_clingo() -> None:
    """Our time is all of `diagnose`. clingo's is a repeated solve of a program that already holds
    the list, and reading which requirements it gave up."""
    model = model_named("linux")
    for size in 100, 1_000, 10_000:
        lists = random_sets(model, size, 6)
        task = {
            "variables": model.cnf.variables,
            "clauses": model.cnf.clauses,
            "problems": [model.literals(wanted) for wanted in lists],
        }
        command = [programs() / "python", Path(__file__).with_name("rivals_clingo.py")]
        theirs, bare, own = [], [], []
        with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, text=True) as runner:
            assert runner.stdin and runner.stdout
            print(json.dumps(task), file=runner.stdin, flush=True)
            for wanted, lost in zip(lists, json.loads(runner.stdout.readline()), strict=True):
                result = diagnose(model, wanted, "ordered")
                if (result.positions, result.algorithm) != (tuple(lost), "ordered"):
                    raise AssertionError(f"clingo gives another answer for {size} requirements")
            for _ in range(_ROUNDS):  # In turns, so that a slow spell hits both sides.
                print(file=runner.stdin, flush=True)
                whole, search = zip(*json.loads(runner.stdout.readline()), strict=True)
                theirs.append(fmean(whole))
                bare.append(fmean(search))
                own.append(side_by_side({"": ours(model, algorithm="ordered")}, lists, 1)[""])
        note = f"{1000 * median(own):.2f} ms against {1000 * median(theirs):.2f} ms"
        note += f", of which its search takes {1000 * median(bare):.2f} ms; aim 2×"
        what = f"ordered over clingo, linux, {size:,} requirements"
        report(what, median(theirs) / median(own), least=1, note=note)


def every_option() -> None:
    model = model_named("linux")
    wanted = [Requirement(feature.name) for feature in model.choices]
    with Minisat22(bootstrap_with=model.cnf.clauses) as plain:
        contenders: Contenders = {
            "plain": lambda _: plain.solve(),
            "default": lambda wanted: diagnose(model, wanted).minimal,
        }
        times = side_by_side(contenders, [wanted], repeats=25)
    note = f"{1000 * times['default']:.1f} ms against {1000 * times['plain']:.2f} ms"
    what = f"all {len(wanted):,} options of linux wanted, in plain solves"
    report(what, times["default"] / times["plain"], most=20, note=note)


def ordered() -> None:
    against_clingo()
    every_option()
