import json
import lzma
import math
import random

import pytest

from diagnosis import Requirement, debug, load_model
from diagnosis.api.repairs import algorithms
from diagnosis.cli import main
from diagnosis.debugging.output import in_own_text
from diagnosis.debugging.suite import as_test, read_tests
from diagnosis.debugging.xml_edits import edit_featureide
from diagnosis.errors import InputError
from diagnosis.formats import read_model, write_uvl
from diagnosis.formats.featureide_writer import write_featureide
from diagnosis.solving import Stop
from diagnosis.tracing import read_trace
from tests.oracles import holds, parse, pigeons, products, random_model, subsets
from tests.priced import random_shop

SHOP = """\
// Our shop's bikes.
features
  Bike {abstract}
    mandatory  // always there
      Frame {Price 300}
      // The law asks for it.
      Bell {Price 10}
        optional
          Loud {constraint Loud => Steel}
      Saddle {Price 40}
    alternative
      Steel {Price 100}
      Carbon {Price 900}
    optional
      Motor {Price 700, constraints [Motor => Bell, Motor => !Loud]}
      Rack {Price 30}

constraints
  Motor => !Carbon  // too heavy
  Rack => (Steel
    & Saddle)
  sum(Price) <= 1300
"""


def obeys(rule, on):
    if not rule.group:
        return holds(rule.formula, on)
    count = len(on.intersection(rule.group.members))
    if rule.kind == "at most":
        return count <= rule.group.high
    return rule.group.parent not in on or count >= rule.group.low


def allowed(worlds, rules):
    return [on for on in worlds if all(obeys(rule, on) for rule in rules)]


def passes(test, worlds):
    return any(holds(test.formula, on) for on in worlds) != test.never


def rank(rule):
    if rule.kind == "mandatory":
        return rule.formula.args[0]
    return rule.group.parent if rule.group else math.inf


def by_brute_force(model, tests, protected):
    """The failing tests, the impossible ones, the rules to drop, and the products that remain."""
    everything = list(subsets(range(1, len(model.features) + 1)))
    valid = allowed(everything, model.rules)
    failing = {test.number for test in tests if not passes(test, valid)}
    fixed = [
        r for r in model.rules if r.kind in ("root", "child") or any(r is p for p in protected)
    ]
    worlds, met, impossible = allowed(everything, fixed), [], set()
    for test in sorted(tests, key=lambda test: (test.number in failing, not test.never)):
        left = [on for on in worlds if not (test.never and holds(test.formula, on))]
        if (left or not worlds) and all(passes(other, left) for other in (*met, test)):
            worlds = left
            met.append(test)
        else:
            impossible.add(test.number)
    lost = []
    for rule in sorted(model.rules, key=rank) if failing and worlds else ():
        left = allowed(worlds, [rule])
        if left and all(passes(test, left) for test in met):
            worlds = left
        else:
            lost.append(rule)
    if not failing:
        return [], [], [], valid
    return sorted(failing | impossible), sorted(impossible), lost, worlds


def random_tests(model, rng, nevers):
    def literal():
        return rng.choice(("", "", "~")) + rng.choice(model.features).name

    def line():
        text = rng.choice((" & ", " & ", " & ", " | ", " => ")).join(
            literal() for _ in range(rng.randint(1, 3))
        )
        return "never " * (nevers and rng.random() < 0.3) + text

    return [line() for _ in range(rng.randint(1, 5))]


def test_every_answer_is_that_of_brute_force():
    seen = set()
    for seed in range(200):
        rng, text = random.Random(seed), write_uvl(random_model(seed))
        model = parse(text)
        lines = random_tests(model, rng, seed % 2) if seed % 10 else None
        keep = rng.sample(model.rules, seed % 3 == 0)
        repair = debug(model, lines, rng.choice([*algorithms()]), keep=keep)
        failing, impossible, lost, worlds = by_brute_force(model, repair.tests, keep)
        assert (list(repair.failing), list(repair.impossible)) == (failing, impossible), seed
        assert list(repair.diagnosis) == lost, seed
        if worlds:
            names = {frozenset(model.feature(number).name for number in on) for on in worlds}
            assert products(repair.model) == names, seed
            assert products(parse(in_own_text(repair, text, Stop(), parse))) == names, seed
            assert products(parse(write_featureide(repair.model))) == names, seed
        assert list(repair.reasons) == failing
        for failure in repair.reasons.values():
            check_reason(model, failure)
        seen |= {rule.kind for rule in lost}
        seen |= {name for name in ("added", "impossible", "void") if getattr(repair, name)}
    assert seen == {"mandatory", "at least", "at most", "constraint", "added", "impossible", "void"}


