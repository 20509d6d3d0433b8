"""The yardstick: plain sequential FastDiag on one warm MiniSat, sharing no code with ours."""

from collections.abc import Sequence

from pysat.solvers import Minisat22

from diagnosis import FeatureModel, Requirement


class Baseline:
    def __init__(self, model: FeatureModel) -> None:
        self._numbers = model.names.numbers
        self._solve = Minisat22(bootstrap_with=model.cnf.clauses).solve

    def __call__(self, wanted: Sequence[Requirement]) -> tuple[Requirement, ...]:
        c = [self._numbers[r.feature] if r.selected else -self._numbers[r.feature] for r in wanted]
        if self._solve(c):
            return ()
        kept = set(self._fd(c, [], False))
        return tuple(r for r, literal in zip(wanted, c, strict=True) if literal not in kept)

    def _fd(self, c: list[int], b: list[int], check: bool) -> list[int]:
        if check and self._solve(b + c):
            return c
        if len(c) == 1:
            return []
        left, right = c[: len(c) // 2], c[len(c) // 2 :]
        kept = self._fd(left, b, True)
        return kept + self._fd(right, b + kept, len(kept) < len(left))
