"""One ordered solve, and when it is chosen."""

import random
import threading
from itertools import islice

import pytest
from pysat.solvers import Glucose4

from diagnosis import (
    Requirement,
    alternatives,
    diagnose,
    explain,
    explain_all,
    load_model,
    product,
)
from diagnosis.algorithms.setup import LONG_LIST
from diagnosis.solving import Stop, engine_of, ordered_solver
from tests.oracles import linear_scan, matching, parse, pigeons, problems, wishes


def scan(model, wanted):
    """On a solver of another make."""
    kept, lost = [], []
    with Glucose4(bootstrap_with=model.cnf.clauses) as solver:
        for position, literal in enumerate(model.literals(wanted)):
            if solver.solve([*kept, literal]):
                kept.append(literal)
            else:
                lost.append(position)
    return tuple(lost)


def three_sat(variables, ratio, seed):
    """Random clauses that a hidden solution satisfies."""
    rng, lines = random.Random(seed), []
    hidden = {rng.choice((v, -v)) for v in range(1, variables + 1)}
    while len(lines) < ratio * variables:
        clause = [rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), 3)]
        if hidden.intersection(clause):
            lines.append(" ".join(map(str, clause)) + " 0\n")
    return parse(f"p cnf {variables} {len(lines)}\n{''.join(lines)}", "m.dimacs")


def with_repeats(model, size, seed):
    rng = random.Random(seed)
    return [Requirement(f.name, rng.random() < 0.5) for f in rng.choices(model.choices, k=size)]


def test_ordered_equals_the_scan_with_repeats_and_opposites():
    for model, valid, wanted in problems(400):
        result = diagnose(model, wanted, "ordered")
        assert result.diagnosis == linear_scan(valid, wanted)
        assert (result.algorithm, result.consistent) == ("ordered", not result.diagnosis)


def test_the_order_survives_a_long_life():
    """Far more conflicts in all than one solve may have, and than make MiniSat rescale."""
    model, ran = three_sat(150, 3.5, 1), []
    for seed in range(240):
        wanted = with_repeats(model, 5 + seed, seed)
        result = diagnose(model, wanted, "ordered")
        assert result.positions == scan(model, wanted)
        ran.append(result.algorithm)
    assert ran.count("ordered") > 230
    (solver,) = engine_of(model).ordered.idle
    assert solver._conflicts() > 2 * ordered_solver.MOST_CONFLICTS


def test_past_its_bound_it_hands_over():
    ran = []
    for seed in range(6):
        model = three_sat(130 + 8 * seed, 4.3, seed)
        wanted = with_repeats(model, 200, seed)
        result = diagnose(model, wanted, "ordered", trace=True)
        assert result.positions == scan(model, wanted)
        assert result.trace.algorithm == result.algorithm
        ran.append(result.algorithm)
    assert "fastdiag" in ran


def test_the_bound_keeps_the_search_below_the_gap():
    gained = sum(0.95**-conflict for conflict in range(ordered_solver.MOST_CONFLICTS + 1))
    assert gained < ordered_solver.GAP / 2


def test_alternatives_and_products_are_the_same_after_a_hand_over(monkeypatch):
    model = load_model("car")
    wanted = [Requirement(feature.name) for feature in model.choices]

    def answers():
        return list(islice(alternatives(model, wanted), 40)), product(model, ())

    expected = answers()
    assert len(set(expected[0])) == 40
    monkeypatch.setattr(ordered_solver, "MOST_CONFLICTS", -1)
    assert diagnose(model, wanted, "ordered").algorithm == "fastdiag"
    assert answers() == expected


def test_a_hard_ordered_solve_is_stopped_with_a_valid_repair(monkeypatch):
    monkeypatch.setattr(ordered_solver, "MOST_CONFLICTS", 10**12)
    model, wanted, cancel = pigeons(14), wishes("Hard A B"), threading.Event()
    threading.Timer(0.1, cancel.set).start()
    result = diagnose(model, wanted, "ordered", cancel=cancel)
    assert (result.stopped, result.algorithm) == ("cancelled", "ordered")
    assert diagnose(model, [r for r in wanted if r not in result.diagnosis]).consistent
    assert diagnose(model, wishes("-Hard A B"), "ordered").positions == (2,)


@pytest.mark.parametrize(
    ("extra", "settings", "expected"),
    [
        (0, {}, "fastdiagp"),
        (1, {}, "ordered"),
        (1, {"time_limit": 30}, "ordered"),
        (1, {"algorithm": "fastdiagp"}, "fastdiagp"),
        (1, {"algorithm": "core"}, "core"),
        (1, {"lookahead": "best-first"}, "fastdiagp"),
        (1, {"workers": 1}, "fastdiagp"),
        (1, {"max_gcc": 2}, "fastdiagp"),
        (1, {"trace": True}, "fastdiagp"),
    ],
)
def test_a_long_list_is_ordered_unless_the_caller_chose(watch, extra, settings, expected):
    wanted = with_repeats(watch, LONG_LIST + extra, 0)
    result = diagnose(watch, wanted, **settings)
    assert (result.algorithm, result.positions) == (expected, scan(watch, wanted))


def test_every_option_of_linux_at_once(linux):
    wanted = [Requirement(feature.name) for feature in linux.choices]
    result = diagnose(linux, wanted)
    assert (result.algorithm, result.minimal, result.checks) == ("ordered", True, 1)
    lost = set(result.positions)
    kept = [(at, lit) for at, lit in enumerate(linux.literals(wanted)) if at not in lost]
    with Glucose4(bootstrap_with=linux.cnf.clauses) as solver:
        assert solver.solve([literal for _, literal in kept])
        for position in result.positions[:: len(lost) // 20]:
            above = [literal for at, literal in kept if at < position]
            assert not solver.solve([*linux.literals([wanted[position]]), *above])


def test_all_reasons_at_once_are_minimal_and_blame_only_higher_requirements():
    for model, valid, wanted in problems(150):
        lost = diagnose(model, wanted).positions
        conflicts = explain_all(model, wanted)
        assert tuple(conflicts) == lost
        for position, conflict in conflicts.items():
            above = [r for at, r in enumerate(wanted[:position]) if at not in lost]
            both = [conflict.requirement, *conflict.against]
            assert conflict.requirement == wanted[position]
            assert set(conflict.against) <= set(above) and not matching(valid, both)
            for spared in range(1, len(both)):
                assert matching(valid, both[:spared] + both[spared + 1 :])


def test_a_reason_that_is_too_hard_leaves_time_for_the_others():
    model, wanted = pigeons(14), wishes("Hard A B")
    conflicts = explain_all(model, wanted, given_up=[0, 2], time_limit=1.5)
    assert conflicts == {2: explain(model, wanted[2], wanted[1:2])}


def test_calls_that_share_a_budget_stop_together():
    model, budget = pigeons(14), Stop(0.1)
    assert diagnose(model, wishes("Hard"), time_limit=None, cancel=budget).stopped == "time limit"
    assert explain_all(model, wishes("A B"), time_limit=None, cancel=budget) == {}
