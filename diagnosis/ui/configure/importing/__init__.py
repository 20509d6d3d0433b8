"""Import: choose files or paste a list, see how it is read, and put that right."""

from diagnosis.ui.configure.importing.dialog import button, offer, open_dialog

__all__ = ["button", "offer", "open_dialog"]
