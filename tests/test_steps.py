"""A run told in steps is true to the moment, and a simulated run is true to the model."""

from concurrent.futures import Executor, Future
from itertools import pairwise

import pytest

from diagnosis import (
    Requirement,
    diagnose,
    diagnose_with,
    load_model,
    random_requirements,
    simulate,
)
from diagnosis.algorithms import sets
from diagnosis.algorithms.algorithm import Run
from diagnosis.algorithms.fastdiag import fastdiag
from diagnosis.algorithms.paper_lookahead import CASES
from diagnosis.tracing import read_trace, replay, write_trace
from diagnosis.tracing.replay import TOO_LONG
from diagnosis.tracing.run_steps import steps_of
from diagnosis.tracing.steps import NEVER

SIMULATED = [("fastdiag", "paper", 1, 1)] + [
    ("fastdiagp", lookahead, workers, max_gcc)
    for lookahead in ("paper", "best-first")
    for workers, max_gcc in ((1, 3), (3, 3), (4, 12))
]
MEASURED = [("core",), ("ordered",), ("fastdiagp", "paper", 2, 5), ("fastdiagp", "best-first", 3)]


class Immediate(Executor):
    def submit(self, function, /, *arguments):
        future = Future()
        try:
            future.set_result(function(*arguments))
        except OSError as error:
            future.set_exception(error)
        return future


@pytest.fixture(scope="module")
def car():
    return load_model("car")


@pytest.fixture(scope="module")
def traces(car):
    lists = [random_requirements(car, size, seed) for size in (1, 6, 7, 25) for seed in range(6)]
    simulated = [simulate(car, wanted, *way) for wanted in lists for way in SIMULATED]
    return simulated + [diagnose(car, w, *way, trace=True).trace for w in lists for way in MEASURED]


def test_no_fact_about_a_check_comes_before_its_time(traces):
    for trace in traces:
        steps = steps_of(trace)
        assert all(a.time <= b.time for a, b in pairwise(steps.all))
        for check, at in zip(trace.checks, steps.checks, strict=True):
            assert at.added <= at.ended <= at.judged < len(steps.all)
            assert (at.started == NEVER) == (check.started is None)
            assert at.started == NEVER or at.added <= at.started <= at.ended
            assert steps.all[at.ended].time >= check.ended
            if trace.simulated:
                assert steps.all[at.added].time == check.queued
                assert steps.all[at.ended].time == check.ended
        for lookup, asked in zip(trace.lookups, steps.questions, strict=True):
            assert asked <= steps.checks[lookup.check].judged


def test_no_worker_has_two_checks_at_a_step(traces):
    for trace in traces:
        steps = steps_of(trace)
        for worker in range(trace.workers):
            pairs = zip(trace.checks, steps.checks, strict=True)
            own = sorted((at.started, at.ended) for check, at in pairs if check.worker == worker)
            assert all(before[1] <= after[0] for before, after in pairwise(own))


def questions(size, diagnosis):
    """FD's questions, with their answers, on the way to this diagnosis."""
    asked = []

    def consistent(c, b, rho):
        asked.append((b | c, not c & diagnosis))
        return asked[-1][1]

    fastdiag(Run(consistent), sets.everything(size))
    return asked


def test_a_check_is_called_wasted_only_once_no_answer_could_lead_to_it(traces):
    futures = {size: [questions(size, d) for d in range(2**size)] for size in (6, 7)}
    early = 0
    for trace in (t for t in traces if t.simulated and len(t.requirements) in futures):
        steps = steps_of(trace)
        asked = questions(len(trace.requirements), trace.diagnosis)
        for check, at in zip(trace.checks, steps.checks, strict=True):
            if check.fate == "wasted":
                known = steps.all[at.judged].answers
                early += known < len(asked)
                for future in futures[len(trace.requirements)]:
                    if future[:known] == asked[:known]:
                        assert check.members not in dict(future[known:])
    assert early > 50


def test_each_requirement_is_decided_at_the_step_that_says_so(traces):
    for trace in (t for t in traces if t.halves and t.diagnosis):
        steps = steps_of(trace)
        for position, decision in enumerate(steps.decisions):
            step = steps.all[decision]
            assert step.kind == ("drop" if trace.diagnosis >> position & 1 else "keep")
            assert step.c >> position & 1


@pytest.mark.parametrize("way", SIMULATED[1:], ids=str)
def test_a_simulated_run_has_true_outcomes_and_is_the_same_each_time(car, way):
    wanted = random_requirements(car, 14, 2)
    trace = simulate(car, wanted, *way)
    assert trace == simulate(car, wanted, *way)
    assert sets.pick(wanted, trace.diagnosis) == list(diagnose(car, wanted).diagnosis)
    assert {check.worker for check in trace.checks} - {None} == set(range(way[2]))
    for check in trace.checks:
        if check.outcome is not None:
            assert check.outcome == diagnose(car, sets.pick(wanted, check.members)).consistent


def test_a_bound_is_a_requirement_like_any_other():
    pc = load_model("pc")
    wanted = [Requirement("4K gaming"), Requirement("sum(Price) <= 900"), Requirement("Wifi")]
    trace = simulate(pc, wanted, workers=3)
    assert trace.summary() == "Give up 1 requirement: “sum(Price) <= 900”."
    assert read_trace(write_trace(trace).encode()) == trace


def test_the_summary_cannot_be_read_as_its_opposite(watch, wanted):
    assert simulate(watch, wanted).summary() == "Give up 2 requirements: “Analog” and “not GPS”."


def test_a_replay_that_is_too_long_is_told_as_far_as_it_goes(car):
    whole = simulate(car, random_requirements(car, 25, 1), "fastdiag")
    trace = replay(whole, 4, cost=1, limit=30)
    assert (trace.stopped, 0 < len(trace.lookups) < len(whole.lookups)) == (TOO_LONG, True)
    assert steps_of(trace).decisions[-1] == NEVER


def test_a_speculative_check_that_failed_is_not_called_cancelled():
    def consistent(items):
        if items == ("b",):
            raise OSError("no licence")
        return len(items) < 2

    way = {"executor": Immediate(), "workers": 3, "lookahead": "paper"}
    trace = diagnose_with(consistent, "ab", **way, trace=True).trace
    assert "no licence" in trace.checks[2].error
    assert read_trace(write_trace(trace).encode()) == trace
    assert "#3 fails on worker 3. FD has not asked for it." in [
        s.sentence for s in steps_of(trace).all
    ]


def test_the_listings_have_the_papers_line_numbers(watch, wanted):
    listings = simulate(watch, wanted).listings
    lines = {each.key: [formal.strip() for formal, _ in each.lines] for each in listings}
    assert [len(listing) for listing in lines.values()] == [5, 10, 4, 26]
    assert lines["2"][7].startswith("Ω_{2} ← FD")  # The paper's text cites lines 8 and 9.
    assert lines["2"][8].startswith("Ω_{1} ← FD")
    for case, numbers in CASES.items():
        assert lines["4"][numbers[0] - 1].endswith(f"{{case {case}}}")
        assert lines["4"][numbers[-1] - 1].startswith("LookAhead(")
