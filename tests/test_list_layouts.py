"""The layouts in which people and tools write a list, each with its one right reading."""

import gzip

import pytest

from tests.lists import read, spelled

CLEAN = "Carbon Rack -Lamp"

TABLES = [
    "Feature,In stock,Wanted\nCarbon,no,yes\nRack,no,yes\nLamp,yes,no",
    "Feature,Enabled,Wanted\nCarbon,no,yes\nRack,no,yes\nLamp,yes,no",
    "Feature,Alice,Bob\nCarbon,yes,1\nRack,x,y\nLamp,no,0",
    "Part,Customer wants\nCarbon,yes\nRack,yes\nLamp,no",
    "Part,Wanted\nCarbon,yes\nRack,yes\nLamp,no",
    "Feature,Preference\nCarbon,yes\nRack,yes\nLamp,no",
    "Feature,Available,Enabled\nCarbon,no,yes\nRack,no,yes\nLamp,yes,no",
    "Order,Feature,Wanted,Weight (g)\nA-7,Carbon,yes,9\nA-7,Rack,yes,70\nA-7,Lamp,no,8",
    "Item,Required\nCarbon,yes\nRack,yes\nLamp,no",
    "Selected,Feature\nyes,Carbon\nyes,Rack\nno,Lamp",
    "1,Carbon\n1,Rack\n0,Lamp",
    "true\tCarbon\ntrue\tRack\nfalse\tLamp",
    "#,Feature,Wanted?\n1,Carbon,yes\n2,Rack,yes\n3,Lamp,no",
    "No.;Feature;Wanted (yes/no)\n1;Carbon;yes\n2;Rack;yes\n3;Lamp;no",
    "id,feature,selected\n7,Carbon,1\n1,Rack,1\n3,Lamp,0",
    ",feature,selected\n2,Carbon,True\n0,Rack,True\n1,Lamp,False",
    "Category,Feature,Selected\nFrame,Carbon,yes\nExtras,Rack,yes\n,Lamp,no",
    "Frame,Carbon,yes\nBike,Rack,yes\nBike,Lamp,no",
    "Requirement,Feature,Value\nIt is light,Carbon,1\nIt carries,Rack,1\nBy day,Lamp,0",
    "Feature,Value,Selected\nCarbon,900,yes\nRack,40,yes\nLamp,25,no",
    "Carbon,true,900\nRack,true,40\nLamp,false,25",
    "Feature,Selected,Price\nCarbon,yes,3\nRack,yes,1\nLamp,no,2\nTotal,2,6",
    "Feature,Selected,Price\nCarbon,yes,900\nRack,yes,40\nLamp,no,25\n,,965",
    "Feature,Selected\nBody,\nCarbon,yes\nAccessories,\nRack,yes\nLamp,no",
    "Feature,Selected\nCarbon,yes\n\nFeature,Selected\nRack,yes\nLamp,no",
    "Customer,ACME\nModel,Bike\nVersion,1\n\nFeature,Selected\nCarbon,1\nRack,1\nLamp,0",
    "Bike without motor\nCarbon,true\nRack,true\nLamp,false",
    "Feature,Yes,No\nCarbon,x,\nRack,x,\nLamp,,x",
    "Feature,Don't want,Want\nCarbon,,x\nRack,,x\nLamp,x,",
    "Wanted,Not wanted\nCarbon,Lamp\nRack,",
    "Feature,Qty\nCarbon,1\nRack,2\nLamp,0",
    "Feature,Value\nFrame,Carbon\nRack,yes\nLamp,no",
    "Carbon,✓\nRack,✔️\nLamp,✗",
    "Carbon,+\nRack,+\nLamp,-",
    "Carbon,enabled\nRack,Enabled\nLamp,disabled",
    "Carbon,1\n# Bell,1\n#Steel,1\nRack,1  # for the shopping\nLamp,0",
    "Requirement,Why\nCarbon,light\nRack,shopping\nnot Lamp,by day only",
    "Requirement\nCarbon\nRack\nnot Lamp",
    "Feature    Wanted  Why\n-------    ------  ---\nCarbon     yes     light\nRack  yes\nLamp  no",
    "+--------+-----+\n| Carbon | yes |\n| Rack   | yes |\n| Lamp   | no  |\n+--------+-----+",
    "Feature,Priority\nCarbon,yes\nRack,yes\nLamp,no",
    "Feature,Must,Should,Won't\nRack,,x,\nCarbon,x,,\nLamp,,,x",
    "Feature,Yes,No\nCarbon,✓,\nRack,✓,\nLamp,,✗",
    "Customer,ACME\n\nCarbon,yes\nRack,yes\nLamp,no",
    "Draft - not final\nFeature,On/Off\nCarbon,on\nRack,on\nLamp,off",
    "Feature,Anna\nCarbon,include\nRack,include\nLamp,exclude",
    "Feature,Wanted by Anna\nCarbon,yes\nRack,yes\nLamp,no",
    "Frame,,\n,Carbon,yes\nRack,,yes\nLamp,,no",
]
RANKED = [
    "feature,selected,priority\nLamp,false,3\nCarbon,true,1\nRack,true,2",
    "Rank;Feature;Wanted\n20;Rack;yes\n100;Lamp;no\n3;Carbon;yes",
    "Feature,Selected,Priority\nRack,1,2\nLamp,0,10\nCarbon,1,1",
    "Feature,Selected,Priority\nLamp,0,\nRack,1,1\nCarbon,1,0",
    "Feature,Selected,Prio\nLamp,0,P2\nCarbon,1,P1\nRack,1,P1",
    "Feature,Selected,Priority\nLamp,0,low\nRack,1,Medium\nCarbon,1,HIGH",
    "Feature,Selected,Priority\nLamp,0,C\nRack,1,B\nCarbon,1,A",
    "Feature,Selected,Priority\nLamp,0,L\nRack,1,M\nCarbon,1,H",
    "Feature,Selected,Importance\nLamp,0,★☆☆\nRack,1,★★☆\nCarbon,1,★★★",
    "Feature,Selected,Priority (5 = highest)\nLamp,0,1\nRack,1,3\nCarbon,1,5",
    "Feature,Selected,Weight\nCarbon,1,0.9\nRack,1,0.5\nLamp,0,0.1",
    "Feature,MoSCoW\nRack,Should have\nCarbon,Must have\nLamp,Won't have",
    "Feature;Priority\nRack;2\nnot Lamp;3\nCarbon;1",
    "Merkmal;Gewählt;Priorität\nLamp;nein;3\nCarbon;ja;1\nRack;ja;2",
    ",Lamp,Carbon,Rack\nwanted,no,yes,yes\npriority,3,1,2",
    "Rack (priority 2)\nnot Lamp (priority 3)\nCarbon (priority 1)",
    "Feature,Wanted,Priority\nLamp,no,1 - Low\nCarbon,yes,3 - High\nRack,yes,2 - Medium",
    "Feature;Wanted\nNice to have;\nRack;yes\nLamp;no\nMust have;\nCarbon;yes",
    "Feature;Required\nNice to have;\nRack;yes\nLamp;no\nMust have;\nCarbon;yes",
    "Priority B:\nRack\nno Lamp\nPriority A:\nCarbon",
    "Feature,Wanted,Risk\nCarbon,yes,low\nRack,yes,high\nLamp,no,medium",
    "Priority 2:\nRack\nno Lamp\nPriority 1:\nCarbon",
    "Nice to have:\nRack\nno Lamp\nMust have:\nCarbon",
]
ACROSS = [
    "Carbon,Rack,Lamp\n1,1,0",
    "Configuration;Carbon;Rack;Bell;Lamp;Price\nmine;yes;yes;;no;940",
    ",Carbon,Rack,Lamp\n0,True,True,False",
    "Orders\n\nid,Carbon,Rack,Lamp\n1,1,1,0\n2,1,1,0",
    "Frame,Rack,Lamp\nCarbon,yes,no",
]
TYPED = [
    "c10: Carbon = t\nc11: Rack = t\nc12: Lamp = f",
    "c12: Carbon=t, c11: Rack=t, c10: Lamp=f",
    "CR = {c10: Carbon = t, c11: Rack = t, c12: Lamp = f}",
    "$c_{10}$: $Carbon=t$\n$c_{11}$: $Rack=t$\n$c_{12}$: $Lamp=f$",
    "c10\tCarbon = t\nc11\tRack = t\nc12\tLamp = f",
    "Carbon & Rack & ~Lamp",
    "Carbon&&Rack&&!Lamp",
    "(Carbon ∧ Rack ∧ ¬Lamp)",
    "Carbon AND Rack AND NOT Lamp",
    "Carbon, Rack and no Lamp.",
    "Carbon=true & Rack=true & Lamp=false",
    "Carbon; Rack; -Lamp",
    "Carbon Rack -Lamp",
    "{Carbon, Rack, ¬Lamp}",
    "[Carbon, Rack, not Lamp]",
    "Carbon &\nRack &\n!Lamp",
    "- Carbon\n- Rack\n- not Lamp",
    "+ Carbon\n+ Rack\n- Lamp",
    "• Carbon\n• Rack (for shopping, mostly)\n• no Lamp - too heavy",
    "#1 Carbon\n#2 Rack\n#3 not Lamp",
    "1) Carbon\n1) Rack\n1) !Lamp",
    "My wishes\nCarbon\nRack\nwithout Lamp",
    "Summer bike\n===========\nCarbon\nRack\nLamp: off",
    "Wanted:\nCarbon\nRack\n\nNot wanted:\nLamp",
    "Wanted:\n  Carbon\n  Rack\nUnwanted:\n  Lamp",
    "Want: Carbon, Rack\nDon't want: Lamp",
    "Carbon\nRack\n# not wanted\nLamp",
    "[include]\nCarbon\nRack\n[exclude]\nLamp",
    "[features]\nCarbon = yes\nRack = on\nLamp = no",
    "Carbon  # light, stiff\nRack // shopping\nLamp = false  # by day",
    "Carbon == true\nRack != false\nLamp := false",
    "Carbon -> yes\nRack - yes\nLamp (no)",
    "Frame = Carbon\nRack\n¬Lamp",
    "CONFIG_Carbon=1\nCONFIG_Rack=1\nCONFIG_Lamp=0",
    'CONFIG_CARBON="y"\nCONFIG_Rack=y\nCONFIG_HZ=250\n# CONFIG_Lamp is not set',
    "#define CONFIG_Carbon 1\n#define CONFIG_Rack 1\n#undef CONFIG_Lamp",
    "--with-carbon --enable-rack --without-lamp",
]
MARKDOWN = [
    "| Feature | Wanted |\n| --- | :-: |\n| Carbon | yes |\n| Rack | yes |\n| Lamp | no |",
    "Feature | Wanted\n---|---\n**Carbon** | ✅\n`Rack` | [x]\n[Lamp](#lamp) | ❌",
    "# Bike\n\nWhat we agreed on, and not more.\n\n| # | Feature | Wanted | Priority |\n|-|-|-|-|\n"
    "| 1 | Lamp | no | 3 |\n| 2 | Carbon | yes | 1 |\n| 3 | Rack | yes | 2 |\n\nThat is all.",
    "| Who | When |\n|---|---|\n| Ann | May |\n\n| Carbon | Rack | Lamp |\n|-|-|-|\n| 1 | 1 | 0 |",
    "| Carbon | yes |\n|---|---|\n| Rack | yes |\n| Lamp | no |",
    "| Constraint | Value |\n|-|-|\n| c1 | Carbon = t |\n| c2 | Rack = t |\n| c3 | Lamp = f |",
    "|Feature|Wanted|\n|-|-|\n|Carbon|:white_check_mark:|\n|Rack|:heavy_check_mark:|\n|Lamp|:x:|",
    "- [x] Carbon\n- [X] Rack\n- [ ] Lamp",
    "# Wishes\n\n* [x] **Carbon**\n* [x] ~~Bell~~\n* [x] Rack\n* [ ] Lamp",
    "# Bike\n## Body\n- [x] Carbon\n## Extras\n- [x] Rack\n  - [ ] Lamp\n## Notes\n- ask Ann",
    "# My bike\n- Carbon\n- Rack\n\n## Not wanted\n- Lamp",
    "# Bike\n\n**Must have**\n\n- Carbon\n- Rack\n\nI don't want:\n\n- Lamp",
    "## Stiffness\n- Carbon\n## Luggage\n- Rack\n- no Lamp",
    "---\ntitle: Mine\n---\n# List\n- Carbon\n- Rack\n- not Lamp",
]
YAML = [
    "Carbon: true\nRack: yes  # shopping\nLamp: off",
    "---\nrequirements:\n  Carbon: true\n  Rack: true\n  Bell: ~\n  Lamp: false\n...",
    "name: Mine\nversion: 1\nmodel: Bike\nfeatures:\n  - Carbon\n  - Rack\n  - '!Lamp'",
    "features:\n- Carbon\n- Rack\n- !Lamp",
    "- Carbon: true\n- Rack: true\n- Lamp: false",
    "wishes:\n  - Carbon\n  - Rack: yes\n  - Lamp: no",
    "- feature: Lamp\n  selected: no\n  rank: 3\n- feature: Carbon\n  selected: yes\n  rank: 1\n"
    "- feature: Rack\n  selected: yes\n  rank: 2",
    "- name: Carbon\n- name: Rack\n- name: Lamp\n  enabled: false",
    "selected: [Carbon, Rack]\ndeselected: [Lamp]",
    "include:\n  - Carbon\n  - Rack\nexclude: Lamp",
    "Frame:\n  Carbon: true\nextras:\n  Rack: true\n  Lamp: false",
    "Carbon: &on {selected: true}\nRack:\n  <<: *on\n  why: shopping\nLamp: {selected: false}",
    "```yaml\nwishes:\n\tCarbon:\xa0true\n\tRack: true\n\tLamp: false\n```",
    "{Carbon: true, Rack: true, Lamp: false}",
]
TOML = [
    "Carbon = true\nRack = true # shopping\nLamp = false",
    'title = "Mine"\n\n[requirements]\nCarbon = true\n"Rack" = true\nLamp = false',
    'wanted = ["Carbon", "Rack"]\nunwanted = ["Lamp"]',
    '[[requirement]]\nfeature = "Lamp"\nselected = false\npriority = 3\n'
    '[[requirement]]\nfeature = "Carbon"\nselected = true\npriority = 1\n'
    '[[requirement]]\nfeature = "Rack"\nselected = true\npriority = 2',
    "[Carbon]\nselected = true\n[Rack]\nselected = true\n[Lamp]\nselected = false",
]
JSON = [
    '[{"name":"Carbon","value":true},{"name":"Rack","value":1},{"name":"Lamp","value":"no"}]',
    '[{"id":"Carbon","on":true},{"id":"Rack","on":true},{"id":"Lamp","on":false}]',
    '[{"feature":"Rack","selected":true,"priority":2},{"feature":"Lamp","selected":false},'
    '{"feature":"Carbon","selected":true,"priority":1}]',
    '{"Lamp":{"selected":false,"rank":3},"Carbon":{"selected":true,"rank":1},'
    '"Rack":{"selected":true,"rank":2}}',
    '[{"Carbon":true},{"Rack":true},{"Lamp":false}]',
    '[{"name":"mine","Carbon":true,"Rack":true,"Lamp":false}]',
    '["Carbon","Rack","!Lamp"]',
    '{"name":"Order #5, not final","features":["Carbon","Rack","!Lamp"]}',
    '{"name":"Mine","version":1,"Carbon":true,"Rack":true,"Lamp":false}',
    '{"$schema":"x","meta":{"draft":true},"data":{"features":{"Carbon":1,"Rack":1,"Lamp":0}}}',
    '{"selected":["Carbon","Rack"],"undecided":["Bell"],"unselected":["Lamp"]}',
    '{"selectedFeatures":["Carbon","Rack"],"deselectedFeatures":["Lamp"]}',
    '{"requirements":["Carbon","Rack"],"excluded":["Lamp"]}',
    '{"feature":["Carbon","Rack","Lamp"],"selected":[true,true,false]}',
    '{"feature":{"0":"Carbon","1":"Rack","2":"Lamp"},"selected":{"0":true,"1":true,"2":false}}',
    '{"columns":["feature","selected"],"index":[0,1,2],'
    '"data":[["Carbon",true],["Rack",true],["Lamp",false]]}',
    '[["feature","selected","rank"],["Rack",true,2],["Carbon",true,1],["Lamp",false,3]]',
    '{"feature":"Carbon","selected":true}\n{"feature":"Rack","selected":true}\n'
    '{"feature":"Lamp","selected":false}\n',
    '// mine\n{"Carbon": true, /* light */\n"Rack": true, // shopping\n"Lamp": false,\n}',
    "{'Carbon': True, 'Rack': True, 'Bell': None, 'Lamp': False}",
    '{"Frame":"Carbon","Rack":true,"Lamp":false}',
    '{"config":{"Carbon":true,"Carbon.Price":0,"Gears":0,"Colour":"no","Rack":true,"Lamp":false}}',
]
XML = [
    '<configuration><feature name="Carbon" selected="true"/><feature name="Rack" selected="true"/>'
    '<feature name="Lamp" selected="false"/></configuration>'
]
EVERY = [*TABLES, *RANKED, *ACROSS, *TYPED, *MARKDOWN, *YAML, *TOML, *JSON, *XML]


