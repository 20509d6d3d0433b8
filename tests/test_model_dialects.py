"""FaMa XML, AFM, Glencoe JSON, flamapy JSON, and SXFM as other tools write it."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from diagnosis import InputError, Requirement, diagnose, load_model, load_requirements
from diagnosis.formats import read_model
from tests import foreign_writers
from tests.oracles import fits, parse, products, random_model

CASES = json.loads((Path(__file__).parent / "model_dialects.json").read_text(encoding="utf-8"))
SAMPLES = {case["about"]: case["files"][case["model"]] for case in CASES}
FAMA, AFM, GLENCOE, FLAMAPY = (
    SAMPLES[name] for name in ("FaMa XML", "AFM", "Glencoe JSON", "flamapy's JSON")
)
ABC = "%Relationships\nR: [A] [B] [C];\n"
ATTRIBUTED = (
    f"{ABC}%Attributes\nA.cost: [30], 10, 0; # The only value counts.\n"
    "B.cost: Real[0.5 to 5][9 to 12], 2.5, 0;\nC.cost: Integer[7 to 7], 0, 0;\n"
    'A.colour: ["red", "a;b"], "red", "none";\nB.weight: Integer[0 to 9], 1, 4;\n'
    "%Constraints\nR.cost == sum(A.cost, max(B.cost, -1)) * 2;\n"
    "A IMPLIES (B.cost>2 AND C);\nB { cost <= 9; }\n"
)


def answer(model, wanted):
    return [[r.feature, r.selected] for r in diagnose(model, wanted).diagnosis]


def selections(model):
    """The products, without the root and the helpers."""
    names = {feature.name for feature in model.choices[1:]}
    return {"".join(sorted(on & names)) for on in products(model)}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["about"])
def test_small_cases(case, tmp_path):
    for name, text in case["files"].items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    model = load_model(tmp_path / case["model"])
    wanted = load_requirements(tmp_path / case["requirements"], model)
    assert answer(model, wanted) == case["diagnosis"]


def test_real_files(corpus):
    for listed in json.loads((corpus / "dialects/cases.json").read_text()):
        model = load_model(corpus / "dialects" / listed["file"])
        for case in listed["cases"]:
            expected = case["diagnosis"]
            # Where a root has a group beside other children, the listed answer takes them all
            # as one group. FaMa's grammar does not, nor does the collection's own UVL file.
            if listed["file"] == "VarelaVaca2020-2020-11028.afm":
                expected = [pair for pair in expected if pair != case["requirements"][0]]
            assert answer(model, [Requirement(*pair) for pair in case["requirements"]]) == expected


@pytest.mark.parametrize("name", foreign_writers.WRITERS)
def test_random_models_keep_their_products(name):
    for seed in range(150):
        model, text = foreign_writers.WRITERS[name](random_model(seed, odd_names=name != "AFM"))
        copy = parse(text, "m")
        assert (copy.format, products(copy)) == (name, products(model)), seed


@pytest.mark.parametrize(
    ("constraint", "same_as"),
    [
        ("NOT A AND B OR C", "((!A) & B) | C"),
        ("A OR B AND C", "A | (B & C)"),
        ("A OR B IMPLIES C", "(A | B) => C"),
        ("A REQUIRES B AND C", "A => (B & C)"),
        ("A IMPLIES B IFF C", "(A => B) <=> C"),
        ("A excludes B; B requires C", "!(A & B) & (B => C)"),
        ("NOT NOT(A)\n# why;\nAND(NOT B)", "A & !B"),
    ],
)
def test_afm_operators_bind_as_in_its_grammar(constraint, same_as):
    uvl = f"features\n R\n  optional\n   A\n   B\n   C\nconstraints\n {same_as}"
    assert products(parse(f"{ABC}%Constraints\n{constraint};", "m")) == products(parse(uvl))


def test_afm_relationships_in_any_order_and_layout():
    text = "Notes\n% by Ann\n%Relationships\nR:[A]x-1 [0,3]C;\nB : [1,*] {\nD E D};\nA: B;x-1:;"
    model = parse(f"{text}\n%Attributes\n%Constraints\nC EXCLUDES x-1;", "m")
    assert selections(model) == {"x-1", "ABDx-1", "ABEx-1", "ABDEx-1"}
    assert model.not_enforced == ("The number of copies of C: each counts once here.",)
    assert "twice in a group" in model.notes[0]


def test_afm_attributes_have_totals_and_their_conditions_are_named():
    model = parse(ATTRIBUTED, "m")
    assert [attribute.name for attribute in model.attributes] == ["cost"]
    assert list(model.attribute("cost").values.values()) == [30, Decimal("2.5"), 7]
    assert "Totals of cost take the default" in model.notes[0]
    assert any("weight has no total: B has the value 4 when" in note for note in model.notes)
    (notice,) = model.not_enforced
    assert all(text in notice for text in ("R.cost == sum(A.cost", "B.cost > 2", "B: cost <= 9"))
    assert selections(model) == {"", "B", "C", "BC", "AC", "ABC"}


def test_afm_constraints_nest_deeply():
    deep = "(A OR (B AND " * 4000 + "C" + "))" * 4000
    assert not fits(parse(f"{ABC}%Constraints\n{deep};", "m"), "-A -C")


def fama(relation, rest=""):
    return f'<feature-model>\n<feature name="R">\n{relation}\n</feature>{rest}</feature-model>'


def cardinality(low, high):
    return f'<cardinality min="{low}" max="{high}"/>'


def group(*cardinalities):
    members = "".join(f'<groupedFeature name="{name}"/>' for name in "ABC")
    return f"<setRelation>{''.join(cardinalities)}{members}</setRelation>"


def test_fama_cardinalities():
    def sizes(text):
        return set(map(len, selections(parse(text, "m"))))

    assert sizes(fama(group(cardinality(2, "*")))) == {2, 3}
    assert sizes(fama(group(cardinality(2, 2), cardinality(0, 1))).lower()) == {0, 1, 2}
    gapped = parse(fama(group(cardinality(1, 1), cardinality(3, 3))), "m")
    assert "gaps" in gapped.not_enforced[0]
    inner = f'<solitaryFeature name="A">{cardinality(1, 5)}</solitaryFeature>'
    copied = parse(fama(f"<binaryRelation>{inner}</binaryRelation>", "<description/><rule/>"), "m")
    assert selections(copied) == {"A"}
    assert ["copies of A" in copied.not_enforced[0], "<rule>" in copied.not_enforced[1]] == [1, 1]


def test_glencoe_goes_by_id_and_allows_a_mandatory_child_in_a_group():
    entries = {
        "r": {"name": "R", "optional": False, "type": "GENOR", "min": 1, "max": 1},
        "a": {"name": "A", "optional": False, "type": "FEATURE", "note": "Always\nthere"},
        **{key: {"name": "B", "optional": True, "type": "FEATURE"} for key in "xy"},
    }
    tree = {"id": "r", "children": [{"id": key} for key in "axy"]}
    model = parse(json.dumps({"features": entries, "tree": tree}), "m")
    assert selections(model) == {"AB (R)", "AB (R) 2"}
    assert model.features[1].description == "Always there"
    assert not fits(model, "x y")


def term(kind, *operands):
    leaves = [{"type": "FEATURE", "operands": [o]} if type(o) is str else o for o in operands]
    return {"type": kind, "operands": leaves}


def flamapy(*terms):
    document = json.loads(FLAMAPY)
    bell = document["features"]["relations"][-1]["children"][0]
    bell |= {"name": '""Big bell""', "attributes": [{"name": "Price", "value": 9.95}]}
    return json.dumps(document | {"constraints": [{"ast": tree} for tree in terms]})


def test_flamapy_names_attributes_and_arithmetic():
    costly = term("GREATER", term("ADD", '"Rack.Price"', "1"), term("SUM", "Price"))
    model = parse(flamapy(term("XOR", '"Big bell"', "Rack"), term("IMPLIES", "Lamp", costly)), "m")
    assert not diagnose(model, [Requirement("Big bell"), Requirement("Rack")]).consistent
    assert fits(model, "Lamp")
    assert list(model.attribute("Price").values.values()) == [Decimal("9.95")]
    assert "(Rack.Price + 1) > sum(Price)" in model.not_enforced[0]


def test_json_terms_nest_deeply():
    opening = '{"type": "OR", "operands": [{"type": "FEATURE", "operands": ["Lamp"]}, '
    deep = opening * 3000 + json.dumps(term("AND", "Rack")) + "]}" * 3000
    model = parse(flamapy("HERE").replace('"HERE"', deep), "m")
    assert (fits(model, "-Lamp"), fits(model, "-Lamp -Rack")) == (True, False)


def test_sxfm_written_as_plain_text():
    text = (
        '<feature_model name="R&D">\n<meta><data name="a">x <y@z> & w</data></meta><feature_tree>\n'
        'r: R (R)\n\t:o Nuts & bolts (a)\n\t:o Age < 5 &amp; up(b)\n\t:o "X or Y" ("X or Y")\n'
        '</feature_tree><constraints>\nc1: ~a or b\nc2: ~"X or Y" or a\n</constraints>'
        "</feature_model>"
    )
    model = parse(text, "m")
    assert [f.name for f in model.features] == ["R", "Nuts & bolts", "Age < 5 & up", "X or Y"]
    assert len(products(model)) == 4


@pytest.mark.parametrize("name", ["Vélo", "Größe", "日本語", "Фара"])
@pytest.mark.parametrize("head", [b"", b"\xef\xbb\xbf"])
def test_one_windows_1252_byte_leaves_the_other_names_alone(name, head):
    data = head + f"features\n\t{name}\n\t\toptional\n\t\t\t".encode() + "Café\n".encode("cp1252")
    model = read_model({"m": data})
    assert [feature.name for feature in model.features] == [name, "Café"]
    assert "the first on line 4" in model.notes[0]


def test_a_windows_1252_file_is_not_taken_for_utf8():
    model = read_model({"m": 'features\n\t"Fuß“ Vélo"\n'.encode("cp1252")})
    assert model.features[0].name == "Fuß“ Vélo"
    assert "read as Windows-1252" in model.notes[0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (AFM.replace("Dynamo;", "Dinamo;"), 7, 'unknown feature "Dinamo" (did you mean "Dynamo"'),
        (AFM.rstrip(";\n"), 7, 'no closing ";"'),
        (AFM.replace("[Dynamo];", "[Dynamo]"), 2, 'no closing ";"'),
        (AFM.replace("Carbon};", "Carbon}"), 3, 'no closing ";"'),
        (AFM.replace("Frame: [1,1]", "Fork: [1,1]"), 3, 'not in the tree of "Bike"'),
        (AFM.replace("{Steel", "{Bike Steel"), 3, '"Bike" is already used on line 2'),
        (AFM.replace("[1,1]", "[2,1]"), 3, "at least 2 but at most 1"),
        (AFM.replace("[1,1]", ""), 3, 'found "{Steel Carbon}"'),
        (AFM.replace("EXCLUDES", "XOR"), 6, 'found "XOR"'),
        (AFM.replace("Rack EX", "(Rack EX"), 6, "never closed"),
        (AFM.replace("Rack EX", "Rack + Lamp EX"), 6, "neither a feature nor a condition"),
        (ATTRIBUTED.replace("A.cost: [30], 10,", "A.cost: [30],"), 4, "an attribute has the form"),
        (ATTRIBUTED.replace("A.cost:", "Z.cost:"), 4, 'unknown feature "Z"'),
        (ATTRIBUTED.replace("}", ""), 12, "never closed"),
        (fama(group()), 3, "has no <cardinality>"),
        (fama(group(cardinality(1, "x"))), 3, "whole numbers"),
        (fama('<solitaryFeature name="A"/>'), 3, "must stand in"),
        (fama("", '<feature name="S"/>'), 4, "second root"),
        (FAMA.replace('requires="Dynamo"', 'requires="D"'), 10, 'unknown feature "D"'),
        (FAMA.replace(' requires="Dynamo"', ""), 10, 'needs the attribute "requires"'),
        (GLENCOE.replace('{"id": "Bell"}', '{"id": "Horn"}'), 0, '"Horn" is not among'),
        (GLENCOE.replace('"XOR"', '"NAND"'), 0, 'in the feature "Frame", the type "NAND"'),
        (GLENCOE.replace("NotTerm", "OddTerm"), 0, 'in the constraint "Constraint 0", "OddTerm"'),
        (GLENCOE.replace('"Constraint 1"', '"Constraint 0"'), 0, "stands twice"),
        (GLENCOE[:-9], 1, "damaged"),
        (FLAMAPY.replace('"name": "Bell"', '"name": "Lamp"'), 0, "a second time"),
        (FLAMAPY.replace('"XOR"', '"MANDATORY"'), 0, "MANDATORY has 2 children"),
        (flamapy(term("IMPLIES", "Lamp")), 0, "in constraint 1, IMPLIES needs two operands"),
        (flamapy(term("NOT", "Lump")), 0, 'unknown feature "Lump"'),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_errors_name_the_place_and_the_cause(text, line, cause):
    with pytest.raises(InputError) as error:
        parse(text, "m")
    assert cause in error.value.cause
    assert (error.value.file, error.value.line) == ("m", line)


FOREIGN = {
    "GUIDSL": ("m", "Bike : Frame [Rack] :: _Bike ;\n\nFrame : Steel\n\t| Carbon ;\n%%\nRack ;\n"),
    "Velvet": ("velvet", "concept Bike {\n\tmandatory feature Frame;\n\tfeature Rack;\n}\n"),
    "Clafer": ("cfr", "Bike\n\txor Frame\n\t\tSteel\n\t\tCarbon\n\tRack ?\n\t[Rack => Steel]\n"),
    "FM4Conf": ("fm4conf", "FM4Conf-v1.0\n\nMODEL: Bike\n\nFEATURES:\n\tBike,\n\tRack\n"),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_format_that_is_not_read_is_named_with_the_way_to_convert_it(name):
    suffix, text = FOREIGN[name]
    way = "Import Feature Model" if name in ("GUIDSL", "Velvet") else "(?i:rewrite) it in UVL"
    for files in (
        {"bike.txt": text.replace("\n", "\r\n").encode("utf-16")},
        {f"bike.{suffix}": b"Bike"},
        {"README": b"A bike", "bike": text.encode()},
    ):
        with pytest.raises(InputError, match=f"^bike.* the {name} format.*{way}"):
            read_model(files)
