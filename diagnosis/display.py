"""Lets models, results and traces show themselves in a notebook, without importing the figures."""

from collections.abc import Callable
from typing import ClassVar


class Displayed:
    """Jupyter calls `_repr_html_`. The package sets `draw` when it is imported."""

    draw: ClassVar[Callable[[object], str | None]]

    def _repr_html_(self) -> str | None:
        return Displayed.draw(self)
