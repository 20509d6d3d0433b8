"""UVL's rules over attributes, what stays unenforced, and exports of both."""

import itertools
import random
from dataclasses import replace
from decimal import Decimal
from functools import partial
from xml.sax.saxutils import escape, quoteattr

import pytest

from diagnosis import InputError, Requirement, diagnose, explain, load_model, write_uvl
from diagnosis.formats import read_model
from diagnosis.formats.snapshot import read_snapshot, write_snapshot
from diagnosis.formats.uvl import arithmetic
from diagnosis.model import cardinality, limits, pseudo_boolean
from diagnosis.model.countable import countable_cnf
from tests.oracles import fits, holds, parse, products, random_model, subsets
from tests.priced import accepted, random_shop, solutions

BIKE = """features
\tBike {Price 100, Brand 'Acme', units {Price '€'}}
\t\tmandatory
\t\t\tFrame
\t\t\t\talternative
\t\t\t\t\tSteel {Price 50, Weight 3.1, Size 54}
\t\t\t\t\tCarbon {Price 400, Weight 1.2, Size 'large'}
\t\toptional
\t\t\tRack {Price 30, Weight 0.1}
\t\t\tLamp {Price 20, Weight 0.2}
\t\t\tCoupon {Price -25}
\t\t\tInteger Gears
constraints
"""


def bike(*rules):
    return parse(BIKE + "".join(f"\t{rule}\n" for rule in rules))


def values(model):
    return {
        (attribute.name, attribute.unit, model.feature(number).name, value)
        for attribute in model.attributes
        for number, value in attribute.values.items()
    }


def counted(model):
    """The product of each solution of the export, with repeats."""
    found = solutions(*countable_cnf(model))
    return sorted(sorted(f.name for f in model.choices if f.number in on) for on in found)


def test_random_rules_have_their_exact_products_also_when_exported_or_cached():
    for seed in range(120):
        shop = random_shop(seed, rules=2)
        model = parse(shop.text)
        exported, cached = parse(write_uvl(model)), read_snapshot(write_snapshot(model))
        assert not model.not_enforced
        assert accepted(model) == accepted(exported) == set(shop.valid), seed
        assert values(exported) == values(model)
        assert counted(cached) == sorted(map(sorted, shop.valid)), seed


@pytest.mark.parametrize(
    ("rule", "allowed", "refused"),
    [
        ("sum(Weight) <= 1.5", "Rack Lamp", "Steel"),
        ("sum(Weight) < 1.5", "Rack", "Rack Lamp"),
        ("sum(Price) <= 530", "Carbon Rack Lamp", "Carbon Rack Lamp -Coupon"),
        ("Rack.Price + Lamp.Price < 50", "Rack", "Rack Lamp"),
        ("100 > sum(Price, Frame)", "Rack Lamp", "Carbon"),
        ("Lamp => sum(Weight) < 3", "Steel", "Steel Lamp"),
        ("!(sum(Weight) >= 3) | Rack", "Steel", "Steel -Rack"),
        ("avg(Weight) < 2", "Steel Rack", "Steel -Rack -Lamp"),
        ("avg(Weight, Rack) == 0", "-Rack", "Rack"),
        ("avg(Price) > 100 * avg(Weight)", "Carbon", "Steel"),
        ("sum(Price) / 3 == 50 + 20 / 3", "Steel Lamp", "Steel -Lamp"),
        ("Coupon.Price > -25", "-Coupon", "Coupon"),
        ("floor(Carbon.Weight) + ceil(Lamp.Weight) == 2", "Carbon", "-Lamp"),
        ("Steel.Size < 50", "Carbon", "Steel"),
    ],
)
def test_rules(rule, allowed, refused):
    for model in bike(rule), parse(write_uvl(bike(rule))):
        assert fits(model, allowed)
        assert not fits(model, refused)
        assert model.not_enforced == ("The values of Gears: each is only on or off here.",)


