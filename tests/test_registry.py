"""Every algorithm of the registry, with every look-ahead, against brute force."""

import itertools
import random
from dataclasses import replace

import pytest

from diagnosis import (
    InputError,
    Stop,
    conflict_with,
    diagnose,
    diagnose_with,
    hsdag,
    quickxplain,
    read_trace,
    replay,
    simulate,
    write_trace,
)
from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.algorithm import Run
from diagnosis.api.diagnoses import measure, run
from diagnosis.tracing.predictions import predictions
from diagnosis.tracing.run_steps import steps_of
from tests import oracles

PROBLEMS = list(oracles.problems(330))
YES_OR_NO = [name for name, each in registry.ALGORITHMS.items() if each.needs == "yes or no"]
WAYS = [
    *((name, None, None, None) for name in registry.ALGORITHMS),
    *(
        (name, lookahead, workers, max_gcc)
        for name, algorithm in registry.ALGORITHMS.items()
        if algorithm.speculates
        for lookahead in registry.lookaheads(algorithm)
        for workers, max_gcc in ((1, 3), (2, 1), (2, 2), (4, 20))
    ),
]


def agrees_with_brute_force(finds, runner, valid, wanted):
    def as_sets(masks):
        return [frozenset(sets.positions(mask)) for mask in masks]

    if finds == "diagnosis":
        assert tuple(sets.pick(wanted, runner.answer)) == oracles.linear_scan(valid, wanted)
    elif finds == "conflict":
        assert tuple(sets.positions(runner.answer)) == oracles.preferred_conflict(valid, wanted)
    else:
        found = as_sets(runner.diagnoses)
        assert set(found) == oracles.minimal_diagnoses(valid, wanted)
        assert (len(set(found)), found) == (len(found), sorted(found, key=len))
        assert len(set(runner.conflicts)) == len(runner.conflicts)
        for conflict in runner.conflicts:
            members = sets.pick(wanted, conflict)
            assert len(oracles.preferred_conflict(valid, members)) == len(members)


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_the_answer_is_that_of_brute_force(way):
    name, *settings = way
    algorithm = registry.algorithm(name)
    for model, valid, wanted in PROBLEMS[:: 3 if any(settings) else 1]:
        runner = run(model, wanted, algorithm, *settings, Stop(), trace=False).runner
        assert (runner.setup.algorithm, runner.complete) == (algorithm, True)
        agrees_with_brute_force(algorithm.finds, runner, valid, wanted)
        if any(settings):
            alone = run(model, wanted, algorithm, None, 1, 1, Stop(), trace=False).runner
            assert runner.checks == alone.checks


def random_check(seed, size):
    rng = random.Random(seed)
    conflicts = [sets.of(rng.choices(range(size), k=rng.randint(1, 4))) for _ in range(seed % 5)]
    return lambda members: not any(sets.contains(members, c) for c in conflicts)


@pytest.mark.parametrize("explicit", [True, False], ids=["own states", "rerun"])
@pytest.mark.parametrize("name", YES_OR_NO)
def test_the_states_ask_what_the_code_asks(name, explicit):
    algorithm = registry.algorithm(name)
    algorithm = algorithm if explicit else replace(algorithm, question=None)
    for seed in range(150):
        size = seed % 13 + 1
        holds, everything, asked = random_check(seed, size), sets.everything(size), []

        def consistent(c, b, rest, holds=holds, asked=asked):
            asked.append((c, b))
            return holds(b | c)

        algorithm.code(Run(consistent), everything)
        question, starts = None, 0
        for c, b in asked:
            starts += question is None
            question = question or algorithm.question_at(everything, c, b)
            assert (question.c, question.b) == (c, b)
            assert 0 <= question.chance <= 1
            question = question.after(holds(b | c))
        assert question is None
        assert starts == 1 or (explicit and algorithm.finds == "diagnoses")


@pytest.mark.parametrize("way", [way for way in WAYS if way[2] in (None, 4)], ids=str)
def test_a_run_is_stored_stepped_and_replayed(way):
    algorithm = registry.algorithm(way[0])
    for model, valid, wanted in PROBLEMS[::17]:
        traces = [measure(model, wanted, *way)]
        if algorithm.needs == "yes or no":
            traces += simulate(model, wanted, *way), replay(traces[0], 3, cost=1)
        for trace in traces:
            assert read_trace(write_trace(trace)) == trace
            assert (trace.answers, trace.answer) == (traces[0].answers, traces[0].answer)
            agrees_with_brute_force(algorithm.finds, trace, valid, wanted)
            steps, listings = steps_of(trace), {each.key: each for each in trace.listings}
            for step in steps.all:
                assert "{" not in step.sentence.replace("{F", "").replace("{not", "")
                for key, number in (line.split(":") for line in (step.line, *step.via)):
                    assert all(listings[key].lines[int(number) - 1])
            assert all(at.entered <= at.returned < len(steps.all) for at in steps.calls)
            for asked in predictions(trace, steps, lambda c, b: str(c | (b or 0))):
                assert 0 < asked.step < len(steps.all)
                assert asked.right < len(asked.choices) == len(set(asked.choices))


