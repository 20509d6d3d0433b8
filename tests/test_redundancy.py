import random
import threading
from dataclasses import replace

import pytest

from diagnosis import StoppedError, redundant_constraints
from diagnosis.model import Constraint
from diagnosis.queries import redundancy
from tests.oracles import parse, pigeons, products, random_formula, random_model


def deletable(model):
    """The lines of the constraints that go when each is tried in turn, from the last."""
    valid, kept, lines = products(model), list(model.constraints), []
    for constraint in reversed(model.constraints):
        rest = [other for other in kept if other is not constraint]
        if products(replace(model, constraints=tuple(rest))) == valid:
            kept = rest
            lines.insert(0, constraint.line)
    return lines


@pytest.mark.parametrize("batch", [2, 1000])
def test_redundant_constraints_equal_brute_force(batch, monkeypatch):
    monkeypatch.setattr(redundancy, "_BATCH", batch)
    found = needed = 0
    for seed in range(150):
        model, rng = random_model(seed), random.Random(seed)
        formulas = [random_formula(rng, len(model.features), 1 + seed % 3) for _ in range(3)]
        formulas.append(rng.choice(formulas))
        model = replace(model, constraints=tuple(map(Constraint, formulas, range(1, 5))))
        if products(model):
            lines = [rule.line for rule in redundant_constraints(model)]
            assert lines == deletable(model), seed
            found, needed = found + len(lines), needed + 4 - len(lines)
    assert min(found, needed) > 30


def test_a_looser_limit_on_a_sum_is_redundant():
    model = parse(
        "features\n\tR\n\t\toptional\n\t\t\tA {w 2}\n\t\t\tB {w 3}\n\t\t\tC {w 4}\n"
        "constraints\n\tsum(w) < 8\n\tsum(w) < 7\n\t!(B & C)\n\tA => B\n"
    )
    assert [rule.line for rule in redundant_constraints(model)] == [8, 10]


def test_the_search_for_redundant_constraints_can_be_stopped():
    cancel = threading.Event()
    with pytest.raises(StoppedError, match="cancelled"):
        redundant_constraints(pigeons(3), cancel=cancel, progress=lambda share: cancel.set())
