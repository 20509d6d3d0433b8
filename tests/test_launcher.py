"""One command as a check: its input, its exit, its children and its files; and the journal."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import psutil
import pytest

from diagnosis import InputError, WorkerError
from diagnosis.checks.command import Command
from diagnosis.checks.journal import Journal, Record
from diagnosis.checks.launcher import Exit, Launcher, run_folder
from diagnosis.checks.solvers import solver_answer

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the checks are Linux commands")

# A child, one in another process group, a daemon, and one that shares nothing but its parent.
FAMILY = (
    "sleep 600 & echo $! >>pids; timeout 600 sleep 600 & echo $! >>pids; "
    "(setsid sleep 600 & echo $! >>pids); "
)
ESTRANGED = "env -i setsid sleep 600 & echo $! >>pids; "


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The test runs in a folder of its own, and must leave no temporary file."""
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    yield folder
    assert list(folder.iterdir()) == []


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.01)


def lines_of(name):
    return Path(name).read_text().splitlines() if Path(name).exists() else []


def survivors():
    """Of the processes that the checks listed in the file "pids"."""

    def is_alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    assert lines_of("pids")
    return [pid for pid in map(int, lines_of("pids")) if is_alive(pid)]


@contextmanager
def launcher_of(*arguments):
    with run_folder() as folder, closing(Launcher(arguments, "pins.txt", folder, 2)) as launcher:
        yield launcher


def test_a_check_gets_its_file_folder_and_number_without_a_shell(scratch):
    with launcher_of(
        "printf", r"%s\n", "@{}", "{scratch}", "{worker}", "{{}} ${worker} *"
    ) as launcher:
        file, folder, worker, rest = launcher.run(b"").tail.splitlines()
    assert (file, worker, rest) == (f"@{folder}/pins.txt", "3", "{} ${worker} *")
    assert Path(folder).is_relative_to(scratch)
    with launcher_of(
        "sh", "-c", 'cat; echo $FASTDIAGP_WORKER; ls "$TMPDIR"; mktemp >&-'
    ) as launcher:
        for data in "a\nb\n", "":
            assert launcher.run(data.encode()).tail.startswith(f"{data}3\npins.txt\nmktemp: ")


def test_a_check_that_ends_leaves_no_process_and_no_file(scratch):
    with launcher_of(
        "sh", "-c", FAMILY + "mkdir -p {scratch}/a/b; chmod 0 {scratch}/a"
    ) as launcher:
        assert launcher.run(b"").status == 0
        assert survivors() == [] and list(scratch.glob("*/3/*")) == []


@pytest.mark.parametrize("age", [0, 0.6], ids=["young", "old"])
def test_an_interrupt_ends_the_whole_family(scratch, age):
    script = FAMILY + ESTRANGED + "wait"
    with launcher_of("sh", "-c", script) as launcher, ThreadPoolExecutor(1) as thread:
        ended = thread.submit(launcher.run, b"")
        eventually(lambda: len(lines_of("pids")) == 4)
        time.sleep(age)
        launcher.interrupt()
        assert ended.result(60) is None and survivors() == []
        assert launcher.run(b"") is None
        launcher.resume()
        assert launcher.run(b"", 0.05).status is None and survivors() == []


def test_the_guard_cleans_up_after_a_run_that_is_killed(scratch):
    code = (
        "import sys; from diagnosis.checks.launcher import *\n"
        "with run_folder() as folder: Launcher(sys.argv[1:], 'a', folder, 0).run(b'')"
    )
    variables = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
    command = [sys.executable, "-c", code, "sh", "-c", FAMILY + ESTRANGED + "wait"]
    with subprocess.Popen(command, env=variables) as run:
        eventually(lambda: len(lines_of("pids")) == 4)
        run.send_signal(signal.SIGKILL)
    eventually(lambda: not any(scratch.iterdir()))
    assert survivors() == []


