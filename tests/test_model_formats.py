"""FeatureIDE XML, SXFM and DIMACS; encodings and archives."""

import gzip
import io
import zipfile

import pytest

from diagnosis import InputError, UnknownFeatureError, load_model, write_uvl
from diagnosis.formats import read_model
from tests.oracles import fits, parse, products

STRUCT = (
    '<struct><and name="R" abstract="true"><description> The\n root </description>'
    '<graphics key="x"/>'
    '\n<feature name="A"><attribute name="p" value="1"/></feature><feature name="B" hidden="true"/>'
    '<feature name="C"/></and></struct>'
)
ABC = "<var>A</var><var>B</var><var>C</var>"
SXFM = """<feature_model name="m">
<feature_tree>
:r Bike (bike)
\t:m Front (f)
\t\t:o Lamp (front_lamp)
\t:o Rear
\t\t:g (g1) [0,1]
\t\t\t: Lamp (rear_lamp)
\t\t\t: Rack (big) &amp; bag(rack)
</feature_tree>
<constraints>
c1: ~rear_lamp or front_lamp
</constraints>
</feature_model>
"""
DIMACS = (
    "c 3 features\nc made by hand\nc 1 Big bell\nc 2 B\nc 3 C\nc 4$ t\np cnf 4 2\n-2 4 0 -4\n3 0\n"
)


def featureide(rule, root="featureModel"):
    return f"<{root}>{STRUCT}\n<constraints>\n<rule>{rule}</rule></constraints></{root}>"


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("rule", "counts"),
    [
        (f"<atmost1>{ABC}</atmost1>", {0, 1}),
        (f"<not><atmost1>{ABC}</atmost1></not>", {2, 3}),
        (f"<conj>{ABC}</conj>", {3}),
        ("<eq><var>A</var><not><var>B</var></not></eq>", {1, 2}),
        (f"<description>x</description><disj><disj>{ABC}</disj></disj>", {1, 2, 3}),
    ],
)
def test_featureide_operators(rule, counts):
    assert {len(on) - 1 for on in products(parse(featureide(rule), "m"))} == counts


def test_featureide_extended_model_keeps_flags_and_descriptions():
    model = parse(featureide("<var>A</var>", "extendedFeatureModel"), "m")
    for copy in model, parse(write_uvl(model)):
        root, _, hidden, _ = copy.features
        assert (root.abstract, root.description, hidden.hidden) == (True, "The root", True)


def test_featureide_constraints_may_come_first_and_nest_deeply():
    deep = "<disj><var>A</var><conj><var>B</var>" * 4000 + "<var>C</var>" + "</conj></disj>" * 4000
    model = parse(
        f"<featureModel><constraints><rule>{deep}</rule></constraints>{STRUCT}</featureModel>"
    )
    assert fits(model, "-A")
    assert not fits(parse(write_uvl(model)), "-A -C")


def test_sxfm_tells_repeated_names_apart():
    model = parse(SXFM, "m")
    names = ["Bike", "Front", "Lamp (Front)", "Rear", "Lamp (Rear)", "Rack (big) & bag"]
    assert [feature.name for feature in model.features] == names
    assert not fits(model, "rear_lamp -front_lamp")
    assert not fits(model, "rear_lamp rack")
    assert fits(model, "Rear -rear_lamp -rack")
    with pytest.raises(UnknownFeatureError, match=r'"Lamp \(Front\)" or "Lamp \(Rear\)"'):
        fits(model, "Lamp")


def test_dimacs_with_and_without_names():
    named = parse(DIMACS, "m")
    assert ([f.name for f in named.choices], named.root) == (["Big bell", "B", "C"], 0)
    assert not fits(named, "B -C")
    assert not fits(parse("p cnf 2 1\n-1 2 0\n%\n0\n", "m"), "1 -2")


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (featureide("<var>Z</var>"), 5, 'unknown feature "Z"'),
        (featureide(f"<xor>{ABC}</xor>"), 5, "<xor> is not known"),
        (featureide(f"<not>{ABC}</not>"), 5, "needs one operand"),
        (featureide(ABC), 5, "needs one operand"),
        (featureide("<var>A</var>")[:-9], 5, "damaged or incomplete"),
        ('<!DOCTYPE a [\n<!ENTITY x "y">]>' + featureide("<var>&x;</var>"), 2, "entities"),
        (SXFM.replace("~rear_lamp", "~Lamp"), 12, "lines 5 and 8"),
        (SXFM.replace("or front_lamp", "or lamp_x"), 12, "unknown feature"),
        (SXFM.replace(" [0,1]", ""), 7, "bounds"),
        (SXFM.replace(":o Rear", ": Rear"), 6, "group"),
        ("p cnf 2 2\n1 2 0", 2, "cut off"),
        ("p cnf 2 1\n1 2 0\n1", 3, "cut off"),
        ("p cnf 2 1\n1 3 0\n", 2, "variable 3"),
        ("p cnf 2 1\n1 x 0\n", 2, '"x" is not a literal'),
        pytest.param(featureide(f"<{'x' * 9000}/>"), 5, "x … x", id="a long quotation"),
        ("", 0, "empty"),
        ("Analog,true", 0, "no feature model"),
    ],
)
def test_errors_name_file_line_and_cause(text, line, cause):
    with pytest.raises(InputError) as error:
        parse(text, "m")
    assert (error.value.file, error.value.line) == ("m", line)
    assert cause in error.value.cause


@pytest.mark.parametrize("text", [SXFM, DIMACS, featureide("<var>A</var>"), "features\n\tVélo\n"])
def test_formats_are_recognised_by_content_however_they_are_saved(text, tmp_path):
    expected, crlf = products(parse(text, "m")), text.replace("\n", "\r\n")
    for data in (
        *(crlf.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        gzip.compress(text.encode()),
        zipped({"a/m.txt": text, "__MACOSX/a/._m.txt": b"\0", "README": "hi", "p.png": b"\x89\0"}),
    ):
        (tmp_path / "model.bin").write_bytes(data)
        assert products(load_model(tmp_path / "model.bin")) == expected


def test_archives_that_cannot_be_used():
    for data, cause in (
        (zipped({"a.xml": SXFM, "b.cnf": DIMACS}), r"several models here: a\.xml and b\.cnf"),
        (zipped({"a.xml": SXFM})[:-30], "damaged"),
        (gzip.compress(SXFM.encode())[:-9], "damaged"),
        (zipped({"[Content_Types].xml": "<a/>"}), "office document"),
    ):
        with pytest.raises(InputError, match=cause):
            read_model({"m": data})
