"""One run, step by step."""

from functools import partial

import streamlit as st

from diagnosis.tracing.record import Trace
from diagnosis.tracing.trees import KINDS, Node, fd_tree, look_ahead_tree
from diagnosis.ui import browser, look, session, widgets
from diagnosis.ui.figures.trees import View
from diagnosis.ui.trace import panels, player
from diagnosis.ui.trace.player import Player

_SIDE_BY_SIDE_FROM = 900
_TREE_SHARE = 0.7


def walk_title(trace: Trace, number: int) -> str:
    walk = trace.walks[number]
    cause = "table miss" if walk.worker is None else f"worker {walk.worker + 1} plans again"
    return f"Tree {number + 1} of {len(trace.walks):,}: question {walk.lookup + 1}, {cause}"


def _origin(trace: Trace, check: int | None) -> tuple[int, int] | None:
    """The look-ahead tree and node that added a check."""
    for number, walk in enumerate(trace.walks):
        for index, call in enumerate(walk.calls):
            if call.effect == "new" and call.check == check:
                return number, index
    return None


def show(trace: Trace) -> None:
    deck = player.player_for(trace)
    calls = session.current().memo("calls", id(deck.steps), lambda: fd_tree(trace))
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
        _recursion(deck, calls, check, width)
    with side, st.container(key="beside"):
        if node:
            panels.details(trace, node)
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


def _recursion(deck: Player, calls: list[Node], check: int | None, width: int) -> None:
    step = deck.step
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("FD recursion")
        if calls:
            _chooser(deck, None, calls, "FD")
    if not calls:
        look.small("The core-guided algorithm makes no calls of FD. Its checks are in the table.")
        return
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


def _look_ahead(deck: Player, check: int | None, width: int) -> None:
    trace, step = deck.trace, deck.step
    number, focus, current = step.walk or 0, step.node, None
    if deck.selected and deck.selected[0] is not None:
        number, focus = deck.selected[0], deck.selected[1]
        current = focus
    elif deck.selected and (origin := _origin(trace, check)):
        number, focus = origin
    elif (
        step.walk is not None
        and deck.at
        and (deck.steps[deck.at - 1].walk, deck.steps[deck.at - 1].node) != (step.walk, step.node)
    ):
        current = focus
    else:
        calls = trace.walks[number].calls
        focus = next((i for i, call in enumerate(calls) if call.check == check is not None), 0)
    reached = (
        -1
        if step.walk is None or number > step.walk
        else step.node
        if number == step.walk
        else None
    )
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
    view = View(width, focus, current, check, reached)
    panels.tree(trace, nodes, view, "lookahead_tree", partial(_select, deck, number))
