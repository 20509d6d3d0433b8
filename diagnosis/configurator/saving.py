"""Moved to `saved_file`."""

from diagnosis.configurator.saved_file import is_saved_selection, read_selection

__all__ = ["is_saved_selection", "read_selection"]
