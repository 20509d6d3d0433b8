import functools
import http.server
import threading

from playwright.sync_api import expect

from tests.oracles import fits, parse
from tests.test_uvl import IMPORTING
from tools import harness


def test_inspecting_a_model(visit):
    user = visit("/model?v=1&model=pc")
    user.click_node("diagram", "Graphics")
    user.sees("PC › Graphics")
    user.tab("Constraints")
    user.page.get_by_label("Search the constraints").fill("silent")
    expect(user.page.locator(".rules td:nth-child(2)")).to_have_text(
        ["Silent requires Fanless or Water cooling", "Silent and Hard disk exclude each other"]
    )
    user.tab("Analysis")
    user.choose("Why is a feature dead?", "Floppy drive")
    user.sees("Floppy drive requires Mini-ITX board")
    for label in "UVL", "DIMACS":
        assert not fits(parse(user.download(label).decode(), "m"), "Fanless Silent -Cooling")


def test_editing_keeps_the_last_good_model_and_the_draft(visit):
    user = visit("/model")
    user.tab("Edit")
    box = user.page.get_by_label("The model in UVL")
    expect(box).not_to_be_empty()  # The box appears a moment before its text.
    good = box.input_value()
    box.fill(good.replace("=> GPS", "=> GSP"))
    user.press("Apply")
    user.is_told('line 22: a constraint names the unknown feature "GSP"')
    user.go("Configure")
    user.must_give_up("Analog", "not GPS")
    user.go("Model")
    user.tab("Edit")
    expect(box).to_have_value(good.replace("=> GPS", "=> GSP"))
    box.fill(good.replace("=> GPS", "=> Wifi") + "    sum(Price) < 3\n")
    user.press("Apply")
    user.is_told("Not enforced")
    user.go("Configure")
    user.must_give_up("Analog")
    user.is_told("sum(Price) < 3")


def test_a_failed_upload_loses_nothing_and_missing_imports_can_follow(visit):
    user = visit("/model")
    user.upload("Or upload", {"void.uvl": b"features\n\tA\nconstraints\n\t!A\n"})
    user.is_told("no valid product")
    expect(user.node("diagram", "Smartwatch")).to_be_visible()
    user.upload("Or upload", {"main.uvl": IMPORTING["main.uvl"]})
    user.is_told('"parts/wheel.uvl" is missing')
    user.upload("Or upload", {n: IMPORTING[f"parts/{n}"] for n in ("wheel.uvl", "tyre.uvl")})
    expect(user.node("diagram", "w.t.Slick")).to_be_visible()
    user.upload("Or upload", {"flat.cnf": b"c 1 Bell\nc 2 Lamp\np cnf 2 0\n"})
    expect(user.node("diagram", "Lamp")).to_be_visible()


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
