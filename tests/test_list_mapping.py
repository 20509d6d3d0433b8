"""Lists with several readings are asked about, and faulty ones are refused with the cause."""

import json
import re
import warnings
from datetime import date

import pytest
from openpyxl.styles import Font

from diagnosis import InputError, ListMapping, MappingError
from diagnosis.cli import main
from diagnosis.formats.requirements import ModelGivenError
from tests.lists import BIKE_UVL, read, rewritten, spelled, workbook

TWO_COLUMNS = "Feature,In stock,Customer wants\nCarbon,no,yes\nRack,yes,no\n"
WISHES = [["Feature", "Wanted"], ["Carbon", True], ["Lamp", False]]

QUESTIONS = [
    (TWO_COLUMNS, "value", {"In stock": "-Carbon Rack", "Customer wants": "Carbon -Rack"}),
    ("Carbon,no,yes\nRack,1,0", "value", {"B": "-Carbon Rack", "C": "Carbon -Rack"}),
    ("Feature,Selected,Wanted\nRack,1,0", "value", {"Selected": "Rack", "Wanted": "-Rack"}),
    ("Feature,Status,We need\nRack,on,no", "value", {"Status": "Rack", "We need": "-Rack"}),
    ('[{"name":"Rack","old":true,"new":false}]', "value", {"old": "Rack", "new": "-Rack"}),
    ("Feature,Enabled,Target\nRack,no,yes", "value", {"Enabled": "-Rack", "Target": "Rack"}),
    ("Carbon,0,1\nRack,1,0", "value", {"B": "-Carbon Rack"}),
    ("Feature,In stock\nRack,no", "value", {"In stock": "-Rack", "none": "Rack"}),
    ("Feature,Verdict\nRack,granted\nBell,refused", "value", {"none": "Rack Bell"}),
    ("Feature,Note\nRack,do not want\nBell,loud", "yes", {"unwanted": "-Rack Bell"}),
    ("Bell\nRack (not now)", "yes", {"unwanted": "Bell -Rack", "wanted": "Bell Rack"}),
    ("wishes:\n  - Bell\n  - Rack  # leave it out", "yes", {"unwanted": "Bell -Rack"}),
    ("Bell = true\nRack = true  # not wanted", "yes", {"unwanted": "Bell -Rack"}),
    ("Feature,Type\nBell,required\nRack,pfui", "yes", {"unwanted": "Bell -Rack"}),
    ("Bell\n\nPfui:\nRack", "yes", {"unwanted": "Bell -Rack", "wanted": "Bell Rack"}),
    ("Excluded:\nLamp\nWanted:\nBell\nPfui:\nRack", "yes", {"wanted": "-Lamp Bell Rack"}),
    ("Feature,Pfui\nRack,yes\nBell,no", "yes", {"unwanted": "-Rack Bell", "wanted": "Rack -Bell"}),
    ("Feature,Wanted,Pfui\nBell,x,\nRack,,x", "yes", {"unwanted": "Bell -Rack"}),
    ("Bell\nRack (leave at home)", "yes", {"unwanted": "Bell -Rack"}),
    ("Bell\n# we do not want any of the rest\nRack", "yes", {"unwanted": "Bell -Rack"}),
    ('wishes = [\n"Bell",\n"Rack", # not wanted\n]', "yes", {"unwanted": "Bell -Rack"}),
    ('["Bell",\n"Rack" /* parked */\n]', "yes", {"unwanted": "Bell -Rack"}),
    ('{"suppress": {"Rack": true}}', "yes", {"unwanted": "-Rack"}),
    ('{"features": {"Bell": true}, "igitt": {"Rack": true}}', "yes", {"unwanted": "Bell -Rack"}),
    ("Feature,Wanted\nBell,x\nIgitt,\nRack,x", "yes", {"unwanted": "Bell -Rack"}),
    ("Extras:\nBell\nSafety:\nLamp\nIgitt:\nRack", "yes", {"unwanted": "Bell Lamp -Rack"}),
    ("Bell (low)\nRack", "rank", {"Priority": "Rack Bell", "none": "Bell Rack"}),
    ("Bell\nRack x", "cross", {"no": "Bell -Rack"}),
    ("Feature,Note\nBell,✓\nRack,x", "yes", {"unwanted": "Bell -Rack"}),
    ("Feature,Description\nRack,for big bags - not wanted", "yes", {"unwanted": "-Rack"}),
    ("Feature,Wanted,Vetoed\nRack,yes,yes", "value", {"Wanted": "Rack"}),
    ("Feature,Wanted,Level\nBell,1,low\nRack,1,high", "rank", {"Level": "Rack Bell"}),
    ("Feature,Wanted,Must have\nBell,y,n\nRack,y,y", "rank", {"Must have": "Rack Bell"}),
    ("Feature,Priority,Label\nBell,1,low\nRack,2,high", "rank", {"Label": "Rack Bell"}),
    ("Feature,Priority\nBell,0.1\nRack,0.9", "first", {"highest": "Rack Bell"}),
    ("From 1 (low) up\nFeature,Priority\nBell,1\nRack,2", "first", {"highest": "Rack Bell"}),
    ("Wanted,Pfui\nBell,Rack", "yes", {"unwanted": "Bell -Rack"}),
    ('{"enabled": false, "features": ["Rack"]}', "yes", {"unwanted": "-Rack"}),
    (
        '{"gut": ["Bell"], "pfui": ["Rack"]}',
        "unwanted",
        {"pfui": "Bell -Rack", "none": "Bell Rack"},
    ),
    ("Bell,✓\nRack,x", "cross", {"no": "Bell -Rack", "yes": "Bell Rack"}),
    ("- [✓] Bell\n- [x] Rack", "cross", {"no": "Bell -Rack"}),
    ("Feature,Priority\nBell,1\nRack,0", "value", {"Priority": "Bell -Rack", "none": "Rack Bell"}),
    ("Feature,Priority\nBell,1 - Meh\nRack,3 - Vital", "first", {"highest": "Rack Bell"}),
    ("Priority: 5 = top\nFeature,Priority\nBell,1\nRack,2", "first", {"highest": "Rack Bell"}),
    ("# most important last\nBell\nRack", "first", {"highest": "Rack Bell", "lowest": "Bell Rack"}),
    ("Bell # nice to have\nRack # must", "rank", {"headings": "Rack Bell", "none": "Bell Rack"}),
    ("Feature,Wanted,Drang\nBell,1,low\nRack,1,high", "rank", {"Drang": "Rack Bell"}),
    (
        "Feature,Wanted\nSome day,\nBell,1\nMust have,\nRack,1",
        "rank",
        {"none": "Bell Rack", "headings": "Rack Bell"},
    ),
    ("Alice,Bob\nCarbon,Steel\nRack,Bell", "name", {}),
    ("Old,New,Wanted\nCarbon,Steel,yes", "name", {"Old": "Carbon", "New": "Steel"}),
    ("2,Carbon,yes\n1,Rack,yes", "rank", {"A": "Rack Carbon", "none": "Carbon Rack"}),
    ("Carbon,2\nRack,1", "rank", {"B": "Rack Carbon", "none": "Carbon Rack"}),
    ('{"Carbon": 2, "Rack": 1}', "rank", {"Value": "Rack Carbon"}),
    ("2. Carbon\n1. Rack", "rank", {"Number": "Rack Carbon", "none": "Carbon Rack"}),
    ("Feature,Wanted,Urgency\nCarbon,1,2\nRack,1,1", "rank", {"Urgency": "Rack Carbon"}),
    ("Feature,Rank,Priority\nCarbon,1,2\nRack,2,1", "rank", {"Priority": "Rack Carbon"}),
    ("Feature,Priority\nCarbon,soon\nRack,1", "rank", {"none": "Carbon Rack"}),
    ("Feature,Priority\nCarbon,90\nRack,10", "first", {"lowest": "Rack Carbon"}),
    ("Feature,Priority\nCarbon,5\nRack,3\nBell,1", "first", {"highest": "Carbon Rack Bell"}),
    ("Feature,Importance\nCarbon,1\nRack,2", "first", {"highest": "Rack Carbon"}),
    ("Feature,Excluded\nRack,yes\nBell,no", "yes", {"unwanted": "-Rack Bell"}),
    ('{"disabled": {"Rack": true}}', "yes", {"unwanted": "-Rack", "wanted": "Rack"}),
    ("Rack\nRather not these:\nBell", "yes", {"unwanted": "Rack -Bell"}),
    ("id,Carbon,Rack\na,1,0\nb,0,1", "row", {"a": "Carbon -Rack", "b": "-Carbon Rack"}),
    ("Carbon,Rack\n1,0\n0,1", "row", {"2": "-Carbon Rack"}),
    ("Carbon,Rack\nCarbon,Bell", "row", {"2": "Carbon Bell"}),
    ("2\nCarbon & Rack\n~Rack & Bell", "row", {"1": "Carbon Rack"}),
    ('[{"name":"Rack","negated":true}]', "yes", {"unwanted": "-Rack"}),
    ("Rack\nMaybe later:\nBell", "yes", {"wanted": "Rack Bell"}),
    ("Carbon & Rack\n~Carbon & Bell", "row", {"2": "-Carbon Bell"}),
    ('[{"Carbon":true,"Rack":true},{"Carbon":false,"Rack":true}]', "row", {"2": "-Carbon Rack"}),
    ('{"available":["Rack","Bell"],"selected":["Rack"]}', "sheet", {"selected": "Rack"}),
    ('{"available":["Bell"],"selected":["Rack"]}', "sheet", {"all": "Bell Rack"}),
    ("[ann]\nRack = true\n[bob]\nRack = false", "sheet", {"bob": "-Rack"}),
    (workbook(Ann=WISHES, Bob=[["Rack", 1]]), "sheet", {"Bob": "Rack", "all": "Carbon -Lamp Rack"}),
]


