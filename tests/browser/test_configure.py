import json
import re

from playwright.sync_api import expect

from diagnosis import diagnose, write_uvl
from diagnosis.formats import read_requirements
from tests.browser.test_diagram import Diagram
from tests.browser.user import EXAMPLE, LARGE_BIKE
from tests.oracles import ODD_NAMES, pigeons, wishes
from tests.test_requirements import flat
from tools import harness


def test_pick_repair_undo_and_reload(visit):
    user = visit()
    user.must_give_up("Analog", "not GPS")
    expect(user.page.get_by_text("You want Compass, and Compass requires GPS.")).to_be_in_viewport()
    user.press("Why is GPS forced on?")
    expect(user.page.locator(".why")).to_contain_text("Compass requires GPS")
    for name in "Want Camera", "Want E-ink", "No preference for Analog", "Don't want Wifi":
        user.press(name)
    user.must_give_up("not GPS", "E-ink")
    user.press("Apply the repair")
    user.has_ranked("Cellular", "Compass", "Camera", "not Wifi")
    user.sees("Everything fits")
    user.page.keyboard.press("Control+Z")
    user.must_give_up("not GPS", "E-ink")
    user.page.keyboard.press("Control+Shift+Z")
    user.must_give_up()
    user.go("Model")
    user.reload()
    user.go("Configure")
    user.has_ranked("Cellular", "Compass", "Camera", "not Wifi")


def test_reorder_by_dragging_and_everything_by_keyboard(visit):
    user = visit()
    rows, keys = user.page.locator(".priorities .row .grip"), user.page.keyboard
    user.has_ranked(*EXAMPLE)
    rows.nth(3).drag_to(rows.nth(0))
    user.has_ranked("not GPS", "Cellular", "Analog", "Compass")
    user.must_give_up("Analog", "Compass")
    for key in "ArrowDown", "Alt+ArrowDown":
        keys.press(key)
    user.has_ranked("not GPS", "Analog", "Cellular", "Compass")
    user.must_give_up("Cellular", "Compass")
    keys.press("p")
    user.must_give_up("Analog", "Compass")
    user.page.get_by_label("Search features").fill("blue")
    for key in "ArrowDown", "-":
        keys.press(key)
    user.has_ranked("not GPS", "Analog", "Cellular", "Compass", "not Bluetooth")


def test_alternatives_and_a_shared_link(visit):
    teacher = visit()
    teacher.tab("Alternatives")
    expect(teacher.page.locator(".alternative")).to_have_count(4)
    teacher.press("I must keep Analog")
    expect(teacher.page.locator(".alternative")).to_have_count(2)
    teacher.press("Settings")
    teacher.page.get_by_text("Core-guided", exact=True).click()
    teacher.settle()
    teacher.page.keyboard.press("Escape")
    teacher.press("Share")
    student = visit(teacher.page.get_by_test_id("stCode").inner_text().strip())
    student.has_ranked(*EXAMPLE)
    student.must_give_up("Cellular", "not GPS")
    student.sees("Core-guided ·")
    student.tab("Alternatives")
    student.press("Fewest to give up")
    student.settle()
    student.button("Choose this").nth(1).click()
    student.has_ranked("Analog", "not GPS")


def test_the_diagram_the_count_and_a_conflict_that_should_be_possible(visit):
    user = visit(viewport={"width": 1280, "height": 720})
    diagram = Diagram(user.page)
    expect(user.page.locator("footer .count")).to_have_text("12 products left")
    user.press("Show in the diagram why not GPS is given up")
    user.sees("Why “not GPS” is given up")
    diagram.node("Camera").click()
    user.press("Want")
    user.has_ranked(*EXAMPLE, "Camera")
    diagram.has(".box.wanted", "Cellular", "Analog", "Camera", "Compass")
    expect(user.page.locator("header .count")).to_have_text("4 products left")
    user.is_accessible()
    user.press("This should be possible")
    expect(user.page).to_have_url(re.compile(r"/model\?v=3&.*&t="))
    expect(user.page.get_by_role("tab", name="Tests")).to_have_attribute("aria-selected", "true")
    user.sees("Cellular & Analog")


def test_bad_links_say_why(visit):
    visit("/?v=1&model=nowhere").is_told('"nowhere" is not in this server\'s catalogue')
    user = visit("/configure?v=1&model=car&r=Petrol&r=Wings")
    user.is_told("now left out: Wings")
    user.has_ranked("Petrol")


def test_import_and_download(visit, watch):
    user = visit()
    user.import_file(
        "sheet.csv", "Feature;Wanted\r\ncamera;yes\r\nWify;no\r\nAnalog;1\r\nGPS;0".encode("utf-16")
    )
    user.has_ranked("Camera", "Analog", "not GPS")
    user.tab("Product and downloads")
    product = read_requirements(user.download("FeatureIDE XML"), "p", watch).complete()
    assert (len(product), product[:2]) == (12, wishes("Camera -GPS"))
    assert diagnose(watch, product).consistent
    user.page.get_by_text("All requirements").click()
    for label in "CSV", "JSON":
        assert read_requirements(user.download(label), "r", watch).complete() == wishes(
            "Camera Analog -GPS"
        )


