"""What the inspector has for a lesson: graphs, predict mode, slides and notebooks."""

import re
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from diagnosis import Requirement, diagnose, simulate
from tests.browser import axe
from tests.browser.inspecting import offline_files  # noqa: F401
from tests.conftest import need
from tests.oracles import parse

# Text that reaches beyond its card, or runs into the text beside it.
OVERFLOWING = """(root) => [...root.querySelectorAll(".tree .node")].flatMap((node) => {
  const card = node.querySelector(".box").getBoundingClientRect();
  const texts = [...node.querySelectorAll(":scope > text")].filter((text) => text.textContent);
  const boxes = texts.map((text) => text.getBoundingClientRect());
  return texts.filter((_, n) => boxes[n].right > card.right || boxes.some((other, m) =>
    m > n && texts[m].getAttribute("y") === texts[n].getAttribute("y")
    && other.left < boxes[n].right - 1)).map((text) => text.textContent);
})"""


def problem(*constraints):
    lines = ["features", "\tRoot", "\t\toptional", *(f"\t\t\t{name}" for name in "ABCDEF")]
    text = "\n".join([*lines, "constraints", *(f"\t{each}" for each in constraints)])
    return parse(text, "m.uvl"), [*map(Requirement, "ABCDEF")]


def test_a_graph_grows_and_every_node_has_its_reason(show):
    model, wanted = problem("!(A & B)", "!(A & C)", "!(A & D)", "!(C & D)")
    it = show(simulate(model, wanted, "hsdag"))
    sizes = [len(panes["tree"]) for panes, _ in it.walk()]
    assert sizes == sorted(sizes) and set(sizes) == set(range(1, sizes[-1] + 1))
    cards = it.root.locator(".tree .node").all_text_contents()
    assert cards[0] == "HS-DAGnew conflictH∅{A, B}found by QuickXplain"
    for told in "reused conflict", "closedH.*H holds {", "sharedHA, B, C", "diagnosisHA, D":
        assert any(re.search(told, card) for card in cards), told
    assert it.root.locator(".edge .pill").all_text_contents()[:4] == ["B", "A", "C", "A"]
    expect(it.root.locator(".same")).to_have_count(sum("shared" in card for card in cards))
    expect(it.root.locator(".found")).to_contain_text("Diagnoses (3) {A, D} {A, C} {B, C, D}")
    it.root.locator(".node", has_text="shared").first.click()
    expect(it.root.locator(".details")).to_contain_text(
        "An earlier node has the same H = {A, B, C}"
    )
    assert axe.faults(it.page) == []
    it = show(simulate(model, wanted, "hsdag", limit=1))
    expect(it.root.locator(".notices")).to_contain_text("stopped early")


def test_quickxplain_marks_the_conflict(show, watch, wanted):
    it = show(simulate(watch, wanted, "quickxplain"))
    assert it.press("g")["strip"] == ["b", "c lost", "kept", "kept"]
    assert it.press("End")["strip"] == ["lost", "lost", "kept", "kept"]
    expect(it.root.locator(".tallies")).to_contain_text("2 not needed2 in the conflict")


def test_text_stays_in_its_card_in_a_font_that_it_was_not_measured_in(show, watch, wanted):
    it = show(simulate(watch, wanted, "fastdiagp", "paper", 2, 10), "#step=36")
    it.page.add_style_tag(content="text { font-family: monospace; font-size-adjust: 0.7 }")
    assert it.root.locator(".tree .node").count() > 10
    assert it.root.evaluate(OVERFLOWING) == []
    it.press("/")
    it.page.keyboard.type("c")
    assert axe.faults(it.page) == []


def test_a_student_predicts_a_run_by_keys_and_gets_reasons_and_a_score(show, watch, wanted):
    it = show(simulate(watch, wanted, "fastdiag"), model=watch)
    prompt, verdict = it.root.locator(".prompt"), it.root.locator(".verdict")
    assert it.press("q", "End", "ArrowRight", "g")["step"] == 2
    expect(it.page).to_have_url(re.compile("predict=1"))
    expect(prompt).to_have_text("Is {Cellular, Analog, Compass, not GPS} consistent?")
    expect(it.root.locator(".ruled")).to_contain_text("Compass requires GPS")
    it.press("1")
    expect(verdict).to_contain_text("conflict: Cellular and Analog exclude each other.")
    assert axe.faults(it.page) == []
    answers = ["{Cellular, Analog}", "Inconsistent", "{Cellular}", "Consistent"]
    answers += "{Cellular, Compass, not GPS}", "Inconsistent", "{Cellular, Compass}", "Inconsistent"
    for answer in answers:
        it.press("Enter")
        it.root.locator(".answers").get_by_text(answer, exact=True).click()
    expect(verdict).to_contain_text("Not so. It is consistent")
    expect(verdict).to_contain_text(re.compile("One has just .*Cellular.*Compass"))
    assert it.press("Enter")["sentence"] == "Give up 2 requirements: “Analog” and “not GPS”."
    expect(it.root.locator(".total")).to_have_text("7 of 9 right")
    expect(it.root.locator(".asked li")).to_have_count(2)
    it.click("Start again")
    assert it.panes()["tree"] == {"FastDiag": "asking"}


