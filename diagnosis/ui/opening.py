"""Moved to `loader`."""

from diagnosis.ui.loader import (
    EDITED,
    open_model,
    request,
    request_edit,
    request_upload,
    requested,
    take_base,
    take_list,
)

__all__ = [
    "EDITED",
    "open_model",
    "request",
    "request_edit",
    "request_upload",
    "requested",
    "take_base",
    "take_list",
]
