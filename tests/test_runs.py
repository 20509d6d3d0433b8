"""Stopping, failing, sharing and freeing."""

import gc
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from diagnosis import InputError, Requirement, WorkerError, diagnose, load_model, release
from diagnosis import random_requirements as random_list
from diagnosis.algorithms import registry, setup
from diagnosis.solving import Solver, Stop, engine_of
from tests.oracles import pigeons, wishes

EVERY_WAY = [
    *({"algorithm": name} for name in registry.algorithms("diagnosis") if name != "ordered"),
    *({"workers": 2, "lookahead": name} for name in registry.LOOKAHEADS),
]


def our_threads():
    """Those of a solver. Another test's job or hanging check may still be ending."""
    names = "fastdiagp-worker", "fastdiagp-watchdog", "fastdiagp-solver"
    return [thread for thread in threading.enumerate() if thread.name.startswith(names)]


@pytest.mark.parametrize("way", EVERY_WAY, ids=str)
@pytest.mark.parametrize("reason", ["time limit", "cancelled"])
def test_a_stopped_run_returns_a_valid_repair_that_is_marked(way, reason):
    model, wanted, cancel = pigeons(14), wishes("A B Hard p0h0"), threading.Event()
    if reason == "cancelled":
        threading.Timer(0.2, cancel.set).start()
    limit = 0.2 if reason == "time limit" else None
    result = diagnose(model, wanted, **way, time_limit=limit, cancel=cancel, trace=True)
    assert (result.minimal, result.stopped, result.trace.stopped) == (False, reason, reason)
    assert diagnose(model, [r for r in wanted if r not in result.diagnosis]).consistent
    assert not our_threads()


@pytest.mark.parametrize("way", [*EVERY_WAY, {"algorithm": "ordered"}], ids=str)
@pytest.mark.parametrize("text", ["A B", "Hard"])
def test_no_thread_outlives_its_call(way, text):
    before = set(threading.enumerate())
    diagnose(pigeons(14), wishes(text), **way, time_limit=0.3)
    assert set(threading.enumerate()) <= before


def test_a_repair_keeps_what_the_run_has_already_settled():
    result = diagnose(pigeons(14), wishes("A B Hard p0h0"), "fastdiag", time_limit=0.2)
    assert result.consistent is False
    assert Requirement("A") not in result.diagnosis


def test_a_run_stopped_before_its_first_check_claims_nothing(watch, wanted):
    cancel = threading.Event()
    cancel.set()
    result = diagnose(watch, wanted, cancel=cancel)
    assert (result.consistent, result.minimal, result.checks) == (None, False, 0)


def test_a_needless_hard_check_is_interrupted():
    """Without the interrupt, the run would wait for the pigeonhole proof."""
    trace = diagnose(pigeons(14), wishes("-Hard Hard"), workers=3, max_gcc=9, trace=True).trace
    assert not trace.stopped
    assert trace.diagnosis == 0b10
    solver = Solver(pigeons(14).cnf.clauses, 300)
    threading.Timer(0.05, solver.interrupt).start()
    assert solver.solve_interruptibly([1]) is None


@pytest.mark.parametrize("way", [*EVERY_WAY, {"algorithm": "ordered"}], ids=str)
@pytest.mark.parametrize("seconds", [0.01, 0.3])
def test_a_stopped_hard_run_leaves_easy_ones_easy(way, seconds):
    model = pigeons(14)
    diagnose(model, [])
    assert diagnose(model, wishes("Hard"), **way, time_limit=seconds).stopped
    result = diagnose(model, wishes("A B"), **way, time_limit=20)
    assert (result.positions, result.stopped) == ((1,), "")


def test_workers_really_solve_at_the_same_time(watch, wanted, monkeypatch):
    both, real, met = threading.Barrier(2, timeout=20), Solver.solve_interruptibly, set()

    def meet(solver, assumptions):
        if len(met) < 2 and solver not in met:
            met.add(solver)
            both.wait()
        return real(solver, assumptions)

    monkeypatch.setattr(Solver, "solve_interruptibly", meet)
    assert diagnose(watch, wanted, workers=2).checks == 5
    assert len(met) == 2


@pytest.mark.parametrize("lookahead", registry.LOOKAHEADS)
@pytest.mark.parametrize("fault", [lambda *_: 1 / 0, lambda *_: None], ids=["raises", "no answer"])
def test_a_failing_worker_is_an_error_and_the_model_stays_usable(watch, wanted, lookahead, fault):
    with (
        pytest.MonkeyPatch.context() as patch,
        pytest.raises(WorkerError, match=r"worker \d failed"),
    ):
        patch.setattr(Solver, "solve_interruptibly", fault)
        diagnose(watch, wanted, lookahead=lookahead, workers=2)
    assert not our_threads()
    assert diagnose(watch, wanted, workers=2).positions == (1, 3)


def test_one_model_serves_many_threads():
    model = load_model("car")
    lists = [random_list(model, 25, seed) for seed in range(200)]
    expected = [diagnose(model, wanted, "fastdiag").diagnosis for wanted in lists]
    with ThreadPoolExecutor(12) as pool:
        runs = pool.map(
            lambda n: diagnose(model, lists[n], **EVERY_WAY[n % len(EVERY_WAY)]), range(200)
        )
        assert [result.diagnosis for result in runs] == expected


def test_solvers_stay_warm_and_go_with_their_model(wanted):
    model = load_model("smartwatch")

    def warm():
        diagnose(model, wanted, workers=2)
        with engine_of(model).borrow(2, Stop()) as solvers:
            return weakref.WeakSet(solvers)

    first = warm()
    assert set(first) == set(warm())
    release(model)
    assert not first
    second = warm()
    assert len(second) == 2
    model = None
    gc.collect()
    assert not second
    assert not our_threads()


def test_the_default_speculates_only_where_it_pays(monkeypatch):
    monkeypatch.setattr(setup, "available_cores", lambda: 2)

    def chosen(max_gcc, seconds, size, busy=False, algorithm=registry.DEFAULT):
        default = setup.default_workers(algorithm, seconds, size, busy=busy)
        found = setup.Setup(algorithm).with_workers(None, max_gcc, default)
        return found.workers, found.max_gcc

    assert chosen(None, 2e-3, 100) == (2, 2)
    assert chosen(None, 1e-4, 100) == (1, 1)
    assert chosen(None, 2e-3, 3) == (1, 1)
    assert chosen(None, 2e-3, 100, busy=True) == (1, 1)
    assert chosen(None, 2e-3, 100, algorithm=registry.FOR_CONFLICTS) == (1, 1)
    assert chosen(10, 1e-5, 4) == (2, 10)


@pytest.mark.parametrize(
    "bad",
    [{"algorithm": "x"}, {"lookahead": "x"}, {"workers": 0}, {"max_gcc": -1}, {"time_limit": 0}],
)
def test_bad_settings_are_refused(watch, wanted, bad):
    with pytest.raises(InputError):
        diagnose(watch, wanted, **bad)
