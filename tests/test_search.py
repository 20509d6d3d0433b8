import pytest

from diagnosis.configurator.outline import outline, outline_of
from diagnosis.configurator.search import features_matching
from diagnosis.kconfig.convert import convert
from tests.oracles import parse

BIKE = """features
    Bike
        mandatory
            Frame
                optional
                    Rack {description 'Carries panniers, up to 25 kg'}
                    "Vélo bell"
            Brakes
                alternative
                    DiscBrakes
                    Rim
        optional
            Light
            "Light switch"
            Headlight
            "++"
"""
KCONFIG = """config RADIO
	bool "Short-range wireless"
	help
		Talks to headsets.

config RADIO_CHANNELS
	int "Number of channels"
	depends on RADIO
	default 4
"""


def found(model, query):
    return [outline_of(model).entries[n].name for n in features_matching(model, query)]


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("light", ["Light", "Light switch", "Headlight"]),
        ("panniers", ["Rack"]),
        ("brakes", ["Brakes", "DiscBrakes", "Rim"]),
        ("frame bell", ["Vélo bell"]),
        ("velo", ["Vélo bell"]),
        ("disc-brakes", ["DiscBrakes"]),
        ("bike", ["Bike"]),
        ("++", ["++"]),
        ("saddle", []),
        (" ", []),
    ],
)
def test_names_come_before_descriptions_and_paths(query, names):
    assert found(parse(BIKE), query) == names


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("bluetooth", "BT"),
        ("usb-storage", "USB_STORAGE"),
        ("CONFIG_BTRFS_FS=y", "BTRFS_FS"),
        ("config_wireguard", "WIREGUARD"),
        ("# CONFIG_SMP is not set", "SMP"),
        ('CONFIG_LOCALVERSION="-mine"', "LOCALVERSION"),
    ],
)
def test_kernel_options_are_found_as_people_name_them(linux, query, first):
    assert found(linux, query)[0] == first


def test_an_own_kernel_shows_and_searches_its_prompts_and_help(tmp_path):
    (tmp_path / "Kconfig").write_text(KCONFIG)
    model = convert(tmp_path).model
    assert found(model, "wireless")[0] == found(model, "headsets")[0] == "RADIO"
    assert found(model, "number of channels") == ["RADIO_CHANNELS"]
    drawn, numbers = outline(model), outline_of(model).numbers
    assert drawn["descriptions"][numbers["RADIO"]] == "Short-range wireless"
    assert drawn["valued"] == [numbers["RADIO_CHANNELS"]]


def test_a_group_of_optional_parts_does_not_call_its_parent_optional():
    model = parse(BIKE)
    groups, numbers = outline(model)["groups"], model.names.numbers
    captions = {
        name: [caption for caption, _ in groups[numbers[name]]] for name in ("Bike", "Frame")
    }
    assert captions == {"Bike": ["required", "optional"], "Frame": ["choose any"]}
