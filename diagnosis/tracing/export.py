"""A trace for other tools: Chrome trace events for Perfetto, and DOT for Graphviz."""

import json
from collections.abc import Iterator

from diagnosis.tracing.lanes import lanes
from diagnosis.tracing.record import OUTCOMES, Trace
from diagnosis.tracing.trees import KINDS, Node, call_tree, describe, look_ahead_tree


def chrome_events(trace: Trace) -> str:
    title = f"{trace.algorithm} on {trace.model}" + " (simulated)" * trace.simulated
    events: list[dict[str, object]] = [
        {"ph": "M", "pid": 1, "name": "process_name", "args": {"name": title}}
    ]
    for thread, (lane, spans) in enumerate(lanes(trace).items(), 1):
        where = {"pid": 1, "tid": thread}
        events.append({"ph": "M", **where, "name": "thread_name", "args": {"name": lane}})
        for span in spans:
            if span.activity == "idle":
                continue
            name, details = str(span.activity), {}
            if span.check is not None:
                check = trace.checks[span.check]
                name = f"{name}: check {span.check + 1}"
                details = {"set": trace.spell(check.members), "outcome": OUTCOMES[check.outcome]}
            times = {"ts": 1e6 * span.start, "dur": 1e6 * (span.end - span.start)}
            events.append(
                {"ph": "X", **where, **times, "name": name, "cat": span.activity, "args": details}
            )
    return json.dumps({"traceEvents": events, "displayTimeUnit": "ms"})


def dot(trace: Trace) -> str:
    """One graph: the algorithm's calls and each look-ahead tree, in clusters."""
    own = trace.described.tree
    trees = {own.title: call_tree(trace)} if own else {}
    for number, walk in enumerate(trace.walks, 1):
        trees[f"LookAhead {number}, at question {walk.lookup + 1}"] = look_ahead_tree(trace, walk)
    lines = ["digraph trace {", '  node [shape=box, fontname="sans-serif"];']
    for number, (title, nodes) in enumerate(trees.items()):
        lines += f"  subgraph cluster_{number} {{", f"    label={_quoted(title)};"
        lines += _statements(trace, nodes, f"t{number}_")
        lines.append("  }")
    return "\n".join([*lines, "}", ""])


def _statements(trace: Trace, nodes: list[Node], prefix: str) -> Iterator[str]:
    for number, node in enumerate(nodes):
        label = _quoted(
            f"{node.name}: {KINDS[node.kind]}", *describe(trace, node), *filter(None, [node.ending])
        )
        style = "dotted" if node.kind == "cut" else "bold" if node.happened else "solid"
        yield f"    {prefix}{number} [label={label}, style={style}];"
        if node.parent is not None:
            edge = f"label={_quoted(node.edge)}, style={style}"
            yield f"    {prefix}{node.parent} -> {prefix}{number} [{edge}];"
        if node.same is not None:
            yield f"    {prefix}{number} -> {prefix}{node.same} [style=dashed, constraint=false];"


def _quoted(*lines: str) -> str:
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(line.translate(escapes) for line in lines) + '"'
