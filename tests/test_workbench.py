"""What the workbench shows and does, without a browser."""

import json
import threading
from dataclasses import replace
from itertools import product

import pytest

from diagnosis import Requirement, load_model, random_requirements
from diagnosis.algorithms import registry
from diagnosis.configurator import edits, links
from diagnosis.configurator.answer import NO_TIME, answer_to
from diagnosis.configurator.outline import outline_of
from diagnosis.configurator.selection import Selection, Settings
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import InputError
from diagnosis.kconfig.convert import convert
from diagnosis.kconfig.dotconfig import read_config
from diagnosis.model.changes import Configuration
from diagnosis.model.reasons import LONGEST_SENTENCE
from diagnosis.solving import Stop
from diagnosis.ui.workbench.actions import apply
from diagnosis.ui.workbench.counts import Counter
from diagnosis.ui.workbench.reply import reply
from diagnosis.ui.workbench.scene import Scene, View
from tests.oracles import linear_scan, matching, parse, pigeons, problems, wishes

EMPTY = Selection(ModelSource("smartwatch"), settings=Settings(None))
SHOP = """features
    Desk
        mandatory
            Top
                alternative
                    Pine {Price 100}
                    Oak {Price 250.5}
        optional
            Lamp {Price 40}
            Drawer {Price 60}
"""
KCONFIG = """config MODULES
	bool "Modules"
	modules
config BUS
	tristate "Bus"
config DISK
	tristate "Disk"
	depends on BUS
	select CRC
config CRC
	tristate
config OLD
	bool "Old"
	depends on !DISK
	default y
config NAME
	string "Name"
"""


class Page:
    """Acts on a selection, and reads the reply with its slower parts."""

    def __init__(self, model, selection):
        self.model, self.selection = model, selection

    def scene(self, **view):
        answer = answer_to(self.model, self.selection, Stop())
        return Scene(self.model, answer, View(details=answer.revision, **view), Stop())

    def shows(self, **view):
        return json.loads(json.dumps(reply(self.scene(**view))))

    def do(self, *action):
        self.selection = apply(self.model, self.selection, list(action), self.scene)

    def pick(self, name, selected=True, value=""):
        self.do("pick", outline_of(self.model).numbers[name], selected, value, False)

    def press(self, label):
        data = self.shows()
        holders = [data, *data["cards"], *(c for part in data["changes"] for c in part["shown"])]
        self.do(*next(o["action"] for h in holders for o in h["offers"] if o["label"] == label))

    def ranked(self):
        return [self.scene().spell(item.exact) for item in self.selection.items]

    def changes(self):
        return {
            p["title"]: [(c["name"], c["to"]) for c in p["shown"]] for p in self.shows()["changes"]
        }


def test_instead_makes_a_requirement_hold_and_removes_no_more_than_it_must():
    tried = 0
    for number, (model, valid, wanted) in enumerate(problems(300, longest=7)):
        selection = EMPTY.wanting(dict.fromkeys(wanted))
        for index in range(number % 3):
            selection = selection.protect(2 * index + 1, True)
        answer = answer_to(model, selection, Stop())
        for index in answer.given_up:
            loser = selection.requirements[index]
            if not matching(valid, [loser]):
                with pytest.raises(InputError, match="cannot hold, whatever you give up"):
                    edits.instead(model, answer, index, Stop())
                continue
            after, tried = edits.instead(model, answer, index, Stop()), tried + 1
            removed = set(selection.requirements) - set(after.requirements)
            assert loser not in linear_scan(valid, after.ranked)
            assert removed <= set(linear_scan(valid, [loser, *selection.ranked])) & set(answer.kept)
    assert tried > 30


def test_a_reason_outlives_a_click_only_while_it_holds():
    taken = 0
    for model, valid, wanted in problems(200):
        earlier = answer_to(model, EMPTY.wanting(wanted), Stop())
        old = earlier.reasons(model, earlier.given_up, Stop())
        answer = answer_to(model, earlier.selection.move(len(wanted) - 1, 0).remove(1), Stop())
        answer.take_reasons(earlier)
        now = answer.selection.requirements
        for index in answer.given_up:
            reason = answer.reasons(model, [index], Stop())[0]
            above = {now[at] for at in range(index) if at not in answer.given_up}
            assert above.issuperset(reason.against)
            assert not matching(valid, [now[index], *reason.against])
            taken += any(reason is one for one in old)
    assert taken > 30


