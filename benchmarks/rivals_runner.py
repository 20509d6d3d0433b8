"""Runs in the rivals' environment. The first line in is the task, as JSON. Each further line asks
for one round, and gets a line with each rival's time and answer for every problem."""

import json
import sys
from time import perf_counter

from flamapy.metamodels.pysat_diagnosis_metamodel.operations.diagnosis import checker, fastdiag
from pysat.examples.lbx import LBX
from pysat.formula import WCNF

task = json.loads(sys.stdin.readline())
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


rivals = {"flamapy's FastDiag": flamapy, "PySAT's LBX": lbx}
for _ in sys.stdin:
    runs = {name: [rival(problem) for problem in problems] for name, rival in rivals.items()}
    print(json.dumps(runs), flush=True)
