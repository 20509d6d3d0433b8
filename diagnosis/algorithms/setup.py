"""The settings of one run: checked against the registry, and chosen where they are left open."""

from dataclasses import dataclass, replace

from diagnosis.algorithms import registry
from diagnosis.algorithms.algorithm import Algorithm
from diagnosis.errors import InputError
from diagnosis.solving import available_cores

MAX_WORKERS = 64
MAX_GCC = 256
# Beyond this many requirements, halving keeps a person waiting.
LONG_LIST = 500

# Below this time for a consistent check, handing checks to threads costs more than it saves.
WORTHWHILE_CHECK_SECONDS = 0.45e-3
# With fewer requirements, a run is over before its threads have paid for their start.
_WORTHWHILE_REQUIREMENTS = 24
# Each worker holds a copy of the model, and the speed-up grows only with their logarithm.
_DEFAULT_WORKERS = 4


@dataclass(frozen=True)
class Setup:
    """`limit` is the most diagnoses to find, for an algorithm that finds several."""

    algorithm: Algorithm
    lookahead: str = registry.DEFAULT_LOOKAHEAD.name
    workers: int = 1
    max_gcc: int = 1
    limit: int | None = None

    def __post_init__(self) -> None:
        registry.lookahead(self.lookahead, self.algorithm if self.algorithm.speculates else None)
        if self.limit is not None and not (isinstance(self.limit, int) and self.limit > 0):
            raise InputError(f"the limit must be a whole number above 0, not {self.limit!r}")

    def with_workers(self, workers: int | None, max_gcc: int | None, default: int = 1) -> "Setup":
        """Without a number of workers, there are as many as maxGCC can use, or else `default`."""
        if not self.algorithm.speculates:
            return self
        if workers is None:
            wanted = max_gcc or default
            workers = wanted if wanted == 1 else min(wanted, available_cores(), MAX_WORKERS)
        return replace(self, workers=workers, max_gcc=max_gcc or workers)


def validate(
    algorithm: str | None, lookahead: str | None, workers: int | None, max_gcc: int | None
) -> None:
    """Each setting on its own. None leaves it open."""
    if algorithm is not None:
        registry.algorithm(algorithm)
    if lookahead is not None:
        registry.lookahead(lookahead)
    for name, value, most in ("workers", workers, MAX_WORKERS), ("maxGCC", max_gcc, MAX_GCC):
        if value is not None and not (isinstance(value, int) and 1 <= value <= most):
            raise InputError(f"{name} must be a whole number from 1 to {most}, not {value!r}")


def default_algorithm(size: int, *, tuned: bool = False) -> str:
    """For `size` requirements. `tuned` says that a setting of the workers or a trace is wanted."""
    return (registry.FOR_LONG_LISTS if size > LONG_LIST and not tuned else registry.DEFAULT).name


def default_workers(algorithm: Algorithm, check_seconds: float, size: int, *, busy: bool) -> int:
    """On warm solvers. `busy` says that other runs already use the cores."""
    pays = check_seconds >= WORTHWHILE_CHECK_SECONDS and size >= _WORTHWHILE_REQUIREMENTS
    return _DEFAULT_WORKERS if algorithm.sequential and pays and not busy else 1
