"""What Import makes of files, apart from its dialog."""

from diagnosis import Requirement
from diagnosis.configurator.imports import Import
from diagnosis.model.changes import Setting
from tests.lists import BIKE, BIKE_UVL


def test_files_join_in_order_once_each_can_be_read():
    files = {"a": b"Feature,Ann,Bob\nRack,yes,no", "b": b"Lampp\nHorn\nnot Lampp"}
    draft = Import(files, BIKE, "replace")
    assert not draft.ready
    assert draft.preview("a").reading.columns[0].label("name") == "Feature"
    draft.remap("a", "value", "Bob")
    assert [name.nearest for name in draft.unknown("b")] == [("Lamp",), ()]
    draft.names["Lampp"] = "Lamp"
    found = draft.result()
    assert [str(item) for item in found.requirements] == ["not Rack", "Lamp", "not Lamp"]
    assert [name.name for name in found.unknown] == ["Horn"]


def test_a_base_has_the_automatic_decisions_too():
    xml = b"""<configuration><feature automatic="selected" name="Dynamo"/>
    <feature manual="selected" name="Lamp"/></configuration>"""
    draft = Import({"a.xml": xml}, BIKE, "replace")
    assert draft.result().requirements == (Requirement("Lamp"),)
    draft.use = "base"
    assert draft.base().settings == (Requirement("Dynamo"), Requirement("Lamp"))


def test_a_model_is_recognised():
    assert Import({"list.csv": BIKE_UVL.encode()}, BIKE, "replace").model_format == "UVL"


def test_kernel_fragments_keep_values_and_unknown_names_and_the_later_line_wins(linux):
    files = {
        "a": b"CONFIG_NET=y\nCONFIG_EXT4_FS=m\nCONFIG_NR_CPUS=8\nCONFIG_FROM_THE_FUTURE=y\n",
        "b": b"# CONFIG_NET is not set\n",
    }
    found = Import(files, linux, "replace").result()
    assert found.requirements == (
        Setting("EXT4_FS", True, "m"),
        Setting("NR_CPUS", True, "8"),
        Setting("FROM_THE_FUTURE", True, "y"),
        Setting("NET", False, "n"),
    )
    assert found.notes[-1].startswith("1 option is not in this model")


def test_a_whole_config_is_taken_as_the_base_with_its_header(linux):
    header = "#\n# Automatically generated file; DO NOT EDIT.\n# Linux/x86 6.1.0 Kernel\n#"
    draft = Import({".config": f"{header}\nCONFIG_NET=y\n".encode()}, linux, "replace")
    assert (draft.use, draft.base().header) == ("base", header)
