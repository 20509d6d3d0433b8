"""What the browser stores, the orders that keep it current, and the versions of each format."""

import json
import random
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qs, urlencode

import pytest

from diagnosis import InputError, Requirement
from diagnosis.configurator import examples, links, records
from diagnosis.configurator.saved_file import read_selection, write_selection
from diagnosis.configurator.selection import Item, Selection, Settings
from diagnosis.configurator.sources import ModelSource
from diagnosis.configurator.storage import Storage
from diagnosis.model.changes import Configuration, Setting
from tests.oracles import ODD_NAMES, wishes

SAMPLES = Path(__file__).parent / "samples"
WATCH = ModelSource("smartwatch")
OWN = ModelSource.uploaded({"m.uvl": b"features\n\tMine\n", "b.bin": bytes(range(256))})
TESTS = "Carbon & Bell\nnever Steel & Lamp\n"
KERNEL_LIST = [
    Setting("BT", True, "m"),
    Setting("EXT4_FS", True, "y"),
    Setting("LOCALVERSION", True, '"-a=b"'),
    Requirement("WLAN", False),
]


def through_record(selection):
    blobs = {digest: make() for digest, make in records.blobs(selection).items()}
    return records.from_record(*json.loads(json.dumps([records.to_record(selection), blobs])))


def random_selection(rng):
    names = [*ODD_NAMES, ":colon", "~tilde", "sum(Price) <= 1500.5"]
    plain = [Item(Requirement(name, rng.random() < 0.5), rng.random() < 0.3) for name in names]
    valued = [Item.of(Requirement("X"), value) for value in ("y", "m", "0x10", '"a=b é"')]
    chosen = rng.choices(plain + valued, k=rng.choice([0, 3, 80]))
    algorithm = rng.choice([None, "fastdiagp", "ordered"])
    selection = Selection(WATCH, tuple(chosen), Settings(algorithm), tests=rng.choice(["", TESTS]))
    settings = tuple(item.exact for item in rng.sample(plain + valued, 5))
    base = Configuration(settings, rng.choice(names), "# a\n# b") if rng.random() < 0.7 else None
    return selection.starting_from(base).protect_feature(rng.choice(names))


def test_links_files_and_records_carry_the_base_bounds_and_kernel_values():
    for seed in range(100):
        selection = random_selection(random.Random(seed))
        for kept in selection, replace(selection, source=OWN):
            assert links.from_query(parse_qs(urlencode(links.to_query(kept), doseq=True))) == kept
            assert read_selection(write_selection(kept).encode(), "saved") == kept
            assert through_record(kept) == kept
    assert through_record(Selection(OWN)).source.files == OWN.files


def test_a_link_names_the_base_of_an_example_also_after_the_browser_had_it():
    source = ModelSource("car")
    title = next(iter(source.entry().bases))
    selection = through_record(examples.load(Selection(source), title))
    query = links.to_query(selection)
    assert query["base"] == [title]
    assert links.from_query(query) == selection


def test_version_2_opens():
    lines = (SAMPLES / "links-2.txt").read_text().split()
    budget, kernel = (links.from_query(parse_qs(line)) for line in lines)
    assert budget.known(budget.source.load()).requirements == [
        Requirement("Silent"),
        Requirement("sum(Price) <= 1500"),
    ]
    assert (kernel.ranked_exactly, kernel.protected_features) == (KERNEL_LIST, ("BLOCK",))
    assert kernel.base.settings[-1] == Setting("NR_CPUS", True, "64")
    saved = read_selection((SAMPLES / "selection-2.json").read_bytes(), "saved")
    assert saved.ranked == [*wishes("Carbon -Bell"), Requirement("sum(Price) <= 1000")]
    assert list(saved.base.settings) == wishes("Steel -Carbon Bell Lamp")
    assert (saved.protected_features, saved.settings) == (("Lamp",), Settings("ordered"))
    assert saved.fitted(saved.source.load()) == (saved, [])


