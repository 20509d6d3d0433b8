"""The replay: what it predicts at equal cost, what planning costs, and how true it is."""

from statistics import fmean, median
from time import process_time

from benchmarks.common import PAPER_MODEL, model_named, paper_sets, random_sets, report
from diagnosis import FeatureModel, Requirement, Trace, diagnose, quickxplain, replay
from diagnosis.algorithms import registry
from diagnosis.solving.threads import start_on_own_core

_GOALS = {7: 2.9, 31: 4.8}


def _traced(model: FeatureModel, wanted: list[Requirement]) -> Trace:
    trace = diagnose(model, wanted, "fastdiag", trace=True).trace
    assert trace
    return trace


def equal_cost() -> None:
    model = model_named(PAPER_MODEL)
    traces = [_traced(model, wanted) for wanted in paper_sets(model)]
    checks = sum(len(trace.lookups) for trace in traces)
    planning = {}
    for lookahead in registry.LOOKAHEADS:
        for workers in 2, 3, 7, 15, 31, 127:
            start = process_time()
            replays = [
                replay(t, workers, lookahead=lookahead, cost=1, record=False) for t in traces
            ]
            rounds = sum(simulated.seconds for simulated in replays)
            planning[lookahead, workers] = (process_time() - start) / rounds
            least = _GOALS.get(workers) if lookahead == "best-first" else None
            report(f"simulated, {lookahead}, {workers} workers", checks / rounds, least=least)
    note = ", ".join(f"{1e6 * planning['best-first', n]:.0f} µs at {n}" for n in (7, 31, 127))
    growth = planning["best-first", 127] / planning["best-first", 7] / (127 / 7)
    report("best-first planning a round, growth over maxGCC's", growth, most=1.25, note=note)


def conflicts() -> None:
    """QuickXplain at equal cost a check, on the paper's sets and on random lists for Linux."""
    paper, linux = model_named(PAPER_MODEL), model_named("linux")
    for name, model, lists in (
        ("paper's sets", paper, paper_sets(paper)),
        ("linux", linux, random_sets(linux)),
    ):
        traces = [t for wanted in lists if (t := quickxplain(model, wanted, trace=True).trace)]
        checks = sum(len(trace.lookups) for trace in traces)
        for lookahead in registry.lookaheads(registry.FOR_CONFLICTS):
            replays = [replay(t, 7, lookahead=lookahead, cost=1, record=False) for t in traces]
            rounds = sum(simulated.seconds for simulated in replays)
            report(
                f"simulated QuickXplain, {name}, {lookahead}, 7 workers", checks / rounds, least=2.5
            )


def prediction() -> None:
    model = model_named("models/linux-large.dimacs")

    def predict(wanted: list[Requirement]) -> float:
        """From a sequential run on each of the two cores."""
        times = []
        for core in range(2):
            start_on_own_core(core)
            times.append(replay(_traced(model, wanted), 2).seconds)
        return fmean(times)

    errors = []
    for wanted in random_sets(model):
        diagnose(model, wanted, workers=2)
        pairs = [(predict(wanted), diagnose(model, wanted, workers=2).seconds) for _ in range(5)]
        predicted, measured = map(median, zip(*pairs, strict=True))
        errors.append(100 * (predicted / measured - 1))
    note = f"from {min(errors):+.0f} % to {max(errors):+.0f} % on {len(errors)} sets"
    report(
        "replay's error, 2 workers, linux-large", fmean(map(abs, errors)), "%", most=25, note=note
    )
