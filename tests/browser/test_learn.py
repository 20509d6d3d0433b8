"""Learn, and the unit that docs/teaching.md outlines."""

import re
from dataclasses import replace
from urllib.parse import urlencode

from playwright.sync_api import expect

from diagnosis.algorithms import registry
from diagnosis.configurator import links
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from diagnosis.model import Requirement
from diagnosis.ui.learn.page import CHAPTERS
from tests.browser.inspecting import Inspecting
from tests.browser.test_diagram import Diagram
from tests.test_learn import unit

PROJECTOR = {"width": 1280, "height": 720}
OVERFLOW = "(main) => [main.scrollWidth - main.clientWidth, main.scrollHeight - main.clientHeight]"


def fits(user):
    user.settle()
    assert user.page.get_by_test_id("stMain").evaluate(OVERFLOW) == [0, 0]


def turn(user, title):
    fits(user)
    user.press("Next")
    expect(user.page.get_by_role("combobox", name="Chapter")).to_have_value(re.compile(title[:-1]))
    user.settle()


def toggle(user, *names):
    for name in names:
        user.page.locator(".toggles").get_by_role("button", name=name, exact=True).click()


def test_the_course_on_the_smartwatch(visit):
    user = visit("/learn", viewport=PROJECTOR)
    page, diagram = user.page, Diagram(user.page)
    prompt, lines = page.locator(".prompt"), page.locator(".stHtml .lines li")
    user.is_told("Minimal conflict: {Cellular, Analog}. Cellular and Analog exclude each other.")
    user.is_accessible()
    toggle(user, "Analog", "not GPS")
    user.is_told("Consistent.")
    diagram.has(".box.wanted", "Cellular", "Compass")

    turn(user, "QuickXplain")
    expect(prompt).to_have_text("Is {Cellular, Analog, Compass, not GPS} consistent?")
    Inspecting(page).root.locator(".answers").get_by_text("Consistent", exact=True).click()
    expect(page.locator(".verdict")).to_contain_text("Cellular and Analog exclude each other")
    user.is_accessible()

    turn(user, "Diagnosis")
    user.is_told("2 conflicts are not hit.")
    toggle(user, "Analog", "Compass", "Cellular")
    user.is_told("You could keep “Cellular” or “Analog” after all.")
    toggle(user, "Cellular")
    user.is_told("A minimal diagnosis. There are 4 of these.")
    diagram.has(".box.given-up", "Analog", "Compass")

    turn(user, "Hitting sets")
    expect(prompt).to_contain_text("What happens to the root")
    turn(user, "Preference")
    toggle(user, "not GPS")
    expect(lines.locator("b")).to_have_text("{Analog, Compass}")
    turn(user, "FastDiag")
    diagram.has(".box.given-up")  # That would give the answers away.
    diagram.has(".box.wanted", "Cellular", "Analog", "Compass")

    turn(user, "Why direct?")
    user.is_told("after 5 checks. HS-DAG has its first diagnosis after 10.")
    turn(user, "Why halve?")
    user.is_told("Halving wins.")
    page.get_by_role("slider").press("End")
    user.is_told("Halving loses.")
    checks = page.locator(".halves :is(.consistent, .inconsistent)").count()
    expect(lines.filter(has_text="FastDiag").locator("> b")).to_have_text(str(checks))
    user.is_accessible()

    turn(user, "Speculation")
    for lookahead in registry.lookaheads(registry.DEFAULT).values():
        page.get_by_role("radio", name=lookahead.title).click()
        expect(page.locator(".inspector footer")).to_contain_text(lookahead.title.lower())
    turn(user, "When it pays")
    user.is_told("It loses.")
    page.get_by_role("slider", name="Cost of a check").press("End")
    user.is_told("It pays.")
    user.sees("A check has no one time")
    fits(user)
    user.is_accessible()
    user.press("Back")
    expect(page).to_have_url(re.compile("chapter=speculation&on=smartwatch"))
    user.reload()
    user.sees("Workers, and maxGCC")


def test_the_unit_on_a_model_of_ones_own_whose_names_stay_text(visit):
    names = "*a* <b>b</b>", "[c](d) :red[e]", "$f$ & g_h_"
    features = "".join(f'\t\t\t"{name}"\n' for name in names)
    source = ModelSource.uploaded(
        {"own.uvl": f"features\n\tRoot\n\t\talternative\n{features}".encode()}
    )
    selection = Selection(source).wanting(map(Requirement, names))
    user = visit(f"/learn?{urlencode(links.to_query(selection), doseq=True)}", viewport=PROJECTOR)
    page = user.page
    user.is_told("{Cellular, Analog}")
    page.get_by_role("radio", name="Your model").click()
    expect(page.locator(".toggles button")).to_have_text(list(names))
    expect(page).to_have_url(re.compile("on=own"))
    user.reload()
    for name, (title, _, asks) in CHAPTERS.items():
        if name != "conflict":
            turn(user, title)
        chapter = page.locator(f".st-key-chapter_{name}")
        expect(chapter).not_to_contain_text(re.compile("watch", re.IGNORECASE))
        if asks:
            Diagram(page).has(".box.wanted, .box.given-up", *names)
            expect(page.locator(".toggles button, .ranking li")).to_have_text(list(names))

    origin = page.url.partition("/learn")[0]
    steps = {title: origin + path for _, title, path in unit()}
    page.goto(steps["Compare"])
    expect(page.locator(".inspector footer")).to_contain_text(["own.uvl: FastDiagP", "HS-DAG"])
    page.goto(steps["An exercise"])
    expect(page.locator(".inspector footer")).to_contain_text("exercise-7.uvl")
    expect(page.locator(".prompt")).to_be_visible()

    calm = urlencode(links.to_query(replace(selection, items=selection.items[:1])), doseq=True)
    page.goto(f"{origin}/learn?{calm}&chapter=diagnosis&on=own")
    user.sees("Nothing in your list conflicts")
    user.press("Use the smartwatch")
    user.is_told("2 conflicts are not hit.")
