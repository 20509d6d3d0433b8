"""Feature cardinalities. A cloned feature is selected if any of its copies is.

Copies are not told apart. So a rule that holds only within one copy is loosened or left out: two
copies may well have two features that exclude each other within one.
"""

import math
from collections import Counter
from collections.abc import Mapping

from diagnosis.formats.uvl.document import FeatureNode, GroupNode
from diagnosis.model.formula import Formula, Op, fold, literals
from diagnosis.model.parts import GroupKind

_MANY = 10**9
# A constraint across more clones than this is not looked into.
_CHECKED = 20


def most_copies(node: FeatureNode, of_parent: int) -> int:
    """How many copies of a feature a product can hold."""
    high = node.copies[1]
    return _MANY if high is None else min(_MANY, max(1, high) * of_parent)


def widened(group: GroupNode, copies: int, spared: int) -> tuple[GroupKind, tuple[int, int | None]]:
    """A group over all `copies` of its parent. `spared` of its members may have no copy."""
    low, high = {"or": (1, None), "alternative": (1, 1)}.get(group.kind, group.bounds)
    unchanged = group.kind in ("optional", "mandatory") or (copies == 1 and not spared)
    if unchanged or (high is not None and low > high):
        return group.kind, group.bounds
    return "cardinality", (max(0, low - spared), high and high * copies)


def binds_one_copy(formula: Formula, clone_of: Mapping[int, int]) -> bool:
    """Whether a constraint restricts what may come together in one copy.

    `clone_of` gives the outermost cloned feature above each feature that copies may differ in.
    "A requires B" holds of the copies as a whole if it holds of each. "A excludes B" does not, nor
    does any formula with a clause that denies two features of one clone.
    """
    named = Counter(clone_of.get(number) for number in set(map(abs, literals(formula))))
    shared = [clone for clone, count in named.items() if clone and count > 1]
    return len(shared) > _CHECKED or any(_denied(formula, clone_of, c) > 1 for c in shared)


def _denied(formula: Formula, clone_of: Mapping[int, int], clone: int) -> float:
    """The most features of a clone that any clause of the formula's normal form denies."""

    def leaf(literal: int) -> tuple[float, float]:
        inside = clone_of.get(abs(literal)) == clone
        return inside and literal < 0, inside and literal > 0

    def join(part: Op, pairs: list[tuple[float, float]]) -> tuple[float, float]:
        """The number for a part, and that for its negation."""
        own, negated = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
        match part.kind:
            case "not":
                return negated[0], own[0]
            case "and":
                return max(own, default=0), sum(negated)
            case "or":
                return sum(own), max(negated, default=0)
            case "implies":
                return negated[0] + own[1], max(own[0], negated[1])
            case "iff":
                return max(negated[0] + own[1], own[0] + negated[1]), max(sum(own), sum(negated))
        return math.inf, math.inf

    return fold(formula, leaf, join)[0]
