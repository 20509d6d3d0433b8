import csv
import io
import random

import pytest

from diagnosis import InputError, Requirement, UnknownFeatureError, load_requirements
from diagnosis.formats import read_requirements
from diagnosis.formats.requirements.writers import writers
from diagnosis.model import ModelBuilder, limits
from tests.oracles import ODD_NAMES, wishes

CLEAN = [Requirement("High Resolution"), Requirement("GPS", False), Requirement("Camera")]
FORMS = [
    "High Resolution,true\nGPS,false\nCamera,true",
    "High Resolution\tYES\nGPS\tno\n\n\t\nCamera\t1\n",
    'sep=;\nMy wishes;\nFeature;Selected\n" high  resolution ";WAHR\n;\n gps ;0\nCAMERA;x\n',
    "Smartwatch\nFeature,Value\nHigh Resolution,1\nGPS,0\nCamera,1\nWifi,\n",
    "Merkmal;Gewählt\nHigh Resolution;ja\nGPS;nein\nCamera;ja\n",
    "Rank,Feature,Wanted,Why\n1,High Resolution,yes,maps\n2,GPS,no,\n3,Camera,yes,no idea\n",
    ",0,1\n0,High Resolution,True\n1,GPS,False\n2,Camera,True\n",
    "1;High Resolution;1\n2;GPS;0\n3;Camera;1\n",
    "High Resolution,GPS,Camera\ntrue,false,true\n",
    "# mine\nHigh Resolution\nnot GPS\nCamera\n",
    "1. High Resolution\n2. !GPS\n3. +Camera",
    "High Resolution = true\nGPS: no\nCamera yes",
    "High Resolution, not GPS, Camera",
    "High Resolution\nGPS, no\nCamera",
    "Features:\nHigh Resolution;\n-GPS;\nCamera;\n",
    '{"High Resolution": true, "Wifi": null, "GPS": false, "Camera": true}',
    '{"file": "w.uvl", "config": {"High Resolution": true, "GPS": false, "Camera": true}}',
    '[{"feature": "High Resolution", "selected": true}, ["GPS", false], "Camera"]',
    '<configuration><feature automatic="selected" name="Screen"/><feature manual="selected" '
    'name="High Resolution"/><feature manual="unselected" name="GPS"/><feature manual="selected" '
    'automatic="undefined" name="Camera"/></configuration>',
    "c 7 GPS\nc 2 High Resolution\nc 3 Camera\np cnf 7 3\n2 0\n-7 0\n3 0\n",
]


def read(text, model):
    return read_requirements(text.encode(), "list", model)


def flat(names):
    builder = ModelBuilder("m")
    for name in names:
        builder.add_feature(name)
    return builder.build("test")


@pytest.mark.parametrize("text", FORMS)
def test_every_form_gives_the_clean_list(watch, text):
    for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252":
        for end in "\n", "\r\n", "\r":
            data = text.replace("\n", end).encode(encoding)
            assert read_requirements(data, "list", watch).complete() == CLEAN


def test_featureide_config_lists_selected_names(watch):
    assert read('Screen\n"High Resolution"\n', watch).complete() == [
        Requirement("Screen"),
        CLEAN[0],
    ]


@pytest.mark.parametrize(
    ("name", "page"), [("Vélo", "cp1252"), ("Łódź", "cp1250"), ("Руль", "cp1251")]
)
def test_the_code_page_is_the_one_whose_names_fit(name, page):
    found = read_requirements(f"{name};0\n".encode(page), "list", flat([name, "Other"]))
    assert found.complete() == [Requirement(name, False)]


def test_another_case_counts_only_where_one_feature_fits():
    model = flat(["usb", "USB", "Wifi"])
    assert read("USB,1\nwifi,1", model).complete() == wishes("USB Wifi")
    assert read("Usb,1", model).unknown[0].nearest == ("usb", "USB")


def test_features_with_the_names_of_headings_and_values():
    model = flat(["Name", "Feature", "X", "Y", "1", "2"])
    assert read("Name,true\nFeature,false", model).complete() == wishes("Name -Feature")
    assert read("Feature,Selected\nName,no", model).complete() == wishes("-Name")
    assert read("Name\nFeature\nX", model).complete() == wishes("Name Feature X")
    assert read("X,0\nY,1", model).complete() == wishes("-X Y")
    assert read("2,1\n1,0", model).complete() == wishes("2 -1")
    assert read("F1 & F2", flat(["F1", "F2"])).complete() == wishes("F1 F2")
    assert read("2,1", model).complete() == wishes("2")
    assert read("X,Y", model).notes == ('"Y" was read as a value, not as the feature.',)


