"""Makes a fragment work under Kconfiglib too, where a tree does not show what builds it.

Kconfiglib and the kernel's `conf` read a few things differently, such as a choice whose prompt is
hidden. The search follows `conf`. Here its fragment is evaluated by Kconfiglib's rules as well,
and gets more lines if it needs them. What still differs becomes a warning.
"""

from collections.abc import Iterator, Sequence

from diagnosis.kconfig.base import Base
from diagnosis.kconfig.expressions import Value
from diagnosis.kconfig.goals import Goal
from diagnosis.kconfig.search import Search
from diagnosis.model import Requirement
from diagnosis.model.wording import listing
from diagnosis.solving import Stop

_IF = "If this tree is built with Kconfiglib, whose rules differ from the kernel's,"


def reconcile(search: Search, rival: Base, stop: Stop) -> list[str]:
    """Adds lines to a finished search, and returns warnings.

    `rival` is the search's base, evaluated by Kconfiglib's rules.
    """
    state = rival.state.copy()

    def lost(goals: Sequence[Goal]) -> list[Goal]:
        state.merge(search.state.fragment)
        return [goal for goal in goals if not goal.holds(state)]

    # Where the two read a protected option of the base differently, no change is to blame.
    goals = [goal for goal in search.kept if goal.asked or goal.holds(rival.state)]
    if lost(goals):
        first, possible = search.extras, Search(rival, goals, stop).run().kept

        def works(extras: dict[str, Value]) -> bool:
            return search.attempt(extras) and not lost(possible)

        if works(found := next(filter(works, _proposals(search, rival, possible, stop)), first)):
            search.prune(found, works)
    warnings = []
    if failing := lost(goals):
        warnings.append(f"{_IF} {listing([*map(str, failing)], longest=4)} will be lost.")
    if search.dropped:
        there = Search(rival, search.goals, stop).run().kept
        if gained := [str(goal) for goal in search.dropped if goal.asked and goal in there]:
            warnings.append(f"{_IF} {listing(gained, longest=4)} can hold after all.")
    return warnings


def _proposals(
    search: Search, rival: Base, goals: Sequence[Goal], stop: Stop
) -> Iterator[dict[str, Value]]:
    """The two take turns, and each adds what it needs to the other's lines. Either may begin."""
    turns = [(rival, goals), (search.base, search.kept)] * 2
    for extras in search.extras, {}:
        for base, wanted in turns:
            given = [Goal(n, (v,), "requirement", Requirement(n), v) for n, v in extras.items()]
            turn = Search(base, [*wanted, *given], stop).run()
            extras = {g.name: extras[g.name] for g in given if g in turn.kept} | turn.extras
            yield extras
