"""Checks sets of requirements on warm solvers."""

from collections.abc import Sequence
from contextlib import suppress

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.solving import Solver, Stop

_REMEMBERED = 8
_SEARCHED = 16


class Checker:
    """Checks in the calling thread.

    `literals` are the requirements, most important first. `given` is always assumed.
    """

    def __init__(
        self, solver: Solver, literals: Sequence[int], stop: Stop, given: Sequence[int] = ()
    ) -> None:
        self._solver = solver
        self._literals = literals
        self._stop = stop
        self._given = given
        self._passed = EMPTY

    def consistent(self, c: Set, b: Set = EMPTY, rho: Set = EMPTY) -> bool:
        """The solver stops at the first assumption that fails, so the suspects C go first."""
        assumptions = [*self._given, *sets.pick(self._literals, c)]
        if b:
            assumptions += sets.pick(self._literals, b)
        return self._solver.solve(assumptions, self._stop)

    def find_core(self, members: Set) -> Set | None:
        """None if the set is consistent; otherwise a subset of it that is inconsistent too.

        The search goes on behind the last core, as what lies before that has just been tried.
        """
        if self.consistent(members & ~self._passed, members & self._passed):
            return None
        core = _core_of(self._solver, self._literals, members)
        self._passed = sets.everything(core.bit_length())
        return core


def _core_of(solver: Solver, literals: Sequence[int], members: Set) -> Set:
    """The solver's unsatisfiable core, as a subset of `members`."""
    found = solver.core()
    if len(found) > _SEARCHED:
        wanted = set(found)
        return sets.of(at for at in sets.positions(members) if literals[at] in wanted)
    core = EMPTY
    for literal in found:
        with suppress(ValueError):  # It is one of those that are always assumed.
            position = literals.index(literal)
            while not members >> position & 1:  # A repeat of one that is not in the set.
                position = literals.index(literal, position + 1)
            core |= 1 << position
    return core


class SharedChecker:
    """Checks for the workers of one run, which share the latest conflicts that they found.

    Halving meets the same conflict again and again, and a check that holds one needs no solver.
    """

    def __init__(self, literals: Sequence[int]) -> None:
        self._literals = literals
        self._conflicts: tuple[Set, ...] = ()

    def refuted(self, members: Set) -> bool:
        return any(conflict & members == conflict for conflict in self._conflicts)

    def check(self, solver: Solver, members: Set) -> bool | None:
        """None if the solver was interrupted."""
        if self.refuted(members):
            return False
        # FD's C, where a conflict is likeliest, is the end of the set.
        outcome = solver.solve_interruptibly(sets.pick(self._literals, members)[::-1])
        if outcome is False:
            conflict = _core_of(solver, self._literals, members)
            self._conflicts = conflict, *self._conflicts[:_REMEMBERED]
        return outcome