@pytest.mark.parametrize(("content", "field", "answers"), QUESTIONS, ids=range(len(QUESTIONS)))
def test_several_readings_are_asked_about(content, field, answers):
    with pytest.raises(MappingError) as asked:
        read(content)
    assert asked.value.field == field
    assert set(answers) <= set(asked.value.candidates)
    assert {answer: spelled(content, **{field: answer}) for answer in answers} == answers


@pytest.mark.parametrize("column", ["Customer wants", "customer WANTS", "C", "c", "3", 3])
def test_a_column_goes_by_heading_letter_or_number(column):
    assert spelled(TWO_COLUMNS, value=column) == "Carbon -Rack"


@pytest.mark.parametrize("field", ["name", "value", "rank", "sheet"])
def test_a_mapping_that_fits_nothing_names_what_there_is(field):
    with pytest.raises(MappingError, match=r'there is no (column|sheet) "Other"'):
        read(TWO_COLUMNS, **{field: "Other"})


def test_the_mapping_overrides_what_would_be_inferred():
    assert spelled("Feature,Selected\nRack,no", value="none") == "Rack"
    assert spelled("Feature,Selected\nRack,no\nBell,yes", yes="unwanted") == "Rack -Bell"
    assert spelled("Rack,x\nBell,", blank="unwanted") == "Rack -Bell"
    assert spelled("- [x] Rack\n- [ ] Bell", blank="open") == "Rack"
    assert spelled("Feature,Rank\nRack,2\nBell,1", rank="none") == "Rack Bell"
    with pytest.raises(InputError, match="lowest or highest"):
        ListMapping(first="top")


