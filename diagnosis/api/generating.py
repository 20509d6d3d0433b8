"""Moved to `analysis`."""

from diagnosis.api.analysis import random_conflict, random_requirements

__all__ = ["random_conflict", "random_requirements"]