def test_with_sums_the_repair_is_that_of_a_scan_and_can_be_written():
    changed_a_tree_under_a_sum = False
    for seed in range(40):
        shop, rng = random_shop(seed, rules=2), random.Random(seed)
        model = parse(shop.text)
        lines = [" & ".join(f.name for f in rng.sample(model.choices, 3)) for _ in range(3)]
        repair = debug(model, lines, reasons=0)
        worlds, lost = list(subsets(range(1, len(model.choices) + 1))), []
        for rule in sorted(model.rules, key=lambda rule: rule.kind not in ("root", "child")):
            if true := shop.by_line.get(rule.line):
                left = [on for on in worlds if true({model.feature(n).name for n in on})]
            else:
                left = allowed(worlds, [rule])
            if all(passes(test, left) for test in repair.tests):
                worlds = left
            else:
                lost.append(rule)
        assert list(repair.diagnosis) == lost, seed
        assert in_own_text(repair, shop.text, Stop(), parse), seed
        assert not debug(parse(write_uvl(repair.model)), lines).failing, seed
        changed_a_tree_under_a_sum |= bool(shop.by_line) and any(rule.group for rule in lost)
    assert changed_a_tree_under_a_sum


def check_reason(model, failure):
    everything = list(subsets(range(1, len(model.features) + 1)))
    if failure.test.never and not failure.impossible:
        on = frozenset(model.names.numbers[name] for name in failure.product)
        assert holds(failure.test.formula, on) and allowed([on], model.rules)
        return

    # Rules that leave no product at all are a reason by themselves.
    tests = (failure.test, *failure.tests) if allowed(everything, failure.rules) else ()

    def satisfiable(rules):
        worlds = allowed(everything, rules)
        return any(all(holds(t.formula, on) != t.never for t in tests) for on in worlds)

    assert not satisfiable(failure.rules)
    for rule in failure.rules:
        assert satisfiable([other for other in failure.rules if other is not rule])


@pytest.mark.parametrize("name", ["tankwar", "busybox", "financial-services", "automotive01"])
def test_the_known_answers(corpus, name):
    folder = corpus / "debugging"
    expected = json.loads((folder / "expected.json").read_text())[name]
    model = read_model({"m.xml": lzma.decompress((folder / f"{name}.xml.xz").read_bytes())})
    repair = debug(model, folder / f"{name}.tests", reasons=3)
    assert list(repair.failing) == expected["failing"]
    assert [drop.constraint for drop in repair.drops] == expected["diagnosis"]
    assert len(repair.reasons) == 3
    assert not debug(repair.model, folder / f"{name}.tests").failing


@pytest.mark.parametrize(("name", "tests"), [("FM_100_2", 100), ("FM_1000_1", 500)])
def test_directdebugs_files_open_as_they_are(corpus, name, tests):
    model = load_model(corpus / "dialects" / f"{name}.splx")
    file = corpus / "debugging" / f"{name}_c{tests}_0.testcases"
    repair = debug(model, file, reasons=0)
    assert (len(repair.tests), len(repair.failing)) == (tests, 0.3 * tests)
    assert debug(model, file, "fastdiag", reasons=0).diagnosis == repair.diagnosis
    assert debug(parse(write_uvl(repair.model)), file, reasons=0).failing == repair.impossible


def test_the_default_tests_find_dead_features_among_many():
    leaves = "".join(f"\t\t\tF{n}\n" for n in range(300))
    model = parse(f"features\n\tR\n\t\talternative\n{leaves}constraints\n\tF7 => F8\n\t!F250\n")
    repair = debug(model)
    assert [repair.test(number).text for number in repair.failing] == ["F7", "F250"]
    assert [drop.constraint for drop in repair.drops] == [1, 2]


def test_a_repair_changes_nothing_else_in_the_authors_text():
    tests = [
        "~Bell",
        "Motor & Carbon",
        "Rack & Carbon & ~Steel",
        "Loud & Motor",
        "never Rack & Loud",
    ]
    repair = debug(parse(SHOP), tests)
    expected = (
        SHOP.replace("      // The law", "    optional\n      // The law")
        .replace("      Saddle", "    mandatory\n      Saddle")
        .replace(", Motor => !Loud", "")
        .replace("Motor => !Carbon", "// Motor => !Carbon")
        .replace("  Rack => (Steel\n    & Saddle)\n  sum(Price) <= 1300\n", "  !(Rack & Loud)\n")
    )
    assert in_own_text(repair, SHOP, Stop(), parse) == expected