def test_two_columns_of_features_may_be_the_two_sides():
    with pytest.raises(MappingError, match=r"--name-column Gut or .* --unwanted-under Igitt"):
        read("Gut,Igitt\nBell,Rack")
    assert spelled("Gut,Igitt\nBell,Rack", unwanted="Igitt") == "Bell -Rack"


def test_a_remark_that_is_passed_over_is_quoted():
    assert 'Passed over as remarks: "igitt".' in read("Bell\nRack (igitt)").notes


def test_a_whole_configuration_has_no_ranks_to_ask_about():
    assert spelled("2,Carbon,yes\n1,Rack,yes", whole=True) == "Carbon Rack"


def test_what_was_assumed_is_said():
    notes = read("Feature,Take,Priority,Why\nRack,yes,2,\nCarbon,yes,1,light").notes
    assert notes[1:] == (
        'The column "Take" was read as the one that says yes or no.',
        'Ranked by "Priority", lowest first.',
        'Columns that were not read: "Why".',
    )


def test_the_command_line_asks_by_flags(tmp_path, capsys):
    (tmp_path / "bike.uvl").write_text(BIKE_UVL)
    (tmp_path / "list.csv").write_text("Feature,In stock,Customer wants\nCarbon,0,1\nRack,0,1")
    command = ["diagnose", str(tmp_path / "bike.uvl"), str(tmp_path / "list.csv"), "--json"]
    assert main(command) == 2
    assert '--value-column "In stock" or --value-column "Customer wants"' in capsys.readouterr().err
    main([*command, "--value-column", "Customer wants"])
    assert '"feature": "Rack"' in capsys.readouterr().out
    (tmp_path / "list.csv").write_text("Gut:\nCarbon\nPfui:\nRack\nIgitt:\nLamp")
    assert main(command) == 2
    assert "--unwanted-under Pfui or --unwanted-under Igitt" in capsys.readouterr().err
    assert main([*command, "--unwanted-under", "Pfui", "--unwanted-under", "igitt"]) == 0
    out, err = capsys.readouterr()
    assert "1 wanted, 2 not wanted. Most important first: Carbon, not Rack, not Lamp." in err
    assert [item["selected"] for item in json.loads(out)["requirements"]] == [True, False, False]