def test_a_name_in_the_place_of_a_title_or_a_value_is_not_guessed():
    model = flat(["Kit", "Name", "Disabled", "Prohibited", "X", "1", "Lamp", "Rack"])
    for text in "Lamp X", "1 Lamp", "Lamp, X", "Lamp\n\nDisabled\nRack", "Lamp\nProhibited:\nRack":
        with pytest.raises(InputError, match="could"):
            read(text, model)
    assert read("Name\nLamp", model).notes == ('"Name" was read as a feature, not as a heading.',)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("Camra,true\nGPS,false", 1),
        ("Camra\nGPS,false", 1),
        ("Camra\nGPS", 1),
        ("GPS,false\n\nCamra,", 3),
        ('{"GPS": false,\n "Camra": true}', 2),
        ("# CONFIG_GPS is not set\nCONFIG_Camra=y", 2),
    ],
)
def test_an_unknown_name_is_never_dropped_in_silence(watch, tmp_path, text, line):
    (tmp_path / "list").write_text(text)
    with pytest.raises(UnknownFeatureError, match=f'line {line}: .*"Camra" .did you mean "Camera"'):
        load_requirements(tmp_path / "list", watch)
    assert [
        r.feature for r in load_requirements(tmp_path / "list", watch, ignore_unknown=True)
    ] == ["GPS"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("GPS,maybe\nWifi,true", 1, 'value "maybe"'),
        ("GPS,maybe", 1, "maybe"),
        ("GPS,true\nWifi,2", 2, 'value "2"'),
        ("GPS,true\n,true", 2, "name is missing"),
        ("GPS,true,Wifi,false", 1, "one too many"),
        ("GPS,true\nWifi,true,Camera", 2, "Camera"),
        ('GPS,true\n"Wifi,true\nCamera,true\n', 2, "never closed"),
        ("GPS\n- Wifi", 2, "bullet or a minus"),
        ('{"GPS": true,\n"Wifi": }', 2, "JSON is damaged"),
        ('{"GPS": {"a": 1}}', 1, "true, false or null"),
        ("c 1 GPS\nc 2 Wifi\np cnf 2 1\n1 2 0\n", 4, "one literal"),
        ("CONFIG_GPS=y\nwhat is this", 2, "CONFIG_X=y"),
        ("<featureModel/>", 0, "<configuration>"),
    ],
)
def test_errors_name_file_line_and_cause(watch, text, line, cause):
    with pytest.raises(InputError) as error:
        read(text, watch).complete()
    assert (error.value.file, error.value.line) == ("list", line)
    assert cause in error.value.cause


def test_what_is_skipped_is_said(watch):
    assert read("Plans\nGPS,true\nWifi,", watch).notes == (
        'Line 1 was read as a heading: "Plans".',
        "Left undecided, for want of a value: 1 feature.",
    )


def test_too_many_requirements(watch):
    with pytest.raises(InputError, match="limit of 100,000 requirements"):
        read("GPS,1\n" * (limits.REQUIREMENTS + 1), watch)


def test_every_download_reads_back_in_order():
    names = [*ODD_NAMES, "config", "requirements", "Feature", " padded ", "sep=;", "CONFIG_A=y"]
    model = flat(names)
    for seed in range(300):
        rng = random.Random(seed)
        wanted = [Requirement(name, rng.random() < 0.5) for name in rng.choices(names, k=seed % 7)]
        for label, writer in writers(model).items():
            assert read(writer.write(model, wanted), model).complete() == wanted, (label, wanted)


def test_no_cell_of_a_csv_file_is_a_formula():
    model = flat(["=1+1", "+a", "-a", "@a", " =a"])
    text = writers(model)["CSV"].write(model, [Requirement(f.name) for f in model.features])
    assert [row[0][0] for row in csv.reader(io.StringIO(text))] == ["'"] * 5


@pytest.mark.parametrize(
    "line",
    [
        "#\u00a0CONFIG_GPS\u00a0is\u00a0not\u00a0set",
        "#CONFIG_GPS  is\tnot set",
        "# config_gps IS NOT SET",
        "# GPS is not set",
    ],
)
def test_a_retyped_not_set_line_is_no_comment(watch, line):
    found = read_requirements(f"Compass=y\n{line}\n".encode(), "fragment", watch)
    assert found.complete() == [Requirement("Compass"), Requirement("GPS", False)]


@pytest.mark.parametrize("line", ["Compass,true", "CONFIG_Compass=y"])
def test_a_sentence_in_a_comment_stays_a_comment(watch, line):
    found = read_requirements(f"# order is not set in stone\n{line}\n".encode(), "list", watch)
    assert found.complete() == [Requirement("Compass")]
