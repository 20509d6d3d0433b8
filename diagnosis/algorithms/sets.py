"""Sets of requirements as bit masks: bit 0 is the most important requirement.

Union is `|` and intersection is `&`; the other operations have names here. A mask is its own key
in the LookUp table, and stays small and quick with tens of thousands of requirements in it.

>>> positions(without(everything(4), of([1, 2])))
[0, 3]
"""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import TypeAlias, TypeVar

Set: TypeAlias = int
T = TypeVar("T")

EMPTY: Set = 0
_ONE = ord("1")
_FLAGS = bytes.maketrans(b"01", b"\0\1")


size = int.bit_count


def everything(count: int) -> Set:
    """The first `count` positions."""
    return (1 << count) - 1


def without(members: Set, others: Set) -> Set:
    return members & ~others


def contains(members: Set, part: Set) -> bool:
    return members & part == part


def has(members: Set, position: int) -> bool:
    return bool(members >> position & 1)


def single(position: int) -> Set:
    return 1 << position


def first(members: Set) -> int:
    """The position of the most important member, or -1 if there is none."""
    return (members & -members).bit_length() - 1


def last(members: Set) -> int:
    """The position of the least important member, or -1 if there is none."""
    return members.bit_length() - 1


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


def singles(members: Set) -> list[Set]:
    """Each member as a set of its own, the most important first."""
    return [single(position) for position in positions(members)]


def split(c: Set) -> tuple[Set, Set]:
    """The paper's Split: the first ⌊n/2⌋ members, and the rest."""
    half = c.bit_count() // 2
    lowest = c & -c
    unbroken = not (c + lowest) & c
    boundary = lowest << half if unbroken else 1 << positions(c)[half]
    left = c & (boundary - 1)
    return left, c ^ left


def preferred(a: Set, b: Set) -> Set:
    """Of two sets to keep, the one that has the most important requirement they differ in."""
    difference = a ^ b
    return a if a & difference & -difference else b
