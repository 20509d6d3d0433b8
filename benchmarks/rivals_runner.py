"""Runs in the rivals' environment: a task as JSON in, each rival's mean time and answers out."""

import json
import sys
from collections.abc import Callable
from statistics import fmean, median
from time import perf_counter

from flamapy.metamodels.pysat_diagnosis_metamodel.operations.diagnosis import checker, fastdiag
from pysat.examples.lbx import LBX
from pysat.formula import WCNF

task = json.load(sys.stdin)
clauses, problems = task["clauses"], task["problems"]

# flamapy wants each requirement behind a switch, as it assumes the opposite of those left out.
top = max(abs(literal) for part in (*clauses, *problems) for literal in part)
wished = sorted({literal for problem in problems for literal in problem})
switches = {literal: top + number for number, literal in enumerate(wished, 1)}
guarded = [[-switch, literal] for literal, switch in switches.items()]
warm = fastdiag.FastDiag(checker.ConsistencyChecker("minisat22", clauses + guarded))


def flamapy(problem: list[int]) -> tuple[float, list[int]]:
    start = perf_counter()
    lost = warm.find_diagnosis([switches[literal] for literal in problem], [])
    return perf_counter() - start, [literal for literal in problem if switches[literal] in lost]


def lbx(problem: list[int]) -> tuple[float, list[int]]:
    """LBX needs a new solver for each problem. Building it is not timed."""
    formula = WCNF()
    formula.hard, formula.nv = clauses, top
    formula.extend([[literal] for literal in problem], weights=[1] * len(problem))
    with LBX(formula, solver_name="minisat22") as finder:
        start = perf_counter()
        lost = finder.compute() or []
        return perf_counter() - start, [problem[number - 1] for number in sorted(lost)]


def measured(
    rival: Callable[[list[int]], tuple[float, list[int]]],
) -> tuple[float, list[list[int]]]:
    rounds = [[rival(problem) for problem in problems] for _ in range(4)][1:]
    medians = (median(seconds for seconds, _ in runs) for runs in zip(*rounds, strict=True))
    return fmean(medians), [answer for _, answer in rounds[0]]


json.dump({"flamapy's FastDiag": measured(flamapy), "PySAT's LBX": measured(lbx)}, sys.stdout)
