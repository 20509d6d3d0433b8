"""The preferred diagnosis from unsatisfiable cores, with a single consistent check.

Solve under all remaining requirements, drop the least important member of the core, repeat.
A drop stands only while the rest of its core is kept, so when a requirement falls, the drops
that leaned on it are undone.

At the end the kept set is consistent and each dropped requirement clashes with more important
kept ones, which defines the preferred diagnosis. The loop ends because each round drops one
requirement and restores only less important ones, so the kept set falls lexicographically.
"""

from collections.abc import Callable
from typing import TypeAlias

from diagnosis.algorithms.sets import Set

# None if the set is consistent; otherwise a subset of it that is inconsistent too.
FindCore: TypeAlias = Callable[[Set], Set | None]


def core_guided(c: Set, find_core: FindCore) -> Set | None:
    """The preferred diagnosis of C, or None if even the empty set is inconsistent."""
    kept = c
    supports: dict[Set, Set] = {}  # each dropped requirement, and the rest of its core
    leaned_on = 0
    while (core := find_core(kept)) is not None:
        if not core:
            return None
        last = 1 << (core.bit_length() - 1)
        kept ^= last
        if last & leaned_on:
            for dropped in [dropped for dropped, rest in supports.items() if rest & last]:
                kept |= dropped
                del supports[dropped]
        supports[last] = core ^ last
        leaned_on |= core ^ last
    return c & ~kept
