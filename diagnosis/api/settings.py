"""Checks a run's settings, and chooses the open ones for this model and machine."""

from diagnosis.algorithms.fastdiagp import LOOKAHEADS
from diagnosis.errors import InputError
from diagnosis.solving import available_cores

ALGORITHMS = ("fastdiagp", "fastdiag", "core", "ordered")
DEFAULT_LOOKAHEAD = "best-first"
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


def validate(
    algorithm: str | None, lookahead: str | None, workers: int | None, max_gcc: int | None
) -> None:
    """None leaves a setting open."""
    choices = ("algorithm", algorithm, ALGORITHMS), ("look-ahead", lookahead, tuple(LOOKAHEADS))
    for name, choice, allowed in choices:
        if choice is not None and choice not in allowed:
            raise InputError(f'there is no {name} "{choice}"; choose from {", ".join(allowed)}')
    for name, value, most in ("workers", workers, MAX_WORKERS), ("maxGCC", max_gcc, MAX_GCC):
        if value is not None and not (isinstance(value, int) and 1 <= value <= most):
            raise InputError(f"{name} must be a whole number from 1 to {most}, not {value!r}")


def default_algorithm(size: int, *, tuned: bool = False) -> str:
    """For `size` requirements. `tuned` says that a setting of FastDiagP or a trace is asked for."""
    return "ordered" if size > LONG_LIST and not tuned else "fastdiagp"


def choose(
    workers: int | None, max_gcc: int | None, check_seconds: float, size: int, *, busy: bool
) -> tuple[int, int]:
    """Workers and maxGCC for FastDiagP. `busy` says that other runs already use the cores."""
    if workers is None:
        pays = check_seconds >= WORTHWHILE_CHECK_SECONDS and size >= _WORTHWHILE_REQUIREMENTS
        wanted = max_gcc or (_DEFAULT_WORKERS if pays and not busy else 1)
        workers = wanted if wanted == 1 else min(wanted, available_cores(), MAX_WORKERS)
    return workers, max_gcc or workers