def test_a_model_too_large_for_a_link_survives_a_reload_and_reaches_others_by_file(visit):
    owner = visit("/model")
    owner.upload("Or upload", {"bike.uvl": LARGE_BIKE})
    owner.is_told("now left out")
    owner.go("Configure")
    owner.press("Want Steel")
    owner.press("Want Carbon")
    owner.must_give_up("Carbon")
    owner.reload()
    owner.must_give_up("Carbon")
    other = visit(owner.page.url)
    other.is_told("Ask for the saved file")
    other.has_ranked(*EXAMPLE)
    owner.press("Share")
    owner.is_told("too large for a link, which holds 7,800 characters")
    other.import_file("saved.json", owner.download("Save file"))
    other.must_give_up("Carbon")


def test_names_stay_text_on_every_page(visit):
    names = [*ODD_NAMES[:4], "[link](x)", ":smile: www.example.org", '<a href="x">a</a>']
    uvl = write_uvl(flat(names)).replace("optional", "alternative")
    user = visit("/model")

    def check(text=names[1]):
        user.settle()
        user.sees(text)
        main = user.page.get_by_test_id("stMain")
        expect(main.locator('img, [href="x"], [*|href="x"], [href*="example.org"]')).to_have_count(
            0
        )

    user.upload("Or upload", {"**m**.uvl": f'{uvl}constraints\n\t"=1+1" => "[link](x)"'.encode()})
    check()
    user.tab("Constraints")
    check("=1+1 requires [link](x)")
    user.go("Configure")
    user.import_file("w.json", json.dumps(dict.fromkeys([*names, "<img src=y>"], True)).encode())
    check("Left out: <img src=y>")
    user.must_give_up(*names[1:])
    check("You want **bold**")
    user.tab("Product and downloads")
    user.page.get_by_text("All requirements").click()
    assert "\n'=1+1,true\n'@sum,true" in user.download("CSV").decode()
    user.go("Trace")
    expect(user.page.locator("[data-steps]")).to_be_visible()
    check()


def test_a_repair_is_marked_and_a_longer_search_can_be_stopped(visit):
    user = visit("/model")
    user.upload("Or upload", {"hard.uvl": write_uvl(pigeons(14)).encode()})
    user.go("Configure")
    user.press("Want Hard")
    user.sees("A repair, not yet minimal")
    user.tab("Alternatives")
    user.sees("The preferred diagnosis is not known yet")
    expect(user.page.get_by_text("Preferred", exact=True)).to_have_count(0)
    user.press("Search longer")
    user.press("Stop")
    user.sees("stopped (cancelled)")


def test_a_whole_kernel_configuration_on_every_page(visit, corpus, linux):
    user = visit("/?v=1&model=linux&r=-BLOCK&r=EXT4_FS")
    user.must_give_up("EXT4_FS")
    user.page.get_by_label("Search features").fill("CONFIG_BTRFS_FS=y")
    expect(user.button("Why is BTRFS_FS forced off?")).to_be_visible()
    config = (corpus / "kernel/random.config").read_bytes().replace(b"_FS=y", b"_FS=m")
    user.preview_file("all.config", config)
    user.page.get_by_text("Replace my list").click()
    user.page.get_by_role("button", name="requirements").filter(has_text="Import").click()
    user.sees("Ordered solve · ")
    assert user.page.locator(".bench .row").count() < 60
    headline = user.page.locator(".headline h2").inner_text()
    user.tab("Product and downloads")
    user.press("What you keep")
    fragment = user.download("Kernel fragment")
    assert b"_FS=m" in fragment
    assert b"_FS=y" not in fragment
    repaired = read_requirements(fragment, "f", linux).complete()
    assert len(repaired) > 5900
    assert diagnose(linux, repaired).consistent
    user.go("Trace")
    expect(user.page.locator("[data-steps]")).to_be_visible()
    user.go("Timing")
    user.reload()
    user.go("Configure")
    user.sees(headline)


def test_the_whole_path_on_the_papers_linux_from_a_deep_link_as_first_request(visit, corpus):
    answers = json.loads((corpus / "paper/expected.json").read_text())
    with harness.serve({"FASTDIAGP_MODELS": str(corpus / "paper")}) as fresh:
        user = visit("/trace?v=1&model=smartwatch&r=Camera&r=E-ink&step=2", fresh)
        expect(user.page.locator("[data-steps]")).to_have_attribute("data-step", "2")
        expect(user.page.get_by_test_id("stSidebarNav")).to_have_count(0)
        user.go("Configure")
        user.choose("Model", "Linux 2.6.33")
        user.must_give_up(answers["prod_1_1.cnf"]["diagnosis"][0][0])
        user.press("Examples")
        user.choose("The paper's requirement sets", "Diagnosis of 1, set 3")
        user.must_give_up("not HZ_300_alt")
        user.page.get_by_text("See how this diagnosis was found").click()
        expect(user.page.locator("[data-steps]")).to_contain_text("HZ_300_alt")
        user.go("Timing")
        expect(user.page.locator(".st-key-timeline .ytick")).to_contain_text(
            ["Worker 2", "Worker 1"]
        )


def test_a_random_conflict_on_a_phone(visit):
    user = visit(viewport={"width": 390, "height": 800})
    expect(user.button("Apply the repair")).to_be_in_viewport()
    user.press("Examples")
    user.page.get_by_label("To give up").fill("3")
    user.press("Generate")
    expect(user.page.locator(".headline")).to_contain_text(re.compile("Give up 3 of"))
    assert user.page.get_by_test_id("stMain").evaluate("e => e.scrollWidth <= e.clientWidth")
