"""The command `kconfig`, on small trees of our own."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from diagnosis import InputError, load_model
from diagnosis.api.models import convert_kconfig
from diagnosis.cli import main
from diagnosis.kconfig.convert import convert
from diagnosis.kconfig.dotconfig import write_config
from tests.kconfig_trees import changed
from tools.kconfig.kernel import settings

TREE = Path(__file__).parent / "kconfig"
SAMPLE = Path(__file__).parent / "samples/kconfig-1.uvl"
MODULES = 'config MODULES\n bool "Modules"\n default y\n modules\n'
KERNEL = {
    "Makefile": "VERSION = 6\nPATCHLEVEL = 12\nSUBLEVEL = 3\n",
    "Kconfig": 'source "arch/$(SRCARCH)/Kconfig"\n',
    "arch/x86/Kconfig": "config X86\n def_bool y\n",
    "arch/arm64/Kconfig": "config ARM64\n def_bool y\n",
}


@pytest.fixture
def tree(tmp_path):
    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return tmp_path

    return write


@pytest.mark.parametrize("name", ["own.uvl", "own.uvl.gz"])
def test_the_model_has_the_trees_prompts_and_help(tmp_path, capsys, name):
    assert main(["kconfig", str(TREE), "--output", str(tmp_path / name)]) == 0
    assert capsys.readouterr().out.startswith("Wrote ")
    model = load_model(tmp_path / name)
    block, cpus = (model.kind.options()[option] for option in ("BLOCK", "CPUS"))
    assert (block.prompt, block.help) == ("Block", "A help text that must not reach the model.")
    assert (cpus.kind, cpus.prompt, cpus.file, cpus.line) == ("int", "Processors", "Kconfig", 16)
    assert model.feature(model.names.numbers["FS"]).description == "File system"


@pytest.mark.parametrize("version", [1, 2])
def test_each_version_of_the_data_still_opens(version):
    found = changed(
        load_model(SAMPLE.with_stem(f"kconfig-{version}")), "", {"ROOT_FS": "y", "BIG": "y"}
    )
    expected = {"ROOT_FS": "y", "BIG": "y", "FS": "y", "BLOCK": "y", "CPUS": "65"}
    assert settings(found.fragment) == expected


@pytest.mark.parametrize(
    ("damage", "words"),
    [(lambda data: data[:-40], "is damaged"), (lambda data: "9" + data[1:], "has version 9")],
)
def test_unreadable_data_is_refused(damage, words):
    model = load_model(SAMPLE)
    with pytest.raises(InputError, match=words):
        replace(model, kconfig_data=damage(model.kconfig_data)).kind.options()


def test_nothing_is_run_and_the_environment_is_not_read(tmp_path, monkeypatch):
    folder = shutil.copytree(TREE, tmp_path / "tree")
    (folder / "kconfigfunctions.py").write_text("open('ran', 'w')")
    with (folder / "Kconfig").open("a") as file:
        file.write('config WHO\n string "Who"\n default "$(WHO)"\n')
    monkeypatch.setenv("WHO", "a private value")
    monkeypatch.chdir(folder)
    monkeypatch.syspath_prepend(folder)
    who = convert(folder).tree.options["WHO"]
    assert not (folder / "ran").exists()
    assert who.main.defaults == [("$$(WHO) ", 2)]


@pytest.mark.parametrize(("arch", "option"), [("arm64", "ARM64"), ("x86_64", "X86")])
def test_the_architecture_is_honoured(tree, arch, option):
    converted = convert(tree(KERNEL), arch).tree
    assert ([*converted.options], str(converted.origin)) == ([option], f"Linux 6.12.3 for {arch}")


def test_a_conditional_dependency(tree):
    text = 'config B\n tristate "B"\nconfig A\n tristate "A"\n depends on B if B\n'
    model = convert(tree({"Kconfig": MODULES + text})).model
    assert not changed(model, "", {"B": "n", "A": "y"}).diagnosis
    assert changed(model, "", {"B": "m", "A": "y"}).positions == (1,)


def test_a_transitional_option_is_read_and_never_written(tree):
    text = 'config OLD\n bool\n transitional\nconfig NEW\n bool "New"\n default OLD\n'
    model = convert(tree({"Kconfig": text})).model
    assert write_config(changed(model, "CONFIG_OLD=y", {}).product) == "CONFIG_NEW=y\n"
    found = changed(model, "", {"OLD": "y"})
    assert "is transitional" in found.reason(found.diagnosis[0]).sentence


def test_u_boots_strings_have_no_escapes(tree):
    text = 'mainmenu "$(UBOOTVERSION)"\nconfig A\n bool "A"\nconfig BOOT\n string "Boot"\n'
    model = convert(tree({"Kconfig": text})).model
    line = 'CONFIG_BOOT="echo "a b"; wait\\n"\n'
    assert changed(model, "", settings(line)).fragment == line
    assert write_config(changed(model, line, {}).product).endswith(line)


@pytest.mark.parametrize(
    "line",
    [
        'osource "$(BOARD_DIR)/Kconfig"',
        'orsource "$BOARD_DIR/Kconfig"',
        'FILE := $(BOARD_DIR)/Kconfig\nosource "$(FILE)"',
    ],
)
def test_a_file_that_needs_an_unset_variable_is_never_dropped_silently(tree, capsys, line):
    core, led = 'config CORE\n bool "Core"\n', 'config LED\n bool "LED"\n'
    folder = tree({"Kconfig": f"{core}{line}\n", "board/Kconfig": led})
    command = ["kconfig", str(folder), "--output", str(output := folder / "model.uvl")]
    assert main(command) == 0
    assert "BOARD_DIR is not set" in capsys.readouterr().err
    (notice,) = changed(load_model(output), "", {"LED": "y"}).not_enforced
    assert notice.startswith("Kconfig, line ") and "--set BOARD_DIR=" in notice

    assert main([*command, "--set", "BOARD_DIR=board"]) == 0
    assert not capsys.readouterr().err
    for model in load_model(output), convert_kconfig(folder, variables={"BOARD_DIR": "board"}):
        assert changed(model, "", {"LED": "y"}).met and not model.not_enforced


def test_no_variable_makes_the_converter_run_code():
    with pytest.raises(InputError, match="sets the variable KCONFIG_FUNCTIONS itself"):
        convert_kconfig(TREE, variables={"KCONFIG_FUNCTIONS": "mine"})


@pytest.mark.parametrize(
    ("path", "top"), [("", None), ("src", None), ("src/Kconfig", None), ("", "src/Kconfig")]
)
def test_the_first_file_may_lie_below_the_top_folder(tree, path, top):
    files = {"src/Kconfig": 'source "src/avr/Kconfig"\n', "src/avr/Kconfig": "config A\n bool\n"}
    model = convert_kconfig(tree(files) / path, top=top)
    assert model.kind.options()["A"].file == "src/avr/Kconfig"


@pytest.mark.parametrize(
    ("question", "compiler"), [("$(shell,which dtc)", False), ("$(cc-option,-O2)", True)]
)
def test_a_compiler_is_assumed_only_if_the_tree_asks_about_one(tree, question, compiler):
    model = convert(tree({"Kconfig": f'config A\n bool "A"\n depends on {question}\n'})).model
    (warning,) = changed(model, "", {"A": "y"}).warnings
    assert question in warning
    assert ("GCC" in warning, "toolchain" in warning) == (compiler, compiler)


def test_a_number_is_never_n(tree, capsys):
    text = 'config A\n bool "A"\nconfig BAUD\n int "Baud"\n depends on A\n default 9600\n'
    files = {"on": "CONFIG_A=y\n", "off": "# CONFIG_A is not set\n", "none": "CONFIG_BAUD=n\n"}
    folder = tree({"Kconfig": text} | files)
    convert(folder).save(folder / "model")

    def run(*names, flags=()):
        assert main(["change", *(str(folder / name) for name in ("model", *names)), *flags]) == 0
        return capsys.readouterr().out

    assert "BAUD is unset  (was 9600)" in run("on", "off")
    assert "BAUD=9600\n" in run("off", "on")
    follows = json.loads(run("on", "off", flags=["--json"]))["follows"]
    assert follows == [{"feature": "BAUD", "selected": False, "before": "9600"}]
    run("on", "none", flags=["--output", str(folder / "fragment")])
    assert (folder / "fragment").read_text() == (
        "# CONFIG_A is not set\n# BAUD unset needs no line\n"
    )


@pytest.mark.parametrize(
    ("files", "arch", "words"),
    [
        (KERNEL, None, "needs an architecture .*arm64, i386, x86 or x86_64"),
        (KERNEL, "aarch64", "the kernel calls it arm64"),
        (KERNEL, "vax", 'no architecture "vax"'),
        ({"Config.in": 'mainmenu "Busybox"'}, None, "BusyBox cannot be converted: a script"),
        ({"Config.in": "config BR2_X"}, None, "Buildroot cannot be converted: its Makefile"),
        ({"README": ""}, None, "no Kconfig file here"),
        ({"fw/Kconfig": "config A"}, None, "no Kconfig file here.* --top fw/Kconfig"),
        ({"Kconfig": 'source "$(DIR)/Kconfig"'}, None, "line 1: .*DIR is not set.* --set DIR="),
        ({"Kconfig": 'source "gone/Kconfig"'}, None, 'line 1: it sources "gone/Kconfig"'),
        ({"Kconfig": "config A\n bool\n depends on &&\n"}, None, "Kconfig, line 3: "),
        ({"Kconfig": "config A\n def_bool B\nconfig B\n def_bool A\n"}, None, "in a circle: A"),
        ({"Kconfig": 'source "Kconfig"'}, None, "recursive"),
        ({"Kconfig": "# nothing\n"}, None, "no bool or tristate option"),
    ],
)
def test_a_tree_is_refused_with_the_cause(tree, files, arch, words):
    with pytest.raises(InputError, match=words):
        convert(tree(files), arch)
