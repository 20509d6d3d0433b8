"""TEMPORARY"""

from diagnosis.algorithms import registry
from diagnosis.algorithms.setup import LONG_LIST, MAX_GCC, MAX_WORKERS, default_algorithm, validate

ALGORITHMS = tuple(registry.algorithms("diagnosis"))
DEFAULT_LOOKAHEAD = registry.DEFAULT_LOOKAHEAD.name
__all__ = ["LONG_LIST", "MAX_GCC", "MAX_WORKERS", "default_algorithm", "validate"]
