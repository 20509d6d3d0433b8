"""Everything that the inspector shows of a trace, as columns of numbers. js/run.js has its type.

Steps, checks and nodes count from 0, -1 stands for none, and a set is its number in the set table.
"""

import json
import re
import zlib
from base64 import b64encode
from collections import defaultdict
from dataclasses import replace
from itertools import accumulate
from operator import or_
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from diagnosis.algorithms import sets
from diagnosis.algorithms.algorithm import Finds
from diagnosis.algorithms.sets import Set
from diagnosis.model import FeatureModel
from diagnosis.model.wording import listing
from diagnosis.tracing import Trace, Walk
from diagnosis.tracing.lanes import lane_name
from diagnosis.tracing.run_steps import steps_of
from diagnosis.tracing.steps import NEVER, Spell, Steps
from diagnosis.ui.inspector import questions, tree_data
from diagnosis.ui.inspector.columns import columns
from diagnosis.ui.inspector.landmarks import first_index, landmarks
from diagnosis.ui.inspector.set_table import SetTable

# Look-ahead trees are left out from where they have had this many calls in all.
_LOOKAHEAD_CALLS = 150_000
# By what an algorithm finds: the words for a requirement outside its answer, for one inside, and
# for the button that goes to the next thing found.
_TERMS: dict[Finds, dict[str, str]] = {
    "diagnosis": {"kept": "kept", "lost": "given up", "jump": "given up"},
    "diagnoses": {"kept": "kept", "lost": "given up", "jump": "diagnosis"},
    "conflict": {"kept": "not needed", "lost": "in the conflict", "jump": "culprit"},
}


def packed(trace: Trace, model: FeatureModel | None = None) -> str:
    """JSON, deflated and in Base64."""
    text = json.dumps(describe(trace, model), separators=(",", ":"))
    return b64encode(zlib.compress(text.encode(), 3)).decode()


def describe(trace: Trace, model: FeatureModel | None = None) -> dict[str, Any]:
    """Sentences give their sets by number, for the browser to spell in the notation of the moment.
    So no sentence holds a user's text."""
    notices = []
    if len(walks := _first_walks(trace.walks)) < len(trace.walks):
        notices.append(f"Of {len(trace.walks):,} look-ahead trees, the first {len(walks):,} show.")
        trace = replace(trace, walks=walks)
    if trace.stopped or not trace.complete:
        notices.append(trace.summary())
    algorithm = trace.described
    table = SetTable(sets.without(sets.everything(len(trace.requirements)), trace.answer))

    def spell(c: Set, b: Set | None = None) -> str:
        return f"⟦{table.number(c)}{'' if b is None else f'+{table.number(b)}'}⟧"

    steps = steps_of(trace, spell)
    steps.all[-1] = replace(steps.all[-1], sentence=_conclusion(trace, spell))
    calls = tree_data.calls(trace, steps, table)
    drops = [number for number, step in enumerate(steps.all) if step.kind == "drop"]
    workers = range(trace.workers) if trace.parallel else ()
    return {
        "title": f"{trace.model}: {trace.method}",
        "stem": re.sub(r"[^\w.-]", "_", PurePosixPath(trace.model).stem) or "trace",
        "summary": trace.summary(),
        "notices": notices,
        "notEnforced": " ".join(trace.not_enforced),
        "simulated": trace.simulated,
        "parallel": trace.parallel,
        "ranked": algorithm.in_order,
        "actor": algorithm.actor or algorithm.title,
        "noun": trace.noun,
        "restName": algorithm.rest,
        "terms": _TERMS[algorithm.finds],
        "seconds": trace.seconds,
        "names": [str(requirement) for requirement in trace.requirements],
        "firstIndex": first_index(trace),
        "found": table.number(trace.answer),
        "finds": drops or calls["found"][-1]["steps"],
        "decisions": [-1 if step == NEVER else step for step in steps.decisions],
        "lanes": [lane_name(trace, worker) for worker in workers] or ["Solver"],
        "listings": [
            {**listing._asdict(), "text": "", "lines": listing.lines} for listing in trace.listings
        ],
        "landmarks": [landmark._asdict() for landmark in landmarks(trace, steps)],
        "steps": _steps(steps, table),
        "checks": _checks(trace, steps, table),
        "waits": _waits(trace, steps),
        "calls": calls,
        "walks": [
            tree_data.look_ahead(trace, walk, shown, table)
            for walk, shown in zip(trace.walks, steps.nodes, strict=True)
        ],
        **questions.describe(trace, steps, spell, model),
        "sets": table.entries,
    }


def _conclusion(trace: Trace, spell: Spell) -> str:
    """The summary in the paper's manner."""
    finds, answer = trace.described.finds, spell(trace.answer, None)
    if finds == "diagnoses":
        extent = "All" if trace.complete else "The run stopped early. So far, the"
        found = listing([spell(each, None) for each in trace.diagnoses], longest=5)
        return f"{extent} minimal diagnoses: {found or 'none'}."
    if trace.stopped:
        return f"The run was stopped before it had the preferred {finds}."
    if finds == "conflict":
        return f"The preferred conflict is X = {answer}."
    kept = sets.without(sets.everything(len(trace.requirements)), trace.answer)
    return f"The preferred diagnosis is Δ = {answer}, and Ω = {spell(kept, None)} stays."


def _first_walks(walks: tuple[Walk, ...]) -> tuple[Walk, ...]:
    calls = 0
    for number, walk in enumerate(walks):
        if (calls := calls + len(walk.calls)) > _LOOKAHEAD_CALLS:
            return walks[:number]
    return walks


def _steps(steps: Steps, table: SetTable) -> dict[str, list[Any]]:
    news: dict[int, Set] = defaultdict(int)
    for position, step in enumerate(steps.decisions):
        news[step] |= sets.single(position)
    decided = accumulate((news[step] for step in range(len(steps.all))), or_)
    return {"decided": [*map(table.number, decided)]} | columns(
        steps.all,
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


def _waits(trace: Trace, steps: Steps) -> dict[str, list[Any]]:
    return {"shown": steps.questions} | columns(
        trace.lookups,
        check=lambda lookup: lookup.check,
        asked=lambda lookup: lookup.asked,
        answered=lambda lookup: lookup.answered,
    )


def _checks(trace: Trace, steps: Steps, table: SetTable) -> dict[str, list[Any]]:
    origins = columns(
        _origins(trace),
        c=lambda origin: table.number(origin.c),
        b=lambda origin: table.number(origin.b),
        walk=lambda origin: origin.walk,
        node=lambda origin: origin.node,
    )
    facts = columns(
        trace.checks,
        members=lambda check: table.number(check.members),
        lane=lambda check: check.worker if trace.parallel else 0,
        start=lambda check: check.started,
        end=lambda check: check.ended,
        outcome=lambda check: None if check.outcome is None else int(check.outcome),
        fate=lambda check: "failed" if check.error else check.fate,
        error=lambda check: check.error,
    )
    moments = columns(
        steps.checks,
        added=lambda at: at.added,
        started=lambda at: at.started,
        ended=lambda at: at.ended,
        judged=lambda at: at.judged,
    )
    return origins | facts | moments
