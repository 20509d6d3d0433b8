"""Everything that the inspector shows of a trace, as columns of numbers. js/run.js has its type.

Steps, checks and nodes count from 0, -1 stands for none, and a set is its number in the set table.
"""

import json
import re
import zlib
from base64 import b64encode
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import PurePosixPath
from typing import Any, NamedTuple, TypeVar

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import Set
from diagnosis.tracing import Trace, Walk
from diagnosis.tracing.lanes import lane_name
from diagnosis.tracing.run_steps import steps_of
from diagnosis.tracing.steps import Steps
from diagnosis.tracing.trees import look_ahead_tree
from diagnosis.ui.inspector.landmarks import first_index, landmarks
from diagnosis.ui.inspector.set_table import SetTable
from diagnosis.ui.layout import centres

T = TypeVar("T")

# FD's recursion is a tree of cards up to this many calls, and beyond that bars over the ranks.
_CALLS_AS_CARDS = 32
# Look-ahead trees are left out from where they have had this many calls in all.
_LOOKAHEAD_CALLS = 150_000
# With more requirements than this, cards have ranks in place of names, and one width.
_NAMED = 8
_CARD_WIDTHS = range(152, 250)
_RANKS_WIDTH, _CUT_WIDTH = 176, 34
_LETTER_WIDTH, _PADDING = 5.7, 22


def packed(trace: Trace) -> str:
    """JSON, deflated and in Base64."""
    text = json.dumps(describe(trace), separators=(",", ":"))
    return b64encode(zlib.compress(text.encode(), 3)).decode()


def describe(trace: Trace) -> dict[str, Any]:
    notices = []
    if len(walks := _first_walks(trace.walks)) < len(trace.walks):
        notices.append(f"Of {len(trace.walks):,} look-ahead trees, the first {len(walks):,} show.")
        trace = replace(trace, walks=walks)
    if trace.stopped:
        notices.append(trace.summary())
    table = SetTable(sets.everything(len(trace.requirements)) & ~trace.diagnosis)
    story = _story(trace, table)
    workers = range(trace.workers) if trace.parallel else ()
    return {
        "title": f"{trace.model}: {trace.method}",
        "stem": re.sub(r"[^\w.-]", "_", PurePosixPath(trace.model).stem) or "trace",
        "summary": trace.summary(),
        "notices": notices,
        "notEnforced": " ".join(trace.not_enforced),
        "simulated": trace.simulated,
        "parallel": trace.parallel,
        "halves": trace.halves,
        "seconds": trace.seconds,
        "names": [str(requirement) for requirement in trace.requirements],
        "firstIndex": first_index(trace),
        "diagnosis": table.number(trace.diagnosis),
        "decisions": story.decisions,
        "lanes": [lane_name(trace, worker) for worker in workers] or ["Solver"],
        "listings": [
            {**listing._asdict(), "text": "", "lines": listing.lines} for listing in trace.listings
        ],
        "landmarks": [landmark._asdict() for landmark in landmarks(trace, story)],
        "steps": _steps(story, table),
        "checks": _checks(trace, story, table),
        "questions": _questions(trace, story),
        "recursion": _recursion(trace, story, table),
        "walks": [
            _look_ahead(trace, walk, steps, table)
            for walk, steps in zip(trace.walks, story.nodes, strict=True)
        ],
        "sets": table.entries,
    }


def _story(trace: Trace, table: SetTable) -> Steps:
    """Its sentences number their sets, for the browser to spell in the notation of the moment.

    So that none holds a user's text, the last is the paper's way to state the result.
    """

    def spell(c: Set, b: Set | None = None) -> str:
        return f"⟦{table.number(c)}{'' if b is None else f'+{table.number(b)}'}⟧"

    story = steps_of(trace, spell)
    kept = sets.everything(len(trace.requirements)) & ~trace.diagnosis
    result = (
        f"The preferred diagnosis is Δ = {spell(trace.diagnosis)}, and Ω = {spell(kept)} stays."
    )
    stopped = "The run was stopped before it had the preferred diagnosis."
    story.all[-1] = replace(story.all[-1], sentence=stopped if trace.stopped else result)
    return story


def _first_walks(walks: tuple[Walk, ...]) -> tuple[Walk, ...]:
    calls = 0
    for number, walk in enumerate(walks):
        if (calls := calls + len(walk.calls)) > _LOOKAHEAD_CALLS:
            return walks[:number]
    return walks


