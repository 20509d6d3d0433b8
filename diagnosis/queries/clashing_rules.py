"""The rules of a reason: a minimal set of the model's rules that makes some literals impossible."""

from bisect import bisect_left, bisect_right
from collections import Counter, deque
from collections.abc import Sequence

from diagnosis.algorithms import sets
from diagnosis.algorithms.checker import Checker
from diagnosis.algorithms.quickxplain import quickxplain
from diagnosis.model import Rule
from diagnosis.model.cardinality import Clause
from diagnosis.model.cnf import Cnf
from diagnosis.solving import Solver, Stop


def clashing_rules(cnf: Cnf, literals: Sequence[int], stop: Stop) -> tuple[Rule, ...]:
    """The rules conflict with the literals, and without any one of them they do not. They are
    ordered as a chain that starts at the first literal. A model's CNF must be `separable_cnf`."""
    suspects = _by_propagation(cnf, literals)
    rules = _minimise(cnf, range(len(cnf.rules)) if suspects is None else suspects, literals, stop)
    return tuple(cnf.rules[rule] for rule in _chain(cnf, rules, literals))


def _clauses(cnf: Cnf, rule: int) -> Sequence[Clause]:
    return cnf.clauses[bisect_left(cnf.origins, rule) : bisect_right(cnf.origins, rule)]


def _by_propagation(cnf: Cnf, literals: Sequence[int]) -> list[int] | None:
    """The rules behind the first conflict of unit propagation, if that finds one.

    Unlike a solver's, this propagation is breadth first, so the chain it finds is a short one.
    """
    reasons: dict[int, int | None] = dict.fromkeys(literals)
    if any(-literal in reasons for literal in literals):
        return []
    queue = deque(reasons)
    refuted: Counter[int] = Counter()

    def conflicts(index: int) -> bool:
        """Set the last open literal of a clause, or report that it has none."""
        for literal in cnf.clauses[index]:
            if -literal not in reasons:
                if literal not in reasons:
                    reasons[literal] = index
                    queue.append(literal)
                return False
        return True

    conflict = next(filter(conflicts, cnf.units), None)
    while queue and conflict is None:
        for index in cnf.occurrences.get(-queue.popleft(), ()):
            refuted[index] += 1
            if refuted[index] >= len(cnf.clauses[index]) - 1 and conflicts(index):
                conflict = index
                break
    if conflict is None:
        return None
    used, todo = {conflict}, [conflict]
    while todo:
        for literal in cnf.clauses[todo.pop()]:
            reason = reasons.get(-literal)
            if reason is not None and reason not in used:
                used.add(reason)
                todo.append(reason)
    return sorted({cnf.origins[index] for index in used})


def _minimise(cnf: Cnf, rules: Sequence[int], literals: Sequence[int], stop: Stop) -> list[int]:
    """QuickXplain over rules, on a solver that holds only them, each behind a switch."""
    numbers: dict[int, int] = {}

    def compact(literal: int) -> int:
        number = numbers.setdefault(abs(literal), len(rules) + len(numbers) + 1)
        return number if literal > 0 else -number

    switches = range(1, len(rules) + 1)
    clauses = [
        (-switch, *map(compact, clause))
        for switch, rule in zip(switches, rules, strict=True)
        for clause in _clauses(cnf, rule)
    ]
    clauses += [(compact(literal),) for literal in literals]
    with Solver(clauses, len(rules) + len(numbers)) as solver:
        checker = Checker(solver, switches, stop)
        core = checker.find_core(sets.everything(len(rules)))
        if core is None:
            raise ValueError("the literals are consistent with the model")
        if 2 * core.bit_count() >= len(rules):
            return sets.pick(rules, quickxplain(core, sets.EMPTY, checker.consistent))
    return _minimise(cnf, sets.pick(rules, core), literals, stop)


def _chain(cnf: Cnf, rules: list[int], literals: Sequence[int]) -> list[int]:
    """Order rules so that each shares a feature with one before it, where that is possible."""
    variables = {
        rule: list(dict.fromkeys(abs(lit) for clause in _clauses(cnf, rule) for lit in clause))
        for rule in rules
    }
    mentions: dict[int, list[int]] = {}
    for rule in rules:
        for variable in variables[rule]:
            mentions.setdefault(variable, []).append(rule)
    ordered: dict[int, None] = {}
    todo = [rule for literal in literals for rule in mentions.get(abs(literal), ())] + rules
    todo.reverse()
    while todo:
        if (rule := todo.pop()) not in ordered:
            ordered[rule] = None
            for variable in reversed(variables[rule]):
                todo += mentions.pop(variable, ())
    return list(ordered)
