"""FastDiag: Algorithms 1 and 2 of the paper. FastDiagP is this with another `consistent`."""

from collections.abc import Callable
from typing import TypeAlias

from diagnosis.algorithms.sets import EMPTY, Set, split

# Consistent(C, B, ρ): whether B ∪ C is consistent with the model. Only FastDiagP reads ρ.
Consistent: TypeAlias = Callable[[Set, Set, Set], bool]


class FastDiag:
    """
    >>> clash = 0b011  # the first two of three requirements
    >>> bin(FastDiag(lambda c, b, rho: (b | c) & clash != clash).diagnose(0b111))
    '0b10'
    """

    def __init__(self, consistent: Consistent) -> None:
        self.consistent = consistent

    def diagnose(self, c: Set, b: Set = EMPTY) -> Set:
        """Algorithm 1: the preferred diagnosis Δ of C."""
        if c == EMPTY or self.consistent(c, b, EMPTY):
            return EMPTY
        return c & ~self.fd(c, b, EMPTY)

    def fd(self, c: Set, b: Set, rho: Set) -> Set:
        """Algorithm 2: the maximal satisfiable subset Ω of C."""
        if rho != EMPTY and self.consistent(c, b, rho):
            return c
        if c.bit_count() == 1:
            return EMPTY
        c_l, c_r = split(c)
        omega_2 = self.fd(c_l, b, c_r)
        omega_1 = self.fd(c_r, b | omega_2, c_l & ~omega_2)
        return omega_1 | omega_2