def test_a_reason_cites_the_rule_and_its_line():
    conflict = explain(bike("Lamp => sum(Weight) < 3"), Requirement("Steel"), [Requirement("Lamp")])
    assert str(conflict) == "You want Lamp, and Lamp requires sum(Weight) < 3."
    assert [rule.line for rule in conflict.rules] == [14]


def as_stated(rule, shop, model):
    """Whether a set of feature numbers meets a rule, whatever other rules it breaks."""
    if group := rule.group:
        if rule.kind == "at most":
            return lambda on: len(on.intersection(group.members)) <= group.high
        return lambda on: group.parent not in on or len(on.intersection(group.members)) >= group.low
    if rule.line in shop.by_line:
        return lambda on: shop.by_line[rule.line]({model.feature(n).name for n in on})
    return lambda on: holds(rule.formula, on)


def test_reasons_with_sums_have_enough_rules_and_no_more():
    with_sums = 0
    for seed in range(150):
        shop = random_shop(seed, rules=3)
        model = parse(shop.text)
        kept, lost = shop.scan(shop.wishes(4, 0))
        for loser in lost:
            conflict = explain(model, loser, kept)
            if not any(rule.line in shop.by_line for rule in conflict.rules):
                continue
            with_sums += 1
            parts = [as_stated(rule, shop, model) for rule in conflict.rules]
            parts += [partial(holds, lit) for lit in model.literals([loser, *conflict.against])]
            choices = subsets(feature.number for feature in model.choices)
            broken = {tuple(at for at, met in enumerate(parts) if not met(on)) for on in choices}
            assert () not in broken, seed
            assert broken >= {(at,) for at in range(len(parts))}, seed
    assert with_sums > 40


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("sum(Prize) < 5", 'no feature has the attribute "Prize" (did you mean "Price"?)'),
        ("Rack => avg(Rack) < 5", 'no feature has the attribute "Rack"'),
        ("Rack.Prize < 5", 'no feature has the attribute "Prize"'),
        ("sum(Brand) < 5", "cannot add up Brand: on Bike it is 'Acme', not a number"),
        ("avg(Size) < 5", "on Carbon it is 'large', not a number"),
        ("sum(Price, Fram) < 5", 'unknown feature "Fram" (did you mean "Frame"?)'),
        ("Rak.Price < 5", 'unknown feature "Rak"'),
        ("sum(Price * 2) < 5", "must have the form sum(Price)"),
        ("sum() < 5", "must have the form sum(Price)"),
        ("sum(Price) / (2 - 2) < 5", "division by zero"),
        ("sum(Price) < " + "9" * 40, "at most 30 digits"),
        ("sum(Price)" + " * 99999" * 100 + " < 5", "more than 300 digits"),
    ],
)
def test_a_faulty_comparison_opens_with_a_notice_and_refuses_nothing(rule, cause):
    model = bike("Bike", rule, rule)
    assert [mistake[:2] for mistake in model.mistakes] == [("m.uvl", 15), ("m.uvl", 16)]
    assert cause in model.mistakes[0][2]
    assert f"on line 15: {model.mistakes[0][2]}." in diagnose(model, []).not_enforced[0]
    assert accepted(model) == accepted(bike())
    assert read_snapshot(write_snapshot(model)).mistakes == model.mistakes


@pytest.mark.parametrize(
    "free",
    [
        "Gears > 3",
        "sum(Price) + Gears < 0",
        "sum(Gears) < 0",
        "Rack.Price * Lamp.Price < 0",
        "1 / Rack.Price < 0",
        "Bike.Brand == 'Other'",
        "len(Bike.Brand) == 0",
        "Coupon.Weight > 1",
    ],
)
def test_what_is_not_enforced_is_said_and_refuses_nothing(free):
    model = bike(free, f"Rack => ({free}) & Lamp")
    assert accepted(model) == accepted(bike("Rack => Lamp"))
    assert free in diagnose(model, []).not_enforced[0]
    assert parse(write_uvl(model)).not_enforced == model.not_enforced