def test_a_name_that_the_registry_lacks_is_an_error_at_every_level(watch, wanted):
    trace = simulate(watch, wanted)
    for call in (
        lambda: diagnose(watch, wanted, "nope"),
        lambda: diagnose(watch, wanted, "core", "nope"),
        lambda: diagnose_with(bool, [1], algorithm="nope"),
        lambda: conflict_with(bool, [1], lookahead="nope"),
        lambda: quickxplain(watch, wanted, "nope"),
        lambda: hsdag(watch, wanted, lookahead="nope"),
        lambda: simulate(watch, wanted, "nope"),
        lambda: measure(watch, wanted, "nope"),
        lambda: replay(trace, 2, lookahead="nope"),
        lambda: replay(replace(trace, algorithm="nope"), 2),
        lambda: read_trace(write_trace(replace(trace, algorithm="nope"))),
        lambda: read_trace(write_trace(replace(trace, lookahead="nope"))),
    ):
        with pytest.raises(InputError, match=r'there is no .* "nope"; choose from'):
            call()


def test_an_algorithm_is_refused_where_it_does_not_fit(watch, wanted):
    with pytest.raises(InputError, match="does not find the preferred diagnosis"):
        diagnose(watch, wanted, "quickxplain")
    with pytest.raises(InputError, match="does not apply to QuickXplain"):
        quickxplain(watch, wanted, "paper", 2)
    with pytest.raises(InputError, match="needs more from a check than yes or no"):
        diagnose_with(bool, [1], algorithm="core")


def test_the_examples_conflict_and_graph(watch, wanted):
    assert quickxplain(watch, wanted).conflict == tuple(wanted[:2])
    found = hsdag(watch, wanted, trace=True)
    assert set(found.diagnoses) == set(itertools.product(wanted[:2], wanted[2:]))
    assert found.conflicts == (tuple(wanted[:2]), tuple(wanted[2:]))
    labels = [call.label.words for call in steps_of(found.trace).calls]
    assert labels == ["new conflict"] * 2 + ["reused conflict"] + ["diagnosis"] * 4


def test_a_graph_shares_and_closes_nodes():
    model = oracles.parse(
        "features\n\tR\n\t\toptional\n\t\t\tA\n\t\t\tB\n\t\t\tC\nconstraints\n"
        "\t!(A & B)\n\t!(A & C)\n\t!(B & C)\n"
    )
    trace = simulate(model, oracles.wishes("A B C"), "hsdag")
    (shared,) = (call for call in trace.calls if call.same is not None)
    assert trace.calls[shared.same].rho == shared.rho == 0b011
    assert trace.calls[shared.same].parent != shared.parent
    assert steps_of(trace).calls[trace.calls.index(shared)].label.words == "shared"
    trace = simulate(model, oracles.wishes("A -A B"), "hsdag")
    closed = [call.label.why for call in steps_of(trace).calls if call.label.words == "closed"]
    assert closed == ["H holds {A}"]


def test_a_graph_that_ends_early_says_so(watch, wanted):
    found = hsdag(watch, wanted, 3, trace=True)
    assert (len(found.diagnoses), found.complete, found.stopped) == (3, False, "")
    assert "stopped early, at its limit of 3" in read_trace(write_trace(found.trace)).summary()
    assert hsdag(watch, wanted, 4).complete
    names = [f"F{n}" for n in range(14)]
    model = oracles.parse("features\n\tR\n\t\toptional\n" + "".join(f"\t\t\t{n}\n" for n in names))
    pairs = oracles.wishes(" ".join(f"{name} -{name}" for name in names))
    found = hsdag(model, pairs, trace=True)
    assert (found.diagnoses, found.stopped) == ((), "limit of 5,000 nodes in a trace")
    assert len(read_trace(write_trace(found.trace)).calls) == 5_000
    assert hsdag(oracles.pigeons(14), oracles.wishes("Hard"), time_limit=0.05).stopped
    with pytest.raises(InputError, match="limit must be"):
        hsdag(watch, wanted, 0)


def test_a_stopped_search_for_a_conflict_gives_a_set_that_fails():
    found = quickxplain(oracles.pigeons(14), oracles.wishes("Hard p0h0 -Hard A"), time_limit=0.2)
    assert (found.stopped, found.minimal, found.consistent) == ("time limit", False, False)
    assert set(found.positions) >= {0, 2}


def test_a_conflict_among_any_items():
    for seed in range(60):
        holds = random_check(seed, 12)
        left = list(range(12)) * (not holds(sets.everything(12)))
        for item in left[::-1]:
            if not holds(sets.of(set(left) - {item})):
                left.remove(item)
        found = conflict_with(
            lambda some, h=holds: h(sets.of(some)), range(12), workers=seed % 4 + 1
        )
        assert (list(found.conflict), found.consistent) == (left, not left)
    with pytest.raises(InputError, match="even without any item"):
        conflict_with(lambda some: False, "abc")
