"""A MiniSat that decides given literals first, in a given order, each with its given value.

MiniSat decides the open variable of highest activity, and this edition (`minisat-gh`) keeps a
value that was set for it instead of the last one that it had. So the i-th of n literals gets the
activity (n − i) · GAP.

The order holds while the search's own additions stay below GAP. `setActivities` puts the addition
back to 1, whatever the solver did before. Each conflict adds it to a variable at most once, and
then divides it by 0.95. After k conflicts a variable has thus gained less than 19 / 0.95^k, which
reaches GAP / 2 at k = 3,969. Activities are rescaled only beyond 1e100, which is 1e10 literals.
"""

from collections.abc import Sequence
from functools import lru_cache
from time import perf_counter

from pysat.solvers import MinisatGH

from diagnosis.errors import FastDiagPError
from diagnosis.solving.solver import BaseSolver
from diagnosis.solving.stop import Stop

GAP = 1e90
MOST_CONFLICTS = 3_900
_FIRST_LOOK_SECONDS = 0.06


class OrderLost(Exception):
    """The search met more conflicts than its order is sure to survive."""


@lru_cache(maxsize=4)
def _activities(bits: int) -> tuple[float, ...]:
    return tuple(GAP * rank for rank in range(1, 1 + (1 << bits)))


class OrderedSolver(BaseSolver):
    _backend = MinisatGH

    def solve(self, literals: Sequence[int], given: Sequence[int], stop: Stop) -> list[int] | None:
        """The solution with `given` that is best for `literals`, or None if there is none at all.

        Of two solutions, the better has the first literal that they differ in. Raises OrderLost
        if that is not sure, and StoppedError when `stop` says so.
        """
        stop.check()
        try:
            backwards = literals[::-1]  # so that the first mention of a variable counts
            activities = _activities(len(literals).bit_length())
            self._sat.set_phases(backwards)
            self._sat.set_activities(zip(map(abs, backwards), activities, strict=False))
            return self.solution() if self._search_in_order(given, stop) else None
        except (FastDiagPError, OrderLost):
            self.start_afresh()
            raise
        except Exception as error:
            raise self._failure(error) from error

    def _search_in_order(self, given: Sequence[int], stop: Stop) -> bool:
        """The conflicts can be counted only between searches, so a long one is cut in pieces."""
        bound, seconds = self._conflicts() + MOST_CONFLICTS, _FIRST_LOOK_SECONDS
        while (outcome := self._search_for(seconds, given, stop)) is not False:
            if self._conflicts() > bound:
                raise OrderLost
            if outcome:
                return True
            stop.check()
            seconds *= 1.5
        return False

    def _search_for(self, seconds: float, given: Sequence[int], stop: Stop) -> bool | None:
        end = perf_counter() + seconds
        return self._search(given, lambda: perf_counter() > end or bool(stop.reason()))

    def _conflicts(self) -> int:
        conflicts: int = self._sat.accum_stats()["conflicts"]
        return conflicts
