"""Where the paper's figures and its Table 2 are in a run, if it is the paper's example."""

from typing import NamedTuple

from diagnosis.algorithms.registry import PUBLISHED_LOOKAHEAD
from diagnosis.model import Requirement
from diagnosis.tracing import Trace
from diagnosis.tracing.steps import Steps

_EXAMPLE = (*map(Requirement, ("Cellular", "Analog", "Compass")), Requirement("GPS", False))
_TABLE_2 = [False, False, None, None, True]
PAPERS_MAX_GCC = 10


class Landmark(NamedTuple):
    name: str
    about: str
    step: int
    tree: str
    pane: str


def first_index(trace: Trace) -> int:
    """The index of the first requirement. The paper's smartwatch has the constraints c0 to c9."""
    return 10 if trace.model == "smartwatch.uvl" else 1


def landmarks(trace: Trace, steps: Steps) -> list[Landmark]:
    if first_index(trace) == 1 or trace.requirements != _EXAMPLE or not trace.halves:
        return []
    found = [Landmark("Figure 1", "FD's execution trace", len(steps.all) - 1, "calls", "tree")]
    if trace.walks and (trace.lookahead, trace.max_gcc) == (
        PUBLISHED_LOOKAHEAD.name,
        PAPERS_MAX_GCC,
    ):
        drawn = max(steps.nodes[0])
        found.append(Landmark("Figure 2", "LookAhead's trace", drawn, "lookahead", "tree"))
        rows = list(zip(trace.checks, steps.checks, strict=True))[: len(_TABLE_2)]
        step = rows[-1][1].ended
        if [check.outcome if at.ended <= step else None for check, at in rows] == _TABLE_2:
            found.append(
                Landmark("Table 2", "The table's first five rows", step, "lookahead", "table")
            )
    return found
