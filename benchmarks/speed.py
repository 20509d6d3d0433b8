"""The algorithms against the baseline, on warm solvers."""

import tracemalloc
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import fmean
from time import perf_counter
from typing import Any

from pysat.solvers import Minisat22

from benchmarks.baseline import Baseline
from benchmarks.common import (
    LARGE_MODELS,
    PAPER_MODEL,
    model_named,
    paper_sets,
    random_sets,
    report,
    side_by_side,
)
from diagnosis import (
    FeatureModel,
    Requirement,
    diagnose,
    load_requirements,
    random_requirements,
    release,
)
from diagnosis.solving.threads import start_on_own_core
from diagnosis.tracing.lanes import lane_name, lanes
from tools.harness import CORPUS

PAPER_STUDY_SETS = 20_976

Contenders = dict[str, Callable[[list[Requirement]], object]]


def ours(model: FeatureModel, **settings: Any) -> Callable[[list[Requirement]], object]:
    return lambda wanted: diagnose(model, wanted, **settings).diagnosis


def _ceiling(name: str) -> None:
    """What the second core is worth: two threads that only solve, and share nothing."""
    solvers = [Minisat22(bootstrap_with=model_named(name).cnf.clauses) for _ in range(2)]

    def work(worker: int) -> bool:
        start_on_own_core(worker)
        return all(solvers[worker].solve_limited([], True) for _ in range(15))

    with ThreadPoolExecutor(2) as pool:
        contenders: dict[str, Callable[[range], object]] = {
            "in turn": lambda both: all(map(work, both)),
            "at once": lambda both: all(list(pool.map(work, both))),
        }
        times = side_by_side(contenders, [range(2)], repeats=41)
    report(f"two cores over one, solving alone, {name}", times["in turn"] / times["at once"])


def _where_the_time_goes(name: str) -> None:
    """Two workers' time by what they do, from traces, and the cost of a check beside another."""
    model = model_named(name)
    spent: defaultdict[str, float] = defaultdict(float)
    alone = 0.0
    for wanted in random_sets(model) * 5:
        one, two = (diagnose(model, wanted, workers=n, trace=True).trace for n in (1, 2))
        assert one and two
        alone += sum(check.ended - (check.started or 0.0) for check in one.checks)
        for worker in range(2):
            for span in lanes(two)[lane_name(two, worker)]:
                spent[span.activity] += span.end - span.start
    total = sum(spent.values())
    note = ", ".join(f"{activity} {seconds / total:.0%}" for activity, seconds in spent.items())
    what = f"2 workers, {name}: time of the checks that FD used, over their time alone"
    report(what, spent["used"] / alone, note=f"the workers' time: {note}")


def speculation() -> None:
    _ceiling("linux")
    cheaper = (PAPER_MODEL, "models/linux-2.6.33.3-full.uvl", "models/automotive02.uvl")
    for name in (*LARGE_MODELS, *cheaper):
        model = model_named(name)
        contenders: Contenders = {
            "baseline": Baseline(model),
            "best-first": ours(model, workers=2),
            "paper": ours(model, workers=2, lookahead="paper"),
            "alone": ours(model, workers=1),
        }
        times = side_by_side(contenders, random_sets(model), repeats=11)
        base, alone = times.pop("baseline"), times.pop("alone")
        for lookahead, seconds in times.items():
            least = 1.5 if lookahead == "best-first" and name in LARGE_MODELS else None
            note = f"{1000 * seconds:.1f} ms against {1000 * base:.1f} ms"
            report(f"{lookahead}, 2 workers, {name}", base / seconds, least=least, note=note)
            what = f"{lookahead}, 2 workers, over our own FastDiag, {name}"
            report(what, alone / seconds, least=least and 1.6, note=f"{1000 * alone:.1f} ms alone")
        if name in LARGE_MODELS:
            _where_the_time_goes(name)


