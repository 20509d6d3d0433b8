"""Remembers what was worked out for a model's last few bases.

Completing and checking a base, or evaluating a .config, takes longer than most changes to it.
"""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from diagnosis.model.changes import Configuration
from diagnosis.model.feature_model import FeatureModel

T = TypeVar("T")

_REMEMBERED = 6


class RecentBases(Generic[T]):
    """What it remembers goes with the model, and so must hold no reference to the model."""

    def __init__(self) -> None:
        self._recent = WeakKeyDictionary[FeatureModel, list[tuple[Configuration, T]]]()
        self._lock = threading.Lock()

    def get(self, model: FeatureModel, base: Configuration, work_out: Callable[[], T]) -> T:
        with self._lock:
            recent = self._recent.setdefault(model, [])
            # Comparing thousands of settings is slow, so the very same base is looked for first.
            same = (found for other, found in recent if other is base)
            equal = (found for other, found in recent if other == base)
            found = next(same, None) or next(equal, None)
        found = found or work_out()
        with self._lock:
            others = (entry for entry in recent if entry[1] is not found)
            recent[:] = [(base, found), *others][:_REMEMBERED]
        return found
