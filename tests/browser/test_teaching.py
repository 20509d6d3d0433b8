"""Trace, Timing and Learn."""

import json
import re
from itertools import combinations

from playwright.sync_api import expect

from tests.test_configurator import SAMPLES


def papers_example(visit):
    user = visit("/trace?v=1&model=car")
    user.sees("There is no run to show yet")
    user.press("The paper's example")
    expect(user.node("lookahead_tree", "1.2.2.2.1")).to_be_visible()
    return user


def test_stepping_moves_every_view_and_the_url(visit):
    user = papers_example(visit)
    page, rows = user.page, user.page.locator(".lookup tr")
    user.press("First")
    user.sees("Step 1 of")
    expect(rows).to_have_count(0)
    for step in 2, 3, 4:
        user.press("Forward")
        user.sees(f"Step {step} of")
    user.sees("Assuming 1 inconsistent (case 2.1), 1.2 adds the check of {Cellular, Analog}.")
    expect(rows).to_have_count(2)
    expect(page.locator(".code .now")).to_contain_text("2.1")
    expect(page.locator(".st-key-lookahead_tree .annotation-text", has_text="C = ")).to_have_count(
        2
    )
    expect(page).to_have_url(re.compile("step=4"))
    page.reload()
    user.sees("Step 4 of")
    user.press("Play")
    user.sees("Step 6 of")
    user.press("Pause")
    user.press("Last")
    user.sees("Give up Analog and not GPS.")


def test_selecting_a_node_marks_its_check_everywhere_and_no_labels_overlap(visit):
    user = papers_example(visit)
    user.click_node("lookahead_tree", "1.2.2.1")
    expect(user.page.locator(".details")).to_contain_text("Check #6, used: consistent")
    expect(user.page.locator(".lookup .now")).to_contain_text("{Cellular, Compass}")
    expect(user.page.locator('.st-key-fd_tree .shapelayer path[style*="dasharray"]')).to_have_count(
        1
    )
    user.click_node("fd_tree", "FD 2")
    expect(user.page.locator(".details")).to_contain_text("ρ = {Compass, not GPS}")
    user.settle()
    boxes = user.page.locator(".annotation-text").evaluate_all(
        "all => all.map(e => e.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) > 60
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        assert min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])) < 2
    user.page.get_by_text("Compare both look-aheads").click()
    expect(user.node("compare_paper", "1.2.2")).to_be_visible()
    expect(user.node("compare_best-first", "1.2.2")).to_be_visible()


def test_a_trace_reopens_without_its_model(visit):
    author = visit("/model")
    author.upload(
        "Or upload", {"own.uvl": b"features\n\tR\n\t\talternative\n\t\t\tCellular\n\t\t\tAnalog\n"}
    )
    author.go("Trace")
    author.press("Files")
    assert json.loads(author.download("Events for Perfetto"))["traceEvents"]
    assert author.download("Trees (DOT)").startswith(b"digraph")
    assert b'"{Cellular, Analog}","inconsistent","used"' in author.download("Checks (CSV)")
    trace = author.download("Trace (JSON)")
    reader = visit("/trace")
    reader.press("Files")
    reader.upload("Open a trace", {"t.json": trace[:-20]})
    reader.is_told("t.json, line 1: the JSON is damaged")
    reader.press("Files")
    reader.upload("Open a trace", {"t.json": trace})
    reader.is_told("a run on own.uvl")
    reader.sees("Give up Analog.")
    reader.go("Timing")
    reader.sees("This run (diagnosis size 1), simulated")
    reader.press("Back to my selection")
    reader.sees("This run (diagnosis size 2), simulated")


def test_timing_measures_cancels_and_opens_a_study(visit):
    user = visit("/timing")
    user.is_told("Speculation")
    user.sees("Speed-up, measured")
    user.sees("Speed-up, simulated")
    user.page.get_by_label("Repeats").fill("10000")
    user.press("Measure")
    user.press("Cancel")
    user.is_told("stopped (cancelled)")
    user.upload("A CSV file", {"study.csv": (SAMPLES / "study-1.csv").read_bytes()})
    user.sees("car.uvl, 1 set")
    user.page.get_by_text("A simulated timeline").click()
    user.sees("Simulated time (s)")


def test_the_learn_walk(visit):
    user = visit("/learn")
    user.is_told("Conflict: {Cellular, Analog}")
    user.press("Next: Diagnosis")
    user.sees("Can you find one?")
    for name in "Analog", "Compass":
        user.settle()
        user.page.get_by_test_id("stButtonGroup").get_by_text(name, exact=True).click()
    user.is_told("A minimal diagnosis")
    user.press("Next: Preference")
    user.sees("1. Analog, not GPS")
    user.press("Next: FastDiag")
    guesses = [
        "No, inconsistent",
        "Yes, consistent",
        "Yes, consistent",
        "Just show me",
        "No, inconsistent",
    ]
    for number, guess in enumerate(guesses, 1):
        user.sees(f"Check {number}.")
        user.press(guess)
    user.sees("You predicted 2 of 5 checks.")
    user.press("Next: Speculation")
    user.sees("Simulated time (s)")
    expect(user.node("learn_lookahead", "1.2.1")).to_be_visible()
