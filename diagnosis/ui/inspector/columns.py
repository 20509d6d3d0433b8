"""Rows as columns, which pack far smaller than a list of objects."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

T = TypeVar("T")


def columns(rows: Sequence[T], **fields: Callable[[T], object]) -> dict[str, list[Any]]:
    """None becomes -1."""
    return {
        name: [-1 if value is None else value for value in map(field, rows)]
        for name, field in fields.items()
    }
