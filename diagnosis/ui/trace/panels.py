"""The views that the player moves: trees, pseudocode, the LookUp table and a node's details."""

from collections.abc import Callable, Sequence
from html import escape

import streamlit as st

from diagnosis.tracing import pseudocode
from diagnosis.tracing.lanes import lane_name
from diagnosis.tracing.record import Trace
from diagnosis.tracing.steps import Step
from diagnosis.tracing.tables import OUTCOMES
from diagnosis.tracing.trees import KINDS, Kind, Node, describe
from diagnosis.ui import look, widgets
from diagnosis.ui.figures.tree_layout import window
from diagnosis.ui.figures.trees import View, overview_figure, tree_figure
from diagnosis.ui.look import MEANINGS

FD_KINDS: tuple[Kind, ...] = ("consistent", "inconsistent", "unchecked")
LOOKAHEAD_KINDS: tuple[Kind, ...] = ("used", "wasted", "cancelled", "known", "cut")

_TABLE_ROWS = 10
_GLYPHS = {
    "circle": "●",
    "diamond": "◆",
    "x": "✖",
    "square": "■",
    "hexagon-open": "⬡",
    "triangle-up": "▲",
    "triangle-down": "▼",
    "circle-open": "○",
}


def legend(kinds: Sequence[Kind]) -> None:
    items = [
        f'<span class="{kind}"><i aria-hidden="true">{_GLYPHS[MEANINGS[kind].marker]}</i> '
        f"{KINDS[kind]}</span>"
        for kind in kinds
    ]
    if "used" in kinds:
        items.append('<span class="want"><i aria-hidden="true">━</i> What really happened</span>')
        items.append("<span>✓ ✗ on an edge: assumed outcome, and case</span>")
    st.html(f'<div class="legend">{"".join(items)}</div>')


def tree(
    trace: Trace, nodes: list[Node], view: View, key: str, select: Callable[[int], None]
) -> None:
    def clicked(data: Sequence[int]) -> None:
        if 0 <= data[0] < len(nodes):
            select(data[0])

    if len(window(nodes, view.focus, view.slots).x) < len(nodes):
        widgets.chart(
            overview_figure(nodes, view), f"{key}_overview", "Overview of the whole tree", clicked
        )
        look.small(
            f"All {len(nodes):,} nodes. Select one, here or below, to unfold the tree around it."
        )
    widgets.chart(tree_figure(trace, nodes, view), key, "A tree of calls", clicked)


def code(trace: Trace, step: Step) -> None:
    lines = []
    for title, listing in pseudocode.listings(trace.lookahead, step.line):
        lines.append(f"<b>{title}</b>")
        for key, text in listing:
            now = ' class="now" aria-current="step"' if key == step.line else ""
            lines.append(f"<div{now}>{escape(text)}</div>")
    st.html(f'<div class="code">{"".join(lines)}</div>')


def lookup_table(trace: Trace, step: Step, marked: int | None) -> None:
    """The table as it stood at the step: the rows around the marked check, or the latest."""
    count = step.entries
    centre = marked if marked is not None and marked < count else count
    first = max(0, min(centre - _TABLE_ROWS // 2, count - _TABLE_ROWS))
    rows = []
    for number in range(first, min(count, first + _TABLE_ROWS)):
        check = trace.checks[number]
        if check.ended > step.time:
            running = check.started is not None and check.started <= step.time
            status = look.chip("waiting", "running" if running else "queued")
        elif check.outcome is None:
            status = look.chip("cancelled", "cancelled")
        else:
            status = look.chip(OUTCOMES[check.outcome], OUTCOMES[check.outcome])
        cells = (
            f"#{number + 1}",
            escape(trace.spell(check.members, 4 if len(trace.requirements) < 9 else 2)),
            status,
        )
        now = ' class="now"' if number == marked else ""
        rows.append(f"<tr{now}>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>")
    title = "LookUp table" if trace.parallel else "Checks"
    title += (
        f", {len(rows)} of {count:,} rows"
        if count > len(rows)
        else ""
        if count
        else ": still empty"
    )
    st.html(f'<table class="plain lookup"><caption>{title}</caption>{"".join(rows)}</table>')


def details(trace: Trace, node: Node) -> None:
    lines = describe(trace, node, 30)
    if node.check is not None:
        check = trace.checks[node.check]
        story = f"Check #{node.check + 1}, {check.fate}: "
        if check.started is None:
            story += "no worker started it."
        else:
            took = look.duration(check.seconds) + " (simulated)" * trace.simulated
            lane = lane_name(trace, check.worker).lower()
            story += f"{OUTCOMES[check.outcome]} after {took} on {lane}."
        lines.insert(0, story)
    body = "".join(f"<p>{escape(line)}</p>" for line in lines)
    st.html(
        f'<div class="details"><b>{node.name}</b> '
        f"{look.chip(node.kind, KINDS[node.kind])}{body}</div>"
    )