@pytest.mark.parametrize(
    ("tests", "old", "new"),
    [
        (["Loud & ~Steel"], " {constraint Loud => Steel}", ""),
        (
            ["~Frame"],
            "mandatory  // always there\n      Frame {Price 300}",
            "optional  // always there\n      Frame {Price 300}\n    mandatory",
        ),
        (["~Steel & ~Carbon"], "alternative", "[0..1]"),
        (["never sum(Price) > 1200"], "1300\n", "1300\n  !(sum(Price) > 1200)\n"),
    ],
)
def test_each_kind_of_edit(tests, old, new):
    assert in_own_text(debug(parse(SHOP), tests), SHOP, Stop(), parse) == SHOP.replace(old, new)


def test_a_sum_still_binds_when_a_group_is_widened():
    """The model's own encoding of the sum counts only one member of an alternative."""
    repair = debug(parse(SHOP), ["Steel & Carbon"])
    assert [drop.name for drop in repair.drops] == ["at-most:Bike", "6"]
    assert debug(parse(SHOP), ["Steel & Carbon & ~Frame"]).drops[-1].name == "at-most:Bike"


def test_protecting_rules_gives_the_next_repairs(watch):
    keep, repairs = [], []
    while (repair := debug(watch, ["Cellular & Analog"], keep=keep)).drops:
        repairs.append([drop.name for drop in repair.drops])
        keep += repairs[-1]
    assert repairs and len(keep) == len(set(keep))
    assert repair.impossible == (1,)
    with pytest.raises(InputError, match='did you mean "at-most:Screen"'):
        debug(watch, keep=["atmost:Screen"])


def test_tests_that_contradict_each_other_name_each_other(watch):
    repair = debug(watch, ["never GPS", "Compass & GPS"])
    assert (repair.failing, repair.impossible, repair.added) == ((1,), (1,), ())
    assert str(repair.reasons[1]) == 'Test 2 says "Compass & GPS".'


def test_any_name_can_stand_in_a_test():
    for seed in range(40):
        model, rng = random_model(seed, odd_names=True), random.Random(seed)
        wanted = [Requirement(f.name, rng.random() < 0.5) for f in model.features]
        (test,) = read_tests(as_test(model, wanted), "t", model).tests
        assert list(test.formula.args) == model.literals(wanted)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("GPS\n\nGSP & Analog", 't, line 3: unknown feature "GSP" .did you mean "GPS"'),
        ("GPS | ~Analogg", 'line 1: unknown feature "Analogg" .did you mean "Analog"'),
        ("GPS and Analog", "a test joins names with &"),
        ("# a comment\nGPS &", "line 2: the test ends where a feature should follow"),
        ("never (GPS", 'line 1: "." is never closed'),
        ("never", 'unknown feature "never"'),
        ("3\nGPS\nAnalog", "line 1: this line promises 3 tests, and the file has 2"),
        ("GPS > 3", "is no budget"),
    ],
)
def test_a_bad_line_is_refused_with_its_place(watch, text, message):
    with pytest.raises(InputError, match=message):
        read_tests(text, "t", watch)


def test_a_line_with_two_readings_is_refused(watch):
    numbered = parse("p cnf 2 0\n")
    with pytest.raises(InputError, match="1 may be the number of tests or a feature"):
        read_tests("1\n2", "", numbered)
    assert len(read_tests("1\n2", "a.testcases", numbered).tests) == 1
    with pytest.raises(InputError, match="a name with spaces needs double quotes"):
        read_tests("High Resolution | GPS", "", watch)


def run(capsys, *arguments):
    status = main(["debug", *map(str, arguments)])
    return status, *capsys.readouterr()


def test_the_command(tmp_path, capsys):
    (tests := tmp_path / "t.tests").write_bytes(b"\xef\xbb\xbfGPS\r\nCompass & ~GPS // why not\r\n")
    out, page = tmp_path / "out.uvl", tmp_path / "run.json"
    status, text, _ = run(capsys, "smartwatch", tests, "--json", "--output", out, "--trace", page)
    answer = json.loads(text)
    assert (status, answer["failing"], answer["impossible"]) == (0, [2], [])
    assert [rule["rule"] for rule in answer["diagnosis"]] == ["Compass requires GPS"]
    assert "Compass requires GPS" in read_trace(page.read_bytes(), "").summary()
    assert run(capsys, "smartwatch", "--strict", tests)[0] == 4
    assert run(capsys, out, tests, "--strict")[:2] == (0, "2 tests, and none fails.\n")
    assert "overwrite the tests" in run(capsys, "smartwatch", tests, "--output", tests)[2]
    tests.write_text("# nothing yet\n")
    assert run(capsys, out, tests)[0] == 2


