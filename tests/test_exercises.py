"""Seeded exercises have the conflicts that they promise, and stay the same."""

from itertools import combinations, product

import pytest

from diagnosis import InputError
from diagnosis.configurator.exercises import CONFLICTS, Exercise


def minimal_conflicts(model, requirements):
    """By trying every value of every variable."""
    variables = range(
        1, 1 + max(abs(literal) for clause in model.cnf.clauses for literal in clause)
    )
    literals = dict(zip(requirements, model.literals(requirements), strict=True))
    honoured = {
        frozenset(each for each in requirements if literals[each] in values)
        for values in map(set, product(*((-n, n) for n in variables)))
        if not any(values.isdisjoint(clause) for clause in model.cnf.clauses)
    }
    found = []
    for size in range(len(requirements) + 1):
        for some in map(frozenset, combinations(requirements, size)):
            if not any(some <= kept for kept in honoured) and not any(c <= some for c in found):
                found.append(some)
    return set(found)


@pytest.mark.parametrize("conflicts", CONFLICTS)
def test_an_exercise_has_the_chosen_number_of_minimal_conflicts(conflicts):
    problems = [Exercise(seed, conflicts).problem() for seed in range(8)]
    for model, requirements, promised in problems:
        assert minimal_conflicts(model, requirements) == set(promised)
        assert len(promised) == conflicts
    assert len({problem.requirements for problem in problems}) == len(problems)


def test_a_link_gives_the_problem_that_it_always_gave():
    model, requirements, _ = Exercise.read("7", "2").problem()
    assert [*map(str, requirements)] == ["Pump", "not Motor", "Bell", "Rack", "Basket"]
    assert [str(rule) for rule in model.rules if rule.kind == "constraint"] == [
        "Lamp requires Motor",
        "Rack requires Lamp",
        "Pump and Basket together require Motor",
    ]


@pytest.mark.parametrize("link", [("x", "2"), ("-1", "2"), ("1000000", "2"), ("7", "0"), ("7", "")])
def test_a_damaged_link_names_its_fault(link):
    with pytest.raises(InputError, match="needs a whole number from"):
        Exercise.read(*link)