def test_an_imported_sum_covers_the_whole_model():
    main = b"imports\n\tw\nfeatures\n\tR\n\t\toptional\n\t\t\tA {Price 3}\n\t\t\tw.W {Price 1}\n"
    wheel = (
        b"features\n\tW\n\t\toptional\n\t\t\tB {Price 2}\nconstraints\n\tsum(Price) + B.Price < 8\n"
    )
    model = read_model({"main.uvl": main, "w.uvl": wheel})
    for copy in model, parse(write_uvl(model)):
        assert fits(copy, "A w.W")
        assert not fits(copy, "A w.B")


def test_long_arithmetic_needs_no_recursion():
    model = bike("(" * 3000 + "Rack.Price" + " + Lamp.Price)" * 3000 + " < 60030")
    assert fits(model, "Lamp")
    assert not fits(parse(write_uvl(model)), "Lamp Rack")


def test_an_encoding_past_the_limit_is_refused_with_its_line(monkeypatch):
    monkeypatch.setattr(pseudo_boolean, "CLAUSES", 20)
    with pytest.raises(InputError, match=r"m\.uvl, line 15: .* limit of 20 clauses"):
        bike("Bike", "sum(Price) < 540")


WHEELS = """features
\tBike {Price 1}
\t\tmandatory
\t\t\tWheel cardinality COPIES {Price 10}
\t\t\t\talternative
\t\t\t\t\tSpoked {Price 2}
\t\t\t\t\tDisc {Price 5}
\t\t\t\t\tWooden {Price -4}
\t\t\t\toptional
\t\t\t\t\tLight {Price 3}
\t\toptional
\t\t\tFast {Price 7}
constraints
"""
PRICES = {"Bike": 1, "Wheel": 10, "Spoked": 2, "Disc": 5, "Wooden": -4, "Light": 3, "Fast": 7}
# Each rule with its meaning for one wheel `w` in a product that costs `total`.
WHEEL_RULES = {
    "Disc => Light": lambda w, total: "Disc" not in w or "Light" in w,
    "Disc => !Light": lambda w, total: not {"Disc", "Light"} <= w,
    "Spoked & Light => Fast": lambda w, total: not {"Spoked", "Light"} <= w or "Fast" in w,
    "Spoked <=> !Light": lambda w, total: ("Spoked" in w) != ("Light" in w),
    "Fast => !Wooden": lambda w, total: not {"Fast", "Wooden"} <= w,
    "Spoked.Price + Disc.Price < 6": lambda w, total: True,
    "(Disc => Light.Price > 0) & (Spoked => !(Light.Price > 0))": lambda w, total: (
        "Wooden" in w or ("Light" in w) == ("Disc" in w)
    ),
    "sum(Price) >= 30": lambda w, total: total >= 30,
    "sum(Price) <= 28": lambda w, total: total <= 28,
    "sum(Price) == 28": lambda w, total: total == 28,
    "Fast <=> sum(Price) > 25": lambda w, total: ("Fast" in w) == (total > 25),
}


@pytest.mark.parametrize(("copies", "counts"), [("[2]", [2]), ("[1..*]", [1, 2, 3])])
def test_clones_never_invent_a_conflict(copies, counts):
    rng = random.Random(0)
    kinds = ("Spoked", "Disc", "Wooden")
    wheels = [{"Wheel", kind, *light} for kind in kinds for light in subsets(["Light"])]
    for rules in [[rule] for rule in WHEEL_RULES] + [
        rng.sample([*WHEEL_RULES], 3) for _ in "abcde"
    ]:
        model = parse(WHEELS.replace("COPIES", copies) + "".join(f"\t{rule}\n" for rule in rules))
        allowed = accepted(model)
        assert allowed == accepted(parse(write_uvl(model)))
        assert counted(model) == sorted(map(sorted, allowed))
        for count, rest in itertools.product(counts, ({"Bike"}, {"Bike", "Fast"})):
            for chosen in itertools.combinations_with_replacement(wheels, count):
                total = sum(PRICES[name] for part in (rest, *chosen) for name in part)
                if all(WHEEL_RULES[rule](w | rest, total) for rule in rules for w in chosen):
                    assert frozenset(rest.union(*chosen)) in allowed, rules


