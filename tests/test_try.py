"""`fastdiagp try`, and a `Command` as the check of `diagnose_with` and `conflict_with`."""

import json
import os
import random
import re
import shlex
import shutil
import signal
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

import pytest

from diagnosis import InputError, conflict_with, diagnose_with, read_trace
from diagnosis.algorithms import registry, sets
from diagnosis.checks.command import Command, read_items
from diagnosis.checks.progress import settled
from diagnosis.cli import main
from diagnosis.tracing.lanes import lanes
from tests.conftest import need
from tests.test_launcher import FAMILY, eventually, lines_of, scratch, survivors  # noqa: F401
from tools.harness import ROOT

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="the checks are Linux commands"),
    pytest.mark.usefixtures("scratch"),
]

# Each script finds its subset as one word in $s, such as "abd", and logs it.
SUBSET = 's=$(tr -d "\\n"); echo "$s" >>log; '
# b conflicts with d, and f with nothing but itself.
RULES = "case $s in *b*d* | *f*) exit 1;; esac"


def script(text, items="abcdefgh"):
    Path("items.txt").write_text("".join(f"{item}\n" for item in items))
    return ["sh", "-c", SUBSET + text]


@pytest.fixture
def run(capsys):
    def command(check, *flags, status=0):
        assert main(["try", "items.txt", *map(str, flags), "--", *check]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in flags else printed.out + printed.err

    return command


def started(check, *flags, **streams):
    command = [sys.executable, "-m", "diagnosis", "try", "items.txt", *flags, "--", *check]
    variables = {**os.environ, "PYTHONPATH": str(ROOT), "TERM": "xterm"}
    return subprocess.Popen(command, env=variables, stdout=subprocess.PIPE, **streams)


@pytest.mark.parametrize("seed", range(12))
def test_a_command_gives_the_answers_of_a_scan(seed):
    rng, items = random.Random(seed), "abcdefghijkl"[:seed]
    conflicts = [sorted(set(rng.choices(items, k=rng.randint(1, 3)))) for _ in items[::3]]
    patterns = " | ".join(["!", *(f"*{'*'.join(conflict)}*" for conflict in conflicts)])
    command = Command(script(f"case $s in {patterns}) exit {1 + 11 * seed};; esac"))

    def holds(some):
        return not any(set(conflict) <= set(some) for conflict in conflicts)

    kept, conflict = "", "" if holds(items) else items
    for item in items:
        kept += item * holds(kept + item)
    for item in reversed(conflict):
        conflict = conflict if holds(rest := conflict.replace(item, "")) else rest
    for find, answer in (diagnose_with, set(items) - set(kept)), (conflict_with, conflict):
        algorithm = registry.DEFAULT if find is diagnose_with else registry.FOR_CONFLICTS
        lookahead = rng.choice(list(registry.lookaheads(algorithm)))
        result = find(command, items, workers=1 + seed % 4, lookahead=lookahead)
        assert [items[at] for at in result.positions] == sorted(answer) and result.minimal


def test_the_answer_its_files_and_the_order_of_checks(run):
    check = script(RULES)
    files = "--output", "kept", "--trace", "trace", "--html", "page"
    answer = run(check, "--json", "--workers", 3, *files)
    assert (answer["diagnosis"], answer["minimal"]) == (["d", "f"], True)
    assert (lines_of("log")[0], lines_of("log")[-1]) == ("", "abcegh")
    assert lines_of("kept") == list("abcegh") and "<html" in Path("page").read_text()
    trace = read_trace(Path("trace").read_bytes())
    assert trace.summary() == "Give up 2 items: “d” and “f”." and not trace.simulated
    assert list(lanes(trace))[1:] == ["Worker 1", "Worker 2", "Worker 3"]
    assert run(check, "--json", "--conflict", "--output", "kept")["conflict"] == ["b", "d"]
    assert lines_of("kept") == ["b", "d"] and lines_of("log")[-1] == "bd"
    assert "No conflict: 8 items can be kept." in run(["true"])
    assert run(["test", "--", "=", "--"], "--json", "--conflict")["conflict"] == []


def test_items_keep_their_bytes_and_the_files_name(run):
    Path("items.txt").write_bytes(b"\xef\xbb\xbf caf\xe9\r\n\r\n# b\r\nbad\r\n# b")
    check = "sh", "-c", 'test "${0##*/}" = items.txt && ! grep -aq bad "$0"', "{}"
    assert "Give up 1 of 4 items:\n  bad\n" in run(check, "--output", "kept")
    assert Path("kept").read_bytes() == b" caf\xe9\n# b\n# b\n"
    assert read_items("é\r\nb\n".encode("utf-16"), "list") == ["é", "b"]


@pytest.mark.parametrize(
    ("text", "flags", "status", "words"),
    [
        (
            '[ -z "$s" ] || { seq 99; exit 125; }',
            ["--workers", 1],
            1,
            r"g, h\), .* status 125.*\| 99\n$",
        ),
        ('[ -z "$s" ] || kill -SEGV $$', [], 1, "signal 11"),
        ("echo no makefile >&2; exit 2", [], 2, "even with no items.*status 2.*no makefile"),
        ("sleep 600", ["--check-limit", 0.05], 1, "passed its time limit of 0.05 s"),
        ("true", ["--output", "items.txt"], 2, "would overwrite"),
        ("true", ["--trace", "no/folder"], 2, "cannot be written"),
        ("sleep 600", ["--time-limit", 0.05], 3, r"Stopped \(time limit\)"),
    ],
)
def test_what_is_no_outcome_ends_the_run(run, text, flags, status, words):
    assert re.search(words, run(script(text), *flags, status=status), re.DOTALL)


def test_a_command_that_cannot_start_and_an_executor_that_cannot_run_it(run):
    script("")
    assert "cannot start: No such file" in run(["no-such-program"], status=1)
    assert "No shell splits it" in run(["make test"], status=1)
    with ThreadPoolExecutor() as pool, pytest.raises(InputError, match="only Dask"):
        diagnose_with(Command("true"), "ab", executor=pool)
    with pytest.raises(InputError, match="item 2 has a line break"):
        diagnose_with(Command("true"), ["a", "b\nc"])


def test_a_command_has_no_time_limit_unless_it_is_given_one(monkeypatch):
    monkeypatch.setattr("diagnosis.api.any_check.DEFAULT_TIME_LIMIT", 1e-9)
    assert diagnose_with(lambda items: not items, "a").stopped == "time limit"
    assert diagnose_with(Command(script('[ -z "$s" ]')), "a").minimal


def test_a_timeout_counts_as_the_user_says_until_the_limit_is_raised(run):
    check = script("case $s in *b*) [ -e quick ] || sleep 600;; esac", "ab")
    flags = "--json", "--workers", 1, "--journal", "journal", "--on-timeout", "fails"
    for ran in 4, 0:
        answer = run(check, *flags, "--check-limit", 1)
        assert (answer["diagnosis"], answer["timeouts"], answer["ran"]) == (["b"], 1, ran)
    Path("quick").touch()
    assert run(check, *flags, "--check-limit", 60)["diagnosis"] == []


def test_a_needless_check_is_ended_while_the_run_goes_on(run):
    """The check of "a" is a guess that never ends by itself."""
    check = script(
        f"""case $s in
          a) {FAMILY} touch guessed; wait;;
          ab) until [ -e guessed ]; do sleep 0.01; done;;
        esac""",
        "ab",
    )
    assert run(check, "--json", "--workers", 2)["diagnosis"] == [] and survivors() == []


def test_outcomes_that_contradict_each_other_are_named(run):
    needs_c = script("case $s in *d* | ab) exit 1;; esac", "abcd")
    answer = run(needs_c, "--json", "--workers", 1, status=3)
    assert answer["contradiction"] == {"holds": list("abc"), "fails": list("ab")}
    assert answer["minimal"] is False
    assert "fails: (a, b)\n  With these added, it holds: (c)" in run(needs_c, status=3)
    Path("log").unlink()
    flaky = script('[ "$s" != ab ] && [ $(grep -cx "$s" log) = 1 ]', "ab")
    text = run(flaky, "--workers", 1, "--output", "kept", status=3)
    assert "held once and failed once: (a)" in text and "minimal" not in text
    assert not Path("kept").exists()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_run_that_is_ended_leaves_nothing_and_goes_on_from_its_journal(run, scratch, how):  # noqa: F811
    check = script(f'[ "$s" != abce ] || [ -e resumed ] || {{ {FAMILY} wait; }}; {RULES}')
    with started(check, "--journal", "journal", "--json", "--workers", "2") as process:
        eventually(lambda: len(lines_of("pids")) >= 3)
        process.send_signal(how)
        printed = process.communicate()[0]
    if how == signal.SIGKILL:
        eventually(lambda: not any(scratch.iterdir()))
    else:
        answer = json.loads(printed)
        assert (process.returncode, answer["stopped"], answer["diagnosis"]) == (
            3,
            "cancelled",
            None,
        )
    assert survivors() == [] and not any(scratch.iterdir())
    masks = [int(json.loads(line)["set"], 16) for line in lines_of("journal")[1:]]
    done = {"".join(sets.pick("abcdefgh", mask)) for mask in masks}
    Path("resumed").touch()
    Path("log").unlink()
    flags = "--journal", "journal", "--json", "--workers", 3
    assert run(check, *flags)["diagnosis"] == ["d", "f"]
    assert {"", "abcdefgh", "abcd"} <= done and not done & set(lines_of("log")[:-1])
    Path("log").unlink()
    assert run(check, *flags)["diagnosis"] == ["d", "f"] and lines_of("log") == []


def test_the_sample_journal_still_settles_its_run(run):
    shutil.copy(ROOT / "tests/samples/journal-1.jsonl", "journal")
    script("", "abc")
    answer = run(["./check", "{}"], "--json", "--journal", "journal")
    assert (answer["diagnosis"], answer["ran"]) == (["b"], 0)


def test_a_terminal_shows_the_workers_and_what_is_settled():
    import pty

    screen, terminal = pty.openpty()
    check = script(f'[ "$s" != abce ] || until [ -e seen ]; do sleep 0.01; done; {RULES}')
    with started(check, "--workers", "1", stderr=terminal) as process:
        os.close(terminal)
        shown = ""
        while not re.search(r"Worker 1 .* s  \(… 1 more, b, c, e\)", shown):
            shown += os.read(screen, 9999).decode(errors="replace")
        Path("seen").touch()
        assert process.communicate()[0] == b"Give up 2 of 8 items:\n  d\n  f\n"
    os.close(screen)
    assert "Settled 4 of 8: 3 kept, 1 given up (d)" in shown and "7 checks so far" in shown
    known = {0b1111: False, 0b0011: False, 0b0001: True}
    assert settled(registry.FOR_CONFLICTS, 0b1111, known) == (0b0010, 0b1100)


def test_a_cluster_runs_the_checks_and_survives_the_death_of_a_worker(run, tmp_path):
    from distributed import LocalCluster

    killer = f'[ "$s" != abcd ] || ! mkdir killed || {{ {FAMILY} kill -9 $PPID; wait; }}'
    check = script(f"echo $PPID >>parents; {killer}; {RULES}")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, scheduler_port=0, **options) as cluster:
        flags = "--cluster", cluster.scheduler_address
        answer = run(check, "--json", "--workers", 2, *flags)
        assert (answer["diagnosis"], answer["minimal"]) == (["d", "f"], True)
        assert str(os.getpid()) not in lines_of("parents") and len(set(lines_of("parents"))) > 1
        eventually(lambda: survivors() == [])
        Path("pids").unlink()
        needless = f"a) {FAMILY} touch guessed; wait;; ab) until [ -e guessed ]; do sleep .01; done"
        check = script(f"case $s in {needless};; esac", "ab")
        assert run(check, "--json", "--workers", 2, *flags)["diagnosis"] == []
        assert survivors() == []
        assert re.search(
            r"(?s)status 200.*oops", run(script("echo oops; exit 200"), *flags, status=1)
        )
    shutil.rmtree(tmp_path / "temporary" / "dask-scratch-space", ignore_errors=True)


