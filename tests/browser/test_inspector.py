"""The inspector, as the offline file. Every test here also shows that it makes no request."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from diagnosis import (
    Requirement,
    diagnose,
    diagnose_with,
    load_model,
    random_requirements,
    read_trace,
    simulate,
)
from diagnosis.algorithms import sets
from diagnosis.tracing.run_steps import steps_of
from tests.browser.inspecting import offline_files  # noqa: F401
from tests.oracles import pigeons, wishes
from tests.test_configurator import SAMPLES

RIGHT = "ArrowRight"


@pytest.fixture
def example(watch, wanted):
    return simulate(watch, wanted, "fastdiagp", "paper", 2, 10)


@pytest.fixture(scope="module")
def long_run(linux):
    return simulate(linux, random_requirements(linux, 1000, 1), workers=3, max_gcc=4)


def test_the_example_stepped_by_keys(show, example):
    it = show(example)
    assert it.panes() == {
        "step": 1,
        "sentence": "The run starts with 4 requirements in C, most important first.",
        "strip": ["c", "c", "c", "c"],
        "tree": {"FastDiag": "asking"},
        "node": "FastDiag",
        "line": "1:1",
        "table": {},
        "lanes": [[], []],
        "outcomes": [],
    }
    assert it.press(*[RIGHT] * 4) == {
        "step": 5,
        "sentence": "If #2 is consistent (case 1.3), {Cellular, Analog, Compass} could come next, "
        "so LookAhead adds it as #3.",
        "strip": ["b", "b", "c", "rest"],
        "tree": {"1": "queued", "1.2": "queued", "1.2.1": "queued"},
        "node": "1.2.1",
        "line": "4:14",
        "table": {"1": "queued", "2": "queued", "3": "queued"},
        "lanes": [[], []],
        "outcomes": [],
    }
    taken = it.press("Shift+ArrowRight")
    assert taken["sentence"] == "Worker 1 takes #1 and worker 2 takes #2 from the queue."
    assert (taken["lanes"], taken["outcomes"]) == ([["1 running"], ["2 running"]], [])
    answered = it.press("c")
    assert answered["lanes"] == [["1 used inconsistent"], ["2 ended inconsistent"]]
    dropped = it.press("g")
    assert dropped["sentence"] == "{Analog} cannot be split further, so FD gives it up."
    assert (dropped["step"], dropped["node"], dropped["line"]) == (31, "FD 4", "2:5")
    assert dropped["strip"] == ["b kept", "c lost", "", ""]
    assert dropped["tree"]["FD 3"] == "consistent consistent"
    assert [dropped["table"][n] for n in "367"] == ["cancelled", "ended consistent", "queued"]
    end = it.press("End")
    assert end["sentence"] == "Give up 2 requirements: “Analog” and “not GPS”."
    assert (end["strip"], end["line"]) == (["kept", "lost", "kept", "lost"], "1:4")
    assert end["table"]["8"] == "wasted consistent"
    back = [it.press(key)["step"] for key in (RIGHT, "ArrowLeft", "Shift+G", "Home", "m")]
    assert back == [47, 46, 44, 1, 2]


@pytest.mark.parametrize("lookahead", ["paper", "best-first"])
def test_no_outcome_shows_before_its_time_and_every_pane_follows(show, watch, wanted, lookahead):
    trace = simulate(watch, wanted, "fastdiagp", lookahead, 2, 10)
    it, story = show(trace), steps_of(trace)
    for number, (step, (panes, lost)) in enumerate(zip(story.all, it.walk(), strict=True)):
        assert (panes["step"], panes["line"], lost) == (number + 1, step.line, [])
        ended = {n for n, at in enumerate(story.checks, 1) if at.ended <= number}
        assert set(panes["outcomes"]) == {
            n for n in ended if trace.checks[n - 1].outcome is not None
        }
        assert all(trace.checks[n - 1].ended <= step.time for n in panes["outcomes"])
        assert len(panes["table"]) == step.entries
        used = {int(n) - 1 for n, state in panes["table"].items() if state.startswith("used")}
        assert used == {lookup.check for lookup in trace.lookups[: step.answers]}


def test_keys_work_at_once_and_the_address_keeps_the_view(show, example):
    it = show(example, "#step=20", early=[RIGHT, RIGHT, "n", "t"])
    it.is_at(22)
    expect(it.page).to_have_url(re.compile("#step=22&tree=lookahead&notation=paper$"))
    it.page.reload()
    it.is_at(22)
    assert it.panes()["sentence"] == "FD splits C into {c10} and {c11}."
    it.root.get_by_label("Steps a second").select_option("100")
    it.press("Space")
    it.is_at(47)
    it.root.get_by_role("slider").fill("9")
    assert it.press("ArrowLeft")["step"] == 8
    it.root.locator('[data-line="2:5"]').click()
    it.is_at(31)


def test_a_reader_finds_the_papers_table_and_figures(show, example):
    it = show(example)
    it.click("Table 2")
    rows = [row.split("\n")[1:3] for row in it.root.locator(".rows .row").all_inner_texts()]
    outcomes = it.root.locator(".rows .outcome").all_inner_texts()
    assert [(*row, outcome) for row, outcome in zip(rows, outcomes, strict=True)][:5] == [
        ("1", "CKB ∪ {c10…c13}", "false"),
        ("1.2", "CKB ∪ {c10, c11}", "false"),
        ("1.2.1", "CKB ∪ {c10, c11, c12}", "–"),
        ("1.2.1.2", "CKB ∪ {c10, c11, c13}", "–"),
        ("1.2.2", "CKB ∪ {c10}", "true"),
    ]
    it.click("Figure 2")
    expect(it.root.locator('[data-node="1.2.2"]')).to_contain_text("φ ={{c11}, {c12, c13}}")
    it.click("Figure 1")
    expect(it.root.locator('[data-node="FD 1"]')).to_contain_text("Ω = {c10, c12}")
    expect(it.root.locator('[data-node="FastDiag"]')).to_contain_text("Δ = {c11, c13}")
    expect(it.root.locator(".line")).to_have_count(5 + 10 + 4 + 26)


def test_a_selected_check_is_marked_in_every_pane_and_trees_pan_and_zoom(show, example):
    it = show(example, "#step=37")
    node = it.root.locator('[data-node="1.2.2.1"]')
    node.click()
    for pane in ".tree", ".table", ".lanes":
        expect(it.root.locator(f"{pane} .marked")).to_have_attribute("data-check", "6")
    expect(it.root.locator(".code .marked")).to_have_attribute("data-line", "4:9")
    expect(it.root.locator(".strip .marked span")).to_have_text(["Cellular", "Compass"])
    expect(it.root.locator(".details")).to_contain_text("worker 2 takes it")
    expect(it.root.locator(".details")).not_to_contain_text("uses it")
    before = node.bounding_box()
    it.page.mouse.down()
    it.page.mouse.move(before["x"] + before["width"] / 2 + 50, before["y"] + before["height"] / 2)
    it.page.mouse.up()
    assert node.bounding_box()["x"] == pytest.approx(before["x"] + 50, abs=2)
    expect(it.root.locator(".details")).to_be_visible()
    it.press("+")
    assert node.bounding_box()["width"] == pytest.approx(1.3 * before["width"], abs=2)
    it.press("Escape")
    expect(it.root.locator(".marked")).to_have_count(0)


def test_a_large_tree_has_a_map_to_move_by(show):
    car = load_model("car")
    it = show(simulate(car, random_requirements(car, 25, 1), workers=8, max_gcc=60), "#step=55")
    root = it.root.locator('[data-node="1"]')
    current = it.root.locator(".tree .current")
    expect(current).to_be_in_viewport()
    expect(root).not_to_be_in_viewport()
    it.root.locator(".minimap").click(position={"x": 20, "y": 3})
    expect(current).not_to_be_in_viewport()
    it.press("f")
    expect(it.root.locator(".minimap")).to_have_count(0)
    expect(root).to_be_in_viewport()


def test_a_long_run_has_every_row_and_finds_a_requirement(show, long_run):
    it, story = show(long_run), steps_of(long_run)
    for step in range(500, len(story.all), 997):
        it.root.get_by_role("slider").fill(str(step))
        assert it.out_of_sight() == []
        assert "more" not in it.panes()["sentence"].replace("more important", "")
        assert it.root.locator("*").count() < 1500
    assert str(len(long_run.checks)) in it.press("End")["table"]
    it.root.locator(".table .rows").evaluate("rows => rows.scrollTop = rows.scrollHeight / 2")
    expect(
        it.root.locator(f'.table [data-check="{len(long_run.checks) // 2 + 3}"]')
    ).to_be_visible()
    position = sets.positions(long_run.diagnosis)[40]
    name = str(long_run.requirements[position])
    it.press("Home", "/")
    it.page.keyboard.type(name.lower())
    it.press("Enter")
    holding = sum(check.members >> position & 1 for check in long_run.checks)
    expect(it.root.locator(".details")).to_contain_text(f"decides itIn {holding:,} checks")
    it.click(f"Step {story.decisions[position] + 1:,}")
    assert it.panes()["sentence"] == f"{{{name}}} cannot be split further, so FD gives it up."
    it.root.get_by_role("button", name="41 given up").click()
    expect(it.root.locator(".details")).to_contain_text("41 requirements")
    assert not it.page_scrolls()


def test_presenting_has_large_type_and_a_phone_has_tabs(show, example):
    it = show(example, "#step=9&present=1")
    for selector in ".narration", ".line.current span", ".row.current span", ".current .name":
        assert it.root.locator(selector).first.bounding_box()["height"] >= 18
    assert (it.out_of_sight(), it.page_scrolls()) == ([], False)
    it = show(example, "#step=27", 390, 760)
    for tab, pane in ("Code", "Pseudocode"), ("Table", "LookUp table"), ("Workers", "Workers"):
        it.root.get_by_role("tab", name=tab).click()
        expect(it.root.locator(".pane")).to_have_attribute("aria-label", pane)
        assert (it.out_of_sight(), it.page_scrolls()) == ([], False)


def test_names_stay_text_on_the_page_and_in_the_pictures(show, example):
    names = ["<img src=x>", "</script>&amp;", "⟦0⟧_{x}\x01", "<b onclick='a'>"]
    requirements = tuple(map(Requirement, names))
    it = show(replace(example, model="<i>.uvl", requirements=requirements), "#step=99")
    assert it.panes()["sentence"] == f"Give up 2 requirements: “{names[1]}” and “{names[3]}”."
    expect(it.root.locator(".cell span")).to_have_text(names)
    it.root.locator(".tree .node").first.click()
    expect(it.root.locator(".details .row span")).to_have_text(names)
    expect(it.root.locator("img, script, [onclick]")).to_have_count(0)
    for tree in "LookAhead", "FD recursion":
        it.root.locator(".tree").get_by_role("button", name=tree).click()
        svg = ElementTree.fromstring(it.save("SVG"))
        tags = {element.tag.partition("}")[2] for element in svg.iter()}
        assert tags == {"svg", "title", "g", "rect", "path", "text"}
        assert {names[0], names[3], "⟦0⟧_{x} "} <= set(svg.itertext())
    assert it.save("PNG").startswith(b"\x89PNG")


def test_every_kind_of_trace_can_be_stepped_through(show, watch, wanted):
    car = load_model("car")
    many = random_requirements(car, 12, 1)
    traces = [
        read_trace((SAMPLES / "trace-1.json").read_bytes()),
        diagnose(car, many, "core", trace=True).trace,
        diagnose(watch, wanted, "ordered", trace=True).trace,
        diagnose(watch, [], trace=True).trace,
        diagnose(pigeons(14), wishes("A B Hard"), workers=2, time_limit=0.1, trace=True).trace,
        diagnose_with(lambda some: sum(some) < 9, [5, 4, 3], workers=5, trace=True).trace,
    ]
    for trace in traces:
        it = show(trace)
        assert [lost for _, lost in it.walk() if lost] == []
        end = it.press("n", "ArrowDown", "n")
        assert end["sentence"] == trace.summary()
        assert len(end["lanes"]) == (trace.workers if trace.parallel else 1)
