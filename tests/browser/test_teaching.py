"""Timing and Learn."""

import re

from playwright.sync_api import expect

from tests.test_configurator import SAMPLES


def test_timing_measures_cancels_and_opens_a_study(visit):
    user = visit("/timing")
    figures = user.page.locator(".figures b")
    expect(figures).to_have_text(["3.0 ms", "5.0 ms", "5", "1", "0"])
    user.sees("Not counted: 3 checks that no worker started.")
    user.is_told("The paper finds 8 cores best.")
    expect(user.page.get_by_role("row", name="The paper, measured")).to_contain_text("1.52×")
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
    # The first two checks are both inconsistent, so their colours are those of the guesses.
    for number, guess, feedback in (
        (1, "No, inconsistent", ".note.kept"),
        (2, "Yes, consistent", ".note.lost"),
        (3, "Yes, consistent", ".note.kept"),
        (4, "Just show me", ".note.info"),
        (5, "No, inconsistent", ".note.lost"),
    ):
        user.sees(f"Check {number}.")
        user.press(guess)
        expect(user.page.locator(f".st-key-lesson {feedback}")).to_be_visible()
    user.sees("Give up 2 requirements: “Analog” and “not GPS”. You predicted 2 of 5 checks.")
    user.press("Next: Why halve?")
    user.is_told("Halving wins.")
    user.page.get_by_role("slider").first.press("End")
    user.is_told("Halving loses.")
    user.press("Next: Speculation")
    expect(user.page.locator("[data-steps]")).to_contain_text("LookUp table")
    expect(user.page).to_have_url(re.compile("chapter=speculation"))


def test_learn_opens_at_a_chapter_and_shows_when_speculation_pays(visit):
    user = visit("/learn?chapter=payoff")
    user.is_told("It loses.")
    user.page.get_by_role("slider", name="Cost of a check").press("End")
    user.is_told("It pays.")
    user.sees("Simulated time (s)")
    user.press("Back")
    user.sees("Workers, and maxGCC")
    user.reload()
    user.sees("Workers, and maxGCC")
