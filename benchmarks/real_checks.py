"""Checks that are real processes: a SAT solver for each check, and `fastdiagp try`."""

import random
import shutil
import subprocess
import sys
import tracemalloc
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks import rivals
from benchmarks.common import model_named, paper_sets, report
from diagnosis import Stop, diagnose, diagnose_with, replay
from diagnosis.algorithms import registry
from diagnosis.api.any_check import run_with
from diagnosis.checks.command import Command, as_lines
from diagnosis.checks.outcomes import Outcomes, command_workers
from diagnosis.solving.threads import start_on_own_core
from diagnosis.tracing.lanes import lane_name, lanes
from tools.harness import CORPUS

_MODEL = "paper/linux.cnf"
_CADICAL = "cadical -q {}"


def solver_processes() -> None:
    """The paper's 50 sets, once each. The contenders take turns on each set.

    Two limits are reported too: what the look-ahead's guesses allow, from a replay of the measured
    checks, and what the second core is worth to two loops that only start cadical.
    """
    if not shutil.which("cadical"):
        sys.exit("This part needs the SAT solver cadical on PATH.")
    model = model_named(_MODEL)
    contenders = {"one": ("best-first", 1), "best-first": ("best-first", 2), "paper": ("paper", 2)}
    seconds: dict[str, float] = defaultdict(float)
    spent: dict[str, float] = defaultdict(float)
    for wanted in paper_sets(model):
        expected = diagnose(model, wanted, "core").positions
        for name, settings in contenders.items():
            result = diagnose(model, wanted, "fastdiagp", *settings, solver=_CADICAL, trace=True)
            if result.positions != expected or not (trace := result.trace):
                raise AssertionError(f"{name} gives another answer")
            seconds[name] += result.seconds
            if name == "one":
                seconds["replay"] += replay(trace, 2, record=False).seconds
                seconds["in turn"] += 2 * _loops_of_cadical(1)
                seconds["at once"] += _loops_of_cadical(2)
            for worker in range(2 * (name == "best-first")):
                for span in lanes(trace)[lane_name(trace, worker)]:
                    spent[span.activity] += span.end - span.start
    for name in "best-first", "paper":
        note = f"{seconds[name]:.1f} s against {seconds['one']:.1f} s"
        what = f"{name}, 2 workers over one, cadical for each check, the paper's 50 sets"
        goal = 1.6 if name == "best-first" else None
        report(what, seconds["one"] / seconds[name], least=goal, note=note)
    shares = ", ".join(f"{name} {time / sum(spent.values()):.0%}" for name, time in spent.items())
    what = "best-first: time of the checks that FD used, over their time alone"
    report(what, spent["used"] / seconds["one"], note=f"the workers' time: {shares}")
    report("the limit of the guesses, simulated", seconds["one"] / seconds["replay"])
    report("two cores over one, cadical alone", seconds["in turn"] / seconds["at once"])


def _loops_of_cadical(count: int) -> float:
    def loop(core: int) -> None:
        start_on_own_core(core, stay=count > 1)
        for _ in range(8):
            subprocess.run(["cadical", "-q", CORPUS / _MODEL], stdout=subprocess.DEVNULL)

    start = perf_counter()
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(loop, range(count)))
    return perf_counter() - start


def against_picire() -> None:
    """Both commands from start to end, on the same script, for three seeded sets of culprits."""
    lines = [f"line {number:03}" for number in range(500)]
    picire = rivals.programs() / "picire"
    seconds: dict[str, list[float]] = defaultdict(list)
    runs: dict[str, list[int]] = defaultdict(list)
    for seed in range(3):
        culprits = sorted(random.Random(seed).sample(lines, 3))
        with TemporaryDirectory() as name:
            items, test, log, out = (Path(name, n) for n in ("items.txt", "test", "log", "out"))
            items.write_text("".join(f"{line}\n" for line in lines))
            ours = [sys.executable, "-m", "diagnosis", "try", items, "--conflict", "--workers", "7"]
            theirs = [picire, "-i", items, "--test", test, "-o", out, "--parallel", "-j", "7"]
            # To picire, status 0 means that the failure is still there.
            for tool, sign, command in (
                ("ours", "-ne", [*ours, "--output", out / items.name, "--", test, "{}"]),
                ("picire", "-eq", theirs),
            ):
                count = f"$(grep -cxE '{'|'.join(culprits)}' \"$1\")"
                test.write_text(f"#!/bin/sh\necho >>'{log}'\nsleep 0.2\n[ {count} {sign} 3 ]\n")
                test.chmod(0o700)
                log.write_text("")
                shutil.rmtree(out, ignore_errors=True)
                out.mkdir()
                start = perf_counter()
                subprocess.run(list(map(str, command)), check=True, capture_output=True)
                seconds[tool].append(perf_counter() - start)
                runs[tool].append(len(log.read_text()))
                if (out / items.name).read_text().splitlines() != culprits:
                    raise AssertionError(f"{tool} did not find the culprits")
    note = "; ".join(
        f"{tool} {', '.join(f'{s:.1f}' for s in seconds[tool])} s, starting {runs[tool]} checks"
        for tool in seconds
    )
    what = "try --conflict over picire, 3 culprits in 500 lines, checks of 0.2 s, 7 workers"
    report(what, sum(seconds["picire"]) / sum(seconds["ours"]), least=3, note=note)


