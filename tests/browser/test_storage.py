"""Work survives reloads, switching, restarts and other tabs, and storage faults are told."""

import json
import re
from pathlib import Path
from urllib.parse import parse_qs

import pytest
from playwright.sync_api import expect

from diagnosis.configurator.saved_file import write_selection
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from tests.browser.user import BIKE, EXAMPLE, LARGE_BIKE
from tests.oracles import wishes
from tools import harness

SAMPLES = Path(__file__).parents[1] / "samples"

REFUSING = "IDBFactory.prototype.open = () => { throw new DOMException('no', 'SecurityError'); };"
# A lowered quota cannot say at which click the room runs out.
FULL_ON_DEMAND = """
const put = IDBObjectStore.prototype.put;
IDBObjectStore.prototype.put = function (...values) {
  if (window.full) throw new DOMException("no room", "QuotaExceededError");
  return put.apply(this, values);
};
"""
FILL = """(stores) => new Promise((resolve) => {
  const request = indexedDB.open("fastdiagp", stores.version);
  request.onupgradeneeded = () => {
    const make = (name, options) => request.result.createObjectStore(name, options);
    for (const name of ["selections", "drafts"]) {
      const store = make(name, { keyPath: "key" });
      for (const record of stores[name]) store.put(record);
    }
    const blobs = make("blobs");
    for (const [digest, text] of Object.entries(stores.blobs)) blobs.put(text, digest);
  };
  request.onsuccess = () => resolve(request.result.close());
})"""
COUNT = """(name) => new Promise((resolve) => {
  indexedDB.open("fastdiagp").onsuccess = ({ target: { result } }) => {
    result.transaction(name).objectStore(name).count().onsuccess = (e) => resolve(e.target.result);
  };
})"""


def with_a_bike(user):
    """From a saved selection, which is quicker than the Model page."""
    bike = Selection(ModelSource.uploaded({"bike.uvl": LARGE_BIKE})).wanting(wishes("Steel Carbon"))
    user.import_file("saved.json", write_selection(bike).encode())
    user.must_give_up("Carbon")
    return user


def test_models_selections_and_drafts_survive_switching_and_reloading_until_deleted(visit):
    user = visit("/model?v=1&model=smartwatch&r=Camera")
    user.upload("Or upload", {"bike.uvl": BIKE})
    user.is_told("now left out")
    user.go("Configure")
    user.press("Want Steel")
    user.press("Want Carbon")
    user.must_give_up("Carbon")
    user.go("Model")
    user.edit()
    user.editor.fill("features\n\tTandem\n\t\tbroken")
    user.sees("Line 3")
    user.picks_model("Smartwatch")
    user.page.context.clear_cookies()
    user.reload()
    user.go("Configure")
    user.has_ranked("Camera")
    bike = user.your_model("bike.uvl")
    expect(bike).to_contain_text(re.compile("draft.*Steel and Carbon"))
    bike.get_by_role("button", name="Open").click()
    user.has_ranked("Steel", "Carbon")
    user.go("Model")
    assert user.edit() == "features\n\tTandem\n\t\tbroken"

    user.your_model("bike.uvl").get_by_role("button", name="Delete").click()
    user.press("Delete for good")
    expect(user.your_model("Smartwatch")).to_contain_text("open")
    user.reload()
    expect(user.your_model("Smartwatch")).to_contain_text("Camera")
    expect(user.your_model("bike.uvl")).to_have_count(0)
    assert [user.page.evaluate(COUNT, store) for store in ("blobs", "drafts")] == [0, 0]


def test_every_tab_goes_on_after_a_restart_of_the_server(visit, linux):
    names = [feature.name for feature in linux.choices[1:4036]]
    upgrade = "Adaptive cruise", "All-wheel drive", "Manual"
    with harness.serve() as server:
        long = visit("/?v=1&model=linux", server)
        long.import_file("long.txt", "\n".join(names).encode())
        long.sees("of 4,035 requirements")
        long.settle()
        own = with_a_bike(visit("/?v=1&model=car&r=Petrol", server, beside=long))
        linked = visit("/?v=1&model=car", server, beside=long)
        linked.press("Examples")
        linked.press("Upgrade the car that I have")
        linked.has_ranked(*upgrade)
        writer = visit("/model?v=1&model=pc", server, beside=long)
        draft = writer.edit() + "\tSilent => Fanless\n"
        writer.editor.fill(draft)
        writer.sees("You can still apply the draft")

        server.stop()
        server.start()

        linked.press("Want SUV")
        linked.has_ranked(*upgrade, "SUV")
        linked.sees("car-mine.csv")
        own.press("No preference for Steel")
        own.has_ranked("Carbon")
        expect(writer.editor).to_have_value(draft)
        writer.press("Apply")
        expect(writer.page.get_by_role("combobox", name="Model")).to_have_value("pc-edited.uvl")
        long.page.reload()
        long.sees("of 4,035 requirements")
        expect(long.page.locator(".st-key-messages .note")).to_have_count(0)


