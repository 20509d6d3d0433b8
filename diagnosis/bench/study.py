"""A study: each list of requirements is diagnosed several times with each number of workers."""

import random
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from diagnosis import Result, diagnose, load_requirements, random_conflict
from diagnosis.algorithms import registry, setup
from diagnosis.catalogue.folders import natural_order
from diagnosis.errors import InputError, StoppedError, WorkerError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.solving import available_cores
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT
from diagnosis.tracing import replay

MEASURED, SIMULATED = "measured", "simulated"
WARM = "warm"

_LIST_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".csvconf", ".config", ".cnf", ".xml")


@dataclass(frozen=True)
class Run:
    """One row of a study. One worker is sequential FastDiag; `cores` are the machine's.
    `solver` is WARM, or the text of the solver that started anew for each check."""

    model: str
    problem: str
    diagnosis_size: int
    lookahead: str
    workers: int
    cores: int
    kind: str
    repeat: int
    checks: int
    seconds: float
    solver: str = WARM


@dataclass(frozen=True)
class Study:
    """`workers` are measured, which takes as many cores. `simulate` may ask for any number.
    `solver` is that of `diagnose`."""

    model: FeatureModel
    problems: Mapping[str, Sequence[Requirement]]
    workers: Sequence[int] = field(default_factory=lambda: measurable_workers())
    simulate: Sequence[int] = ()
    lookahead: str = registry.DEFAULT_LOOKAHEAD.name
    repeats: int = 3
    time_limit: float = DEFAULT_TIME_LIMIT
    solver: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for workers in (*self.workers, *self.simulate):
            setup.validate(None, self.lookahead, workers, None)
        if self.repeats < 1:
            raise InputError("a study needs at least one repeat")
        if (most := max(self.workers, default=1)) > (cores := available_cores()):
            raise InputError(
                f"this machine has {cores} cores, so a run with {most} workers would be no "
                f"measurement of {most} cores; --simulate {most} replays it in virtual time"
            )

    def runs(
        self,
        progress: Callable[[float], None] = lambda share: None,
        cancel: threading.Event | None = None,
    ) -> Iterator[Run]:
        """The numbers of workers take turns. Warm solvers first get an untimed round."""
        counts = sorted({1, *self.workers})
        repeats = range(1 if self.solver else 0, self.repeats + 1)
        done, total = 0, len(self.problems) * len(repeats)
        for name, wanted in self.problems.items():
            first = None
            for repeat in repeats:
                for workers in counts:
                    result = self._diagnose(wanted, workers, cancel)
                    first = first or result
                    if result.diagnosis != first.diagnosis:
                        raise WorkerError(f"{workers} workers gave another answer to {name}")
                    if repeat:
                        yield self._run(name, result, workers, MEASURED, repeat, result.seconds)
                done += 1
                progress(done / total)
            if self.simulate and (trace := self._diagnose(wanted, 1, cancel, trace=True).trace):
                for workers in sorted({1, *self.simulate}):
                    seconds = replay(trace, workers, lookahead=self.lookahead, record=False).seconds
                    yield self._run(name, result, workers, SIMULATED, 1, seconds)

    def _diagnose(
        self,
        wanted: Sequence[Requirement],
        workers: int,
        cancel: threading.Event | None,
        *,
        trace: bool = False,
    ) -> Result:
        result = diagnose(
            self.model,
            wanted,
            (registry.DEFAULT if workers > 1 else registry.SEQUENTIAL).name,
            self.lookahead,
            workers,
            time_limit=self.time_limit,
            cancel=cancel,
            trace=trace,
            solver=self.solver,
        )
        if result.stopped:
            raise StoppedError(result.stopped)
        return result

    def _run(
        self, name: str, result: Result, workers: int, kind: str, repeat: int, seconds: float
    ) -> Run:
        problem = self.model.source, name, len(result.diagnosis)
        return Run(
            *problem,
            self.lookahead,
            workers,
            available_cores(),
            kind,
            repeat,
            result.checks,
            seconds,
            self.solver or WARM,
        )


def measurable_workers() -> list[int]:
    cores = min(available_cores(), setup.MAX_WORKERS)
    return sorted({cores, *(2**power for power in range(cores.bit_length()))})


def generated_problems(
    model: FeatureModel, sizes: Sequence[int], each: int, count: int, seed: int
) -> dict[str, list[Requirement]]:
    rng = random.Random(seed)
    return {
        f"size {size}, set {number + 1}": random_conflict(
            model, size, max(count, size), rng.getrandbits(32)
        )
        for size in sizes
        for number in range(each)
    }


def problems_in(place: Path, model: FeatureModel) -> dict[str, list[Requirement]]:
    """One file, or a folder's lists. Where the paper's prod_*.cnf files are, only they count."""
    paths = [place]
    if place.is_dir():
        lists = (
            p for p in place.iterdir() if p.suffix in _LIST_SUFFIXES and p.name != model.source
        )
        paths = sorted(list(place.glob("prod_*.cnf")) or lists, key=natural_order)
    if not paths:
        raise InputError("the folder holds no requirement lists", str(place))
    return {path.name: load_requirements(path, model) for path in paths}