# At each question, the page with each tab in front, a requirement's details and a search open.
EVERYTHING_SHOWN = """async (root, questions) => {
  const press = (key) => dispatchEvent(new KeyboardEvent("keydown", { key }));
  const seen = [];
  for (let n = 0; n < questions; n++) {
    press("Enter");
    [...root.querySelectorAll(".cell")].at(-1).click();
    for (const [at, tab] of [...root.querySelectorAll("[role=tab]")].entries()) {
      root.querySelectorAll("[role=tab]")[at].click();
      await new Promise(requestAnimationFrame);
      const search = root.querySelector("[type=search]");
      search.value = ["f", "#9", "e", "#6"][at];
      search.dispatchEvent(new Event("input"));
      seen.push(new XMLSerializer().serializeToString(root));
    }
    press("1");
  }
  return seen;
}"""


@pytest.mark.parametrize(("algorithm", "questions"), [("fastdiagp", 3), ("hsdag", 5)])
def test_two_runs_look_the_same_in_predict_mode_until_they_part(show, algorithm, questions):
    short, long = problem("!(A & B)"), problem("!(A & B)", "!(E & F)", "!(D & F)", "!(D & E)")
    traces = [simulate(*each, algorithm) for each in (short, long)]
    assert len(traces[0].calls) < len(traces[1].calls)
    pages = [
        show(trace, "#predict=1").root.evaluate(EVERYTHING_SHOWN, questions) for trace in traces
    ]
    assert pages[0] == pages[1]
    assert len(set(pages[0])) == 4 * questions


def typeset(folder, name):
    """The text of each page."""
    command = "pdflatex", "-interaction=nonstopmode", "-halt-on-error", name
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    pdf = folder / f"{name}.pdf"
    return subprocess.check_output(["pdftotext", "-raw", pdf, "-"], text=True).split("\f")[:-1]


def test_tikz_compiles_and_names_stay_text(show, watch, wanted, tmp_path):
    need(shutil.which("pdflatex") and shutil.which("pdftotext"), "no pdflatex and pdftotext")
    names = ["a_b&5%#$", "\\end{frame}~^", "<ü|中\n>"]
    trace = simulate(watch, wanted[:2], "hsdag")
    trace = replace(trace, model=names[2], requirements=tuple(map(Requirement, names[:2])))
    it = show(trace, "#step=99")
    (tmp_path / "slide.tex").write_bytes(it.save("Beamer"))
    (tmp_path / "lanes.tex").write_bytes(it.save("TikZ", "timeline"))
    assert "#4" in set(ElementTree.fromstring(it.save("SVG", "timeline")).itertext())
    pages = typeset(tmp_path, "slide")
    assert len(pages) == it.panes()["step"]
    assert ["Node 2" in page for page in pages] == sorted("Node 2" in page for page in pages)
    assert "Node 1" not in pages[0] and "Node 2" in pages[-1]
    assert all(name in pages[-1].replace(" ", "") for name in names[:2])
    trace = simulate(watch, wanted[:2], "fastdiag")
    it = show(replace(trace, requirements=tuple(map(Requirement, names[1:]))), "#step=99")
    (tmp_path / "tree.tex").write_bytes(it.save("TikZ"))
    preamble = r"\documentclass{article}\usepackage{tikz}\begin{document}"
    (tmp_path / "paper.tex").write_text(
        preamble + r"\input{tree}\par\input{lanes} End\end{document}"
    )
    (page,) = typeset(tmp_path, "paper")
    assert all(part in page for part in (names[1], "[U+4E2D]", "Solver", "End"))


def test_two_traces_and_a_result_in_one_notebook_work_apart(browser, watch, wanted):
    result = replace(diagnose(watch, wanted), diagnosis=("<b>$x$", "not GPS"))
    outputs = simulate(watch, wanted), simulate(watch, wanted, "hsdag"), result
    page, faults = browser.new_page(viewport={"width": 1000, "height": 1500}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.set_content("".join(output._repr_html_() for output in outputs))
    first, second = (page.frame_locator("iframe").nth(n).locator("[data-step]") for n in (0, 1))
    first.get_by_label("Step forward").click()
    second.locator(".narration").click()
    page.keyboard.press("End")
    expect(second.locator(".narration")).to_contain_text("4 minimal diagnoses")
    expect(first).to_have_attribute("data-step", "2")
    expect(page.locator("td")).to_have_text(["2", "<b>$x$", "4", "not GPS"])
    page.close()
    assert faults == []