def test_a_link_carries_a_small_model_and_its_tests_which_then_stay_with_the_model(visit):
    """The sample's model is one that this server has never seen."""
    link = (SAMPLES / "links-3.txt").read_text().strip()
    user = visit(f"/?{link}")
    user.has_ranked("Carbon", "not Bell", "Price ≤ 1,000")
    user.press("Share")
    user.sees("of the 7,800 characters")
    assert user.page.get_by_test_id("stCode").inner_text().strip().endswith(link)
    user.settle()
    without_tests = f"/?v=3&r=Steel&m={parse_qs(link)['m'][0]}"
    later = visit(without_tests, beside=user)
    later.has_ranked("Steel")
    later.press("Share")
    saved = json.loads(later.download("Save file"))
    assert saved["tests"] == "Carbon & Bell\nnever Steel & Lamp\n"
    user.page.goto(user.page.url[:-9])
    user.is_told("its model is damaged or cut off")


def test_two_tabs_keep_their_own_work_on_one_model(visit):
    first = with_a_bike(visit())
    first.settle()
    second = visit("/", beside=first)
    second.has_ranked("Steel", "Carbon")
    second.press("No preference for Steel")
    second.has_ranked("Carbon")
    first.press("No preference for Carbon")
    first.has_ranked("Steel")
    for tab, own in (second, "Carbon"), (first, "Steel"):
        tab.reload()
        tab.has_ranked(own)
    second.page.close()
    bike = first.your_model("bike.uvl")
    bike.get_by_text("1 earlier selection").click()
    bike.get_by_role("button", name="Restore").click()
    first.has_ranked("Carbon")
    first.is_told("This replaces your 1 requirement")


def test_neither_an_example_nor_a_link_replaces_a_selection_in_silence(visit, server):
    user = visit("/?v=1&model=smartwatch&r=Wifi&r=Bluetooth")
    user.press("Examples")
    user.press("The paper's example")
    user.has_ranked(*EXAMPLE)
    user.is_told("This replaces your 2 requirements")
    user.settle()
    user.page.goto(f"{server.url}/?v=1&model=smartwatch&r=Camera")
    user.is_told("Your own last selection for this model is kept")
    watch = user.your_model("Smartwatch")
    watch.get_by_text("2 earlier selections").click()
    watch.get_by_role("button", name="Restore").last.click()
    user.has_ranked("Wifi", "Bluetooth")


def test_back_and_forward_move_between_pages_and_leave_no_dead_entries(visit):
    user = visit()
    user.has_ranked(*EXAMPLE)
    entries = user.page.evaluate("history.length")
    user.press("Apply the repair")
    user.has_ranked("Cellular", "Compass")
    user.page.keyboard.press("Control+Z")
    user.has_ranked(*EXAMPLE)
    user.go("Model")
    user.picks_model("Car")
    assert user.page.evaluate("history.length") == entries + 1
    user.page.go_back()
    user.sees("Petrol")
    expect(user.page).to_have_url(re.compile(r"\d/\?v=2&model=car&r="))
    user.page.go_forward()
    expect(user.page.get_by_role("tab", name="Diagram")).to_be_visible()
    expect(user.page).to_have_url(re.compile(r"/model\?v=2&model=car&r="))
    assert user.page.evaluate("history.length") == entries + 1


def test_refused_storage_is_told_and_switching_still_loses_nothing(visit):
    user = visit(script=REFUSING)
    user.is_told("refuses to store anything")
    with_a_bike(user).picks_model("Car")
    user.picks_model("bike.uvl")
    user.has_ranked("Steel", "Carbon")
    user.reload()
    user.is_told("This link cannot be restored")


def test_full_storage_is_told_and_catches_up_when_there_is_room(visit):
    user = with_a_bike(visit("/?v=1&model=car&r=Petrol", script=FULL_ON_DEMAND))
    user.settle()
    user.page.evaluate("window.full = true")
    user.press("No preference for Steel")
    user.is_told("storage is full")
    user.reload()
    user.is_told("the last state that it stored")
    user.has_ranked("Steel", "Carbon")
    user.settle()
    user.page.evaluate("window.full = true")
    user.press("No preference for Carbon")
    user.is_told("storage is full")
    user.page.evaluate("window.full = false")
    user.your_model("Car").filter(has_text="Petrol").get_by_role("button", name="Delete").click()
    user.press("Delete for good")
    expect(user.page.get_by_text("storage is full")).to_have_count(0)
    user.reload()
    user.has_ranked("Steel")


@pytest.mark.parametrize("later", [False, True])
def test_what_version_1_stored_opens_and_a_later_version_is_left_alone(visit, server, later):
    stores = json.loads((SAMPLES / "browser-1.json").read_text())
    user = visit("/_stcore/health")
    user.page.evaluate(FILL, stores | {"version": 1 + later})
    user.page.goto(server.url)
    if later:
        user.is_told("written by a newer FastDiagP")
        assert user.page.evaluate(COUNT, "selections") == len(stores["selections"])
    else:
        user.has_ranked("Carbon", "not Bell")
        user.sees("my-bike.csv")
        user.go("Model")
        assert user.edit() == stores["drafts"][0]["text"]
