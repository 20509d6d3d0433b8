"""The corpus, side-by-side timing, and the table of figures."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from statistics import fmean, median
from time import perf_counter
from typing import TypeVar

from diagnosis import FeatureModel, Requirement, load_model, load_requirements, random_requirements
from diagnosis.solving.threads import start_on_own_core
from tools.harness import CORPUS

PAPER_MODEL = "paper/linux-2.6.33.3.xml"
LARGE_MODELS = ("linux", "models/linux-large.dimacs")

T = TypeVar("T")

missed: list[str] = []


def report(
    what: str,
    value: float,
    unit: str = "×",
    *,
    least: float | None = None,
    most: float | None = None,
    note: str = "",
) -> None:
    goal = f"≥ {least:g}" if least is not None else f"≤ {most:g}" if most is not None else ""
    if (least is not None and value < least) or (most is not None and value > most):
        missed.append(what)
        goal += " MISSED"
    print(f"| {what} | {value:.2f} {unit} | {goal} | {note} |", flush=True)


@lru_cache(maxsize=3)
def model_named(name: str) -> FeatureModel:
    return load_model(CORPUS / name if "/" in name else name)


def paper_sets(model: FeatureModel) -> list[list[Requirement]]:
    return [load_requirements(path, model) for path in sorted(CORPUS.glob("paper/prod_*.cnf"))]


def random_sets(model: FeatureModel, size: int = 100, count: int = 10) -> list[list[Requirement]]:
    return [random_requirements(model, size, seed) for seed in range(count)]


def side_by_side(
    contenders: Mapping[str, Callable[[T], object]], problems: Sequence[T], repeats: int = 7
) -> dict[str, float]:
    """Each contender's mean seconds a problem, from its median on each.

    They take turns at going through all problems, so that a slow spell of the machine hits all
    alike. Each changes core halfway, as the cores of a virtual machine differ in speed from
    minute to minute. A first, untimed round warms the solvers. Every answer must equal the
    first contender's.
    """
    times: dict[str, list[list[float]]] = {name: [[] for _ in problems] for name in contenders}
    expected: dict[int, object] = {}
    for _ in range(repeats + 1):
        for name, contender in contenders.items():
            for index, problem in enumerate(problems):
                if index in (0, len(problems) // 2):
                    start_on_own_core(index > 0)
                start = perf_counter()
                answer = contender(problem)
                times[name][index].append(perf_counter() - start)
                if answer != expected.setdefault(index, answer):
                    raise AssertionError(f"{name} gives another answer to problem {index}")
    return {name: fmean(median(runs[1:]) for runs in rows) for name, rows in times.items()}