def test_version_3_of_links_and_files_and_version_2_of_records_open():
    stores = json.loads((SAMPLES / "browser-2.json").read_text())
    for bike in (
        links.from_query(parse_qs((SAMPLES / "links-3.txt").read_text().strip())),
        read_selection((SAMPLES / "selection-3.json").read_bytes(), "saved"),
        records.from_record(stores["selections"][0], stores["blobs"]),
    ):
        assert (bike.source.name, bike.tests) == ("bike.uvl", TESTS)
        assert (bike.ranked[0], bike.protected_features) == (Requirement("Carbon"), ("Lamp",))
        assert bike.fitted(bike.source.load()) == (bike, [])


def test_a_link_with_a_model_never_opens_cut_off():
    link = (SAMPLES / "links-3.txt").read_text().strip()
    for end in range(len(link)):
        with pytest.raises(InputError, match="cut off"):
            links.from_query(parse_qs(link[:end]))


def test_tests_follow_only_a_model_that_they_speak_of(watch):
    for tests, kept in ("~GPS & Gone", True), ('"High Resolution"', True), (TESTS, False):
        assert bool(Selection(OWN, tests=tests).carried_to(WATCH, watch).tests) == kept


def test_version_1_of_the_browsers_records_opens():
    stores = json.loads((SAMPLES / "browser-1.json").read_text())
    budget, kernel, bike = (records.from_record(r, stores["blobs"]) for r in stores["selections"])
    assert records.to_record(budget)["digest"] == stores["selections"][0]["digest"]
    assert budget.requirements[1] == Requirement("sum(Price) <= 1500")
    assert (kernel.ranked_exactly, kernel.base.source) == (KERNEL_LIST, ".config")
    assert (bike.source.id, bike.protected_features) == (stores["drafts"][0]["model"], ("Lamp",))


@pytest.mark.parametrize(
    ("damage", "blob", "cause"),
    [
        ({"version": 3}, "{}", "newer FastDiagP"),
        ({"choices": {"r": "GPS"}}, "{}", "damaged"),
        ({"files": None}, "{}", "damaged"),
        ({"files": "", "model": "gone"}, "{}", "not in this server's catalogue"),
        ({}, None, "missing"),
        *(({}, blob, "model is damaged") for blob in ("{}", "[]", "{", '{"a": 1}', '{"a": "eJx"}')),
    ],
)
def test_a_record_that_cannot_be_opened_says_why(damage, blob, cause):
    with pytest.raises(InputError, match=cause):
        records.from_record(records.to_record(Selection(OWN)) | damage, {OWN.digest: blob})


def test_a_model_travels_once_and_a_click_needs_no_report():
    storage, selection = Storage(), Selection(OWN)
    storage.keep(selection)
    storage.keep(selection.pick("Mine", True))
    first = storage.orders()
    assert (len(first["orders"]), list(first["blobs"]), first["report"]) == (1, [OWN.digest], True)
    storage.receive({"done": first["orders"][0]["serial"], "blobs": [OWN.digest]})
    storage.keep(selection.pick("Mine", False))
    click = storage.orders()
    assert (click["blobs"], click["report"]) == ({}, False)

    serial = click["orders"][0]["serial"]
    storage.receive({"done": serial, "lacking": [serial], "blobs": []})
    again = storage.orders()
    assert again["orders"][0]["record"] == click["orders"][0]["record"]
    assert list(again["blobs"]) == [OWN.digest]


def test_the_last_click_on_a_model_outlasts_a_quick_switch():
    storage = Storage()
    for source in WATCH, ModelSource("car"):
        storage.keep(Selection(source))
    orders = storage.orders()
    assert [order["record"]["model"] for order in orders["orders"]] == ["smartwatch", "car"]
    assert orders["report"]


def test_a_large_selection_is_read_in_parts_and_a_repeated_report_is_harmless():
    storage, selection = Storage(), Selection(OWN).pick("Mine", True)
    blobs = {digest: make() for digest, make in records.blobs(selection).items()}
    text = json.dumps({"record": records.to_record(selection), "blobs": blobs})
    storage.read("key")
    found = []
    while storage.reading:
        (order,) = storage.orders()["orders"]
        start, serial = 300 * order["part"], order["serial"]
        part = {"serial": serial, "text": text[start:][:300], "more": len(text) > start + 300}
        found += [storage.receive({"done": serial, "answer": part}) for _ in range(2)]
    assert len(found) > 4
    assert [*filter(None, found)] == [selection]