def _checks_of_a_run(arguments: list[str], items: list[str]) -> int:
    """What `diagnose_with` does with one worker. Returns how often the command ran."""
    seen: list[Outcomes] = []
    way = None, None, 1, None, Stop(None), False
    command = Command([*arguments, "{}"])
    run_with(registry.DEFAULT, command, items, *way, lambda found, _: seen.append(found))
    return seen[0].ran


def own_cost() -> None:
    """Whole runs of `diagnose_with`, over as many bare starts of the command as they made.

    With `true` a run ends after three checks, so its set-up weighs heavily. `true` is therefore
    also timed as one check among many, and a whole long run uses `awk` in place of it.
    """

    def bare(arguments: list[str], count: int) -> float:
        start = perf_counter()
        for _ in range(count):
            subprocess.run(arguments, check=False)
        return perf_counter() - start

    def show(what: str, pairs: list[tuple[float, float]], count: int, most: float | None) -> None:
        ours, theirs = (1e6 * median(times) / count for times in zip(*pairs, strict=True))
        note = f"{ours:.0f} µs against {theirs:.0f} µs a check"
        report(f"our cost over subprocess.run, {what}", ours / theirs, most=most, note=note)

    items = [f"item {number}" + " bad" * (number % 10 == 9) for number in range(200)]
    pairs = []
    for _ in range(30):
        start = perf_counter()
        with command_workers(Command(["true", "{}"]), as_lines(items), 1) as ((worker,), _outcomes):
            assert all(worker.check((1 << size) - 1) for size in range(100))
        pairs.append((perf_counter() - start, bare(["true"], 100)))
    show("100 checks with true", pairs, 100, 2)

    with TemporaryDirectory() as name:
        (file := Path(name, "items.txt")).write_text("\n".join(items[:100]))
        search = ["awk", "/bad/ { exit 1 }"]
        for label, arguments, most in ("true", ["true"], None), ("awk", search, 2):
            pairs = []
            for _ in range(30):
                start = perf_counter()
                ran = _checks_of_a_run(arguments, items)
                pairs.append((perf_counter() - start, bare([*arguments, str(file)], ran)))
            show(f"a whole run of {ran} checks with {label}", pairs, ran, most)


def more_items() -> None:
    """One item in a hundred fails. The files' bytes are those of the algorithm's own checks."""
    arguments, figures = ["awk", "/bad/ { exit 1 }"], []
    for size in 2_000, 20_000:
        bad = set(random.Random(size).sample(range(size), size // 100))
        items = [f"item {number:05}" + " bad" * (number in bad) for number in range(size)]
        start = perf_counter()
        ran = _checks_of_a_run(arguments, items)
        seconds = perf_counter() - start
        tracemalloc.start()
        _checks_of_a_run(arguments, items)
        memory = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        files: list[int] = []

        def holds(subset: Sequence[str], files: list[int] = files) -> bool:
            files.append(sum(map(len, subset)) + len(subset))
            return not any(item.endswith("bad") for item in subset)

        diagnose_with(holds, items, time_limit=None)
        figures.append((seconds, memory, ran, sum(files)))
    seconds, memory, checks, written = (more / less for less, more in zip(*figures, strict=True))
    note = f"checks grow {checks:.1f}×, and the bytes in their files {written:.0f}×"
    what = "try, 2,000 to 20,000 items: growth over that of the checks' files"
    report(f"{what}, time", seconds / written, most=1, note=f"time grows {seconds:.1f}×; {note}")
    note = f"memory grows {memory:.1f}×, to {figures[1][1] / 1e6:.1f} MB"
    report(f"{what}, memory", memory / written, most=1, note=note)