@pytest.mark.parametrize("text", EVERY)
def test_each_layout_gives_the_same_list(text):
    assert spelled(text) == CLEAN
    assert spelled(f"\n{text}\n\n".replace("\n", "\r\n").lstrip().encode("utf-16")) == CLEAN


@pytest.mark.parametrize(
    ("texts", "file"), [(MARKDOWN, "a.md"), (YAML, "a.yaml"), (TOML, "a.toml"), (JSON, "a.json")]
)
def test_the_usual_file_name_changes_nothing(texts, file):
    assert {text: spelled(text, file) for text in texts} == dict.fromkeys(texts, CLEAN)


@pytest.mark.parametrize("text", EVERY)
def test_a_mistyped_name_is_never_passed_over(text):
    for name in "Carbon", "Rack", "Lamp":
        mistyped = text.replace(name, name + name[-1]).replace(name.lower(), name + name[-1])
        with pytest.raises(ValueError, match=f"(?i){name}{name[-1]}"):
            read(mistyped.replace("CARBON", "CARBONN" if name == "Carbon" else "CARBON")).complete()


@pytest.mark.parametrize("suffix", ["xml", "config", "uvl", "md", "yaml", "toml", "xlsx", "gz"])
def test_a_featureide_configuration_opens_under_any_name(suffix):
    xml = (
        '<?xml version="1.0"?>\n<configuration>\n<feature automatic="selected" name="Bike"/>\n'
        '<feature manual="selected" name="Rack"/>\n<feature automatic="unselected" name="Carbon"/>'
        '<feature manual="undefined" automatic="undefined" name="Bell"/></configuration>'
    )
    assert spelled(xml, f"default.{suffix}") == "Rack"
    assert spelled(gzip.compress(xml.encode()), f"a.{suffix}", whole=True) == "Bike Rack -Carbon"
    assert spelled('Bike\n"Nuts and Bolts"\n', f"default.{suffix}") == "Bike Nuts and Bolts"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Feature,Priority\nRack,2\nCarbon,1", "Carbon Rack"),
        ("Feature,Price,Comment\nCarbon,900,light\nRack,40,", "Carbon Rack"),
        ("1,Carbon\n2,Rack", "Carbon Rack"),
        ("Carbon,high\nRack,low\nBell,medium", "Carbon Bell Rack"),
        ("Group,Choice\nFrame,Carbon\nExtras,Rack", "Carbon Rack"),
        ("Feature\tWanted\nCarbon\tx\nBell\nRack\tx", "Carbon Rack"),
        ("Feature,Exclude\nCarbon,\nLamp,x", "-Lamp"),
        ("Excluded features\nLamp\nBell", "-Lamp -Bell"),
        ("Features I don't want\nFeature,Why\nLamp,heavy", "-Lamp"),
        ("Carbon,Rack,Bell\nx,,x", "Carbon Bell"),
        ("Nuts and Bolts and Rack", "Nuts and Bolts Rack"),
        ("Packing list:\n- Rack\n- Bell", "Rack Bell"),
        ("Luggage:\nRack\nSafety:\nBell\nOther:\nLamp", "Rack Bell Lamp"),
        ("Carrying:\nRack\nRinging:\nBell", "Rack Bell"),
        ("Rack  # not too big\nBell  # don't forget!", "Rack Bell"),
        ("Rack:\nBell: true", "Bell"),
        ("- [ ] not Rack\n- [x] not Bell", "-Bell"),
        ('[{"name":"Bell","meta":{"rank":2}},{"name":"Rack","meta":{"rank":1}}]', "Rack Bell"),
        ('[{"Bell": false}, "Lamp", {"name": "Rack", "selected": false}]', "-Bell Lamp -Rack"),
        ('{"2": "Rack", "1": "Carbon"}', "Carbon Rack"),
        ('{"Rack": true, "Rack": false}', "Rack -Rack"),
        ('{"feature": "Rack", "selected": false}', "-Rack"),
        (
            '[{"name":"Frame","selected":true,"children":[{"name":"Steel","selected":false}]}]',
            "Frame -Steel",
        ),
        ("", ""),
        ("Feature,Selected\n", ""),
        ("[]", ""),
    ],
)
def test_further_layouts(text, expected):
    assert spelled(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        '{"Gears": 0, "Bell": true}',
        '{"Gears": 1, "Colour": "red", "Bell": true}',
        "Gears,0\nBell,1",
        "Feature,Value\nGears,21\nColour,red\nBell,1",
        "Gears = 0\nBell",
        "Gears,Bell\n0,1",
        "CONFIG_Gears=0\nCONFIG_Bell=y",
    ],
)
def test_a_number_or_a_text_decides_nothing(text):
    assert spelled(text) == "Bell"
    assert "Gears" in " ".join(read(text).notes)