def wheel(name, version, *needs):
    Path("wheels").mkdir(exist_ok=True)
    about = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
    files = {
        "METADATA": about + "".join(f"Requires-Dist: {need}\n" for need in needs),
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    with zipfile.ZipFile(f"wheels/{name}-{version}-py3-none-any.whl", "w") as archive:
        for file, text in files.items():
            archive.writestr(f"{name}-{version}.dist-info/{file}", text)


@pytest.mark.parametrize(("tool", "program"), [("pip", "python"), ("cc", "cc")])
def test_the_examples_in_the_manual_print_what_they_say(capsys, monkeypatch, tool, program):
    need(find_spec("pip") if tool == "pip" else shutil.which(tool), f"{tool} is not installed")
    page = (ROOT / "docs/try.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"(?s)\n`([\w.]+)`:\n\n```\w+\n(.*?)```", page):
        Path(name).write_text(text)
    wheel("web", "2.0", "codec>=2")
    wheel("report", "1.0", "codec<2")
    for name, version in ("codec", "1.0"), ("codec", "2.0"), ("tables", "1.0"):
        wheel(name, version)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}")
    examples = re.findall(rf"\$ fastdiagp (try .* -- {program} .*)\n((?:[^$`].*\n)+)", page)
    assert examples
    for line, printed in examples:
        assert main(["try", "--workers=1", *shlex.split(line)[1:]]) == 0
        assert capsys.readouterr().out == printed
    if tool == "pip":
        assert lines_of("kept.txt") == ["web==2.0", "codec==2.0", "tables==1.0"]
    else:
        exec(re.search(r"(?s)```python\n(.*?)```", page)[1], {})
