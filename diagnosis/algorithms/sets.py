"""Sets of requirements as bit masks: bit 0 is the most important requirement.

Union is `|`, difference is `& ~`, size is `bit_count()`. A mask is its own LookUp key, and
stays small and quick with a whole kernel configuration in it.
"""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import TypeAlias, TypeVar

Set: TypeAlias = int
T = TypeVar("T")

EMPTY: Set = 0
_ONE = ord("1")
_FLAGS = bytes.maketrans(b"01", b"\0\1")


def everything(size: int) -> Set:
    return (1 << size) - 1


def of(positions: Iterable[int]) -> Set:
    listed = list(positions)
    digits = bytearray(b"0" * (max(listed, default=0) + 1))
    for position in listed:
        digits[position] = _ONE
    return int(digits[::-1], 2)


def pick(items: Iterable[T], members: Set) -> list[T]:
    """The items at the set's positions, in order."""
    return list(compress(items, bin(members)[:1:-1].encode().translate(_FLAGS)))


def positions(members: Set) -> Sequence[int]:
    return pick(range(members.bit_length()), members)


def split(c: Set) -> tuple[Set, Set]:
    """The paper's Split: the first ⌊n/2⌋ members, and the rest."""
    half = c.bit_count() // 2
    first = c & -c
    unbroken = not (c + first) & c
    boundary = first << half if unbroken else 1 << positions(c)[half]
    left = c & (boundary - 1)
    return left, c ^ left


def preferred(a: Set, b: Set) -> Set:
    """Of two sets to keep, the one that has the most important requirement they differ in."""
    difference = a ^ b
    return a if a & difference & -difference else b
