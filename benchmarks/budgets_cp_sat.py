"""Runs in the rivals' environment. The first line in is the task, as JSON. Each further line names
a number of workers, and gets each problem's answers and times. Building a model is not timed."""

import json
import sys
from time import perf_counter

from ortools.sat.python import cp_model

task = json.loads(sys.stdin.readline())


def run(problem: dict[str, list[int]], workers: int) -> dict[str, object]:
    """In `literals`, 0 stands for the budget."""
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    solver.parameters.num_workers = workers
    variables = [model.new_bool_var(str(number)) for number in range(task["variables"] + 1)]
    for clause in task["clauses"]:
        model.add_bool_or([variables[lit] if lit > 0 else ~variables[-lit] for lit in clause])
    price = sum(cents * variables[number] for number, cents in task["prices"])
    model.add(price <= problem["budget"][0]).only_enforce_if(variables[0])

    # Fixing a variable lets presolve use it, which makes CP-SAT quicker than an assumption does.
    start, lost = perf_counter(), []
    for position, number in enumerate(problem["literals"]):
        domain = model.proto.variables[variables[number].index].domain
        before, domain[0] = domain[0], 1
        if solver.solve(model) == cp_model.INFEASIBLE:
            domain[0] = before
            lost.append(position)
    scanned = perf_counter()
    model.minimize(price)
    begun = perf_counter()
    if solver.solve(model) != cp_model.OPTIMAL:
        raise AssertionError("CP-SAT found no optimum")
    times = {"diagnosis": scanned - start, "cheapest": perf_counter() - begun}
    return {"lost": lost, "cents": round(solver.objective_value), **times}


for line in sys.stdin:
    print(json.dumps([run(problem, int(line)) for problem in task["problems"]]), flush=True)
