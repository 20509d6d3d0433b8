"""Bounds as requirements, with their reasons, ranges and optima, against brute force."""

import doctest
import gc
import json
import random
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import diagnosis
from diagnosis import (
    Attribute,
    InputError,
    Requirement,
    StoppedError,
    alternatives,
    best_product,
    diagnose,
    explain,
    load_model,
    load_requirements,
    total,
    total_range,
)
from diagnosis.model import pseudo_boolean
from diagnosis.queries.optimiser import Optimiser
from diagnosis.solving import engine_of
from diagnosis.ui.workbench import totals
from diagnosis.ui.workbench.scene import View
from tests.oracles import parse, subsets
from tests.priced import random_shop
from tests.test_workbench import EMPTY, Page

CASES = json.loads((Path(__file__).parent / "numbers.json").read_text(encoding="utf-8"))
SETTINGS = [
    {"algorithm": "fastdiag"},
    {"algorithm": "core"},
    {"algorithm": "ordered"},
    {"algorithm": "fastdiagp", "workers": 2, "max_gcc": 2},
    {"algorithm": "fastdiagp", "workers": 2, "max_gcc": 3, "lookahead": "paper", "trace": True},
]


def problems(count, size=5):
    for seed in range(count):
        shop = random_shop(seed, rules=seed % 3 == 0)
        yield shop, parse(shop.text), shop.wishes(shop.rng.randint(0, size), 1 + seed % 3)


def names(product):
    return frozenset(r.feature for r in product if r.selected)


def wishes(*texts):
    return [Requirement(text.removeprefix("not "), not text.startswith("not ")) for text in texts]


@pytest.fixture
def pc():
    return load_model("pc")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["about"])
def test_small_cases(case, tmp_path):
    for name, text in case["files"].items():
        (tmp_path / name).write_text(text)
    model = load_model(tmp_path / case["model"])
    result = diagnose(model, load_requirements(tmp_path / case["requirements"], model))
    assert [[r.feature, r.selected] for r in result.diagnosis] == case["diagnosis"]


def test_the_ten_budgets(corpus):
    model = load_model(corpus / "models/pc-richmond.xml")
    for case in json.loads((corpus / "numbers/budgets.json").read_text(encoding="utf-8")):
        wanted, lost = wishes(*case["requirements"]), wishes(*case["diagnosis"])
        for settings in SETTINGS:
            assert list(diagnose(model, wanted, **settings).diagnosis) == lost
        best = best_product(model, [r for r in wanted if r not in lost], "Price")
        assert (best.total, best.proven) == (Decimal(case["cheapest"]), True)
        assert diagnose(model, best.product).consistent


def test_every_algorithm_gives_the_scans_diagnosis():
    for shop, model, wanted in problems(100):
        for settings in SETTINGS:
            assert diagnose(model, wanted, **settings).diagnosis == shop.scan(wanted)[1]


def test_alternatives_are_all_minimal_diagnoses_in_order():
    for shop, model, wanted in problems(60, size=4):
        repairs = [lost for lost in subsets(wanted) if shop.matching(set(wanted) - lost)]
        minimal = [lost for lost in repairs if lost and not any(other < lost for other in repairs)]
        minimal.sort(key=lambda lost: [r in lost for r in wanted])
        assert list(map(frozenset, alternatives(model, wanted))) == minimal


def test_reasons_are_minimal_and_give_the_nearest_total():
    figures = 0
    for shop, model, wanted in problems(150):
        kept, lost = shop.scan(wanted)
        for loser in lost:
            conflict = explain(model, loser, kept)
            members = {loser, *conflict.against}
            assert set(conflict.against) <= set(kept)
            assert not shop.matching(members)
            assert all(shop.matching(members - {member}) for member in members)
            assert bool(conflict.overrun) == any(r.feature in shop.meanings for r in members)
            if overrun := conflict.overrun:
                bound = model.bound(overrun.bound.feature)
                reached = {
                    shop.total(on, bound.attribute, bound.within or "F0")
                    for on in shop.matching(members - {overrun.bound})
                }
                amount = Fraction(bound.amount)
                figures += 1
                assert overrun.total == min(sorted(reached), key=lambda end: abs(end - amount))
                assert model.attribute(bound.attribute).words(overrun.total) in str(conflict)
                assert overrun.proven
    assert figures > 80


@pytest.mark.parametrize(
    ("amount", "nearest"), [(20, 21), (11, 10), (15.5, 10), (5, 10), (950, 900)]
)
def test_an_exact_amount_is_missed_by_the_nearest_total(amount, nearest):
    frames = "Steel {Price 10}", "Alloy {Price 21}", "Carbon {Price 900}"
    model = parse("features\n\tBike\n\t\talternative\n\t\t\t" + "\n\t\t\t".join(frames))
    assert explain(model, Requirement(f"sum(Price) == {amount}")).overrun.total == nearest


