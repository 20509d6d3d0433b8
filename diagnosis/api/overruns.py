"""Moved to `totals`."""

from diagnosis.api.totals import Overrun

__all__ = ["Overrun"]
