"""The converter, on a small Kconfig tree of our own."""

import random
from pathlib import Path

import pytest

from diagnosis import Requirement, diagnose, explain, write_uvl
from diagnosis.kconfig.convert import source
from diagnosis.kconfig.tree import Origin
from tests.oracles import fits, parse, wishes
from tools.kconfig.convert import convert

TREE = Path(__file__).parent / "kconfig"


@pytest.fixture(scope="module")
def model():
    return parse(write_uvl(convert(TREE)))


@pytest.mark.parametrize(
    "text",
    [
        *("FS RIVAL_FS", "GADGET_A GADGET_B", "NET -GADGET_A -GADGET_B", "AS_MODULE"),
        *("BIG", "CC_CAN", "-CC_CAN", "PHY -NET", "PHY -NET -PHY_HELPER"),
    ],
)
def test_accepted(model, text):
    assert fits(model, text)


@pytest.mark.parametrize(
    "text",
    [
        *("FS RIVAL_FS -MODULES", "GADGET_A GADGET_B -MODULES", "AS_MODULE -MODULES"),
        *("NET -GADGET_A -GADGET_B -MODULES", "-HZ_100 -HZ_1000", "ELSEWHERE", "-ALWAYS"),
        *("CACHE -FS", "FS -CACHE", "ROOT_FS -FS", "PHY -NET -RUDE", "PHY NET -PHY_HELPER"),
    ],
)
def test_refused(model, text):
    assert not fits(model, text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("FS -BLOCK", "FS depends on BLOCK"),
        ("FS -JOURNAL", "FS selects JOURNAL"),
        ("JOURNAL -FS", "JOURNAL has no prompt and is on only through FS"),
        ("HZ_100 HZ_1000", "A choice allows only one of HZ_100 and HZ_1000"),
        ("PHY -RUDE -NET", "PHY depends on NET, unless selected by RUDE"),
    ],
)
def test_explanations_read_in_kconfigs_terms(model, text, words):
    *kept, last = wishes(text)
    assert [str(rule) for rule in explain(model, last, kept).rules] == [words]


def test_nesting(model):
    parents = {f.name: model.feature(f.parent).name for f in model.features if f.parent}
    assert (parents["FS_ACL"], parents["FS"], parents["fs/"]) == ("FS", "fs/", "Configuration")
    assert (parents["PHY"], parents["drivers/net/"]) == ("drivers/net/", "drivers/")


def test_no_prose_no_numbers_and_no_shell(model):
    assert "must not reach" not in write_uvl(model)
    assert "CPUS" not in model.names.numbers
    assert not (TREE / "ran").exists()


def test_every_configuration_that_kconfiglib_computes_is_accepted(model):
    kconfig, rng = source.parse(TREE, "Kconfig", Origin(), {}), random.Random(1)
    options = [symbol for symbol in kconfig.unique_defined_syms if source.is_option(symbol)]
    seen = set()
    for _ in range(600):
        for item in rng.sample([*options, *kconfig.unique_choices], len(options)):
            item.set_value(rng.choice(item.assignable or (0,)))
        seen.add(tuple(Requirement(option.name, option.tri_value > 0) for option in options))
    assert len(seen) > 100
    assert {diagnose(model, configuration).diagnosis for configuration in seen} == {()}
