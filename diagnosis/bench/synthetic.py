"""Runs of FastDiag that need no model, for the replay to work on.

FD's questions depend only on the length of the list and on where the diagnosis stands in it: a
check that FD asks for is consistent exactly when it holds no member of the diagnosis.
"""

from collections.abc import Callable
from dataclasses import replace
from statistics import fmean

from diagnosis.algorithms import sets
from diagnosis.algorithms.fastdiag import FastDiag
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

    FastDiag(consistent).diagnose(sets.everything(size))
    return Trace(
        "a simulated model",
        (Requirement("A requirement"),) * size,
        *("fastdiag", "best-first", 1, 1, False),
        seconds=checks[-1].ended if checks else 0.0,
        diagnosis=diagnosis,
        simulated=True,
        checks=tuple(checks),
        lookups=tuple(Lookup(n, False, c.queued, c.ended) for n, c in enumerate(checks)),
    )


def excerpt(trace: Trace, most: int) -> Trace:
    """The trace, or if it has more than `most` questions, a run on the top of its list.

    The top of a list has the top of its diagnosis. Checks take the trace's mean times.
    """
    if len(trace.lookups) <= most:
        return trace
    asked = [trace.checks[lookup.check] for lookup in trace.lookups]
    means = {
        outcome: fmean([check.seconds for check in asked if check.outcome is outcome] or [0.0])
        for outcome in (True, False)
    }
    # A question about the list up to here; at least the first conflict is in.
    first = (trace.diagnosis & -trace.diagnosis).bit_length()
    size = max(first, asked[most].members.bit_length())
    part = run(size, trace.diagnosis & sets.everything(size), means.__getitem__)
    while len(part.lookups) > most and size > first:
        size = max(first, size * 9 // 10)
        part = run(size, trace.diagnosis & sets.everything(size), means.__getitem__)
    return replace(part, model=trace.model, requirements=trace.requirements[:size])
