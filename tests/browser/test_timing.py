"""Timing."""

import json
import re
import shutil
import subprocess
from urllib.parse import urlencode
from xml.etree import ElementTree

from playwright.sync_api import expect

from diagnosis.algorithms import registry
from tests.conftest import need
from tools.harness import ROOT

SAMPLES = ROOT / "tests/samples"
# In milliseconds. On a busy machine, drawing the page and measuring both take many times as long.
SLOW = 150_000


def saved(user, label):
    with user.page.expect_download() as download:
        user.page.get_by_role("button", name=label).click()
    return download.value.path().read_text(encoding="utf-8")


def test_timing_opens_with_a_measurement_that_can_be_stopped_and_saved(visit, tmp_path):
    user = visit("/timing", viewport={"width": 1280, "height": 720})
    first = user.page.locator(".st-key-cores")
    expect(first.locator(".race b")).to_have_text([re.compile(r"\d\.\d\d×")] * 2, timeout=SLOW)
    expect(first).to_contain_text(re.compile(r"Measured .* on linux\S*: 48 requirements"))
    titles = [each.title for each in registry.lookaheads(registry.DEFAULT).values()]
    for title in "Sequential FastDiag", *titles:
        expect(first.locator(".annotation-text", has_text=title)).to_have_count(2)
    expect(first.locator(".note", has_text="A warm solver keeps")).to_be_in_viewport(ratio=1)
    user.is_accessible()

    svg = ElementTree.fromstring(saved(user, "Save as SVG: A new solver"))
    assert "Sequential FastDiag" in "".join(svg.itertext()) and len(svg.findall("{*}rect")) > 40
    (tmp_path / "lanes.tex").write_text(saved(user, "Save as TikZ: A lane for each"), "utf-8")
    need(shutil.which("pdflatex"), "TeX Live is not installed")
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "lanes.tex"]
    subprocess.run(latex, cwd=tmp_path, check=True, capture_output=True)
    assert "Worker 2" in (tmp_path / "lanes.tex").read_text("utf-8")

    user.press("Measure again")
    user.press("Stop measuring")
    user.sees("The measurement was stopped (cancelled)")

    expect(user.page.locator(".figures b")).to_have_text(["3.0 ms", "5.0 ms", "5", "1", "0"])
    user.sees("Not counted: 3 checks that no worker started.")
    user.is_told("The paper finds 8 cores best.")
    expect(user.page.get_by_role("row", name="The paper, measured")).to_contain_text("1.52×")
    for text in "Speed-up, simulated", "Why it levels off", "A check has no one time":
        user.sees(text)
    user.press("Measure")
    user.sees("Speed-up, measured")
    user.page.get_by_label("Repeats").fill("10000")
    user.press("Measure")
    user.press("Cancel")
    user.is_told("stopped (cancelled)")
    user.page.get_by_text("A simulated timeline").click()
    user.sees("Simulated time (s)")


def test_no_link_saved_file_study_or_trace_makes_the_server_run_a_command(visit, tmp_path):
    marker = tmp_path / "ran"
    command = f"touch {marker}"
    asking = dict.fromkeys(("solver", "command", "check", "cluster"), command)
    user = visit(f"/timing?v=1&model=smartwatch&r=GPS&{urlencode(asking)}")
    user.page.get_by_text("Your selection", exact=True).click(timeout=SLOW)
    expect(user.page.get_by_text("Measured just now on smartwatch")).to_be_visible(timeout=SLOW)
    study = (SAMPLES / "study-2.csv").read_text().replace("cadical -q {}", command)
    user.upload("A CSV file", {"study.csv": study.encode()})
    user.sees(f"“{command}” for each check")

    trace = json.loads((SAMPLES / "trace-1.json").read_text()) | asking | {"model": command}
    user.press("Files")
    user.upload("Open a trace", {"trace.json": json.dumps(trace).encode()})
    user.is_told(f"a run on {command}")
    user.sees("Speed-up, simulated")
    user.press("Back to my selection")

    selection = json.loads((SAMPLES / "selection-2.json").read_text()) | asking
    user.go("Configure")
    user.import_file("saved.json", json.dumps(selection).encode())
    user.sees("Carbon")
    user.page.get_by_test_id("stTopNavLink").filter(has_text="Timing").click()
    user.sees("Speed-up, simulated")
    assert not marker.exists()
