"""How one inspector is set up. js/store.js has the same type."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

Pane: TypeAlias = Literal["strip", "tree", "code", "table", "lanes", "rules"]
TreeChoice: TypeAlias = Literal["auto", "calls", "lookahead"]
Notation: TypeAlias = Literal["names", "paper"]

PANES: tuple[Pane, ...] = ("strip", "tree", "code", "table", "lanes", "rules")


@dataclass(frozen=True)
class Options:
    """`component.mount` explains them.

    `address` is the part of the address that keeps the view. A `standalone` inspector has no page
    of the app around it.
    """

    key: str = ""
    height: int | None = None
    panes: Sequence[Pane] = PANES
    tree: TreeChoice = "auto"
    step: int = 1
    notation: Notation = "names"
    span: float | None = None
    address: Literal["", "query", "hash"] = ""
    group: str = ""
    note: str = ""
    predict: bool = False
    scale: float = 1
    standalone: bool = False