def test_clones_keep_the_conflicts_that_any_number_of_copies_has():
    rules = "\tDisc => Light\n\tFast => !Wooden\n\tSpoked => !Light\n\tsum(Price) <= 25\n"
    model = parse(WHEELS.replace("COPIES", "[1..2]") + rules)
    assert fits(model, "Spoked Disc")
    for refused in "Spoked Disc Wooden", "Disc -Light", "Fast Wooden", "Fast Disc", "-Wheel":
        assert not fits(model, refused)
    assert model.not_enforced == (
        "The number of copies of Wheel: each counts once here.",
        "Constraints within one copy: line 16.",
    )
    assert fits(parse(WHEELS.replace("COPIES", "[0..2]")), "-Wheel")


def test_the_export_has_one_solution_for_each_product():
    for seed in range(150):
        model = random_model(seed)
        assert counted(model) == sorted(map(sorted, products(model))), seed


@pytest.mark.parametrize(("size", "group", "count"), [(14, "alternative", 14), (9, "[2..4]", 246)])
def test_wide_groups_are_counted_right(size, group, count):
    members = "".join(f"\t\t\tF{n}\n" for n in range(size))
    assert len(counted(parse(f"features\n\tR\n\t\t{group}\n{members}"))) == count


def test_comparisons_that_are_not_enforced_are_not_counted():
    model = bike(
        "Gears > 1 & Gears < 9",
        "Rack => Gears == 2 | Gears == 3",
        "Lamp => Gears > 5 & Gears != 7",
        "Coupon => !(Gears > 5) | !(Gears != 7)",
        "Steel & Rack => (Gears == 8 <=> Gears != 7)",
    )
    assert counted(model) == sorted(map(sorted, accepted(model)))
    assert not fits(model, "Lamp Coupon")


FEATUREIDE = """<extendedFeatureModel><struct><and name="PC">
<attribute name="Price" recursive="true" type="double" unit="€" value="841.9"/>
<attribute name="Speed (max.)" type="long" unit="GHz" value="4"/>
<attribute name="Code" type="string" value="12"/>
<feature name="A"><attribute name="Price" recursive="true" type="double" unit="€"/></feature>
<feature name="B"><attribute name="Price" type="double" value="1.0E7"/></feature>
<feature name="C"><attribute name="Price" type="double" unit="€" value="-0.05"/></feature>
</and></struct><constraints>
<rule><eq><var>A</var><var>B</var><var>C</var></eq></rule>
</constraints><colorSchemes><colorScheme name="x"/></colorSchemes></extendedFeatureModel>"""


def test_featureide_attributes_operands_and_colours():
    model = parse(FEATUREIDE, "m.xml")
    prices = {("PC", "841.9"), ("B", "10000000"), ("C", "-0.05")}
    prices = {("Price", "€", name, Decimal(value)) for name, value in prices}
    assert values(model) == {*prices, ("Speed (max.)", "GHz", "PC", 4)}
    assert values(parse(write_uvl(model))) == values(model)
    assert fits(model, "A -C")
    assert not fits(model, "A -B")
    assert model.not_enforced == ()
    assert model.notes == (
        "Line 9: <eq> has 3 operands. As in FeatureIDE, only the first two count.",
    )