def test_open_choices_are_those_that_products_still_differ_in():
    for model, valid, wanted in problems(150, longest=4):
        scene = Page(model, EMPTY.wanting(wanted)).scene()
        left, found = matching(valid, scene.answer.kept), reply(scene)["open"]
        always, sometimes = frozenset.intersection(*left), frozenset.union(*left)
        assert (len(left) > 1) == bool(found["required"] or found["optional"])
        assert {model.feature(n).name for n in found["optional"]} <= sometimes - always
        lacking = {
            group.parent
            for group in model.groups
            if model.feature(group.parent).name in always
            and sum(model.feature(n).name in always for n in group.members) < group.low
        }
        assert set(found["required"]) == lacking


def test_the_page_says_which_algorithm_ran(linux):
    def ran(count, algorithm=None):
        selection = replace(EMPTY, settings=Settings(algorithm))
        return Page(linux, selection.wanting(random_requirements(linux, count, 1))).shows()["run"]

    assert ran(20).startswith("FastDiagP · ")
    assert ran(600).startswith("Ordered solve · ")
    assert ran(20, "core").startswith("Core-guided · ")


@pytest.mark.parametrize("algorithm", registry.ALGORITHMS)
def test_a_link_may_name_any_algorithm_and_look_ahead(watch, wanted, algorithm):
    for lookahead in registry.LOOKAHEADS:
        selection = replace(EMPTY, settings=Settings(algorithm, lookahead, 2)).wanting(wanted)
        assert links.from_query(links.to_query(selection)) == selection
        data = Page(watch, selection).shows()
        ran = registry.algorithms("diagnosis").get(algorithm, registry.DEFAULT)
        assert (data["given_up"], data["run"].split(" · ")[0]) == ([1, 3], ran.title)


def test_a_reason_is_one_short_sentence_and_then_its_steps(linux):
    cards = Page(linux, EMPTY.wanting(random_requirements(linux, 600, 2))).shows(more=1)["cards"]
    assert len(cards) > 30
    assert max(len(card["sentence"]) for card in cards) <= LONGEST_SENTENCE
    assert any(len(card["steps"]) > 3 for card in cards)


def test_all_parts_of_a_reply_share_one_budget_and_can_be_tried_again(watch, wanted):
    answer = answer_to(watch, EMPTY.wanting(wanted), Stop())
    view = View(tab="alternatives", details=answer.revision)
    late = reply(Scene(watch, answer, view, Stop(1e-9)))
    assert [card["sentence"] for card in late["cards"]] == [NO_TIME.sentence] * 2
    assert late["alternatives"]["title"] == "No time to find the alternatives"
    assert (late["marks"], late["open"]["stopped"]) == ({}, True)
    scene = Scene(watch, answer, view, Stop())
    assert reply(scene)["cards"] == late["cards"]
    apply(watch, answer.selection, list(late["cards"][0]["offers"][0]["action"]), lambda: scene)
    assert reply(scene)["cards"][1]["sentence"] == "You want Compass, and Compass requires GPS."


def test_work_that_a_later_click_cancels_is_not_remembered_as_too_hard(watch, wanted):
    answer, cancel = answer_to(watch, EMPTY.wanting(wanted), Stop()), threading.Event()
    cancel.set()
    reply(Scene(watch, answer, View(), Stop(None, cancel)))
    data = reply(Scene(watch, answer, View(), Stop()))
    assert NO_TIME.sentence not in [card["sentence"] for card in data["cards"]]
    assert data["marks"]


def test_a_change_that_takes_too_long_claims_nothing():
    model = pigeons(14)
    selection = EMPTY.starting_from(Configuration(tuple(wishes("A")))).wanting(wishes("Hard"))
    answer = answer_to(model, selection, Stop(0.2))
    data = reply(Scene(model, answer, View(), Stop(0.2)))
    assert (data["headline"]["title"], data["unchecked"]) == ("No answer yet", {0: "unchecked"})
    assert [offer["label"] for offer in data["offers"]] == ["Search longer"]