@pytest.mark.parametrize(
    ("text", "file", "line", "cause"),
    [
        ("Rack\nCarbon | Steel", "a", 2, "is a formula"),
        ("Carbon or Steel", "a", 1, "is a formula"),
        ("Lamp => Dynamo", "a", 1, "is a formula"),
        ("!(Carbon & Rack)", "a", 1, "is a formula"),
        ("without Carbon, Rack", "a", 1, '"Rack" may be wanted or not'),
        ("Rack\n(not wanted)\nBell", "a", 2, "not wanted"),
        ("Rack (Bell)", "a", 1, 'the value "Bell"'),
        ('<configuration>\n<unwanted><feature name="Rack"/>', "a", 2, "<unwanted> is not read"),
        ("Feature,Yes,No\nRack,x,x", "a", 2, "both wanted and not wanted"),
        ("Feature,Wanted\nnot Rack,no", "a", 2, "two values"),
        ("Feature,Wanted,In stock\nRack,perhaps,yes", "a", 2, 'the value "perhaps"'),
        ("CONFIG_Bell=y\nCONFIG_Rack=5", "a", 2, 'the value "5"'),
        ("Bell\nsum(Prize) <= 3", "a", 2, '"Prize" is no numeric attribute'),
        ("sum(Price) <= lots,true", "a", 1, '"lots" is no number'),
        ("a:\n  Rack: true\n Bell: true", "a.yaml", 3, "the YAML is damaged"),
        ("[a]\nRack = true\nRack = true", "a.toml", 3, "the TOML is damaged"),
        ("wishes:\n  Bell: yes\n  Rack: perhaps", "a", 3, 'the value "perhaps"'),
        ('[\n{"name": "Bell"},\n{"name": "Rakc"}]', "a", 3, 'did you mean "Rack"'),
        ('[{"value": true},\n{"name": "Rack", "value": false}]', "a", 1, 'feature "value"'),
        ("Price <= 900", "a", 1, 'did you mean "sum(Price) <= 900"'),
    ],
)
def test_a_fault_is_named_with_its_line(text, file, line, cause):
    with pytest.raises(InputError) as error:
        read(text, file).complete()
    assert cause in error.value.cause
    assert error.value.line == line


