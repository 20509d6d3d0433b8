"""Trace in the app: its links, its controls and its files."""

import json
import re

from playwright.sync_api import expect

from tests.browser.inspecting import Inspecting
from tests.test_configurator import SAMPLES

SCREEN = {"viewport": {"width": 1280, "height": 720}}
EXAMPLE = "/trace?v=1&model=smartwatch&r=Cellular&r=Analog&r=Compass&r=-GPS&max_gcc=10"


def test_the_example_is_one_screen_and_steps_without_the_server(visit):
    user = visit("/trace?v=1&model=car", **SCREEN)
    sent = []
    user.page.on("websocket", lambda socket: socket.on("framesent", sent.append))
    user.reload()
    user.is_told("You have picked no requirements, so this is the paper's example")
    it = Inspecting(user.page)
    assert (it.root.get_attribute("data-steps"), it.page_scrolls()) == ("47", False)
    user.press("The paper's example")
    expect(user.page).to_have_url(re.compile("model=smartwatch"))
    user.settle()
    assert sent
    sent.clear()
    user.page.on("request", lambda request: "/static/" in request.url or sent.append(request))
    assert it.press("c", "c", "ArrowRight")["step"] == 22
    expect(user.page).to_have_url(re.compile("step=22"))
    assert (sent, it.page_scrolls()) == ([], False)
    for part in it.root.locator(".pane, .strip, .narration, footer").all():
        expect(part).to_be_in_viewport(ratio=1)
    user.reload()
    it.is_at(22)
    expect(it.root).to_contain_text("Simulated")


def test_an_old_link_opens_and_trace_follows_the_settings(visit):
    user = visit(f"{EXAMPLE}&step=7", **SCREEN)
    it = Inspecting(user.page)
    it.is_at(7)
    about = it.root.locator("footer")
    user.page.get_by_test_id("stButtonGroup").get_by_text("Measured").click()
    expect(about).to_contain_text("Measured · smartwatch.uvl: FastDiagP, the paper's look-ahead")
    user.choose("Algorithm", "Core-guided")
    expect(about).to_contain_text("Core-guided")
    user.settle()
    assert it.press("ArrowRight")["line"] == "core:2"
    expect(user.page).to_have_url(re.compile(r"algorithm=core.*step=2"))


def test_any_two_runs_step_together_with_their_checks_counted(visit):
    user = visit(f"{EXAMPLE}&compare=1", **SCREEN)
    times, counts = user.page.locator(".lanes .now"), user.page.locator(".lanes .count")
    expect(times).to_have_text(["3 ms, simulated"] * 2)
    expect(user.page.locator("[data-step] footer").last).to_contain_text("best-first")
    for cost in "FastDiag: 5 checks", "HS-DAG: 10 checks", "5 checks and 1 unused, in 3 rounds":
        expect(user.page.locator(".costs")).to_contain_text(cost)
    user.choose("Compare with", "HS-DAG")
    expect(counts).to_have_text(["5 checks used", "13 checks"])
    expect(user.page).to_have_url(re.compile("compare=hsdag"))
    user.settle()
    for key in "Home", "c":
        user.page.keyboard.press(key)
    expect(times).to_have_text(["1 ms, simulated"] * 2)
    for part in user.page.locator("[data-step] footer").all():
        expect(part).to_be_in_viewport(ratio=1)


def test_an_exercises_link_gives_a_student_the_same_one_and_early_keys_count(visit):
    teacher = visit(f"{EXAMPLE}&algorithm=hsdag", **SCREEN)
    it = Inspecting(teacher.page)
    teacher.press("Exercise")
    teacher.page.get_by_test_id("stPopoverBody").get_by_text("3", exact=True).click()
    teacher.settle()
    teacher.press("New exercise")
    expect(it.root.locator(".ruled")).to_be_visible()
    expect(teacher.page).to_have_url(re.compile(r"r=Cellular.*exercise=\d+&conflicts=3"))
    teacher.settle()
    teacher.press("Exercise")
    link = teacher.page.locator("code", has_text="exercise=").inner_text()
    student = visit(link, **SCREEN)
    for key in "Enter", "1":  # Streamlit has not even connected yet.
        student.page.keyboard.press(key)
    theirs = Inspecting(student.page)
    expect(theirs.root.locator(".score")).to_have_text("1 of 1 right")
    for part in ".ruled li", ".cell span":
        assert (
            theirs.root.locator(part).all_inner_texts() == it.root.locator(part).all_inner_texts()
        )
    assert not theirs.page_scrolls()
    student.page.goto(re.sub("conflicts=3", "conflicts=9", link))
    student.is_told('this link has conflicts="9", where it needs a whole number from 1 to 5')


def test_a_bound_is_on_trace(visit):
    user = visit("/trace?v=2&model=pc&r=4K+gaming&r=sum(Price)+<%3D+900&step=999")
    assert Inspecting(user.page).panes()["strip"] == ["kept", "lost"]
    user.sees("Give up 1 requirement: “sum(Price) <= 900”.")


def test_a_trace_reopens_without_its_model(visit):
    author = visit(EXAMPLE)
    Inspecting(author.page)
    author.press("Files")
    assert json.loads(author.download("Events for Perfetto"))["traceEvents"]
    assert author.download("Trees (DOT)").startswith(b"digraph")
    assert author.download("Inspector (HTML)").startswith(b"<!doctype html>")
    assert b'"{Cellular, Analog}","inconsistent","used"' in author.download("Checks (CSV)")
    trace = author.download("Trace (JSON)").replace(b"smartwatch.uvl", b"own.uvl")
    reader = visit("/trace?v=1&model=car", **SCREEN)
    files = {
        "the JSON is damaged": trace[:-20],
        "a run on smartwatch.uvl": (SAMPLES / "trace-1.json").read_bytes(),
        "a run on own.uvl": trace,
    }
    for told, data in files.items():
        reader.press("Files")
        reader.upload("Open a trace", {"t.json": data})
        reader.is_told(told)
        reader.settle()
        expect(reader.page.get_by_test_id("stPopoverBody")).to_have_count(0)
    it = Inspecting(reader.page)
    expect(it.root.locator("footer")).to_contain_text("own.uvl")
    assert it.press("End")["sentence"] == "Give up 2 requirements: “Analog” and “not GPS”."
    assert not it.page_scrolls()
    reader.go("Timing")
    reader.is_told("a run on own.uvl")
    reader.press("Back to my selection")
    reader.sees("There is no run to show yet")