@pytest.mark.parametrize("by_cores", [True, False])
def test_ranges_and_optima(by_cores, monkeypatch):
    if not by_cores:
        monkeypatch.setattr(Optimiser, "solutions", lambda *_: ())
    for shop, model, wanted in problems(120 if by_cores else 50):
        kept = shop.scan(wanted)[0]
        attribute = shop.rng.choice(list(shop.values))
        totals = {on: shop.total(on, attribute) for on in shop.matching(kept)}
        ends = min(totals.values()), max(totals.values())
        for maximize, end in enumerate(ends):
            best = best_product(model, kept, attribute, maximize=bool(maximize))
            assert (best.total, totals[names(best.product)], best.proven) == (end, end, True)
            assert total(model, best.product, attribute) == end
        found = total_range(model, kept, attribute)
        assert (found.low, found.high, found.low_proven, found.high_proven) == (*ends, True, True)


def test_optima_where_constraints_and_not_the_tree_set_the_price():
    """Vertex covers make cores overlap, so that counts of counts are needed."""
    for seed in range(25):
        rng, size = random.Random(seed), 11
        prices = [rng.randint(1, rng.choice((2, 50))) for _ in range(size)]
        covers = [rng.sample(range(size), rng.randint(2, 5)) for _ in range(30)]
        features = "".join(f"\t\t\tF{n} {{Price {price}}}\n" for n, price in enumerate(prices))
        rules = "".join("\t" + " | ".join(f"F{n}" for n in cover) + "\n" for cover in covers)
        model = parse(f"features\n\tR\n\t\toptional\n{features}constraints\n{rules}")
        valid = (on for on in subsets(range(size)) if all(on.intersection(c) for c in covers))
        assert best_product(model, [], "Price").total == min(
            sum(prices[n] for n in on) for on in valid
        )


def test_forced_values_and_products_respect_bounds():
    for shop, model, wanted in problems(60):
        kept = shop.scan(wanted)[0]
        valid = shop.matching(kept)
        values = {name: {name in on for on in valid} for name in shop.below}
        fixed = {name: found.pop() for name, found in values.items() if len(found) == 1}
        assert diagnosis.forced(model, kept) == fixed
        assert names(diagnosis.product(model, kept)) in valid


def test_change_keeps_the_bounds_that_can_hold():
    for shop, model, wanted in problems(60):
        start = shop.rng.choice(shop.valid)
        base = [Requirement(name, name in start) for name in shop.below]
        kept, lost = shop.scan(wanted)
        changes = diagnosis.change(model, base, wanted)
        assert changes.diagnosis == lost
        assert names(changes.product) in shop.matching(kept)
        assert (names(changes.product) == start) == (start in shop.matching(kept))
        for item in (*changes.diagnosis, *changes.changes, *changes.follows):
            assert changes.reason(item).sentence


@pytest.mark.parametrize(
    ("texts", "sentence"),
    [
        (
            ["4K gaming", "sum(Price) <= 1700", "Large SSD"],
            "You want Large SSD and 4K gaming. With these, the cheapest PC costs 1,734 €, "
            "which is 34 € over your budget.",
        ),
        (
            ["sum(Price) < 546"],
            "Whatever you pick, the cheapest PC costs 546 €, and you asked for less than that.",
        ),
        (
            ["Full tower", "sum(Weight) <= 10"],
            "With Full tower, the lightest PC weighs 13.9 kg, which is 3.9 kg over your limit.",
        ),
        (
            ["not 256 GB", "sum(Price, Memory) >= 300"],
            "Without 256 GB, the most expensive Memory costs 278 €, "
            "which is 22 € short of your minimum.",
        ),
        (
            ["not sum(Price) <= 4900", "sum(Price) <= 4000"],
            "With sum(Price) > 4900, the cheapest PC costs 4,902 €, "
            "which is 902 € over your budget.",
        ),
        (
            ["sum(Price, Case) == 100"],
            "Whatever you pick, no Case has a total Price of exactly 100 €; the nearest is 89 €.",
        ),
    ],
)
def test_sentences(pc, texts, sentence):
    *kept, loser = wishes(*texts)
    assert str(explain(pc, loser, kept)) == sentence


@pytest.mark.parametrize(
    ("text", "spelling"),
    [
        ("sum(Price)<=1500", "sum(Price) <= 1500"),
        (" SUM( price ) ≤ 1,500 € ", "sum(Price) <= 1500"),
        ("sum(Price) <= €1 500.50", "sum(Price) <= 1500.50"),
        ("sum(Weight) >= 7,5 kg", "sum(Weight) >= 7.5"),
        ('sum("Price", power supply) = -3', 'sum(Price, "Power supply") == -3'),
    ],
)
def test_bounds_as_people_type_them(pc, text, spelling):
    assert str(pc.bound(text)) == spelling
    assert pc.bound(spelling) == pc.bound(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sum(Prize) <= 5", '"Prize" is no numeric attribute; the model has Price, Weight'),
        ("sum(Price) <= 5 $", "Price is in €"),
        ("sum(Price) <= cheap", "no number"),
        ("sum(Price) <= 1.500,00.0", "no number"),
        ("sum(Price) <= " + "9" * 40, "no number"),
        ("sum(Price)", "has the form"),
        ("avg(Price) <= 5", "has the form"),
        ("sum(Price, Cas) <= 5", 'did you mean "Case"'),
    ],
)
def test_faulty_bounds(pc, text, cause):
    with pytest.raises(InputError, match="in the bound") as error:
        diagnose(pc, [Requirement(text)])
    assert cause in str(error.value)


