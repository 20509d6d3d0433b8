import functools
import http.server
import threading
import time

import psutil
from playwright.sync_api import expect

from diagnosis import count, load_model, write_uvl
from tests.browser.test_diagram import Diagram
from tests.oracles import fits, parse, pigeons
from tests.test_uvl import IMPORTING
from tools import harness

# Notes each place at which the Edit tab is painted.
_WATCH_THE_TABS = """window.places = new Set();
(function watch() {
  const tabs = [...document.querySelectorAll("[role=tab]")];
  const place = tabs.find((tab) => tab.textContent === "Edit")?.getBoundingClientRect();
  if (place) places.add(`${place.x} ${place.y}`);
  requestAnimationFrame(watch);
})();"""


def test_inspecting_a_model(visit):
    user = visit("/model?v=1&model=pc&tab=constraints", script=_WATCH_THE_TABS)
    expect(user.page.locator(".products")).to_have_text(f"{count(load_model('pc'))} products")
    expect(user.button("DIMACS")).to_be_visible()
    assert user.page.evaluate("places.size") == 1
    user.page.get_by_label("Search the constraints").fill("silent")
    expect(user.page.locator(".rules td:nth-child(2)")).to_have_text(
        ["Silent requires Fanless or Water cooling", "Silent and Hard disk exclude each other"]
    )
    user.tab("Analysis")
    user.press("Why?")
    user.sees("Floppy drive requires Mini-ITX board")
    assert user.page.url.endswith("tab=analysis")
    user.is_accessible()
    for label in "UVL", "DIMACS":
        assert not fits(parse(user.download(label).decode(), "m"), "Fanless Silent -Cooling")


def test_every_finding_can_be_seen_filtered_and_downloaded(visit):
    names = [f"Part{number}" for number in range(45)]
    tree = "features\n\tKit\n\t\toptional\n" + "".join(f"\t\t\t{name}\n" for name in names)
    rules = "".join(f"\t!{name}\n" for name in names[1:]) + "\tPart1 => Part0\n"
    user = visit("/model")
    user.upload("Or upload", {"kit.uvl": f"{tree}constraints\n{rules}".encode()})
    user.press("Close")
    user.tab("Analysis")
    rows = user.page.locator(".finding b")
    expect(user.page.locator(".tally")).to_have_text(
        "46 findings44 dead0 false-optional1 redundant1 core"
    )
    expect(rows).to_have_text(names[1:21])
    user.press("Page 3")
    expect(rows).to_have_text([*names[41:], "Part1 requires Part0", "Kit"])
    assert user.download("Findings as CSV").decode().count("\n") == 47
    user.page.get_by_label("Filter the findings").fill("part1")
    expect(rows).to_have_count(12)
    user.page.get_by_text("Redundant", exact=True).click()
    expect(rows).to_have_text(["Part1 requires Part0"])
    assert user.download("Findings as CSV").decode().split("\n")[1:] == [
        "redundant,Part1 requires Part0,,94",
        "",
    ]


def test_a_hard_analysis_can_be_stopped_and_ends_when_its_visitor_leaves(visit, server):
    user = visit("/model")
    user.upload("Or upload", {"hard.uvl": write_uvl(pigeons(14)).encode()})
    user.page.get_by_role("tab", name="Analysis").click()
    user.press("Stop")
    user.is_told("was stopped (cancelled)")
    user.press("Try again")
    expect(user.button("Stop")).to_be_visible()
    user.page.close()
    process, deadline = psutil.Process(server.pid), time.monotonic() + 60
    while process.cpu_percent(0.5) > 2:
        assert time.monotonic() < deadline, "the server still works for a visitor who has left"


