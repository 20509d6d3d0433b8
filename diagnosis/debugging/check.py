"""DirectDebug's check: a set of rules holds if each test, taken alone, is consistent with it."""

from collections.abc import Iterator, Mapping, Sequence

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.debugging.encoding import Goal, without
from diagnosis.model.cnf import Cnf
from diagnosis.solving import Solver, Stop

# Above this many single-literal goals, it pays to see which others each product meets too.
_FEW = 200
# After this many passes in a row, the other goals go to a new solver without switches. Building
# it costs about as much as this many checks with them.
_STREAK = 10


def failures(
    solver: Solver, given: Sequence[int], goals: Mapping[int, Goal], stop: Stop
) -> list[int]:
    """The keys of the goals that are inconsistent with `given`.

    If many goals are a single literal, as the default tests are, the solver is steered towards
    all of them, so that one product settles several.
    """
    singles = {goal[0] for goal in goals.values() if len(goal) == 1}
    unseen = singles if len(singles) > _FEW else set()
    steered, failing = bool(unseen), []
    try:
        for key, goal in goals.items():
            if steered and len(goal) == 1 and goal[0] not in unseen:
                continue
            if not solver.solve([*goal, *given], stop):
                failing.append(key)
            elif unseen:
                unseen.difference_update(solver.solution())
                solver.prefer(list(unseen))
    finally:
        if steered:
            solver.prefer_nothing_selected()
    return failing


class SwitchedRules:
    """A solver in which each of the `rules` binds only if its switch is assumed.

    The rules are positions in `cnf.rules`. All the others always bind.
    """

    def __init__(self, cnf: Cnf, rules: Sequence[int]) -> None:
        self.cnf, self.rules = cnf, rules
        self.switches = [*range(cnf.variables + 1, cnf.variables + len(rules) + 1)]
        off = {rule: (-switch,) for rule, switch in zip(rules, self.switches, strict=True)}
        clauses = [
            clause + off[origin] if origin in off else clause
            for clause, origin in zip(cnf.clauses, cnf.origins, strict=True)
        ]
        self.solver = Solver(clauses, cnf.variables + len(rules))

    def only(self, members: Set) -> Solver:
        """A new solver with just this set of the rules. Without switches, it is much quicker."""
        dropped = sets.pick(self.rules, sets.without(sets.everything(len(self.rules)), members))
        return Solver(without(self.cnf, set(dropped)).clauses, self.cnf.variables)


class RuleCheck:
    """Checks sets of rules against the goals of some tests. `given` is always assumed.

    A test that passed with a set passes with its subsets, and is not solved again for them.
    """

    def __init__(
        self, rules: SwitchedRules, goals: Sequence[Goal], given: Sequence[int], stop: Stop
    ) -> None:
        self._rules = rules
        self._goals = goals
        self._given = given
        self._stop = stop
        # For each set of rules that was checked: the goals that pass with it, as a set too.
        self._passed: dict[Set, Set] = {}
        self._last_failure = 0

    def consistent(self, members: Set) -> bool:
        """Solves every goal, even after one has failed, so that subsets skip all that passed."""
        return not list(self._failing(members))

    def find_core(self, members: Set) -> Set | None:
        """None if the set holds; otherwise a subset of it that fails a test too."""
        if next(self._failing(members), None) is None:
            return None
        first = self._rules.cnf.variables + 1
        return sets.of(switch - first for switch in self._rules.solver.core() if switch >= first)

    def _failing(self, members: Set) -> Iterator[int]:
        """The goals that fail, starting with the last that did. Each is yielded while the solver
        still has its core."""
        passed = EMPTY
        for larger, known in self._passed.items():
            if sets.contains(larger, members):
                passed |= known
        todo = sets.without(sets.everything(len(self._goals)), passed)
        given = [*self._given, *sets.pick(self._rules.switches, members)]
        streak, at = 0, self._last_failure
        while todo:
            at = sets.first(sets.without(todo, sets.everything(at)) or todo)
            if streak == _STREAK and sets.size(todo) > 2 * _STREAK:
                now = self._passing(members, todo)
            elif self._rules.solver.solve([*self._goals[at], *given], self._stop):
                now = sets.single(at)
            else:
                self._last_failure, streak = at, 0
                todo = sets.without(todo, sets.single(at))
                yield at
                continue
            passed = self._passed[members] = passed | now
            todo = sets.without(todo, now)
            streak += 1

    def _passing(self, members: Set, todo: Set) -> Set:
        """The goals in `todo` that pass, by a solver that is quicker but gives no cores."""
        goals = {at: self._goals[at] for at in sets.positions(todo)}
        with self._rules.only(members) as solver:
            return sets.without(todo, sets.of(failures(solver, self._given, goals, self._stop)))