def defaults() -> None:
    """The default's time as a share of what it is allowed: 1.25 × baseline + 0.5 ms."""
    files = sorted(path for path in CORPUS.glob("models/*.*") if path.suffix != ".json")
    shares = {}
    for name in ("smartwatch", "linux", PAPER_MODEL, *(f"models/{path.name}" for path in files)):
        model = model_named(name)
        contenders: Contenders = {"baseline": Baseline(model), "default": ours(model)}
        for size in 10, 100:
            times = side_by_side(contenders, random_sets(model, size, 4), repeats=5)
            shares[f"{name} with {size}"] = times["default"] / (1.25 * times["baseline"] + 0.5e-3)
    worst = max(shares, key=shares.__getitem__)
    note = f"{worst} requirements; {len(shares) // 2} model files"
    report("defaults: worst share of the allowed time", shares[worst], "", most=1, note=note)


def cores() -> None:
    for name in (PAPER_MODEL, *LARGE_MODELS):
        model = model_named(name)
        published = name == PAPER_MODEL
        contenders: Contenders = {
            "baseline": Baseline(model),
            "core": ours(model, algorithm="core"),
        }
        lists = paper_sets(model) if published else random_sets(model)
        release(model)
        early = side_by_side(contenders, lists)
        # By now the baseline's solver has learnt from many times as many checks. Give ours the
        # same work, so that both are equally warm.
        side_by_side({"FastDiag": ours(model, algorithm="fastdiag")}, lists)
        times = side_by_side(contenders, lists)
        note = f"{1000 * times['core']:.2f} ms against {1000 * times['baseline']:.2f} ms"
        note += f"; {early['baseline'] / early['core']:.1f}× on a solver that has only run core"
        report(
            f"core, {name}",
            times["baseline"] / times["core"],
            least=8 if published else 15,
            note=note,
        )


def tracing() -> None:
    model = model_named("linux")

    def assembled(workers: int, wanted: list[Requirement]) -> object:
        result = diagnose(model, wanted, workers=workers, trace=True)
        return result.trace and result.diagnosis

    for workers in 1, 2:
        contenders: Contenders = {
            "off": ours(model, workers=workers),
            "on": ours(model, workers=workers, trace=True),
            "read": partial(assembled, workers),
        }
        times = side_by_side(contenders, random_sets(model), repeats=15)
        note = f"{times['read'] / times['off']:.2f}× if the trace is then put together"
        report(
            f"recording, linux, workers={workers}", times["on"] / times["off"], most=1.1, note=note
        )


def scaling() -> None:
    """FastDiagP on a .config with one option in 200 turned round, whole and as its first tenth."""
    model = model_named("linux")
    whole = load_requirements(CORPUS / "kernel/random.config", model)
    whole[100::200] = [Requirement(r.feature, not r.selected) for r in whole[100::200]]
    ladders = {
        "a .config": (whole[: len(whole) // 10], whole),
        "random": (random_requirements(model, 100, 0), random_requirements(model, 1000, 0)),
    }
    for label, lists in ladders.items():
        figures = []
        for wanted in lists:
            seconds = side_by_side({"": ours(model, algorithm="fastdiagp")}, [wanted], 5)[""]
            tracemalloc.start()
            checks = diagnose(model, wanted, "fastdiagp").checks
            figures.append((checks, seconds, tracemalloc.get_traced_memory()[1]))
            tracemalloc.stop()
        (checks, seconds, memory), (more_checks, longer, more_memory) = figures
        note = f"{len(lists[0])} to {len(lists[1])} requirements, {checks} to {more_checks} checks"
        growth = more_checks / checks
        what = f"10× requirements, {label}: growth over that of the checks"
        report(f"{what}, time", longer / seconds / growth, most=1, note=note)
        report(
            f"{what}, memory", more_memory / memory / growth, most=1, note=f"{more_memory:,} bytes"
        )


def study() -> None:
    """As many diagnoses as the paper's study had sets, by cycling through the 50 published."""
    model = model_named(PAPER_MODEL)
    lists = paper_sets(model)
    for algorithm in "fastdiagp", "core", "ordered":
        start = perf_counter()
        checks = [
            diagnose(model, lists[index % len(lists)], algorithm).checks
            for index in range(PAPER_STUDY_SETS)
        ]
        note = f"{fmean(checks):.1f} checks a set"
        report(f"{PAPER_STUDY_SETS:,} sets, {algorithm}", perf_counter() - start, "s", note=note)