@pytest.mark.parametrize(
    "text",
    [
        BIKE_UVL,
        '<featureModel><struct><feature name="A"/></struct></featureModel>',
        "<feature_model><feature_tree>\n:r A\n</feature_tree></feature_model>",
        "%Relationships\nA : [B];\n",
        "c 1 Rack\nc 2 Bell\np cnf 2 1\n1 -2 0\n",
    ],
)
def test_a_model_is_called_a_model(text):
    with pytest.raises(ModelGivenError, match="is a model"):
        read(text)


def test_unknown_names_can_be_replaced_in_their_places():
    found = read("Feature,Wanted,Rank\nBell,1,2\nRakc,0,1\nHorn,1,3").renamed({"Rakc": "Rack"})
    assert [(r.feature, r.selected) for r in found.requirements] == [
        ("Rack", False),
        ("Bell", True),
    ]
    assert [unknown.name for unknown in found.unknown] == ["Horn"]


def test_the_list_is_found_on_any_sheet():
    shifted = [[], [None, "My bike"], [], *([None, *row] for row in WISHES)]
    prices = [["Feature", "Price"], ["Carbon", 900], ["Lamp", 25.5]]
    data = workbook(Cover=[["Order of May"]], Empty=[], Prices=prices, Mine=shifted)
    assert spelled(data) == "Carbon -Lamp"
    assert 'Not read: sheet "Cover" and "Prices".' in read(data).notes
    assert spelled(data, sheet="prices") == "Carbon Lamp"
    assert spelled(workbook(Wanted=[["Rack"]], Excluded=[["Bell"]])) == "Rack -Bell"


def test_a_workbook_is_read_as_it_looks():
    def change(book):
        book["Old"].sheet_state = "hidden"
        book["New"]["A2"].font = Font(strike=True)

    rows = [["Feature", "Wanted", "Rank"], ["Bell", 1, 1], ["Rack", 1.0, 3.0], ["Steel", 0, 2]]
    assert spelled(workbook(change, Old=WISHES, New=[*rows, ["Lamp"]])) == "-Steel Rack"


def test_a_formula_gives_its_result_and_never_a_blank():
    data = workbook(Mine=[["Feature", "Wanted"], ["Bell", True], ["Rack", "=1-1"]])
    with pytest.raises(InputError, match='line 3: "Rack" has the value "=1-1"'):
        read(data)
    computed = rewritten(data, "sheet1", lambda xml: xml.replace(b"<v />", b"<v>0</v>"))
    assert spelled(computed) == "Bell -Rack"


def test_a_workbook_neither_warns_nor_touches_the_warning_filters(monkeypatch, recwarn):
    extension = b'<extLst><ext uri="{78C0D931-6437-407d-A8EE-F0AAD7539E65}"/></extLst></worksheet>'
    data = workbook(Mine=WISHES)
    data = rewritten(data, "sheet1", lambda xml: xml.replace(b"</worksheet>", extension))
    data = rewritten(data, "styles", lambda xml: re.sub(rb"<cellStyles.*</cellStyles>", b"", xml))
    name = b'<definedNames><definedName name="a" localSheetId="7">A1</definedName></definedNames>'
    data = rewritten(data, "workbook.xml", lambda xml: re.sub(rb"<definedNames ?/>", name, xml))
    with monkeypatch.context() as patch:
        for name in "catch_warnings", "simplefilter", "filterwarnings":
            patch.delattr(warnings, name)
        assert spelled(data) == "Carbon -Lamp"
    assert not recwarn


def test_a_date_is_shown_as_a_date():
    with pytest.raises(InputError, match='the value "2026-05-03'):
        read(workbook(Mine=[*WISHES, ["Rack", date(2026, 5, 3)]]))


def test_a_wrongly_stated_size_hides_no_row():
    data = rewritten(workbook(Mine=WISHES), "sheet1", lambda xml: xml.replace(b"A1:B3", b"A1:A1"))
    assert spelled(data) == "Carbon -Lamp"
