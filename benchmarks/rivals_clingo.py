"""Runs in the rivals' environment. The first line in is the task, as JSON, and gets a line with
each problem's diagnosis. Each further line gets one with the times of one more solve of each."""

import json
import sys
from time import perf_counter

import clingo

task = json.loads(sys.stdin.readline())


def prepared(problem: list[int]) -> tuple[clingo.Control, list[int]]:
    """A program whose domain heuristic decides the literals in order, and those as its own."""
    control = clingo.Control(["--heuristic=Domain"])
    with control.backend() as backend:
        atoms = [0, *(backend.add_atom() for _ in range(task["variables"]))]

        def own(literal: int) -> int:
            atom: int = atoms[abs(literal)]
            return atom if literal > 0 else -atom

        backend.add_rule(atoms[1:], choice=True)
        for clause in task["clauses"]:
            backend.add_rule([], [own(-literal) for literal in clause])
        for level, literal in enumerate(reversed(problem), 1):
            kind = clingo.HeuristicType.True_ if literal > 0 else clingo.HeuristicType.False_
            backend.add_heuristic(own(abs(literal)), kind, level, 1, [])
    return control, list(map(own, problem))


def solved(control: clingo.Control, literals: list[int]) -> tuple[list[int], float, float]:
    """The positions lost, and the seconds with and without reading them from the model."""
    start = perf_counter()
    with control.solve(yield_=True) as models:
        holds = next(iter(models)).is_true
        bare = perf_counter() - start
        lost = [at for at, literal in enumerate(literals) if not holds(literal)]
        return lost, perf_counter() - start, bare


programs = [prepared(problem) for problem in task["problems"]]
print(json.dumps([solved(*program)[0] for program in programs]), flush=True)
for _ in sys.stdin:
    print(json.dumps([solved(*program)[1:] for program in programs]), flush=True)