def test_a_click_on_an_outdated_answer_hits_its_requirement_or_is_declined(watch, wanted):
    """Every pair of clicks, of which the second was offered before the first was answered."""
    start = Page(watch, EMPTY.wanting(wanted))
    data = start.shows(tab="alternatives")
    rows = [start.scene().reference(index) for index in range(len(wanted))]
    clicks = [o["action"] for holder in (data, *data["cards"]) for o in holder["offers"]]
    clicks += [way["action"] for way in data["alternatives"]["ways"]]
    clicks += [click for row in rows for click in (("remove", row), ("move", row, 0))]
    declined = 0
    for first, (name, *arguments) in product(clicks, clicks):
        page = Page(watch, start.selection)
        page.do(*first)
        before = page.selection.requirements
        named = Requirement(*arguments[0][1:]) if name not in ("repair", "give up") else None
        try:
            page.do(name, *arguments)
        except InputError as error:
            declined += "was not carried out" in str(error)
            assert name in ("repair", "instead") or named not in before
            continue
        after, answer = page.selection, page.scene().answer
        match name:
            case "remove":
                assert after.requirements == [one for one in before if one != named]
            case "move":
                assert after.requirements[0] == named
            case "protect":
                assert after.items[after.requirements.index(named)].protected
            case "instead":
                assert named in answer.kept
            case _:
                assert not answer.given_up
    assert declined > 20


def test_alternatives_come_by_priority_or_by_size(watch):
    page = Page(watch, EMPTY.wanting([*wishes("E-ink Camera"), Requirement("High Resolution")]))

    def columns(**view):
        ways = page.shows(tab="alternatives", **view)["alternatives"]["ways"]
        return [(way["title"], way["size"]) for way in ways]

    assert columns() == columns(page=9) == [("Preferred", 2), ("No. 2", 1)]
    assert columns(fewest=True) == [("No. 1", 1), ("Preferred", 2)]


def test_a_conflict_becomes_a_test_that_the_model_fails(watch, wanted):
    cards = Page(watch, EMPTY.wanting([*wanted, *wishes("-Compass")])).shows()["cards"]
    tests = [card["test"] and card["test"]["action"][1] for card in cards]
    assert tests == ["Cellular & Analog", "Compass & ~GPS", None]
    once = replace(EMPTY, tests="Wifi").with_test(tests[0])
    assert once.with_test(tests[0]).tests == "Wifi\nCellular & Analog\n"


def test_products_are_counted_only_when_the_browser_waits_for_it():
    for model, valid, wanted in problems(8, longest=3):
        scene, counter = Page(model, EMPTY.wanting(wanted)).scene(), Counter()
        assert (counter.part(scene, "key")["due"], counter.attempt) == (True, None)
        waiting = replace(scene, view=View(wait=scene.answer.revision))
        left = len(matching(valid, scene.answer.kept))
        assert counter.part(waiting, "key")["text"].startswith(f"{left:,} product")


def test_a_count_that_runs_out_of_time_says_so_and_then_waits_to_be_asked(monkeypatch):
    monkeypatch.setattr("diagnosis.ui.workbench.counts._UNASKED_SECONDS", 0.05)
    page, counter = Page(pigeons(14), EMPTY), Counter()
    scene = page.scene()
    late = counter.part(replace(scene, view=View(wait=scene.answer.revision)), "key")
    assert (late["text"], late["offer"]) == ("Products not counted in 0.05 s", "Try for 60 s")
    scene = page.scene()
    assert counter.part(scene, "key")["offer"] == "Count the products left"
    assert counter.part(replace(scene, view=View(count=scene.answer.revision)), "key")["due"]
    job = counter.attempt.job
    counter.part(page.scene(), "key")
    assert job.wait(30)


def test_a_base_from_the_product_and_the_next_way():
    page = Page(load_model("car"), EMPTY.wanting(wishes("Diesel Manual")))
    page.do("start", "", "")
    assert (page.ranked(), page.changes()) == ([], {})
    page.pick("Diesel", False)
    (first,) = {name for name, _ in page.changes()["Set"]} - {"Diesel"}
    page.press("Keep this as it is")
    assert page.selection.protected_features == (first,)
    assert first not in [name for part in page.changes().values() for name, _ in part]
    page.press("Apply the changes")
    assert Requirement("Diesel", False) in page.selection.base.settings
    assert (page.ranked(), page.changes()) == ([], {})


def test_a_protected_feature_that_blocks_a_requirement_can_be_released(watch):
    page = Page(watch, EMPTY.starting_from(Configuration(tuple(wishes("Wifi Analog")))))
    page.do("protect feature", "Analog", True)
    page.pick("Cellular")
    assert page.shows()["headline"]["title"] == "1 of 1 requirement cannot hold"
    page.press("Let Analog change")
    assert page.changes()["Gets switched off"] == [("Analog", "off")]