def test_an_attribute_in_two_units_has_no_total():
    model = parse(FEATUREIDE.replace('unit="€" value="-', 'unit="$" value="-'), "m.xml")
    assert [attribute.name for attribute in model.attributes] == ["Speed (max.)"]
    assert "The attribute Price has no total: it is given in both € and $." in model.notes


def test_the_real_prices_survive_an_export(corpus):
    model = load_model(corpus / "models/pc-richmond.xml")
    assert (model.attribute("Price").unit, len(model.attribute("Price").values)) == ("€", 282)
    assert values(parse(write_uvl(model))) == values(model)


def as_featureide(model, prices):
    """The XML of a model whose parents each have one group that FeatureIDE knows, or None."""
    tags = {"not": "not", "and": "conj", "or": "disj", "implies": "imp", "iff": "eq"}

    def formula(part):
        if isinstance(part, int):
            name = f"<var>{escape(model.feature(abs(part)).name)}</var>"
            return name if part > 0 else f"<not>{name}</not>"
        tag = tags.get(part.kind, part.kind)
        return f"<{tag}>{''.join(map(formula, part.args))}</{tag}>"

    def feature(number, mandatory):
        groups = model.groups_of.get(number, [])
        tag = {"or": "or", "alternative": "alt"}.get(groups[0].kind, "and") if groups else "feature"
        price = f'<attribute name="Price" type="double" unit="€" value="{prices[number]}"/>'
        below = "".join(feature(n, g.kind == "mandatory") for g in groups for n in g.members)
        name = quoteattr(model.feature(number).name)
        return f'<{tag} name={name} mandatory="{mandatory}">{price}{below}</{tag}>'

    for groups in model.groups_of.values():
        kinds = [group.kind for group in groups]
        if kinds not in (["or"], ["alternative"]) and {*kinds} - {"optional", "mandatory"}:
            return None
    rules = "".join(f"<rule>{formula(c.formula)}</rule>" for c in model.constraints)
    body = f"<struct>{feature(model.root, True)}</struct><constraints>{rules}</constraints>"
    return f"<extendedFeatureModel>{body}</extendedFeatureModel>"


def test_featureide_models_read_back_and_survive_an_export():
    written = 0
    for seed in range(200):
        model, rng = random_model(seed, odd_names=True), random.Random(seed)
        prices = {f.number: Decimal(rng.randint(-999, 9999)) / 100 for f in model.features}
        if text := as_featureide(model, prices):
            written += 1
            read = parse(text, "m.xml")
            expected = {("Price", "€", f.name, prices[f.number]) for f in model.features}
            for copy in read, parse(write_uvl(read)):
                assert (products(copy), values(copy)) == (products(model), expected), seed
    assert written > 80


def test_what_multiplies_on_reading_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "PIECES", 200)
    places = "".join(f"\t\t\ta{n}.R\n" for n in range(8))
    imports = "".join(f"\tlib as a{n}\n" for n in range(8))
    files = {
        "main.uvl": f"imports\n{imports}features\n\tM\n\t\toptional\n{places}".encode(),
        "lib.uvl": b"features\n\tR\nconstraints\n" + b"\tR => R\n" * 10,
    }
    with pytest.raises(InputError, match="with its imports, more than the limit of 200"):
        read_model(files)
    monkeypatch.setattr(cardinality, "CLAUSES", 100)
    with pytest.raises(InputError, match=r"line 2: the cardinalities need more than .* 100"):
        parse("features\n\tR\n\t\t[3..5]\n" + "".join(f"\t\t\tF{n}\n" for n in range(30)))
    monkeypatch.setattr(arithmetic, "_TERMS", 10)
    with pytest.raises(InputError, match=r"line 15: the sums have more than the limit of 10 terms"):
        bike("Rack.Price < 5", "sum(Price) + sum(Weight) < 500")


def test_an_exported_kernel_keeps_what_change_needs():
    model = replace(bike(), kconfig_data="abc")
    assert parse(write_uvl(model)).kconfig_data == "abc"
