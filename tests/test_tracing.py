"""A trace is true to its run, and the tables, exports and figures say what the trace says."""

import json
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from diagnosis import InputError, Requirement, diagnose, load_model, random_requirements
from diagnosis.tracing import export, read_trace, replay, tables, write_trace
from diagnosis.tracing.assessment import assess
from diagnosis.tracing.lanes import COORDINATOR, lanes
from diagnosis.tracing.run_steps import steps_of
from diagnosis.tracing.trees import look_ahead_tree
from diagnosis.ui.figures.timeline import Timeline
from tests.oracles import pigeons, wishes
from tests.test_configurator import SAMPLES

WAYS = [
    {"algorithm": "fastdiag"},
    *(
        {"lookahead": name, "workers": n, "max_gcc": 7}
        for name in ("paper", "best-first")
        for n in (1, 3)
    ),
]


@pytest.fixture(scope="module", params=[*WAYS, "replayed"], ids=str)
def pair(request, linux):
    """A trace, and sequential FastDiag's on the same problem."""
    wanted = random_requirements(linux, 60, 3)
    alone = diagnose(linux, wanted, "fastdiag", trace=True).trace
    if request.param == "replayed":
        return replay(alone, 5), replay(alone, 1)
    return diagnose(linux, wanted, **request.param, trace=True).trace, alone


@pytest.fixture
def example(watch, wanted):
    return diagnose(watch, wanted, lookahead="paper", max_gcc=10, trace=True).trace


def asked(trace):
    return [(trace.checks[q.check].members, trace.checks[q.check].outcome) for q in trace.lookups]


def test_there_is_no_trace_unless_asked(watch, wanted):
    assert diagnose(watch, wanted, workers=2).trace is None


def test_the_used_checks_are_exactly_fastdiags(pair):
    trace, alone = pair
    assert asked(trace) == asked(alone)
    assert {(c.members, c.outcome) for c in trace.checks if c.used} == set(asked(alone))
    assert trace.calls == alone.calls
    for check in trace.checks:
        assert 0 <= check.queued <= (check.started or check.queued) <= check.ended <= trace.seconds


def test_each_check_is_added_by_one_look_ahead_call_and_each_miss_has_a_tree(pair):
    trace, _ = pair
    if trace.parallel:
        added = [call.check for walk in trace.walks for call in walk.calls if call.effect == "new"]
        assert added == list(range(len(trace.checks)))
    misses = [n for n, lookup in enumerate(trace.lookups) if trace.parallel and not lookup.hit]
    assert [walk.lookup for walk in trace.walks if walk.worker is None] == misses


def test_lanes_cover_the_run_without_overlap_and_the_totals_add_up(pair):
    trace, _ = pair
    for spans in lanes(trace).values():
        assert (spans[0].start, spans[-1].end) == (0, trace.seconds)
        assert all(before.end == after.start for before, after in pairwise(spans))
    table, fates = tables.worker_table(trace), Counter(c.fate for c in trace.checks)
    assert list(table.filter(like="(ms)").sum(axis=1)) == pytest.approx(
        [1000 * trace.seconds] * len(table)
    )
    assert (table["Used"].sum(), table["Wasted"].sum()) == (len(trace.lookups), fates["wasted"])
    assert list(tables.check_table(trace)["Fate"]) == [check.fate for check in trace.checks]
    assert ("Times" in table) == trace.simulated


def test_the_timeline_draws_each_started_check_once_where_it_ran(pair):
    trace, alone = pair
    figure = Timeline.of_run(trace, alone).figure()
    bars = [
        (lane, start, length, int(hint.split("Check ")[1].split(":")[0]) - 1)
        for series in figure.data
        if series.name.startswith("Solving")
        for lane, start, length, hint in zip(
            series.y, series.base, series.x, series.hovertext, strict=True
        )
    ]
    drawn = sorted((bar for bar in bars if bar[0] != "FastDiag alone"), key=lambda bar: bar[3])
    assert [bar[3] for bar in drawn] == [
        n for n, c in enumerate(trace.checks) if c.worker is not None
    ]
    assert len(bars) - len(drawn) == len(alone.lookups)
    scale = 1000 if "(ms)" in figure.layout.xaxis.title.text else 1
    for lane, start, length, number in drawn:
        check = trace.checks[number]
        assert lane == (f"Worker {check.worker + 1}" if trace.parallel else COORDINATOR)
        assert (start, length) == pytest.approx((scale * check.started, scale * check.seconds))
    assert figure.layout.xaxis.title.text.startswith("Simulated") == trace.simulated


