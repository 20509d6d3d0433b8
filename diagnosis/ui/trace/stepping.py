"""One run, step by step."""

from functools import partial

import streamlit as st

from diagnosis.tracing.record import Trace
from diagnosis.tracing.steps import origin_of
from diagnosis.tracing.trees import KINDS, Node, look_ahead_tree
from diagnosis.ui import browser, look, widgets
from diagnosis.ui.figures.trees import View, overview_figure
from diagnosis.ui.trace import panels, player
from diagnosis.ui.trace.player import Player

_SIDE_BY_SIDE_FROM = 900
_TREE_SHARE = 0.7


def walk_title(trace: Trace, number: int) -> str:
    walk = trace.walks[number]
    cause = "table miss" if walk.worker is None else f"worker {walk.worker + 1} plans again"
    return f"Tree {number + 1} of {len(trace.walks):,}: question {walk.lookup + 1}, {cause}"


def show(trace: Trace) -> None:
    deck = player.player_for(trace)
    calls = deck.calls
    player.show(deck)
    step = deck.step
    node: Node | None = None
    if deck.selected:
        tree, index = deck.selected
        node = (calls if tree is None else look_ahead_tree(trace, trace.walks[tree]))[index]
    check = node.check if node else step.check

    width = browser.content_width()
    beside = browser.width() >= _SIDE_BY_SIDE_FROM
    trees, side = (
        st.columns([_TREE_SHARE, 1 - _TREE_SHARE]) if beside else (st.container(), st.container())
    )
    width = int(_TREE_SHARE * width) if beside else width
    with trees:
        if trace.walks:
            _look_ahead(deck, check, width)
        view = _recursion(deck, calls, check, width)
    with side, st.container(key="beside"):
        if node:
            panels.details(trace, node)
        elif view and beside and trace.walks:  # The tree itself may be out of sight.
            look.small("Where FD is in its recursion")
            widgets.chart(overview_figure(calls, view), "fd_map", "A map of the FD recursion")
        panels.code(trace, step)
        panels.lookup_table(trace, step, check)
    player.keep_playing(deck)


def _select(deck: Player, tree: int | None, index: int | None) -> None:
    deck.selected = None if index is None else (tree, index)
    deck.playing_since = None


def _chooser(deck: Player, tree: int | None, nodes: list[Node], key: str) -> None:
    """Selects a node by keyboard."""
    chosen = deck.selected[1] if deck.selected and deck.selected[0] == tree else None
    st.selectbox(
        f"Inspect a node of the {key} tree",
        range(len(nodes)),
        None,
        lambda index: f"{nodes[index].name} · {KINDS[nodes[index].kind].lower()}",
        placeholder="Inspect a node",
        label_visibility="collapsed",
        width=200,
        **widgets.controlled(f"inspect_{key}", chosen, partial(_select, deck, tree)),
    )


def _recursion(deck: Player, calls: list[Node], check: int | None, width: int) -> View | None:
    step = deck.step
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("FD recursion")
        if calls:
            _chooser(deck, None, calls, "FD")
    if not calls:
        look.small("The core-guided algorithm makes no calls of FD. Its checks are in the table.")
        return None
    panels.legend(panels.FD_KINDS)
    current: int | None = step.call
    focus = step.call
    if deck.selected:
        same = (i for i, call in enumerate(calls) if call.check == check and check is not None)
        current = deck.selected[1] if deck.selected[0] is None else None
        focus = next(same, focus) if current is None else current
    # A call has no outcome to show until its question is answered.
    lookup = deck.trace.calls[step.reached].lookup
    reached = step.reached - (lookup is not None and lookup >= step.answers)
    view = View(width, focus, current, check, reached)
    panels.tree(deck.trace, calls, view, "fd_tree", partial(_select, deck, None))
    return view


def _look_ahead_focus(deck: Player, check: int | None) -> tuple[int, int, bool]:
    """Which tree to show, around which node, and whether that node is the current one."""
    trace, step, before = deck.trace, deck.step, deck.steps[max(0, deck.at - 1)]
    if deck.selected and deck.selected[0] is not None:
        return deck.selected[0], deck.selected[1], True
    if deck.selected and (origin := origin_of(trace, check)):
        return *origin, False
    walk = trace.walks[step.walk or 0]
    if (before.walk, before.node) != (step.walk, step.node) and walk.worker is None:
        return step.walk or 0, step.node, True
    same = (i for i, call in enumerate(walk.calls) if check is not None and call.check == check)
    return step.walk or 0, next(same, 0), False


def _look_ahead(deck: Player, check: int | None, width: int) -> None:
    trace, step = deck.trace, deck.step
    number, focus, is_current = _look_ahead_focus(deck, check)
    reached: int | None = -1
    if step.walk is not None and number <= step.walk:
        reached = step.node if number == step.walk else None
    nodes = look_ahead_tree(trace, trace.walks[number])

    def jump(walk: int) -> None:
        deck.go(next(i for i in reversed(range(deck.last + 1)) if deck.steps[i].walk == walk))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("LookAhead")
        st.selectbox(
            "Look-ahead tree",
            range(len(trace.walks)),
            format_func=partial(walk_title, trace),
            label_visibility="collapsed",
            width=310,
            **widgets.controlled("walk", number, jump),
        )
        _chooser(deck, number, nodes, "LookAhead")
    panels.legend(panels.LOOKAHEAD_KINDS)
    view = View(width, focus, focus if is_current else None, check, reached)
    panels.tree(trace, nodes, view, "lookahead_tree", partial(_select, deck, number))
