"""Selections, their history, links, saved files, and the models that sessions share."""

import gc
import gzip
import json
import random
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import parse_qs, urlencode

import pytest

from diagnosis import InputError, Requirement, read_trace
from diagnosis.bench.results import read_runs, summarise
from diagnosis.configurator import links
from diagnosis.configurator.answer import answer_to
from diagnosis.configurator.compression import pack
from diagnosis.configurator.loaded import LoadedModels
from diagnosis.configurator.saved_file import read_selection, write_selection
from diagnosis.configurator.search import constraints_about
from diagnosis.configurator.selection import History, Item, Selection, Settings
from diagnosis.configurator.sources import ModelSource
from diagnosis.paths import MODELS
from diagnosis.solving import Stop
from tests.oracles import ODD_NAMES, wishes

SAMPLES = Path(__file__).parent / "samples"
WATCH = ModelSource("smartwatch")
ARCHIVE = gzip.compress(bytes(2**21), mtime=0).decode(errors="surrogateescape")


def own(name):
    return ModelSource.uploaded({"m.uvl": f"features\n\t{name}\n".encode()})


def test_picking_moving_and_undoing(wanted):
    start = Selection(WATCH).wanting(wanted)
    history = History(start)
    history.change(start.pick("Analog", False).pick("Wifi", True).pick("Cellular", None))
    assert history.present.requirements == wishes("-Analog Compass -GPS Wifi")
    history.change(history.present.move(3, 0).remove(1))
    assert history.present.requirements == wishes("Wifi Compass -GPS")
    for _ in range(3):
        history.undo()
    assert history.present == start
    history.redo()
    history.change(start)
    assert (len(history.past), history.future) == (2, [])


def test_a_protected_requirement_wins_whatever_its_rank(watch, wanted):
    answer = answer_to(watch, Selection(WATCH).wanting(wanted).protect(3, True), Stop())
    assert answer.given_up == [1, 2]
    assert (
        answer.reasons(watch, [2], Stop())[0].sentence
        == "You don't want GPS, and Compass requires GPS."
    )
    assert answer.repaired().requirements == wishes("Cellular -GPS")


def test_links_and_saved_files_carry_any_name():
    for seed in range(100):
        rng = random.Random(seed)
        chosen = [
            Item.of(
                Requirement(name, rng.random() < 0.5),
                rng.choice(["", "m"]),
                protected=rng.random() < 0.3,
            )
            for name in rng.choices([*ODD_NAMES, ".dot"], k=seed)
        ]
        selection = Selection(WATCH, tuple(chosen), Settings("core", "paper", seed % 3 or None, 7))
        assert (
            links.from_query(parse_qs(urlencode(links.to_query(selection), doseq=True)))
            == selection
        )
        assert read_selection(write_selection(selection).encode(), "saved") == selection


def test_what_no_link_can_carry(linux):
    for text in random.Random(1).randbytes(7000).hex(), "A" * links.MODEL_BYTES:
        assert links.to_query(Selection(own(text))) is None
    assert (
        links.to_query(Selection(WATCH).wanting(Requirement(f.name) for f in linux.choices)) is None
    )


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("v=4&model=smartwatch", "newer FastDiagP"),
        ("v=1&r=GPS", "names no model"),
        (f"v=1&model={MODELS / 'car.uvl'}", "not in this server's catalogue"),
        ("v=1&model=car&z=eJxzTs3JKc1JLOJyzEvMyU_n", "cut off"),
        ("v=1&model=car&z=é", "damaged"),
        ("v=3&r=Steel&m=eJxzTs3JKc1JLOJyzEvMyU_n", "its model is damaged or cut off"),
        *((f"v=3&m={pack(text)}", "its model is damaged") for text in ("{}", "[1]", '{"a": 1}')),
        (f"v=3&m={pack(' ' * 2**21)}", "its model unpacks to more than 1 MB"),
        (f"v=3&m={pack(json.dumps({'m.gz': ARCHIVE}))}", r"m\.gz: unpacked.*1 MB"),
        ("v=3&model=car&t=eJx", "its list of tests is damaged"),
        ("v=1&model=car&workers=many", "no number"),
        ("v=1&model=car&algorithm=magic", "no algorithm"),
    ],
    ids=lambda text: text[:30],
)
def test_a_link_that_cannot_be_restored_says_why(query, cause):
    with pytest.raises(InputError, match=cause):
        links.from_query(parse_qs(query))


