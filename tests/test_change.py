"""`change` on feature models, against brute force."""

import gc
import random
import weakref

import pytest

from diagnosis import InputError, Requirement, StoppedError, change, load_configuration, write_uvl
from diagnosis.api import changes
from diagnosis.formats import read_model
from tests import oracles
from tests.oracles import parse, wishes


def names(items):
    return [item.feature if item.selected else f"-{item.feature}" for item in items]


def cases():
    """Bases that are products and, every third time, bases that need not be."""
    for seed, (model, valid, wanted) in enumerate(oracles.problems(260, longest=5)):
        rng, every = random.Random(seed), [feature.name for feature in model.features]
        on = rng.choice(sorted(map(sorted, valid)))
        if seed % 3 == 0:
            on = [name for name in every if rng.random() < 0.5]
        keep = rng.sample(every, seed % 2)
        yield model, valid, [Requirement(name, name in on) for name in every], wanted, keep


def test_changes_reach_a_product_and_none_can_be_left_out():
    followed = 0
    for model, valid, base, wanted, keep in cases():
        found = change(model, base, wanted, keep=keep)
        held = [item for item in base if item.feature in keep and oracles.matching(valid, [item])]
        lost = oracles.linear_scan(valid, [*held, *wanted])
        assert found.diagnosis == lost == tuple(wanted[at] for at in found.positions)
        kept = [*held, *(item for item in wanted if item not in lost)]

        before = frozenset(item.feature for item in base if item.selected)
        moved = {item.feature for item in (*found.changes, *found.follows)}
        assert len(moved) == len(found.changes) + len(found.follows)
        assert all(c.selected != (c.feature in before) for c in (*found.changes, *found.follows))
        possible = oracles.matching(valid, kept)
        assert before ^ moved in possible
        assert {item.feature for item in found.product if item.selected} == before ^ moved
        assert not any(before ^ other < moved for other in possible)

        after_setting = oracles.matching(possible, found.changes)
        assert oracles.matching(after_setting, found.follows) == after_setting
        assert (before in valid) != any("not a valid" in text for text in found.warnings)
        followed += bool(found.follows)
    assert followed > 30


def test_every_reason_names_a_true_conflict():
    for model, valid, base, wanted, keep in cases():
        found = change(model, base, wanted, keep=keep)
        refuted = [(item, item) for item in found.diagnosis]
        refuted += (
            (item, Requirement(item.feature, not item.selected))
            for item in (*found.changes, *found.follows)
            if Requirement(item.feature, item.selected) not in wanted
        )
        for item, impossible in refuted:
            reason = found.reason(item)
            assert not oracles.matching(valid, [impossible, *reason.against])
            assert set(reason.against) <= set(found.product)
            assert len(reason.sentence) > 5


def test_keeping_a_change_as_it_is_gives_the_next_way(watch):
    base, wanted = wishes("Wifi Analog"), wishes("Cellular")
    first = change(watch, base, wanted)
    assert names(first.changes) == ["Cellular", "High Resolution"]
    assert names(first.follows) == ["-Analog"]
    assert [first.reason(item).sentence for item in (*first.changes, *first.follows)] == [
        "You want Cellular.",
        "You want Cellular and E-ink stays off, which forces High Resolution.",
        "You want Cellular, and Cellular and Analog exclude each other.",
    ]
    second = change(watch, base, wanted, keep=["High Resolution"])
    assert (names(second.changes), names(second.follows)) == (["Cellular"], ["-Analog", "E-ink"])
    last = change(watch, base, wanted, keep=["Analog"])
    assert (names(last.diagnosis), last.changes, last.met) == (["Cellular"], (), False)
    assert last.reason(last.diagnosis[0]).sentence.startswith("Analog stays on")


def test_what_a_partial_base_needs_is_no_change(watch):
    found = change(watch, wishes("Compass Analog"), wishes("GPS"))
    assert (found.changes, found.follows, found.warnings, found.met) == ((), (), (), True)


def test_the_way_with_fewer_changes_is_taken():
    model = parse(
        "features\n R\n  optional\n   W\n   Big\n   Small\n   X\n   Y\n"
        "constraints\n W => Big | Small\n Big => X & Y\n"
    )
    assert names(change(model, wishes("R"), wishes("W")).changes) == ["W", "Small"]


def test_unknown_names_are_counted_and_never_met(watch):
    found = change(watch, wishes("Wifi Analog Fax Modem"), wishes("Radio -Screen"))
    assert (found.unknown, found.positions, found.met) == (("Radio",), (1,), False)
    assert "2 names" in found.warnings[0] and "Radio" in found.warnings[1]
    with pytest.raises(InputError, match="Radio"):
        change(watch, wishes("Wifi"), [], keep=["Radio"])


def test_a_base_is_read_from_any_list(watch, tmp_path):
    (tmp_path / "mine.csv").write_text("Wifi,true\nAnalog,true\nCamera,false\nFax,true\n")
    found = change(watch, load_configuration(tmp_path / "mine.csv", watch), wishes("Compass"))
    assert (names(found.changes), names(found.follows)) == (["Compass"], ["GPS"])
    assert "Fax" in found.warnings[0]


def test_a_base_is_worked_out_once_and_goes_with_its_model(monkeypatch):
    calls, complete = [], changes.complete
    monkeypatch.setattr(changes, "complete", lambda *given: calls.append(1) or complete(*given))
    model = parse("features\n R\n  optional\n   A\n   B\n")
    found = [
        names(change(model, wishes(base), wishes(wanted)).changes)
        for base, wanted in [("A", "B"), ("A", "-A"), ("B", "B"), ("A", "B")]
    ]
    assert (found, len(calls)) == ([["B"], ["-A"], [], ["B"]], 2)
    alive = weakref.ref(model)
    del model
    gc.collect()
    assert not alive()


def test_a_hard_requirement_ends_at_the_time_limit():
    with pytest.raises(StoppedError):
        change(oracles.pigeons(12), [], wishes("Hard"), time_limit=0.3)


def test_a_base_with_short_names_fits_the_exported_model_too():
    main, part = (
        b"imports\n p\nfeatures\n R\n  optional\n   p.P\n",
        b"features\n P\n  optional\n   Gas\n",
    )
    exported = parse(write_uvl(read_model({"main.uvl": main, "p.uvl": part})))
    assert names(change(exported, wishes("Gas"), wishes("-P")).follows) == ["-p.Gas"]