def test_the_manuals_example():
    result = doctest.testfile("../docs/numbers.md", encoding="utf-8")
    assert (result.failed, result.attempted) == (0, 8)


def test_a_bound_on_a_model_without_numbers(watch):
    with pytest.raises(InputError, match="the model has none"):
        diagnose(watch, wishes("sum(Price) <= 5"))


def test_conflicting_requirements_have_no_best_product(pc):
    for kept in wishes("Floppy drive"), wishes("sum(Price) < 500"), wishes("sum(Weight) < 1"):
        with pytest.raises(InputError, match="conflict"):
            best_product(pc, kept, "Price")


def test_a_stopped_search_returns_the_best_so_far(pc, monkeypatch):
    cancel, search = threading.Event(), Optimiser.solutions

    def cancelled_after_one(*arguments):
        for progress in search(*arguments):
            yield progress
            cancel.set()

    monkeypatch.setattr(Optimiser, "solutions", cancelled_after_one)
    kept = wishes("4K gaming")
    best = best_product(pc, kept, "Price", maximize=True, cancel=cancel)
    assert not best.proven
    assert diagnose(pc, [*kept, *best.product]).consistent
    assert best.total == total(pc, best.product, "Price")
    with pytest.raises(StoppedError):
        best_product(pc, kept, "Price", cancel=cancel)
    monkeypatch.undo()
    assert best_product(pc, kept, "Price", maximize=True).proven


def test_a_slider_leaves_the_shared_model_as_it_was(pc):
    diagnose(pc, [])
    clauses, made = len(engine_of(pc).cnf.clauses), []
    for amount in range(600, 1400, 20):
        wanted = wishes(f"sum(Price) <= {amount}", "8 cores")
        assert diagnose(pc, wanted).consistent == (amount >= 753)
        made.append(weakref.ref(engine_of(pc.including(wanted))))
    gc.collect()
    assert sum(engine() is not None for engine in made) <= 8
    assert len(engine_of(pc).cnf.clauses) == clauses
    assert diagnose(pc, wishes("32 cores", "256 GB")).consistent


def test_visitors_with_different_budgets_share_a_model(pc):
    def visit(amount):
        wanted = wishes(f"sum(Price) <= {amount}", "8 cores")
        return diagnose(pc, wanted).consistent, total_range(pc, wanted[:1], "Price").high <= amount

    amounts = [600 + 10 * (step * 7 % 30) for step in range(60)]
    with ThreadPoolExecutor(6) as visitors:
        assert list(visitors.map(visit, amounts)) == [(a >= 753, True) for a in amounts]


def test_an_oversized_bound_is_refused(pc, monkeypatch):
    monkeypatch.setattr(pseudo_boolean, "CLAUSES", 500)
    with pytest.raises(InputError, match="limit of 500 clauses"):
        diagnose(pc, wishes("sum(Price) <= 2000"))
    assert diagnose(pc, wishes("Wifi")).consistent


def test_the_compact_encoding_is_exact_too(monkeypatch):
    monkeypatch.setattr(pseudo_boolean, "_WATCHDOG_CLAUSES", 10**9)
    for shop, model, wanted in problems(60):
        assert diagnose(model, wanted).diagnosis == shop.scan(wanted)[1]


def test_a_large_model_has_a_proven_cheapest_product(corpus):
    model, rng = load_model(corpus / "models/busybox.uvl"), random.Random(1)
    prices = {f.number: Decimal(rng.randint(100, 50_000)) / 100 for f in model.choices}
    model = replace(model.plain, attributes=(Attribute("Price", "€", prices),))
    best = best_product(model, [], "Price", maximize=True)
    assert best.proven
    assert diagnose(model, best.product).consistent


def test_configure_says_which_product_its_total_is_of(pc):
    def figures(*texts):
        page = Page(pc, EMPTY.wanting(wishes(*texts)))
        scene = page.scene()
        return totals.part(replace(scene, view=View(details=scene.answer.revision)))["figures"]

    assert figures()["scope"] == "Cheapest of all"
    shown = figures("4K gaming", "sum(Price) <= 900", "Large SSD")
    assert shown["scope"] == "Cheapest with both requirements that you keep"
    assert shown["total"] == "1,734 €"


def test_a_bound_says_which_totals_it_allows():
    allowed = {"<": [1], "<=": [1, 2], "==": [2], "!=": [1, 3], ">=": [2, 3], ">": [3]}
    for operator, expected in allowed.items():
        bound = diagnosis.Bound("Price", operator, Decimal(2))
        assert [total for total in (1, 2, 3) if bound.allows(Decimal(total))] == expected
