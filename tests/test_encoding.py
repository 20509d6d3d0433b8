"""The CNF has exactly the model's products, stays linear, and can say its rules."""

import random

import pytest

from diagnosis import VoidModelError, diagnose
from diagnosis.model.cardinality import Counting
from diagnosis.solving import Solver, Stop
from tests.oracles import parse, products, products_by_solver, random_model


def test_the_cnf_has_the_models_products():
    void = 0
    for seed in range(150):
        model = random_model(seed)
        if valid := products(model):
            assert products_by_solver(model, [f.name for f in model.features]) == valid, seed
        else:
            void += 1
            with pytest.raises(VoidModelError):
                diagnose(model, [])
    assert void > 5


@pytest.mark.parametrize("size", [5, 14, 30, 75])
def test_bounds_on_wide_groups(size):
    rng = random.Random(size)
    for bound in {1, 2, size // 3, size // 2 - 1, size // 2 + 1, size - 1, size}:
        for upper in True, False:
            counting = Counting(size)
            (counting.at_most if upper else counting.at_least)(range(1, size + 1), bound)
            with Solver(counting.clauses, counting.variables) as solver:
                for count in range(max(0, bound - 2), min(size, bound + 2) + 1):
                    on = set(rng.sample(range(1, size + 1), count))
                    values = [n if n in on else -n for n in range(1, size + 1)]
                    assert solver.solve(values, Stop()) == (
                        count <= bound if upper else count >= bound
                    )


def wide(size, group, constraint=""):
    members = "".join(f"\t\t\tF{n}\n" for n in range(size))
    return parse(f"features\n\tR\n\t\t{group}\n{members}constraints\n\t{constraint or 'R'}\n")


def chain(sign):
    return lambda size: wide(size, "optional", sign.join(f"F{n}" for n in range(size)))


@pytest.mark.parametrize(
    "build",
    [
        lambda size: wide(size, "alternative"),
        lambda size: wide(size, "[2..5]"),
        lambda size: wide(
            size, "optional", " | ".join(f"(F{n} & !F{n // 2})" for n in range(size))
        ),
        lambda size: wide(size, "optional", "(F1 & !(F2 | " * size + "F3" + "))" * size),
        *map(chain, (" & ", " | ", " => ", " <=> ")),
    ],
)
def test_long_chains_and_wide_groups_stay_linear(build):
    small, large = build(300), build(3000)
    assert sum(map(len, large.cnf.clauses)) < 10.5 * sum(map(len, small.cnf.clauses))
    assert diagnose(large, []).consistent
    assert len(str(large.rules[-1])) < 500


def test_each_clause_knows_its_rule(watch):
    compass, gps = (watch.names.numbers[name] for name in ("Compass", "GPS"))
    rule = watch.cnf.rules[watch.cnf.origins[watch.cnf.clauses.index((-compass, gps))]]
    assert (str(rule), rule.line) == ("Compass requires GPS", 22)
    assert {
        "Every product has Smartwatch",
        "Smartwatch always comes with Screen",
        "Camera is part of Smartwatch",
        "Connector needs at least one of GPS, Cellular, Wifi and Bluetooth",
        "Screen allows only one of Analog, High Resolution and E-ink",
        "Cellular and Analog exclude each other",
    } <= set(map(str, watch.rules))


def test_a_void_model_names_only_the_rules_that_clash():
    model = wide(4, "optional", "F0\n\tF2 => F3\n\tF0 => F1\n\t!F1")
    with pytest.raises(VoidModelError) as error:
        diagnose(model, [])
    assert error.value.rules == (
        "Every product has F0 (line 9)",
        "F0 requires F1 (line 11)",
        "F1 is never available (line 12)",
    )
