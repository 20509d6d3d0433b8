"""The parts of the centre, each on its own: what a wrong answer alone would not reveal."""

from dataclasses import replace
from functools import partial

import pytest

from diagnosis import InputError, Stop, read_trace, replay, simulate, write_trace
from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.fastdiag import FdQuestion
from diagnosis.algorithms.lookup import Entry, LookUpTable
from diagnosis.algorithms.quickxplain import quickxplain
from diagnosis.algorithms.scheduler import Scheduler
from diagnosis.algorithms.sets import EMPTY, contains
from diagnosis.algorithms.setup import Setup
from diagnosis.errors import StoppedError
from diagnosis.solving import Solver
from diagnosis.tracing.run_steps import steps_of
from diagnosis.tracing.runner import Runner, Subject
from tests import oracles


def scheduler_for(lookahead, size, max_gcc, interrupt=lambda worker: None):
    question_at = partial(registry.DEFAULT.question_at, sets.everything(size))
    return Scheduler(registry.lookahead(lookahead), question_at, max_gcc, float, None, interrupt)


def ask(scheduler, c, b=EMPTY, rho=EMPTY):
    scheduler.asked(c, b, rho)
    if not scheduler.table.exist_cc(b | c):
        scheduler.look_ahead()
    return scheduler.look_up(b | c)


def test_the_left_half_is_the_smaller_one():
    assert sets.split(0b111) == (0b001, 0b110)
    assert sets.split(0b1011010) == (0b0001010, 0b1010000)


@pytest.mark.parametrize("name", ["fastdiag", "quickxplain"])
def test_a_call_says_that_it_skips_its_check_exactly_when_it_does(name):
    for model, _, wanted in oracles.problems(40):
        trace = simulate(model, wanted, name)
        steps = steps_of(trace)
        for call, at in list(zip(trace.calls, steps.calls, strict=True))[1:]:
            assert steps.all[at.entered].kind == ("skip" if call.lookup is None else "ask")


def test_fd_puts_aside_the_right_half_of_every_open_call():
    assert FdQuestion(0b11111111, EMPTY).after(False).after(False).phi == (0b1100, 0b11110000)


def test_no_requirement_is_needed_if_the_background_alone_fails():
    assert quickxplain(0b11, EMPTY, lambda c, b, rest: False) == EMPTY


def test_the_check_that_is_needed_starts_first():
    scheduler = scheduler_for("paper", 4, 10)
    ask(scheduler, 0b1111)
    assert scheduler.table.queue[0].members != 0b0001
    assert scheduler.look_up(0b0001) is scheduler.take(0)


def test_a_check_that_was_cancelled_by_a_wrong_guess_is_added_again():
    scheduler = scheduler_for("paper", 4, 10)
    ask(scheduler, 0b1111)
    scheduler.table.cancel(lambda entry: entry.members == 0b0011)
    entry = ask(scheduler, 0b0011, EMPTY, 0b1100)
    assert (entry.cancelled, scheduler.take(0)) == (False, entry)


def test_at_the_end_running_checks_are_interrupted_and_no_other_starts():
    interrupted = []
    scheduler = scheduler_for("best-first", 8, 4, interrupted.append)
    ask(scheduler, sets.everything(8))
    scheduler.take(0), scheduler.take(1)
    scheduler.close()
    assert (interrupted, scheduler.take(2)) == ([0, 1], None)


def test_a_worker_plans_again_before_the_algorithm_has_heard_the_answer():
    scheduler = scheduler_for("best-first", 8, 1)
    ask(scheduler, sets.everything(8))
    scheduler.take(0)
    scheduler.finish(0, False)
    assert scheduler.take(0).members == 0b1111


def test_a_solver_works_again_after_its_time_ran_out():
    model = oracles.pigeons(14)
    with Solver(model.cnf.clauses, model.cnf.variables) as solver:
        with pytest.raises(StoppedError):
            solver.solve(model.literals(oracles.wishes("Hard")), Stop(0.15))
        assert solver.solve_interruptibly(model.literals(oracles.wishes("A"))) is True
        assert solver._search_within(10, [], gil=False) is True