def test_the_slider_moves_one_bound_which_keeps_its_rank():
    page = Page(parse(SHOP), EMPTY.wanting(wishes("Lamp")))
    page.do("bound", "Price", "<=", "500", False)
    page.pick("Oak")
    page.do("bound", "Price", "<=", "280", False)
    assert page.ranked() == ["Lamp", "Price ≤ 280", "Oak"]
    data = page.shows()
    assert "costs 290.50, which is 10.50 over your budget" in data["cards"][0]["sentence"]
    assert data["totals"]["scale"] == [100, 351, 1]
    assert data["totals"]["figures"]["range"] == "Still possible: 140 to 200"
    assert page.shows(tab="product", goal="most")["product"]["title"].endswith("product: 200")
    page.press("Raise the budget")
    assert (page.ranked()[1], page.shows()["given_up"]) == ("Price ≤ 290.50", [])
    with pytest.raises(InputError, match="no number"):
        page.do("bound", "Price", "<=", "1e9999", False)
    page.do("bound", "Price", "<=", "", False)
    assert page.ranked() == ["Lamp", "Oak"]


def test_a_bound_that_is_refused_says_why_and_can_be_taken_back(monkeypatch):
    monkeypatch.setattr("diagnosis.model.pseudo_boolean.CLAUSES", 0)
    page = Page(load_model("car"), EMPTY.wanting(wishes("SUV")))
    page.do("bound", "Price", "<=", "31234", False)
    data = page.shows(tab="product")
    assert data["headline"]["title"] == "This cannot be checked"
    assert "more than the limit" in data["warnings"][0]
    assert data["unchecked"] == {"0": "unchecked", "1": "unchecked"}
    page.do("remove", page.scene().reference(1))
    assert page.shows()["headline"]["title"] == "Everything fits"


@pytest.fixture
def kernel(tmp_path):
    (tmp_path / "Kconfig").write_text(KCONFIG)
    base = read_config(b"CONFIG_MODULES=y\nCONFIG_OLD=y\n", "my.config")
    return Page(convert(tmp_path).model, EMPTY.starting_from(base))


def test_a_kernel_requirement_gives_what_to_set_what_follows_and_a_fragment(kernel):
    kernel.pick("DISK", value="y")
    kernel.pick("NAME", value='my "box"')
    changes = kernel.changes()
    assert list(changes) == ["Set", "Gets switched off", "Follows"]
    assert dict(changes["Set"]) == {"DISK": "y", "BUS": "y", "NAME": r'"my \"box\""'}
    assert (changes["Gets switched off"], changes["Follows"]) == ([("OLD", "n")], [("CRC", "y")])
    file = kernel.shows(downloads=[(1, "The changes", "Kernel fragment")])["files"][0]
    assert set(file["text"].splitlines()) == {f"CONFIG_{n}={to}" for n, to in changes["Set"]}
    whole = kernel.shows(downloads=[(2, "The product", ".config")])["files"][0]["text"]
    assert "CONFIG_CRC=y\n" in whole


def test_a_kernel_requirement_that_is_unknown_or_replaced_is_never_shown_as_kept(kernel):
    lines = read_config(b"CONFIG_BUS=y\nCONFIG_WARP=y\nCONFIG_BUS=m\n", "wishes").settings
    kernel.selection = kernel.selection.wanting(lines)
    data = kernel.shows()
    assert data["unchecked"] == {"0": "replaced", "1": "unknown"}
    assert data["headline"]["meaning"] == "warning"
    assert any("WARP" in warning for warning in data["warnings"])
    kernel.do("drop base")
    assert any("Start from your .config" in warning for warning in kernel.shows()["warnings"])


def test_every_download_can_be_written(kernel):
    shop = Page(parse(SHOP), EMPTY.wanting([Requirement("sum(Price) <= 200"), *wishes("Oak")]))
    kernel.selection = kernel.selection.wanting(read_config(b"WARP=y\nNAME=x\nBUS=m", "w").settings)
    for page in shop, kernel, Page(kernel.model, kernel.selection.starting_from(None)):
        for what, labels in page.shows(tab="product")["product"]["downloads"].items():
            for label in labels:
                assert page.shows(downloads=[(1, what, label)])["files"][0]["text"]
