"""What we write reads back the same, and other tools can open and count it."""

from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest
from pysat.solvers import Solver

from diagnosis import Requirement, diagnose, load_model, write_dimacs, write_uvl
from diagnosis.model import Attribute
from tests.oracles import ODD_NAMES, parse, products, products_by_solver, random_model
from tests.test_model_dialects import ATTRIBUTED, selections


def decorated(seed):
    """A random model with odd names, attributes and notices."""
    model, rng = random_model(seed, odd_names=True), Random(seed)
    attributes = tuple(
        Attribute(
            name,
            rng.choice(("", "€", "k g")),
            {f.number: Decimal(rng.randint(-99, 999)) / 8 for f in model.features[seed % 2 :]},
        )
        for name in rng.sample(ODD_NAMES, seed % 3)
    )
    return replace(model, attributes=attributes, not_enforced=(*rng.sample(ODD_NAMES, seed % 4),))


def values(model):
    return {
        (attribute.name, attribute.unit, model.feature(number).name, value)
        for attribute in model.attributes
        for number, value in attribute.values.items()
    }


def as_flamapy_reads(text):
    """It takes the second word of every comment for a number, and the third for its name."""
    lines = [line.split() for line in text.splitlines()]
    names = {int(words[1]): words[2] for words in lines if words[0] == "c"}
    (header,) = (words for words in lines if words[0] == "p")
    clauses = [list(map(int, words[:-1])) for words in lines if words[0] not in ("c", "p")]
    assert int(header[3]) == len(clauses)
    return names, int(header[2]), clauses


def solutions(variables, clauses):
    """Counted over all variables, as a counter does."""
    with Solver(bootstrap_with=[*clauses, *([n, -n] for n in range(1, variables + 1))]) as solver:
        return sum(1 for _ in solver.enum_models())


def test_writing_then_reading_keeps_products_attributes_and_notices():
    for seed in range(60):
        model = decorated(seed)
        if valid := products(model):
            flat = parse(write_dimacs(model), "m")
            for copy in parse(write_uvl(model)), flat, parse(write_uvl(flat)):
                assert products_by_solver(copy, [f.name for f in model.features]) == valid, seed
                assert (values(copy), copy.not_enforced) == (values(model), model.not_enforced)


def test_dimacs_has_one_solution_for_each_product():
    for seed in range(200):
        model = decorated(seed)
        if valid := products(model):
            names, *cnf = as_flamapy_reads(write_dimacs(model))
            assert names == {f.number: f.name.split()[0] for f in model.features}
            assert solutions(*cnf) == len(valid), seed


def test_conditions_that_are_not_enforced_add_no_solutions():
    model = parse(ATTRIBUTED, "m")
    assert solutions(*as_flamapy_reads(write_dimacs(model))[1:]) == len(selections(model))


def test_a_budget_holds_on_an_export():
    pc = load_model("pc")
    wanted = [Requirement("sum(Price) <= 900"), *(Requirement(f.name) for f in pc.choices[::3])]
    expected = diagnose(pc, wanted).diagnosis
    assert expected != diagnose(pc, wanted[1:]).diagnosis
    assert diagnose(parse(write_dimacs(pc), "m"), wanted).diagnosis == expected


@pytest.mark.parametrize("start", ["c", "c 1 A --"])
def test_notices_are_read_in_both_their_spellings(start):
    model = parse(f"c 1 A\n{start} not enforced: Text.\nc 2 B\np cnf 2 0\n", "m")
    assert (model.not_enforced, model.features[0].name) == (("Text.",), "A")
