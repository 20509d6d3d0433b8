"""A new solver for each check: Debian's programs, and PySAT in worker processes."""

import ast
import json
import re
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import combinations
from pathlib import Path

import psutil
import pytest

from diagnosis import (
    InputError,
    StoppedError,
    VoidModelError,
    WorkerError,
    diagnose,
    load_requirements,
    quickxplain,
)
from diagnosis.algorithms import registry
from diagnosis.bench.comparison import compare
from diagnosis.bench.results import read_runs
from diagnosis.cli import main
from diagnosis.paths import MODELS
from diagnosis.solving.fresh_solver import FreshSolver
from tests import oracles
from tests.conftest import need
from tests.test_launcher import eventually

SOLVERS = ["cadical -q {}", "cadical", "minisat {}", "minisat -verb=0 {} {scratch}/out", "pysat"]
EXAMPLE = str(MODELS / "examples/smartwatch.csv")


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = set(psutil.Process().children())
    yield
    assert set(psutil.Process().children()) <= before


def installed(solver):
    program = solver.split()[0]
    need(program == "pysat" or shutil.which(program), f"{program} is not installed")
    return solver


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_gives_the_answers_of_the_warm_one(solver):
    problems = oracles.problems(5 if installed(solver) == "pysat" else 20)
    for number, (model, _, wanted) in enumerate(problems):
        settings = {"workers": 1 + number % 3, "solver": solver}
        expected = diagnose(model, wanted, "core").positions
        assert diagnose(model, wanted, **settings).positions == expected
        conflict = quickxplain(model, wanted, **settings).positions
        assert conflict == quickxplain(model, wanted).positions


def test_the_papers_sets_with_cadical(corpus, paper_model):
    model, solver = paper_model("linux.cnf"), installed("cadical -q {}")
    wanted = load_requirements(corpus / "paper/prod_4_1.cnf", model)
    result, warm = diagnose(model, wanted, solver=solver), diagnose(model, wanted)
    assert (result.positions, result.checks) == (warm.positions, warm.checks)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    ("solver", "words"),
    [
        ("sh -c 'kill -ABRT $$'", "signal 6"),
        ("echo s UNKNOWN", "said UNKNOWN"),
        ("false", "status 1"),
        ("no-such-solver {}", "cannot start"),
        ("sh -c 'exit 20'", "no product of the model, but PySAT does"),
    ],
)
def test_a_crash_or_an_unknown_answer_is_an_error(watch, wanted, solver, words, workers):
    need(shutil.which("sh"), "no shell")
    with pytest.raises(WorkerError, match=words):
        diagnose(watch, wanted, workers=workers, solver=solver)


def test_limits_void_models_and_algorithms_that_need_more(watch, wanted):
    for workers in 1, 2:
        result = diagnose(watch, wanted, workers=workers, solver="sleep 600", time_limit=0.05)
        assert (result.stopped, result.consistent) == ("time limit", None)
    with pytest.raises(InputError, match="only yes or no"):
        diagnose(watch, wanted, "core", solver="pysat")
    void = oracles.parse("features\n  R\n    optional\n      A\nconstraints\n  !R\n")
    with pytest.raises(VoidModelError):
        diagnose(void, oracles.wishes("A"), solver="pysat")


def test_a_pysat_process_can_be_interrupted_and_its_death_is_an_error():
    holes = 12
    pigeons = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    apart = [(-a, -b) for hole in zip(*pigeons, strict=True) for a, b in combinations(hole, 2)]
    before = set(psutil.Process().children())
    with closing(FreshSolver()) as solver, ThreadPoolExecutor(1) as thread:
        solver.load(pigeons + apart)
        (process,) = set(psutil.Process().children()) - before
        idle = process.cpu_times().user
        hopeless = thread.submit(solver.solve, [])
        eventually(lambda: process.cpu_times().user > idle + 0.02)
        solver.interrupt()
        assert hopeless.result(60) is None
        solver.resume()
        assert solver.solve([1, holes + 1]) is False
        process.kill()
        with pytest.raises(ChildProcessError, match="status -9"):
            solver.solve([])


def test_the_flag_on_each_command(capsys, tmp_path):
    log, study = tmp_path / "log", tmp_path / "study.csv"
    solver = f"""sh -c 'echo >>{log}; exec {installed("cadical -q {}")}'"""
    for command, key, last in (
        ("diagnose", "diagnosis", "GPS"),
        ("quickxplain", "conflict", "Analog"),
    ):
        log.write_text("")
        assert (
            main([command, "smartwatch", EXAMPLE, "--json", "--workers=1", "--solver", solver]) == 0
        )
        answer = json.loads(capsys.readouterr().out)
        assert (answer[key][-1]["feature"], answer["checks"]) == (last, len(log.read_text()))
    log.write_text("")
    flags = "--workers=1", "--repeats=2", "--csv", str(study), "--solver", solver
    assert main(["bench", "smartwatch", EXAMPLE, *flags]) == 0
    runs = read_runs(study.read_bytes(), "study")
    assert [(run.solver, run.checks) for run in runs] == [(solver, 5)] * 2
    assert len(log.read_text()) == 10


def test_studies_of_both_versions_say_what_ran():
    for version, solver in (1, "warm"), (2, "cadical -q {}"):
        sample = Path(__file__).parent / f"samples/study-{version}.csv"
        assert {run.solver for run in read_runs(sample.read_bytes(), "study")} == {solver}


def test_the_comparison_on_timing_is_measured_and_can_be_stopped(watch, wanted, monkeypatch):
    monkeypatch.setattr("diagnosis.bench.comparison._MOST_ROUNDS", 1)
    shares, cancel = [], threading.Event()
    found = compare(watch, wanted * 30, shares.append, cancel)
    assert shares == sorted(shares) and shares[-1] == 1
    assert found.listed == 120 and 30 < len(found.fresh.alone.lookups) <= 40
    for race in found.fresh, found.warm:
        assert set(race.parallel) == set(registry.lookaheads(registry.DEFAULT))
        for trace in race.parallel.values():
            assert trace.workers > 1 and not trace.simulated
            assert trace.diagnosis == race.alone.diagnosis
    with pytest.raises(StoppedError):
        compare(watch, wanted, lambda share: cancel.set(), cancel)


def test_the_apps_code_has_no_way_to_name_a_command():
    """Only `Command`, the launcher and the argument `solver` start a program of the user's."""
    package = Path(registry.__file__).parents[1]
    app = [*package.glob("ui/**/*.py"), *package.glob("configurator/**/*.py")]
    solvers = []
    for path in *app, package / "bench/comparison.py":
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                named = re.findall(r"\w+", ast.unparse(node))
                assert not {"Command", "launcher", "process_runs", "subprocess"} & set(named), path
            elif isinstance(node, ast.keyword) and node.arg == "solver":
                solvers.append(ast.unparse(node.value))
    assert solvers == ["PYSAT"]
