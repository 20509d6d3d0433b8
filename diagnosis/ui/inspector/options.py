"""How one inspector is set up. js/store.js has the same type."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

Pane: TypeAlias = Literal["strip", "tree", "code", "table", "lanes"]
TreeChoice: TypeAlias = Literal["auto", "fd", "lookahead"]
Notation: TypeAlias = Literal["names", "paper"]

PANES: tuple[Pane, ...] = ("strip", "tree", "code", "table", "lanes")


@dataclass(frozen=True)
class Options:
    """`component.mount` explains them. `address` is the part of the address that keeps the view."""

    key: str = ""
    height: int | None = None
    panes: Sequence[Pane] = PANES
    tree: TreeChoice = "auto"
    step: int = 1
    fixed: bool = False
    notation: Notation = "names"
    span: float | None = None
    address: Literal["", "query", "hash"] = ""
    group: str = ""
    note: str = ""