def test_a_typed_feature_can_be_refused_in_words():
    assert spelled('{"Gears": false, "Colour": true}') == "-Gears Colour"


@pytest.mark.parametrize(
    "text",
    [
        "sum(Price) <= 1500\nRack",
        "1. SUM( price )≤1,500\n2. Rack",
        "sum(Price) <= 1,500 & Rack",
        "sum(Price) <= 1500,1\nRack,1",
        "sum(Price) <= 1,500,true\nRack,true",
        "Feature;Wanted;Rank\nRack;yes;2\nsum(Price) <= 1500;yes;1",
        '[{"feature": "sum(Price) <= 1500", "selected": true}, "Rack"]',
        '{"sum(Price)<=1500": true, "Rack": true}',
        "wishes:\n  - sum(Price) <= 1500\n  - Rack",
        "# Mine\n- [x] sum(Price) <= 1500\n- [x] Rack",
    ],
)
def test_a_bound_is_a_requirement_like_any_other(text):
    assert spelled(text) == "sum(Price) <= 1500 Rack"


def test_a_bound_may_cover_a_subtree_or_be_refused():
    assert spelled("sum(Price, Frame) < 300,yes\nRack,no") == "sum(Price, Frame) < 300 -Rack"
    assert spelled("not sum(Price) == 1") == "-sum(Price) == 1"