def test_the_editor_indents_marks_the_error_and_keeps_the_last_good_model(visit):
    user = visit("/model")
    good, box, keys = user.edit(), user.editor, user.page.keyboard
    numbers = user.page.locator(".editor .numbers").inner_text().split()
    assert numbers == [str(number) for number in range(1, good.count("\n") + 2)]
    box.fill("features\n\tA")
    for key in ["Enter", "Tab", "o", "r", "Enter", "Tab", "Tab", "Shift+Tab", "B", "Enter", "C"]:
        keys.press(key)
    expect(box).to_have_value("features\n\tA\n\t\tor\n\t\t\tB\n\t\t\tC")
    for key in "Shift+ArrowUp", "Tab":
        keys.press(key)
    expect(box).to_have_value("features\n\tA\n\t\tor\n\t\t\t\tB\n\t\t\t\tC")
    for key in "Control+Z", "Escape", "Tab":
        keys.press(key)
    expect(box).to_have_value("features\n\tA\n\t\tor\n\t\t\tB\n\t\t\tC")
    expect(user.button("Apply")).to_be_focused()
    box.fill(good.replace("=> GPS", "=> GSP"))
    user.press("Apply")
    user.sees('Line 22: a constraint names the unknown feature "GSP"')
    user.sees("The last good model stays in use")
    mark = user.page.locator(".editor .mark")
    expect(mark).to_be_in_viewport()
    scrolled, top = box.evaluate("box => box.scrollTop"), box.bounding_box()["y"]
    assert (mark.bounding_box()["y"] - top + scrolled) // mark.bounding_box()["height"] == 21
    user.go("Configure")
    user.must_give_up("Analog", "not GPS")
    user.go("Model")
    assert user.edit() == good.replace("=> GPS", "=> GSP")
    for other in "Camera", "Wifi":
        box.fill(good.replace("=> GPS", f"=> {other}"))
        box.press("Control+Enter")
        expect(user.button("Discard the draft")).to_be_disabled()
    expect(user.your_model("smartwatch-edited.uvl")).to_have_count(1)
    expect(user.page.locator(".st-key-your-models .chip", has_text="draft")).to_have_count(0)
    user.go("Configure")
    user.must_give_up("Analog")


def test_a_failed_upload_loses_nothing_and_missing_imports_can_follow(visit):
    user = visit("/model")
    user.upload("Or upload", {"typo.uvl": b"features\n\tA\nconstraints\n\t!B\n"})
    user.is_told("line 4")
    expect(Diagram(user.page).node("Smartwatch")).to_be_visible()
    user.upload("Or upload", {"main.uvl": IMPORTING["main.uvl"]})
    user.is_told('"parts/wheel.uvl" is missing')
    user.upload("Or upload", {n: IMPORTING[f"parts/{n}"] for n in ("wheel.uvl", "tyre.uvl")})
    expect(Diagram(user.page).node("w.t.Slick")).to_be_visible()
    user.upload("Or upload", {"sizes.uvl": b"features\n\tA\n\t\toptional\n\t\t\tInteger Size\n"})
    user.sees("2 products, ignoring the rules that are not enforced")
    user.upload("Or upload", {"flat.cnf": b"c 1 Bell\nc 2 Lamp\np cnf 2 0\n"})
    expect(Diagram(user.page).node("Lamp")).to_be_visible()
    user.upload("Or upload", {"wishes.csv": b"Bell,true\nLamp,false\n"})
    user.press("Import 2 requirements")
    user.has_ranked("Bell", "not Lamp")


def test_the_papers_model_is_downloaded_on_request(visit, corpus, tmp_path):
    site = tmp_path / "site"
    site.mkdir()
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as mirror:
        threading.Thread(target=mirror.serve_forever, args=(0.01,), daemon=True).start()
        environment = {
            "FASTDIAGP_PAPER_URL": f"http://127.0.0.1:{mirror.server_port}",
            "FASTDIAGP_CACHE": str(tmp_path / "cache"),
            "no_proxy": "127.0.0.1",
        }
        with harness.serve(environment) as server:
            user = visit("/", server)
            user.choose("Model", "Linux 2.6.33")
            user.press("Download")
            user.is_told("FASTDIAGP_MODELS")
            (site / "linux").symlink_to(corpus / "paper")
            (site / "linux-2.6.33.3.xml").symlink_to(corpus / "paper/linux-2.6.33.3.xml")
            user.press("Download")
            user.must_give_up("ARCH_INLINE_SPIN_UNLOCK_IRQ")
        mirror.shutdown()
