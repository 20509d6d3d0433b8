"""Finds the constraints that the rest of a model already implies.

Most constraints are shown to be needed without a solver, by `_Witnesses`. Each of the others is
redundant if no product of the remaining rules breaks it.
"""

from collections.abc import Callable, Iterator, Sequence

from diagnosis.model import FeatureModel
from diagnosis.model.cardinality import Clause
from diagnosis.model.cnf import encode
from diagnosis.model.formula import negate
from diagnosis.solving import Solver, Stop

# A check costs more for every constraint that can be switched off, so they come in batches.
_BATCH = 1_000


def redundant(
    model: FeatureModel, solution: Sequence[int], stop: Stop, progress: Callable[[float], None]
) -> list[int]:
    """The positions of constraints among `model.rules` that can be deleted, all together.

    Afterwards no other can. The last is tried first, so of two equal ones the first stays.
    `solution` is any solution of the model's CNF.
    """
    clauses: list[list[Clause]] = [[] for _ in model.rules]
    for clause, origin in zip(model.cnf.clauses, model.cnf.origins, strict=True):
        clauses[origin].append(clause)
    constraints = [at for at, rule in enumerate(model.rules) if rule.kind == "constraint"]
    witnesses = _Witnesses(model, solution)
    suspects = []
    for done, at in enumerate(reversed(constraints)):
        if not done % 100:
            stop.check()
            progress(0.3 * done / len(constraints))
        if not (_is_plain(model, clauses[at]) and witnesses.breaks_only(at, clauses[at])):
            suspects.append(at)
    found: list[int] = []
    for start in range(0, len(suspects), _BATCH):
        batch = suspects[start : start + _BATCH]
        left_out = {*batch, *found}
        others = (clause for at, own in enumerate(clauses) if at not in left_out for clause in own)
        with Solver(others, model.cnf.variables + len(batch)) as solver:
            for done, implied in enumerate(_try_each(model, solver, batch, clauses, stop)):
                found += [batch[done]] * implied
                progress(0.3 + 0.7 * (start + done + 1) / len(suspects))
    return found[::-1]


def _try_each(
    model: FeatureModel,
    solver: Solver,
    batch: Sequence[int],
    clauses: Sequence[Sequence[Clause]],
    stop: Stop,
) -> Iterator[bool]:
    """Whether each rule is redundant. The solver holds all others, and gains those that are not."""
    first = model.cnf.variables + 1
    top = first + len(batch)
    # Each switch turns on its rule and the next switch.
    for switch, at in enumerate(batch, first):
        solver.add([(-switch, switch + 1), *((-switch, *clause) for clause in clauses[at])])
    for switch, at in enumerate(batch, first):
        if _is_plain(model, clauses[at]):
            breaches = ([switch + 1, *(-literal for literal in clause)] for clause in clauses[at])
            implied = not any(solver.solve(breach, stop) for breach in breaches)
        else:
            rule, broken = model.rules[at], top + 1
            opposite = rule._replace(formula=negate(rule.formula))
            cnf = encode(broken, [opposite], model.comparisons, model.tree)
            solver.add([(broken, -broken), *((-broken, *clause) for clause in cnf.clauses)])
            implied = not solver.solve([switch + 1, broken], stop)
            top = cnf.variables
            solver.add((-helper,) for helper in range(broken, top + 1))
        solver.add([(-switch,), *(() if implied else clauses[at])])
        yield implied


def _is_plain(model: FeatureModel, clauses: Sequence[Clause]) -> bool:
    """Whether a constraint fails exactly when one of its clauses does."""
    variables = {abs(literal) for clause in clauses for literal in clause}
    if max(variables, default=0) > len(model.features):
        return False
    return not (model.comparisons and any(model.feature(v).auxiliary for v in variables))


class _Witnesses:
    """Shows that a constraint is needed by changing a few values of a known solution.

    That takes time in proportion to the change, where a solver goes through the whole model.
    """

    _MOST_CHANGES = 200

    def __init__(self, model: FeatureModel, solution: Sequence[int]) -> None:
        self._cnf = model.cnf
        self._true = set(solution)

    def breaks_only(self, rule: int, clauses: Sequence[Clause]) -> bool:
        """True if it found values that break this rule and no other. False proves nothing."""
        return any(self._mend(rule, {-literal for literal in clause}) for clause in clauses[:3])

    def _mend(self, rule: int, chosen: set[int]) -> bool:
        cnf, true = self._cnf, self._true
        if any(-literal in chosen for literal in chosen):
            return False
        changed = [literal for literal in chosen if literal not in true]
        for change in changed:
            for index in cnf.occurrences.get(-change, ()):
                free = []
                for literal in cnf.clauses[index]:
                    if -literal not in chosen:
                        if literal in true or literal in chosen:
                            break
                        free.append(literal)
                else:
                    if cnf.origins[index] == rule:
                        continue
                    if not free or len(changed) > self._MOST_CHANGES:
                        return False
                    best = min(free, key=lambda lit: len(cnf.occurrences.get(-lit, ())))
                    chosen.add(best)
                    changed.append(best)
        return True
