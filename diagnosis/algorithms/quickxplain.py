"""QuickXplain (Junker, AAAI 2004): one minimal conflict."""

from diagnosis.algorithms.fastdiag import Consistent
from diagnosis.algorithms.sets import EMPTY, Set, split


def quickxplain(c: Set, b: Set, consistent: Consistent) -> Set:
    """A minimal subset of C that is inconsistent with B, given that B ∪ C is inconsistent."""

    def qx(c: Set, b: Set, added: bool) -> Set:
        if added and not consistent(EMPTY, b, EMPTY):
            return EMPTY
        if c.bit_count() == 1:
            return c
        c_l, c_r = split(c)
        right = qx(c_r, b | c_l, True)
        return right | qx(c_l, b | right, right != EMPTY)

    return qx(c, b, True) if c else EMPTY
