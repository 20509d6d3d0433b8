"""Keeps selections that no URL can carry, so that they survive a reload.

A selection is filed under a secret of its browser, so the URL alone opens nothing.
"""

import threading
from collections import OrderedDict

from diagnosis.configurator.selection import Selection

_CAPACITY_BYTES = 256 * 2**20
_BYTES_A_WISH = 200
_LEAST_BYTES = 2**18


def _size(selection: Selection) -> int:
    model = sum(map(len, selection.source.packed.values()))
    return max(_LEAST_BYTES, model + _BYTES_A_WISH * len(selection.wishes))


class Stash:
    def __init__(self, capacity: int = _CAPACITY_BYTES) -> None:
        self._capacity = capacity
        self._kept: OrderedDict[tuple[str, str], Selection] = OrderedDict()
        self._lock = threading.Lock()

    def put(self, browser: str, tab: str, selection: Selection) -> None:
        with self._lock:
            self._kept[browser, tab] = selection
            self._kept.move_to_end((browser, tab))
            total = sum(map(_size, self._kept.values()))
            while total > self._capacity and len(self._kept) > 1:
                total -= _size(self._kept.popitem(last=False)[1])

    def get(self, browser: str, tab: str) -> Selection | None:
        with self._lock:
            return self._kept.get((browser, tab))


STASH = Stash()
