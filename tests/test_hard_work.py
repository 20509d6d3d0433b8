"""Hard solver work has a limit and a cancel, ends with its visitor, and leaves room for others."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from diagnosis import (
    Requirement,
    StoppedError,
    alternatives,
    anomalies,
    diagnose,
    explain,
    forced,
    product,
    redundant_constraints,
    write_uvl,
)
from diagnosis.configurator import jobs
from diagnosis.configurator.loaded import LoadedModels
from diagnosis.configurator.sources import ModelSource
from diagnosis.model import Constraint
from diagnosis.solving import engine_of, solver
from diagnosis.solving.turns import TURNS, Claim, Turns
from tests.oracles import pigeons, wishes

HARD = wishes("Hard")
WORK = {
    "anomalies": anomalies,
    "redundant": lambda model, **limits: redundant_constraints(never_hard(model), **limits),
    "explain": lambda model, **limits: explain(model, Requirement("Hard"), **limits),
    "forced": lambda model, **limits: forced(model, [], **limits),
    "product": lambda model, **limits: product(model, HARD, **limits),
    "alternatives": lambda model, **limits: next(alternatives(model, HARD, **limits)),
}


def never_hard(model):
    """That the added constraint is redundant takes the hard proof."""
    return replace(model, constraints=(*model.constraints, Constraint(-1)))


def soon(seconds=0.1):
    cancel = threading.Event()
    threading.Timer(seconds, cancel.set).start()
    return cancel


def until(condition):
    pause = threading.Event()
    assert any(condition() or pause.wait(0.01) for _ in range(3000))


@pytest.mark.parametrize("name", WORK)
def test_all_work_has_a_limit_and_a_cancel(name):
    model = pigeons(14)
    with pytest.raises(StoppedError, match="time limit"):
        WORK[name](model, time_limit=0.1)
    with ThreadPoolExecutor(1) as pool, pytest.raises(StoppedError, match="cancelled"):
        pool.submit(WORK[name], model, time_limit=None, cancel=soon()).result()
    assert engine_of(model).lent == 0
    assert diagnose(model, wishes("A B")).positions == (1,)


def test_limits_hold_without_a_conflict_budget(monkeypatch):
    """As on Windows, where PySAT reads only half of the budget."""
    monkeypatch.setattr(solver, "_HAS_BUDGETS", False)
    monkeypatch.delattr(solver.Minisat22, "conf_budget")
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(diagnose, pigeons(14), wishes("A B")).result().positions == (1,)
        assert pool.submit(diagnose, pigeons(14), HARD, time_limit=0.4).result().stopped


def test_opening_a_model_that_is_hard_in_itself_can_be_cancelled():
    source = ModelSource.uploaded({"m.uvl": f"{write_uvl(pigeons(14))}\tHard\n".encode()})
    with pytest.raises(StoppedError, match="cancelled"):
        LoadedModels().get(source, cancel=soon())


def test_others_get_answers_while_hard_work_has_all_solvers_and_turns(monkeypatch):
    monkeypatch.setattr(TURNS, "cores", 1)
    model, leave = pigeons(14), threading.Event()
    with ThreadPoolExecutor(3) as pool:
        try:
            hard = [pool.submit(anomalies, model, cancel=leave) for _ in range(3)]
            until(lambda: len(TURNS._waiting) == 2)
            assert diagnose(model, wishes("A B"), time_limit=30).positions == (1,)
            assert not any(work.done() for work in hard)
        finally:
            leave.set()
    assert [work.exception().reason for work in hard] == ["cancelled"] * 3


def test_a_check_that_has_had_long_gives_way_to_a_new_one():
    turns, order = Turns(1), []

    def newcomer():
        with turns.take(Claim(0.25), bool):
            order.append("new")

    with turns.take(Claim(10), bool) as over:
        assert not over()
        thread = threading.Thread(target=newcomer)
        thread.start()
        until(over)
        order.append("old")
    thread.join()
    assert order == ["old", "new"]


def test_a_job_ends_when_nobody_waits_for_it(monkeypatch):
    monkeypatch.setattr(jobs, "UNATTENDED_SECONDS", 0.1)
    model = pigeons(14)
    job = jobs.Job(lambda progress, cancel: anomalies(model, cancel=cancel, time_limit=None))
    until(lambda: job.abandoned)
    assert job.wait(30)
    with pytest.raises(StoppedError, match="cancelled"):
        job.result()


def test_a_job_goes_on_while_somebody_waits(monkeypatch):
    monkeypatch.setattr(jobs, "UNATTENDED_SECONDS", 0.1)
    waiting = threading.Event()
    job = jobs.Job(lambda progress, cancel: waiting.wait() and cancel.wait(0.3))
    assert not job.wait(0)
    threading.Timer(0.05, waiting.set).start()
    assert job.wait(30)
    assert (job.result(), job.abandoned) == (False, False)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_ends_a_hard_check_and_a_job_does_not_hold_the_process():
    script = """
import signal, threading
from diagnosis import anomalies
from diagnosis.configurator.jobs import Job
from tests.oracles import pigeons
signal.signal(signal.SIGINT, signal.default_int_handler)
model = pigeons(14)
Job(lambda progress, cancel: anomalies(model, time_limit=None))
threading.Timer(0.5, print, ["solving"], {"flush": True}).start()
anomalies(model, time_limit=None)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    root = Path(__file__).parents[1]
    with subprocess.Popen([sys.executable, "-c", script], cwd=root, **pipes) as process:
        try:
            assert process.stdout.readline() == "solving\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=30)[1].endswith("KeyboardInterrupt\n")
        finally:
            process.kill()
