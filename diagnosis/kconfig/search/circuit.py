"""A Boolean circuit with a SAT solver of its own, and a search for its cheapest solution."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from diagnosis.solving import Solver, Stop

TRUE, FALSE = 1, -1
# Past so many cores, `cheapest` settles for a cheap solution.
_EXACT_CORES = 120

T = TypeVar("T")


class Circuit:
    def __init__(self) -> None:
        self._solver = Solver([[TRUE]], 1)
        self._variables = 2
        self._gates: dict[frozenset[int], int] = {}
        self._clauses: list[Sequence[int]] = []
        self._known_cores: list[list[int]] = []

    def new(self) -> int:
        self._variables += 1
        return self._variables

    def require(self, *literals: int) -> None:
        """At least one of them."""
        self._clauses.append(literals)

    def equate(self, one: int, other: int) -> None:
        self._clauses += (one, -other), (-one, other)

    def at_most_one(self, literals: Iterable[int]) -> None:
        earlier = FALSE
        for literal in literals:
            self.require(-earlier, -literal)
            earlier = self.some(earlier, literal)

    def every(self, *literals: int) -> int:
        inputs = frozenset(literals) - {TRUE}
        if FALSE in inputs:
            return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        gate = self._gates.get(inputs)
        if gate is None:
            gate = self._gates[inputs] = self.new()
            self._clauses += [(-gate, literal) for literal in inputs]
            self._clauses.append([gate, *[-literal for literal in inputs]])
        return gate

    def some(self, *literals: int) -> int:
        return -self.every(*[-literal for literal in literals])

    def first(self, cases: Iterable[tuple[int, T]]) -> list[tuple[int, T]]:
        """Each case with the literal for "it holds, and no earlier one does"."""
        found, none_yet = [], TRUE
        for condition, case in cases:
            if (applies := self.every(none_yet, condition)) != FALSE:
                found.append((applies, case))
            none_yet = self.every(none_yet, -condition)
        return found

    def solve(self, assumptions: Sequence[int], stop: Stop) -> bool:
        self._solver.add(self._clauses)
        self._clauses = []
        return self._solver.solve(assumptions, stop)

    def core(self) -> list[int]:
        return self._solver.core()

    def solution(self) -> set[int]:
        return set(self._solver.solution())

    def cheapest(
        self, hard: Sequence[int], prices: Mapping[int, int], stop: Stop
    ) -> tuple[set[int], set[int]]:
        """A solution that pays least for the literals that it breaks, and all those in cores.

        The `hard` literals must be consistent. This is MaxRes (Narodytska and Bacchus 2014).
        """
        soft = dict(sorted(prices.items(), key=lambda item: -item[1]))
        contested: set[int] = set()
        for count, core in enumerate(self._cores(hard, soft, stop)):
            contested.update(core)
            if count >= _EXACT_CORES and len(core) > 1:
                del soft[min(core, key=soft.__getitem__)]
                continue
            paid = min(soft[literal] for literal in core)
            for literal in core:
                soft[literal] -= paid
                if not soft[literal]:
                    del soft[literal]
            earlier = core[0]
            for literal in core[1:]:
                spared = self.some(literal, earlier)
                soft[spared] = soft.get(spared, 0) + paid
                earlier = self.every(earlier, literal)
        return self.solution(), contested

    def _cores(self, hard: Sequence[int], soft: Collection[int], stop: Stop) -> Iterator[list[int]]:
        """Soft literals that cannot all hold, until the caller has relaxed `soft` enough.

        Clauses are only ever added, so the cores of earlier calls need no check.
        """
        given = set(hard)
        for core in self._known_cores:
            if all(literal in soft or literal in given for literal in core):
                yield [literal for literal in core if literal in soft]
        while not self.solve([*hard, *soft], stop):
            self._known_cores.append(core := self.core())
            yield [literal for literal in core if literal in soft]
