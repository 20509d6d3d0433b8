"""`diagnose_with` on threads, with checks that are delayed as those of a remote solver would be."""

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter, sleep

from pysat.solvers import Minisat22

from benchmarks.common import PAPER_MODEL, model_named, paper_sets, report
from diagnosis import diagnose, diagnose_with

_DELAY_SECONDS = 0.02
_GOALS = {7: 2.6, 31: 4.0}


def delayed_checks() -> None:
    """The paper's 50 sets, once each. A check solves on one shared MiniSat, and then sleeps."""
    model = model_named(PAPER_MODEL)
    lists = paper_sets(model)
    solver, turn = Minisat22(bootstrap_with=model.cnf.clauses), threading.Lock()

    def check(literals: Sequence[int]) -> bool:
        with turn:
            consistent: bool = solver.solve_limited(literals, True)
        sleep(_DELAY_SECONDS)
        return consistent

    def seconds(workers: int, lookahead: str) -> float:
        total = 0.0
        for wanted in lists:
            literals = model.literals(wanted)
            with ThreadPoolExecutor(workers) as pool:
                start = perf_counter()
                result = diagnose_with(check, literals, executor=pool, lookahead=lookahead)
                total += perf_counter() - start
            if result.positions != diagnose(model, wanted, "core").positions:
                raise AssertionError(f"{workers} workers give another answer")
        return total / len(lists)

    alone = seconds(1, "best-first")
    for workers, goal in _GOALS.items():
        for lookahead in "best-first", "paper":
            taken = seconds(workers, lookahead)
            note = f"{1000 * taken:.0f} ms against {1000 * alone:.0f} ms with one worker"
            if lookahead == "paper":
                note += "; published: 1.28 to 1.65 with 7 workers"
            what = f"{lookahead}, {workers} threads, checks delayed by 20 ms, the paper's 50 sets"
            report(what, alone / taken, least=None if lookahead == "paper" else goal, note=note)
