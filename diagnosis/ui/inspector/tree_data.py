"""An algorithm's calls and its look-ahead trees for the inspector, with the place of each card."""

from collections.abc import Iterable, Sequence
from typing import Any

from diagnosis.algorithms import sets
from diagnosis.algorithms.algorithm import Label
from diagnosis.algorithms.sets import Set
from diagnosis.tracing import Trace, Walk
from diagnosis.tracing.predictions import MOST
from diagnosis.tracing.steps import CallSteps, Steps
from diagnosis.tracing.trees import call_name, look_ahead_tree
from diagnosis.ui.inspector.columns import columns
from diagnosis.ui.inspector.set_table import SetTable
from diagnosis.ui.layout import centres

# A recursion is a tree of cards up to this many calls, and beyond that bars over the ranks.
_CALLS_AS_CARDS = 32
# With more requirements than this, cards have ranks in place of names, and one width.
_NAMED = 8
_CARD_WIDTHS = range(152, 250)
_RANKS_WIDTH, _CUT_WIDTH = 176, 34
_LETTER_WIDTH, _BOLD_LETTER_WIDTH, _PADDING = 5.7, 6.8, 22
_USUAL_CONFLICT = 3


def calls(trace: Trace, steps: Steps, table: SetTable) -> dict[str, Any]:
    tree = trace.described.tree
    is_graph = bool(tree and tree.endings)
    endings = [_ending(call) for call in steps.calls]
    labels = list(dict.fromkeys(filter(None, endings)))
    facts = columns(
        trace.calls,
        parent=lambda call: call.parent,
        c=lambda call: table.number(call.c),
        b=lambda call: table.number(call.b),
        rest=lambda call: [table.number(call.rho)],
        check=lambda call: None if call.lookup is None else trace.lookups[call.lookup].check,
        edge=lambda call: table.number(call.edge),
        same=lambda call: call.same,
    )
    moments = columns(
        steps.calls,
        shown=lambda call: call.entered,
        answered=lambda call: call.answered,
        returned=lambda call: call.returned,
        result=lambda call: table.number(call.shown),
        why=lambda call: call.label.why if call.label else "",
    )
    return {
        **facts,
        **moments,
        **_layouts(trace, facts["parent"], is_graph=is_graph),
        "title": tree.title if tree and trace.calls else "",
        "graph": is_graph,
        "name": [call_name(trace, number) for number in range(len(trace.calls))],
        "label": [labels.index(ending) if ending else -1 for ending in endings],
        "labels": [label._asdict() for label in labels],
        "found": [
            _found("Conflicts", "lost", trace.conflicts, steps, table),
            _found("Diagnoses", "kept", trace.diagnoses, steps, table),
        ],
    }


def _ending(call: CallSteps) -> Label | None:
    """The label in the colour that goes with its result, and without what differs among calls."""
    if not (label := call.label):
        return None
    if not call.shown and label.tone != "closed":
        label = label._replace(tone="lost" if label.tone == "kept" else "kept")
    return label._replace(why="")


def _found(
    title: str, tone: str, found: Sequence[Set], steps: Steps, table: SetTable
) -> dict[str, Any]:
    """Each set that a call shows in this tone, with the step of the first that does."""
    first = {
        call.shown: call.returned
        for call in reversed(steps.calls)
        if call.label and call.label.tone == tone
    }
    shown = [members for members in found if members in first]
    moments = [first[members] for members in shown]
    return {"title": title, "tone": tone, "steps": moments, "sets": [*map(table.number, shown)]}


def _layouts(trace: Trace, parents: list[int], *, is_graph: bool) -> dict[str, Any]:
    """The whole tree's, and for predict mode one for each number of calls so far."""
    if not parents or (len(parents) > _CALLS_AS_CARDS and not is_graph):
        return {"x": [], "width": [], "growing": {"x": [], "width": []}}
    if is_graph:
        rows = [([call.rho], [call.result or sets.EMPTY]) for call in trace.calls]
        widths = [_width(trace, *row, letter=_BOLD_LETTER_WIDTH) for row in rows]
        # While the graph grows, a card that fitted its conflict would give that away.
        ranks = sorted(
            range(len(trace.requirements)), key=lambda n: len(str(trace.requirements[n]))
        )
        usual = _width(trace, [sets.of(ranks[-_USUAL_CONFLICT:])], letter=_BOLD_LETTER_WIDTH)
        early = [usual] * min(MOST, len(parents))
    else:
        widths = [_width(trace, [call.c], [call.b], [call.rho]) for call in trace.calls]
        early = widths

    def placed(widths: list[int]) -> Sequence[int]:
        return centres(tuple(parents[: len(widths)]), tuple(range(len(widths))), tuple(widths))

    stages = [placed(early[:count]) for count in range(1, len(early) + 1)]
    return {"x": placed(widths), "width": widths, "growing": {"x": stages, "width": early}}


def _width(trace: Trace, *rows: Iterable[Set], letter: float = _LETTER_WIDTH) -> int:
    """Of a card with a row for each of these lists of sets."""
    if len(trace.requirements) > _NAMED:
        return _RANKS_WIDTH
    letters = max(len(", ".join(map(trace.spell, row))) for row in rows)
    return min(_CARD_WIDTHS[-1], max(_CARD_WIDTHS[0], round(letter * letters + _PADDING)))


def look_ahead(trace: Trace, walk: Walk, steps: list[int], table: SetTable) -> dict[str, Any]:
    tree = columns(
        walk.calls,
        parent=lambda call: call.parent,
        c=lambda call: table.number(call.c),
        b=lambda call: table.number(call.b),
        rest=lambda call: [*map(table.number, call.phi)],
        check=lambda call: call.check,
        assumed=lambda call: int(bool(call.assumed)),
        case=lambda call: call.case,
        effect=lambda call: call.effect,
        width=lambda call: (
            _CUT_WIDTH if call.check is None else _width(trace, [call.c], [call.b], call.phi)
        ),
    )
    sides = tuple(1 - assumed for assumed in tree["assumed"])
    return tree | {
        "x": centres(tuple(tree["parent"]), sides, tuple(tree["width"])),
        "shown": steps,
        "happened": [int(node.happened) for node in look_ahead_tree(trace, walk)],
        "worker": -1 if walk.worker is None else walk.worker,
        "start": walk.started,
        "end": walk.ended,
    }
