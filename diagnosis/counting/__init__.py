"""Exact numbers of products, each counted in a process that can be stopped."""

from diagnosis.counting.process import (
    DEFAULT_MEMORY_LIMIT,
    CounterMissingError,
    NotCountedError,
    why_no_counter,
)
from diagnosis.counting.products import count_products

__all__ = [
    "DEFAULT_MEMORY_LIMIT",
    "CounterMissingError",
    "NotCountedError",
    "count_products",
    "why_no_counter",
]
