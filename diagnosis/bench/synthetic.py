"""Runs of FastDiag that need no model, for the replay to work on.

FD's questions depend only on the length of the list and on where the diagnosis stands in it: a
check that FD asks for is consistent exactly when it holds no member of the diagnosis.
"""

from collections.abc import Callable
from dataclasses import replace
from statistics import fmean

from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.algorithm import Run
from diagnosis.algorithms.sets import Set
from diagnosis.model import Requirement
from diagnosis.tracing import Check, Lookup, Trace


def run(size: int, diagnosis: Set, cost: Callable[[bool], float]) -> Trace:
    """A simulated sequential run. `cost` gives the seconds of a check from its outcome.

    >>> len(run(4, 0b1010, lambda consistent: 1.0).checks)  # the paper's example
    5
    """
    checks: list[Check] = []

    def consistent(c: Set, b: Set, rho: Set) -> bool:
        outcome, now = not c & diagnosis, checks[-1].ended if checks else 0.0
        checks.append(Check(b | c, 0, now, now, now + cost(outcome), outcome, True))
        return outcome

    registry.SEQUENTIAL.code(Run(consistent), sets.everything(size))
    return Trace(
        "a simulated model",
        (Requirement("A requirement"),) * size,
        *(registry.SEQUENTIAL.name, registry.DEFAULT_LOOKAHEAD.name, 1, 1, False),
        seconds=checks[-1].ended if checks else 0.0,
        diagnosis=diagnosis,
        simulated=True,
        checks=tuple(checks),
        lookups=tuple(Lookup(n, False, c.queued, c.ended) for n, c in enumerate(checks)),
    )


def excerpt(trace: Trace, most: int) -> Trace:
    """The trace, or if it has more than `most` questions, a run on the top of its list.

    It must be a run of FastDiag or FastDiagP. Leaving out less important requirements changes
    nothing for the others, so the shorter run's diagnosis is known. Checks take the mean times.
    """
    if len(trace.lookups) <= most:
        return trace
    asked = [trace.checks[lookup.check] for lookup in trace.lookups]
    means = {
        outcome: fmean([check.seconds for check in asked if check.outcome is outcome] or [0.0])
        for outcome in (True, False)
    }
    # Cut the list where the run had got to, but not before the first requirement given up.
    first = sets.first(trace.diagnosis) + 1
    size = max(first, sets.last(asked[most].members) + 1)
    part = run(size, trace.diagnosis & sets.everything(size), means.__getitem__)
    while len(part.lookups) > most and size > first:
        size = max(first, size * 9 // 10)
        part = run(size, trace.diagnosis & sets.everything(size), means.__getitem__)
    return replace(part, model=trace.model, requirements=trace.requirements[:size])