def test_measured_and_simulated_never_share_a_figure(example):
    with pytest.raises(ValueError, match="never share"):
        Timeline.of_run(replay(example, 4), example).figure()


def test_exports(pair):
    trace, _ = pair
    assert read_trace(write_trace(trace).encode()) == trace
    events = json.loads(export.chrome_events(trace))["traceEvents"]
    assert sum(event.get("cat") == "used" for event in events) == len(trace.lookups)
    trees = [len(trace.calls), *(len(walk.calls) for walk in trace.walks)]
    assert export.dot(trace).count(" -> ") == sum(trees) - len(trees)


@pytest.mark.parametrize("way", [*WAYS, {"algorithm": "core"}, {"algorithm": "ordered"}], ids=str)
@pytest.mark.parametrize("text", ["", "A", "A B", "A B Hard p0h0", "Hard"])
def test_empty_short_and_stopped_runs_can_be_stored_and_shown(way, text):
    trace = diagnose(pigeons(14), wishes(text), **way, time_limit=0.1, trace=True).trace
    assert read_trace(write_trace(trace).encode()) == trace
    assert steps_of(trace).all[-1].sentence == trace.summary()
    assert len(tables.worker_table(trace)) == 1 + trace.workers * trace.parallel
    if trace.stopped:
        with pytest.raises(InputError, match="finished run"):
            replay(trace, 2)


def test_steps_move_forward_through_every_tree(pair):
    trace, _ = pair
    steps = steps_of(trace).all
    for before, after in pairwise(steps):
        assert before.entries <= after.entries
        assert before.reached <= after.reached
    assert {step.walk for step in steps} - {None} == set(range(len(trace.walks)))
    assert (steps[-1].entries, steps[-1].reached) == (len(trace.checks), len(trace.calls) - 1)
    listings = {listing.key: listing for listing in trace.listings}
    for line in {line for step in steps for line in (step.line, *step.via)}:
        key, number = line.split(":")
        assert all(listings[key].lines[int(number) - 1])


def test_kept_traces_open_whole():
    """Version 1 has no cores, and in this run a requirement that was set aside comes back."""
    core = read_trace((SAMPLES / "trace-1-core.json").read_bytes())
    sentences = [step.sentence for step in steps_of(core).all if step.kind == "drop"]
    assert sentences == [
        "The conflict's least important member, {C}, is set aside.",
        "The conflict's least important member, {B}, is set aside, and {C} comes back.",
    ]
    assert read_trace(write_trace(core)) == core
    graph = read_trace((SAMPLES / "trace-2.json").read_bytes())
    assert (graph.algorithm, graph.diagnoses) == ("hsdag", (0b1010, 0b0110, 0b1001, 0b0101))
    assert write_trace(graph) == (SAMPLES / "trace-2.json").read_text(encoding="utf-8")


def test_the_path_that_happened(example):
    nodes = look_ahead_tree(example, example.walks[0])
    path = ["1", "1.2", "1.2.2", "1.2.2.1", "1.2.2.1.1"]
    assert [node.name for node in nodes if node.happened] == path
    assert [node.name for node in nodes if node.kind == "used"] == path
    assert [node.edge for node in nodes[:4]] == ["", "✗ 2.1", "✓ 1.3", "✓ 1.2"]


def test_names_stay_text_in_figures_and_dot(example):
    trace = replace(example, requirements=(Requirement('<a href="x">&'),) * 4)
    text = json.dumps(json.loads(Timeline.of_run(trace).figure().to_json()))
    assert "&lt;a href" in text
    assert "<a href" not in text
    assert '<a href=\\"x\\">&amp;' in export.dot(trace)


def test_the_assessment_says_why_speculation_loses():
    model = load_model("car")
    trace = diagnose(model, random_requirements(model, 20, 1), "fastdiag", trace=True).trace
    cheap, costly = (replay(trace, 4, cost=cost) for cost in (1e-5, 0.2))
    assert "loses here. A check takes 0.01 ms" in assess(cheap, 0.3, 8)[1]
    assert "4 workers share 2 cores" in assess(costly, 0.8, 2)[1]
    assert assess(costly, 2.0, 8)[0]
