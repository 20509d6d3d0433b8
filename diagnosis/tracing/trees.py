"""A trace's calls as trees of labelled nodes, for figures and for DOT."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from diagnosis.algorithms.sets import Set
from diagnosis.tracing.events import Returned
from diagnosis.tracing.record import LookAheadCall, Trace, Walk

Kind: TypeAlias = Literal[
    "used", "wasted", "cancelled", "known", "cut", "consistent", "inconsistent", "unchecked"
]

KINDS: dict[Kind, str] = {
    "used": "Used",
    "wasted": "Wasted",
    "cancelled": "Cancelled",
    "known": "Already in the table",
    "cut": "Cut off by the budget",
    "consistent": "Consistent",
    "inconsistent": "Inconsistent",
    "unchecked": "No check needed",
}


@dataclass(frozen=True, slots=True)
class Node:
    """`edge` labels the way from the parent. `happened` marks the path that the run really took.

    `ending` is the call's result in words, and `same` an earlier node that is the same.
    """

    name: str
    parent: int | None
    edge: str
    kind: Kind
    c: Set
    b: Set
    rest: tuple[Set, ...]
    check: int | None
    happened: bool
    ending: str = ""
    same: int | None = None


def describe(trace: Trace, node: Node, longest: int = 8) -> list[str]:
    """C, B and the third set or φ, in feature names."""
    rest = ", ".join(trace.spell(part, longest) for part in node.rest[:longest])
    rest += ", …" * (len(node.rest) > longest)
    last = f"φ = {f'⟨{rest}⟩' if rest else '∅'}"
    if not node.name[0].isdigit():  # Only a look-ahead's calls are named by their path.
        last = f"{trace.described.rest} = {rest}"
    return [f"C = {trace.spell(node.c, longest)}", f"B = {trace.spell(node.b, longest)}", last]


def call_name(trace: Trace, number: int) -> str:
    algorithm = trace.described
    return (
        f"{algorithm.tree.node} {number}"
        if number and algorithm.tree
        else algorithm.listings[0].name
    )


def call_tree(trace: Trace) -> list[Node]:
    endings = {
        event.call: f"{event.label.words} {trace.spell(event.shown)}".removesuffix(
            " ∅" if event.label.tone == "closed" else ""
        )
        for event in trace.events.all
        if isinstance(event, Returned) and event.label
    }
    nodes = []
    for number, call in enumerate(trace.calls):
        check = None if call.lookup is None else trace.lookups[call.lookup].check
        kind: Kind = "unchecked"
        if check is not None:
            kind = "consistent" if trace.checks[check].outcome else "inconsistent"
        edge = "" if not call.parent else "left" if call.parent == number - 1 else "right"
        edge = trace.spell(call.edge) if call.edge else edge
        name = call_name(trace, number)
        held, ending = (call.c, call.b, (call.rho,)), endings.get(number, "")
        nodes.append(Node(name, call.parent, edge, kind, *held, check, False, ending, call.same))
    return nodes


def look_ahead_tree(trace: Trace, walk: Walk) -> list[Node]:
    nodes: list[Node] = []
    for call in walk.calls:
        happened = call.check is not None and trace.checks[call.check].used
        if happened and call.parent is not None:
            above = nodes[call.parent]
            happened = above.happened and trace.checks[above.check or 0].outcome == call.assumed
        kind: Kind = "cut" if call.check is None else trace.checks[call.check].fate
        kind = "known" if call.effect == "known" else kind
        nodes.append(
            Node(
                call.id,
                call.parent,
                _edge(call),
                kind,
                call.c,
                call.b,
                call.phi,
                call.check,
                happened,
            )
        )
    return nodes


def _edge(call: LookAheadCall) -> str:
    return "" if call.parent is None else f"{'✓' if call.assumed else '✗'} {call.case}".strip()