def test_a_stopped_run_writes_no_model(tmp_path, capsys):
    """With its first constraint dropped, the model is too hard to tell whether the test passes."""
    model = write_uvl(pigeons(14)).replace("constraints\n", "constraints\n\t!Hard\n")
    (tmp_path / "m.uvl").write_text(model)
    (tmp_path / "t").write_text("Hard")
    files = tmp_path / "m.uvl", tmp_path / "t", "--output", tmp_path / "out.uvl"
    status, text, _ = run(capsys, *files, "--json", "--time-limit", 1)
    assert (status, json.loads(text)["failing"], json.loads(text)["diagnosis"]) == (3, [1], None)
    assert not (tmp_path / "out.uvl").exists()


MAIN = "imports\n\tparts as p\nfeatures // ours\n\tCar\n\t\tmandatory\n\t\t\tp.Engine\n\t\t\tSeat\n"
PARTS = "features\n\tEngine\n\t\talternative\n\t\t\tGas\n\t\t\tVolt\nconstraints\n\t!Volt\n"
COPIES = "features\n R\n  optional\n   C cardinality [0..2]\n    or\n     A\n     B\n"


@pytest.mark.parametrize(
    ("model", "tests", "output", "kept"),
    [
        (MAIN, "~p.Engine\nnever Gas & ~Seat", "out.uvl", True),
        (MAIN, "~Seat & Gas", "other/out.uvl", False),
        (MAIN, "Volt & Gas", "out.uvl", False),
        (COPIES, "never A & B", "out.uvl", False),
        (SHOP, "Steel & Carbon\nnever Rack & sum(Price) < 400", "out.dimacs", False),
        (SHOP, "Steel & Carbon", "out.xml", False),
        ("p cnf 2 2\n1 0\n-1 -2 0\n", "1 & 2", "out", False),
        ("p cnf 2 2\n1 0\n-1 0\n", "~1\nnever 2", "out.uvl", False),
    ],
)
def test_the_written_model_passes(tmp_path, capsys, model, tests, output, kept):
    (tmp_path / "other").mkdir()
    for name, text in ("model", model), ("parts.uvl", PARTS), ("tests", tests):
        (tmp_path / name).write_text(text)
    files = tmp_path / "model", tmp_path / "tests"
    assert run(capsys, *files, "--strict", "--output", tmp_path / output)[0] == 4
    assert run(capsys, tmp_path / output, files[1], "--strict")[0] == 0
    assert ("// ours" in (tmp_path / output).read_text()) == kept


XML = """\
<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!-- ours -->
<featureModel>
  <struct>
    <and name="Car">
      <alt mandatory="true" name="Engine">
        <graphics key="collapsed" value="true"/>
        <feature mandatory="true" name="Gas &amp; oil"/>
        <feature name="Volt"/>
      </alt>
    </and>
  </struct>
  <constraints>
    <rule><not><var>Volt</var></not></rule>
  </constraints>
</featureModel>
"""


def test_featureide_xml_is_repaired_in_its_own_text(tmp_path, capsys):
    (model := tmp_path / "car.xml").write_text(XML)
    (tests := tmp_path / "tests").write_text("Volt\n~Engine")
    assert run(capsys, model, tests, "--output", out := tmp_path / "out.xml")[::2] == (0, "")
    assert out.read_text() == XML.replace('mandatory="true" name="E', 'name="E').replace(
        "    <rule><not><var>Volt</var></not></rule>\n", ""
    )
    lines = ['Engine & ~Volt & ~"Gas & oil"', "never ~Engine", "Volt"]
    assert products(parse(edit_featureide(XML, repair := debug(parse(XML), lines)))) == products(
        repair.model
    )
    assert len(products(repair.model)) == 3
    model.write_text(SHOP)
    assert "in UVL, since FeatureIDE XML cannot" in run(capsys, model, "--output", out)[2]


def test_the_rules_of_the_tree_rank_alike_in_every_format():
    uvl = parse("features\n R\n  mandatory\n   A\n    mandatory\n     B\n")
    for model in uvl, parse(write_featureide(uvl)):
        assert [drop.name for drop in debug(model, ["~B"]).drops] == ["mandatory:B"]


def test_a_model_from_the_cache_has_reasons_whose_rules_can_be_protected(linux):
    (rule,) = debug(load_model("linux"), ["BROKEN"]).reasons[1].rules
    assert "BROKEN" in str(rule)
    assert debug(linux, ["BROKEN"], keep=[rule], reasons=0).impossible == (1,)