def _columns(rows: Sequence[T], **fields: Callable[[T], object]) -> dict[str, list[Any]]:
    return {
        name: [-1 if value is None else value for value in map(field, rows)]
        for name, field in fields.items()
    }


def _steps(story: Steps, table: SetTable) -> dict[str, list[Any]]:
    prefixes = list(accumulate(story.decisions, max))
    decided = [bisect_right(prefixes, step) for step in range(len(story.all))]
    return {"decided": decided} | _columns(
        story.all,
        kind=lambda step: step.kind,
        lines=lambda step: " ".join((*step.via, step.line)),
        sentence=lambda step: step.sentence,
        call=lambda step: step.call,
        check=lambda step: step.check,
        walk=lambda step: step.walk,
        node=lambda step: step.node,
        entries=lambda step: step.entries,
        answers=lambda step: step.answers,
        time=lambda step: step.time,
        c=lambda step: table.number(step.c),
        b=lambda step: table.number(step.b),
        rest=lambda step: table.number(step.rest),
    )


class _Origin(NamedTuple):
    """The sets with which a check was added, and the look-ahead call that did it."""

    c: Set
    b: Set = sets.EMPTY
    walk: int | None = None
    node: int | None = None


def _origins(trace: Trace) -> list[_Origin]:
    origins = [_Origin(check.members) for check in trace.checks]
    for asked in trace.events.questions:
        origins[trace.lookups[asked.lookup].check] = _Origin(asked.c, asked.b)
    for number, walk in enumerate(trace.walks):
        for node, ahead in enumerate(walk.calls):
            if ahead.effect == "new" and ahead.check is not None:
                origins[ahead.check] = _Origin(ahead.c, ahead.b, number, node)
    return origins


def _questions(trace: Trace, story: Steps) -> dict[str, list[Any]]:
    return {"shown": story.questions} | _columns(
        trace.lookups,
        check=lambda lookup: lookup.check,
        asked=lambda lookup: lookup.asked,
        answered=lambda lookup: lookup.answered,
    )


def _checks(trace: Trace, story: Steps, table: SetTable) -> dict[str, list[Any]]:
    origins = _columns(
        _origins(trace),
        c=lambda origin: table.number(origin.c),
        b=lambda origin: table.number(origin.b),
        walk=lambda origin: origin.walk,
        node=lambda origin: origin.node,
    )
    facts = _columns(
        trace.checks,
        members=lambda check: table.number(check.members),
        lane=lambda check: check.worker if trace.parallel else 0,
        start=lambda check: check.started,
        end=lambda check: check.ended,
        outcome=lambda check: None if check.outcome is None else int(check.outcome),
        fate=lambda check: "failed" if check.error else check.fate,
        error=lambda check: check.error,
    )
    moments = _columns(
        story.checks,
        added=lambda steps: steps.added,
        started=lambda steps: steps.started,
        ended=lambda steps: steps.ended,
        judged=lambda steps: steps.judged,
    )
    return origins | facts | moments


def _width(trace: Trace, *rows: Iterable[Set]) -> int:
    """Of a card with a row for each of these lists of sets."""
    if len(trace.requirements) > _NAMED:
        return _RANKS_WIDTH
    letters = max(len(", ".join(map(trace.spell, row))) for row in rows)
    return min(_CARD_WIDTHS[-1], max(_CARD_WIDTHS[0], round(_LETTER_WIDTH * letters + _PADDING)))


def _recursion(trace: Trace, story: Steps, table: SetTable) -> dict[str, list[Any]]:
    tree = _columns(
        trace.calls,
        parent=lambda call: call.parent,
        c=lambda call: table.number(call.c),
        b=lambda call: table.number(call.b),
        rest=lambda call: [table.number(call.rho)],
        check=lambda call: None if call.lookup is None else trace.lookups[call.lookup].check,
        result=lambda call: None if call.result is None else table.number(call.result),
    ) | _columns(
        story.calls,
        shown=lambda steps: steps.entered,
        answered=lambda steps: steps.answered,
        returned=lambda steps: steps.returned,
    )
    if not 0 < len(trace.calls) <= _CALLS_AS_CARDS:
        return tree | {"width": [], "x": []}
    widths = [_width(trace, [call.c], [call.b], [call.rho]) for call in trace.calls]
    x = centres(tuple(tree["parent"]), tuple(range(len(widths))), tuple(widths))
    return tree | {"width": widths, "x": list(x)}


def _look_ahead(trace: Trace, walk: Walk, steps: list[int], table: SetTable) -> dict[str, Any]:
    tree = _columns(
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