def test_the_papers_look_ahead_cancels_what_holds_a_refuted_set():
    scheduler = scheduler_for("paper", 4, 10)
    for c, rho in (0b1111, EMPTY), (0b0011, 0b1100):
        ask(scheduler, c, EMPTY, rho)
        scheduler.take(0)
        scheduler.finish(0, False)
    ask(scheduler, 0b0001, EMPTY, 0b0010)
    assert scheduler.table.entries[0b0111].cancelled


def test_best_first_expects_an_open_check_to_have_the_slower_outcome():
    lookahead = registry.lookahead("best-first")(LookUpTable(float, None), 1, None)
    for outcome, seconds in (True, 9.0), (False, 1.0):
        lookahead.answered(Entry(EMPTY, 0.0, 0, 0.0, seconds, outcome))
    question = FdQuestion(0b1, EMPTY)
    question.chance = 0.5
    assert lookahead.odds(question, Entry(0b1, 0.0), 0.0) == pytest.approx(0.9)


def test_breadth_first_fills_one_level_before_the_next(watch):
    wanted = oracles.wishes("Cellular Analog Compass -GPS " * 4)
    walk = simulate(watch, wanted, "scan", "breadth-first", 7).walks[0]
    depths = [call.id.count(".") for call in walk.calls if call.effect == "new"]
    assert depths == [0, 1, 1, 2, 2, 2, 2]


@pytest.mark.parametrize("lookahead", ["best-first", "breadth-first"])
def test_an_algorithm_may_ask_the_same_question_again(watch, wanted, lookahead, monkeypatch):
    def repeating(run, c):
        for members in 0b0001, 0b0011, 0b0001, 0b0101, 0b0011:
            run.consistent(members, line="1")
        return EMPTY

    algorithm = replace(registry.algorithm("scan"), name="again", code=repeating, question=None)
    monkeypatch.setitem(registry.ALGORITHMS, "again", algorithm)
    trace = simulate(watch, wanted, "again", lookahead, 8)
    assert [answer.holds for answer in trace.answers] == [True, False, True, True, False]


def stopped_after(name, size, conflict, checks):
    runner = Runner(size, Setup(registry.algorithm(name)), Stop())

    def consistent(c, b, rest):
        if runner.checks == checks:
            raise StoppedError("cancelled")
        return not contains(b | c, conflict)

    runner.alone(consistent)
    return runner


def test_a_stopped_run_has_the_best_sets_that_it_saw():
    """The smallest that failed, and the best that held, though a worse one came later."""
    assert stopped_after("quickxplain", 8, 0b00100001, 3).answer == 0b00111111
    assert stopped_after("quickxplain", 8, 0b00100001, 99).best == 0b00011111


def test_a_graph_that_grows_without_checks_still_stops():
    runner = Runner(4, Setup(registry.FOR_ALL_DIAGNOSES), Stop(1e-9))
    runner.alone(lambda c, b, rest: (b | c) == EMPTY)
    assert (runner.stopped, runner.diagnoses) == ("time limit", [])


def test_a_replay_knows_that_a_set_with_the_conflict_in_it_fails(watch):
    trace = simulate(
        watch, oracles.wishes("Wifi Cellular Compass GPS Analog Camera"), "quickxplain"
    )
    guessed = [c for c in replay(trace, 15, cost=1).checks if c.fate == "wasted"]
    failing = [c.outcome for c in guessed if contains(c.members, trace.answer)]
    assert failing and not any(failing)


def test_a_requirement_that_comes_back_is_not_shown_as_given_up():
    conflicts = 0b110, 0b011
    runner = Runner(3, Setup(registry.algorithm("core")), Stop(), trace=True)
    runner.alone(find_core=lambda some: next((c for c in conflicts if contains(some, c)), None))
    steps = steps_of(runner.trace(Subject("m", lambda: oracles.wishes("A B C")))())
    assert [steps.all[step].kind for step in steps.decisions] == ["done", "drop", "done"]


def test_a_trace_that_ends_too_soon_is_refused(watch, wanted):
    trace = simulate(watch, wanted, "scan")
    with pytest.raises(InputError, match="do not follow"):
        read_trace(write_trace(replace(trace, lookups=trace.lookups[:-1])))
