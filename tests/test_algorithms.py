"""Alternatives, reasons, products and anomalies against brute force, on random small models."""

import random

import pytest

import diagnosis
from diagnosis import InputError, Requirement, Stop, alternatives, diagnose, explain
from diagnosis.algorithms import sets
from diagnosis.algorithms.core_guided import CORE
from diagnosis.algorithms.setup import Setup
from diagnosis.tracing.runner import Runner
from tests.oracles import holds, linear_scan, matching, parse, problems, subsets, wishes

PROBLEMS = list(problems(330))


def test_a_drop_is_undone_when_the_rest_of_its_core_falls():
    """Cores come in any order, so dropping each one's last member is often wrong."""
    naive_was_wrong = 0
    for seed in range(400):
        rng = random.Random(seed)
        conflicts = [sets.of(rng.sample(range(8), rng.randint(1, 3))) for _ in range(5)]

        def find_core(members, conflicts=conflicts):
            return next((c for c in conflicts if c & members == c), None)

        kept, naive = 0, 255
        for position in range(8):
            kept |= (find_core(kept | 1 << position) is None) << position
        while core := find_core(naive):
            naive ^= 1 << core.bit_length() - 1
        naive_was_wrong += naive != kept
        runner = Runner(8, Setup(CORE), Stop())
        runner.alone(find_core=find_core)
        assert runner.answer == 255 & ~kept
    assert naive_was_wrong > 50


def test_core_with_a_solver_that_finds_the_later_conflict_first():
    model = parse(
        "features\n\tR\n\t\toptional\n\t\t\tA\n\t\t\tB\n\t\t\tC\n\t\t\tX\n\t\t\tY\nconstraints\n"
        "\tA & B => (X <=> Y)\n\tA & B => (X <=> !Y)\n\tB => !C\n"
    )
    result = diagnose(model, wishes("A B C"), "core")
    assert (result.diagnosis, result.checks) == (tuple(wishes("B")), 3)


def test_alternatives_are_complete_and_in_preference_order():
    several = 0
    for model, valid, wanted in PROBLEMS:
        losses = {tuple((r.feature in on) != r.selected for r in wanted) for on in valid}
        minimal = [
            a for a in losses if not any(b != a and all(map(bool.__le__, b, a)) for b in losses)
        ]
        expected = [
            tuple(r for r, lost in zip(wanted, loss, strict=True) if lost)
            for loss in sorted(minimal)
            if any(loss)
        ]
        assert list(alternatives(model, wanted)) == expected
        spared = [lost for lost in expected if wanted[-1] not in lost]
        assert list(alternatives(model, wanted, keep=wanted[-1:])) == spared
        several += len(expected) > 2
    assert several > 20


def rules_allow(model, rules, wanted):
    def obeyed(rule, on):
        if not rule.group:
            return holds(rule.formula, on)
        count = len(on.intersection(rule.group.members))
        if rule.kind == "at most":
            return count <= rule.group.high
        return rule.group.parent not in on or count >= rule.group.low

    literals = model.literals(wanted)
    return any(
        all(holds(literal, on) for literal in literals) and all(obeyed(rule, on) for rule in rules)
        for on in subsets(range(1, len(model.features) + 1))
    )


def test_conflicts_are_minimal_in_requirements_and_in_rules():
    for model, valid, wanted in PROBLEMS[:150]:
        lost = linear_scan(valid, wanted)
        for requirement in lost:
            conflict = explain(model, requirement, [r for r in wanted if r not in lost])
            members, rules = [*conflict.against, requirement], list(conflict.rules)
            assert not rules_allow(model, rules, members)
            for index in range(len(members)):
                assert matching(valid, members[:index] + members[index + 1 :])
            for index in range(len(rules)):
                assert rules_allow(model, rules[:index] + rules[index + 1 :], members)


def test_propagation_is_exact_and_the_product_adds_nothing_needless():
    for model, valid, wanted in PROBLEMS:
        kept = [r for r in wanted if r not in linear_scan(valid, wanted)]
        left = matching(valid, kept)
        values = {f.name: {f.name in on for on in left} for f in model.features}
        assert diagnosis.forced(model, kept) == {
            n: min(v) for n, v in values.items() if len(v) == 1
        }
        product = diagnosis.product(model, kept)
        selected = {r.feature for r in product if r.selected}
        assert len(product) == len(model.features)
        assert selected in left
        assert not any(on < selected for on in left)


def test_dead_core_and_false_optional_features():
    for model, valid, _ in PROBLEMS:
        found, names = diagnosis.anomalies(model), [f.name for f in model.features]
        assert set(found.dead) == {n for n in names if not any(n in on for on in valid)}
        assert set(found.core) == {n for n in names if all(n in on for on in valid)}
        assert set(found.false_optional) == {
            names[member - 1]
            for group in model.groups
            for member in group.members
            if group.low < len(group.members) and names[member - 1] not in found.dead
            if all(names[member - 1] in on for on in valid if names[group.parent - 1] in on)
        }


@pytest.mark.parametrize("name", ["smartwatch", "car", "pc"])
def test_a_random_conflict_has_the_chosen_size_and_depends_only_on_its_seed(name):
    used = diagnosis.load_model(name)
    for seed in range(12):
        wanted = diagnosis.random_conflict(used, seed % 4 + 1, 10, seed)
        assert (len(wanted), len(diagnose(used, wanted).diagnosis)) == (10, seed % 4 + 1)
        assert wanted == diagnosis.random_conflict(
            diagnosis.load_model(name), seed % 4 + 1, 10, seed
        )


def test_questions_without_an_answer_are_refused(watch, wanted):
    with pytest.raises(InputError, match="conflict"):
        diagnosis.product(watch, wanted)
    with pytest.raises(InputError, match="conflicts with none"):
        explain(watch, Requirement("Wifi"), wanted[:1])