def test_version_1_links_open(wanted):
    plain, packed, kernel = (
        links.from_query(parse_qs(q)) for q in (SAMPLES / "links-1.txt").read_text().split()
    )
    assert plain == Selection(WATCH, settings=Settings(lookahead="paper", max_gcc=10)).wanting(
        wanted
    ).protect(3, True)
    assert packed.requirements == wanted * 40
    assert (kernel.requirements, kernel.modules) == (wishes("EXT4_FS -BLOCK"), {"EXT4_FS"})


def test_version_1_files_open(wanted):
    saved = read_selection((SAMPLES / "selection-1.json").read_bytes(), "saved")
    assert (saved.requirements, saved.settings) == (wanted, Settings(lookahead="paper", max_gcc=10))
    assert answer_to(saved.source.load(), saved, Stop()).given_up == [1, 2]
    trace = read_trace((SAMPLES / "trace-1.json").read_bytes())
    assert (trace.summary(), len(trace.checks), len(trace.walks)) == (
        "Give up 2 requirements: “Analog” and “not GPS”.",
        10,
        1,
    )
    assert len(summarise(read_runs((SAMPLES / "study-1.csv").read_bytes(), "study"))) == 4


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace(",", ";").replace("; set", ", set").replace(";0.", ";0,"),
        lambda text: text.replace(",", "\t").replace("\t set", ", set") + "\t\t\n  \n",
        lambda text: "sep=,\nOur study\n\n" + text.replace("version,model", "Version , Model"),
        lambda text: text.replace(",measured,", ", Measured ,").replace(",16,", ",16.0,"),
    ],
)
def test_a_study_survives_a_spreadsheet(resave):
    text = (SAMPLES / "study-1.csv").read_text()
    assert read_runs(resave(text).encode("utf-16"), "study") == read_runs(text.encode(), "study")


def test_damage_in_a_stored_file_is_named():
    study = (SAMPLES / "study-1.csv").read_bytes()
    with pytest.raises(InputError, match=r'line 2: .*"n/a" under "checks" is no number'):
        read_runs(study.replace(b",16,", b",n/a,"), "study")
    saved = (SAMPLES / "selection-1.json").read_bytes()
    with pytest.raises(InputError, match='"version" is no whole number'):
        read_selection(saved.replace(b'"version": 1', b'"version": "1"'), "saved")
    with pytest.raises(InputError, match="settings can only be algorithm"):
        read_selection(saved.replace(b'"workers"', b'"helpers"'), "saved")


def test_a_file_from_a_later_release_asks_for_an_update():
    for read, name in (read_selection, "selection-1.json"), (read_trace, "trace-1.json"):
        data = (SAMPLES / name).read_bytes().replace(b'"version": 1', b'"version":1')
        with pytest.raises(InputError, match=r"format version 9.*update"):
            read(data.replace(b'"version":1', b'"version":9'), name)


def test_sessions_share_models_and_free_the_least_recently_used():
    memory = LoadedModels(capacity=30_000)
    with ThreadPoolExecutor(8) as pool:
        assert len({loaded.model for loaded in pool.map(memory.get, [own("A")] * 30)}) == 1
    models = {name: weakref.ref(memory.get(own(name)).model) for name in "BCAD"}
    gc.collect()
    assert [name for name, model in models.items() if model() is None] == ["B"]
    assert memory.get(own("B")).model.features[0].name == "B"


def test_searching_constraints(watch):
    assert [str(rule) for rule in constraints_about(watch, "gps COMP")] == ["Compass requires GPS"]
