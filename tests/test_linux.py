"""The bundled kernel model, with kernel configurations as requirements."""

import pytest

from diagnosis import (
    InputError,
    Requirement,
    Setting,
    diagnose,
    explain,
    open_requirements,
    product,
)
from diagnosis.formats import read_requirements
from diagnosis.paths import MODELS
from tests.oracles import fits, wishes


def test_size(linux):
    assert sum(not feature.abstract for feature in linux.features) == 16_158
    assert (MODELS / "linux.uvl.gz").stat().st_size < 2_000_000


@pytest.mark.parametrize("name", ["random.config", "x86_64-defconfig.config"])
def test_the_kernels_own_configurations_are_consistent(corpus, linux, name):
    wanted = open_requirements(corpus / "kernel" / name, linux).complete()
    named = {requirement.feature for requirement in wanted}
    absent = [
        Requirement(f.name, False) for f in linux.features if not f.abstract and f.name not in named
    ]
    assert len(wanted) > 4000
    assert diagnose(linux, wanted + absent).consistent


def test_the_model_is_not_vacuous(linux):
    assert fits(linux, "EXT4_FS HZ_100")
    assert not fits(linux, "HZ_100 HZ_1000")
    assert "EXT4_FS depends on BLOCK" in str(explain(linux, *wishes("-BLOCK"), wishes("EXT4_FS")))


def test_a_fragment_reads_and_writes(linux):
    text = (
        "# a comment\nCONFIG_EXT4_FS=m\n# CONFIG_BLOCK is not set\nCONFIG_NET=n\n"
        "CONFIG_SMP=y # on\n"
        'CONFIG_NR_CPUS=8\nCONFIG_LOCALVERSION="-a#b"\nCONFIG_PHYSICAL_START=0x100\nCONFIG_PORT=30c\n'
    )
    found = read_requirements(text.encode(), "fragment", linux)
    assert found.complete() == wishes("EXT4_FS -BLOCK -NET SMP")
    assert found.notes == ("Skipped 4 numeric or string settings.",)
    assert found.modules == {"EXT4_FS"}
    write = linux.kind.writers()["Kernel fragment"].write
    assert (
        write(linux, [Setting("EXT4_FS", True, "m"), *found.requirements[1:]])
        == "CONFIG_EXT4_FS=m\n# CONFIG_BLOCK is not set\n# CONFIG_NET is not set\nCONFIG_SMP=y\n"
    )
    whole = write(linux, product(linux, wishes("EXT4_FS"))).encode()
    assert diagnose(linux, read_requirements(whole, "whole", linux).complete()).consistent


def test_the_prefix_is_optional(linux):
    assert read_requirements(b"CONFIG_SMP,true\nNET,false", "l", linux).complete() == wishes(
        "SMP -NET"
    )
    assert read_requirements(b"SMP=m\nNET=n", "l", linux).complete() == wishes("SMP -NET")
    with pytest.raises(InputError, match="line 1: SMP takes y, m or n"):
        read_requirements(b"CONFIG_SMP=1", "l", linux)