def test_only_0_to_124_are_outcomes():
    command = Command("make", time_limit=2)
    assert [command.holds(Exit(status, 1)) for status in (0, 1, 124)] == [True, False, False]
    tail = "".join(f"\x1b[31mline {number}\r\n" for number in range(40))
    for status, words in (125, "status 125"), (-11, "signal 11"), (None, "time limit of 2 s"):
        with pytest.raises(WorkerError, match=rf"(?s){words}.*with:\n  \| line 25\n.*line 39$"):
            command.holds(Exit(status, 1, tail))
    for word, outcome in ("holds", True), ("fails", False):
        assert Command("make", time_limit=2, on_timeout=word).holds(Exit(None, 2)) is outcome


@pytest.mark.parametrize(
    ("arguments", "settings", "words"),
    [
        ([], {}, "empty"),
        ("make 'all", {}, "cannot be read"),
        ("make", {"name": "../a"}, "no name for a file"),
        ("make", {"time_limit": float("nan")}, "above 0"),
        ("make", {"on_timeout": "fails"}, "give each check a time limit"),
        ("make", {"time_limit": 1, "on_timeout": False}, "choose from"),
    ],
)
def test_a_command_that_cannot_work_is_refused(arguments, settings, words):
    with pytest.raises(InputError, match=words):
        Command(arguments, **settings)


@pytest.mark.parametrize(
    ("status", "printed", "answer"),
    [
        (10, "s SATISFIABLE\nv 1 0\n", True),
        (20, "WARNING: …\nUNSATISFIABLE\n", False),
        (20, "", False),
        (0, "c s SATISFIABLE\r\ns UNSATISFIABLE\r\n", False),
        (0, "s SATISFIABLE", True),
        (0, "", None),
        (0, "s UNKNOWN\n", None),
        (0, "INDETERMINATE\n", None),
        (20, "s UNKNOWN\n", None),
        (20, "s SATISFIABLE\n", None),
        (0, "s SATISFIABLE\ns UNSATISFIABLE\n", None),
        (1, "s UNSATISFIABLE\n", None),
        (-11, "s UNSATISFIABLE\n", None),
    ],
)
def test_a_solver_answers_by_the_competitions_conventions(status, printed, answer):
    if answer is None:
        with pytest.raises(WorkerError, match="no answer"):
            solver_answer(Exit(status, 1), printed.encode())
    else:
        assert solver_answer(Exit(status, 1), printed.encode()) is answer


LINES = [b"a\n", b"b\n", b"c\n"]
RECORDS = [Record(0, 0, 0.5), Record(7, 1, 1.5), Record(1, None, 2.0), Record(5, 0, 1.0, True)]


def journal(path, command=("make",), lines=LINES):
    return closing(Journal(path, command, lines))


def test_a_journal_survives_a_crash_at_any_byte(tmp_path):
    path = tmp_path / "journal"
    with journal(path) as first:
        for record in RECORDS:
            first.add(record)
    whole = path.read_bytes()
    for size in range(len(whole) + 1):
        path.write_bytes(whole[:size])
        with journal(path) as again:
            complete = max(0, whole[:size].count(b"}") - 1)
            assert again.records == RECORDS[:complete]
            for record in RECORDS[complete:]:
                again.add(record)
        assert path.read_bytes() == whole


def test_a_journal_that_is_not_this_runs_is_refused_and_left_alone(tmp_path):
    path = tmp_path / "journal"
    with journal(path) as first:
        first.add(RECORDS[1])
        with pytest.raises(InputError, match="another run is using"):
            journal(path)
    good = path.read_bytes()
    for data, other, words in (
        (good, {"command": ["make", "test"]}, "another command, 'make'"),
        (good, {"lines": LINES[::-1]}, "other items"),
        (good.replace(b'"version": 1', b'"version": 2'), {}, "version 2 is unknown"),
        (good.replace(b'"7"', b'"8"'), {}, "line 2: .* damaged"),
        (good.replace(b'"7"', b'"-1"'), {}, "line 2: .* damaged"),
        (b"my notes", {}, "no journal"),
    ):
        path.write_bytes(data)
        with pytest.raises(InputError, match=words):
            journal(path, **other)
        assert path.read_bytes() == data
