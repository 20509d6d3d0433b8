"""Lays out Configure."""

from diagnosis.ui import loader
from diagnosis.ui.configure import board, toolbar


def show() -> None:
    toolbar.show()
    board.show(loader.open_model(not_enforced=False))
