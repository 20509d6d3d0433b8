"""Why two warm workers gain more in one minute than in the next: the host, or our threads?

Right after our workers have diagnosed a list, a control does the same list without threads: two
independent processes each run sequential FastDiag on it, in turn and then at once. The control's
work is fixed, so if its gain moves with that of the workers, the host is the cause.

Threads that wait for each other would keep fewer cores busy. Cores that slow each other down make
the same checks cost more CPU time. So both are reported too.
"""

import multiprocessing
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from statistics import correlation, median
from time import perf_counter, process_time

from benchmarks.baseline import Baseline
from benchmarks.common import model_named, random_sets, report
from benchmarks.speed import ours
from diagnosis.solving.threads import start_on_own_core

_MODEL = "models/linux-large.dimacs"
_SECONDS = 75
_WARMING_ROUNDS = 2
# Each figure is one sum of a round over another.
_FIGURES = {
    "2 workers over our FastDiag": ("one", "two"),
    "2 workers over the baseline": ("baseline", "two"),
    "the control, 2 processes at once over in turn": ("in turn", "at once"),
    "cores that 2 workers keep busy": ("CPU two", "two"),
    "CPU time of 2 workers over that of one": ("CPU two", "CPU one"),
}


def _control(core: int, pipe: Connection) -> None:
    model = model_named(_MODEL)
    while wanted := pipe.recv():
        start_on_own_core(core)
        pipe.send(ours(model, workers=1)(wanted))


def spread() -> None:
    model, spawning = model_named(_MODEL), multiprocessing.get_context("spawn")
    pipes = []
    for core in range(2):
        here, there = spawning.Pipe()
        spawning.Process(target=_control, args=(core, there), daemon=True).start()
        pipes.append(here)

    def control(those: list[Connection], wanted: object) -> list[object]:
        for pipe in those:
            pipe.send(wanted)
        return [pipe.recv() for pipe in those]

    contenders: dict[str, Callable[..., object]] = {
        "baseline": Baseline(model),
        "one": ours(model, workers=1),
        "two": ours(model, workers=2),
        "at once": partial(control, pipes),
        "in turn": lambda wanted: [control([pipe], wanted) for pipe in pipes],
    }
    rounds: list[dict[str, float]] = []
    lists, end = random_sets(model), perf_counter() + _SECONDS
    while perf_counter() < end or len(rounds) < 2 * _WARMING_ROUNDS:
        sums: dict[str, float] = defaultdict(float)
        for number, wanted in enumerate(lists):
            start_on_own_core(number)
            for name, contender in contenders.items():
                start, used = perf_counter(), process_time()
                contender(wanted)
                sums[name] += perf_counter() - start
                sums[f"CPU {name}"] += process_time() - used
        rounds.append(sums)
    for pipe in pipes:
        pipe.send(None)
    timed = rounds[_WARMING_ROUNDS:]
    gains = [sums["one"] / sums["two"] for sums in timed]
    for what, (above, below) in _FIGURES.items():
        values = [sums[above] / sums[below] for sums in timed]
        note = f"{min(values):.2f} to {max(values):.2f} in {len(values)} rounds"
        note += f"; correlation with the workers' gain {correlation(values, gains):.2f}"
        report(f"linux-large.dimacs: {what}", median(values), note=note)
