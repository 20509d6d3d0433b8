"""The earlier home of the tree layout."""

from diagnosis.ui.layout import centres

__all__ = ["centres"]
