"""`change` on the bundled kernel model, with no kernel tree and no compiler."""

import gzip
import re
import threading

import pytest

from diagnosis import InputError, Requirement, StoppedError, catalogue, change
from diagnosis.kconfig.dotconfig import read_config, setting, value_of, write_config
from diagnosis.paths import MODELS
from tests.kconfig_trees import changed
from tools.kconfig.kernel import lines, merged, settings

DEFCONFIG = (MODELS / "examples/linux-defconfig.config").read_text()


def values(text):
    return dict(word.split("=", 1) for word in text.split())


@pytest.fixture(scope="module")
def on(linux):
    return lambda text, base=DEFCONFIG, **more: changed(linux, base, values(text), **more)


def result(found):
    return {item.feature: value_of(item) for item in found.product}


def without_place(reason):
    return re.fullmatch(r"(.*) \(\S*Kconfig\S*:\d+\)\.", reason.sentence)[1]


def test_a_base_that_make_wrote_needs_nothing(on):
    found = on("")
    assert (found.changes, found.follows, found.warnings, found.fragment) == ((), (), (), "")
    assert result(found) == settings(DEFCONFIG)


@pytest.mark.parametrize(
    ("wishes", "fragment"),
    [
        ("BT_HCIBTUSB=m", "BT_HCIBTUSB=m BT=m"),
        ("BT_HCIBTUSB=y", "BT_HCIBTUSB=y BT=y"),
        ("LOCKDEP=y", "DEBUG_LOCK_ALLOC=y"),
        ("DEBUG_INFO=y", "DEBUG_INFO_DWARF_TOOLCHAIN_DEFAULT=y"),
        ("BUG=n", "BUG=n EXPERT=y"),
        ("CRYPTO_MD5=n", "CRYPTO_MD5=n TCP_MD5SIG=n"),
        ("IOMMU_DEFAULT_DMA_LAZY=n", "IOMMU_DEFAULT_DMA_LAZY=n IOMMU_DEFAULT_DMA_STRICT=y"),
        ("HZ=100", "HZ_100=y"),
        ('NR_CPUS=8 LOCALVERSION="-a#b"', 'NR_CPUS=8 LOCALVERSION="-a#b"'),
        ("USB_STORAGE=y USB=m", "USB_STORAGE=y"),
    ],
)
def test_a_fragment_has_the_wishes_and_the_lines_that_they_need(on, wishes, fragment):
    assert settings(on(wishes).fragment) == values(fragment)


def test_a_module_is_built_in_by_its_own_line_and_not_by_a_stranger(on):
    base = write_config(on("USB=m MOUSE_APPLETOUCH=m").product)
    assert settings(on("USB_STORAGE=y", base).fragment) == values("USB_STORAGE=y USB=y")


def test_what_follows_is_all_that_differs_and_losses_come_first(on):
    found, before = on("KASAN_INLINE=y"), settings(DEFCONFIG)
    after = result(found)
    differing = {n for n in {*before, *after} if before.get(n, "n") != after.get(n, "n")}
    assert sorted(item.feature for item in (*found.changes, *found.follows)) == sorted(differing)
    assert (found.follows[0].feature, found.follows[0].before) == ("VMAP_STACK", "y")
    assert all(item.selected for item in found.follows[1:])


@pytest.mark.parametrize(
    ("wishes", "words"),
    [
        ("BT=n BT_HCIBTUSB=m", "BT_HCIBTUSB needs BT, which you want off"),
        ("USB=m USB_STORAGE=y", "USB_STORAGE cannot be y while USB is m, as you want it"),
        ("EXT4_FS=y JBD2=n", "JBD2 is selected by EXT4_FS, which you want built in"),
        ("CRC16=n EXT4_FS=y", "EXT4_FS selects CRC16, which you want off"),
        ("KASAN=y KCSAN=y", "KCSAN needs KASAN off, but you want it on"),
        ("HZ_100=y HZ_250=y", "HZ_250 is in a choice with HZ_100, which you want on"),
        ("MODULES=n EXT4_FS=m", "EXT4_FS cannot be m without MODULES, which you want off"),
        ("SAMPLE_KPROBES=y", "SAMPLE_KPROBES can only be a module"),
        ("HAVE_RSEQ=n", "HAVE_RSEQ is selected by X86, which defaults to y"),
        ("SMP=m", "SMP is a bool, and takes y or n"),
        ("NR_CPUS=many", "NR_CPUS takes a decimal number"),
        ("LOG_BUF_SHIFT=30", "LOG_BUF_SHIFT must be from 12 to 25 here"),
        ("HZ=123", "HZ has no prompt, and can only be 100, 250, 300 or 1000"),
        (
            "LOCKDEP=y DEBUG_MUTEXES=n",
            "DEBUG_MUTEXES is selected by DEBUG_LOCK_ALLOC, which must be on for LOCKDEP=y",
        ),
        (
            "RUST=y",
            "RUST needs RUST_IS_AVAILABLE, which is false for your toolchain, going by the base",
        ),
    ],
)
def test_the_last_wish_cannot_hold_and_is_told_why(on, wishes, words):
    found = on(wishes)
    assert found.positions == (len(wishes.split()) - 1,)
    assert without_place(found.reason(found.diagnosis[0])) == words


@pytest.mark.parametrize(
    ("wishes", "name", "words"),
    [
        ("BT_HCIBTUSB=m", "BT", "BT_HCIBTUSB needs BT, which is off"),
        ("BT_HCIBTUSB=m", "BT_HCIBTUSB", "You want BT_HCIBTUSB as a module"),
        ("BT_HCIBTUSB=m", "BT_LE", "BT_LE defaults to y with BT"),
        ("HZ=100", "HZ_100", "HZ has no prompt, and is 100 only with HZ_100, which is off"),
        ("HZ_100=y", "HZ", "HZ defaults to 100 now that HZ_100 is y"),
        ("USB=m", "USB_STORAGE", "USB_STORAGE cannot be y while USB is m"),
        ("BTRFS_FS=m", "RAID6_PQ", "RAID6_PQ is selected by BTRFS_FS"),
    ],
)
def test_a_line_and_what_follows_are_told_why(on, wishes, name, words):
    found = on(wishes)
    (item,) = (item for item in (*found.changes, *found.follows) if item.feature == name)
    assert without_place(found.reason(item)) == words


@pytest.mark.parametrize("later", ["", "COMPILE_TEST=n"])
def test_compile_test_is_not_used_unasked(on, later):
    found = on(f"PINCTRL_BCM2835=y {later}")
    assert found.positions == (0,)
    assert "COMPILE_TEST stays off unless you ask" in found.reason(found.diagnosis[0]).sentence
    assert not on("PINCTRL_BCM2835=y COMPILE_TEST=y").diagnosis


def test_the_word_size_changes_only_if_asked_and_if_arch_allows_it(on):
    open_size = DEFCONFIG.replace("Linux/x86_64", "Linux/x86")
    assert on("HIGHMEM4G=y X86_64=y", open_size).positions == (0,)
    assert result(on("64BIT=n HIGHMEM4G=y", open_size))["HIGHMEM4G"] == "y"
    assert on("64BIT=n").positions == (0,)


def test_for_one_option_the_later_line_wins(linux):
    base = read_config(DEFCONFIG.encode(), "base")
    found = change(linux, base, [setting("BT", "y"), setting("CONFIG_BT", "m")])
    assert (found.fragment, found.diagnosis) == ("CONFIG_BT=m\n", ())
    assert "The later requirement wins for 1 option" in found.warnings[0]


def test_a_plain_requirement_is_met_by_a_module_too(linux):
    base = read_config(DEFCONFIG.encode(), "base")
    found = change(linux, base, [setting("BT", "m"), Requirement("BT_HCIBTUSB")])
    assert settings(found.fragment) == values("BT=m BT_HCIBTUSB=m")


def test_what_is_kept_outranks_every_wish(on):
    found = on("BUG=n", keep=["EXPERT"])
    assert without_place(found.reason(found.diagnosis[0])).endswith("EXPERT, which you keep off")


def test_unknown_names_pass_through_and_are_never_met(on):
    found = on("NO_SUCH=m BT=m", DEFCONFIG + 'CONFIG_OLD=y\nCONFIG_NEW="a b"\n')
    assert (found.unknown, found.met) == (("NO_SUCH",), False)
    assert result(found).items() >= {"OLD": "y", "NEW": '"a b"', "NO_SUCH": "m"}.items()
    assert found.warnings[0].startswith("The base has 2 names that Linux 6.1.195 for x86_64 lacks")


@pytest.mark.parametrize(
    ("base", "words"),
    [
        ("#\n# Linux/x86 6.8.0-rc1 Kernel Configuration\n#\n", "for version 6.8.0, and"),
        ("# Linux/arm64 6.1.195 Kernel Configuration\n", "for arm64, and"),
        ("CONFIG_RISCV=y\n", "for riscv, and"),
        ("# Linux/i386 5.10.1 Kernel Configuration\nCONFIG_X86_32=y", "5.10.1 on 32-bit x86, and"),
    ],
)
def test_a_base_for_another_kernel_is_named(on, base, words):
    assert words in on("", base).warnings[0]


def test_a_string_without_quotes_gets_them(on):
    found = on("ANDROID_BINDER_DEVICES=binder,hwbinder")
    expected = 'ANDROID_BINDER_DEVICES="binder,hwbinder" ANDROID_BINDER_IPC=m'
    assert settings(found.fragment) == values(expected)
    assert "without quotes" in found.warnings[0]


def test_the_toolchain_is_taken_from_the_base(on):
    assert on("DEBUG_INFO_BTF=y").warnings == (
        "DEBUG_INFO_BTF rests on your toolchain, as the base records it: PAHOLE_VERSION.",
    )
    without_pahole = merged(DEFCONFIG, "CONFIG_PAHOLE_VERSION=0\n")
    assert on("DEBUG_INFO_DWARF5=y DEBUG_INFO_BTF=y", without_pahole).positions == (1,)
    assert "the base does not record" in on("KASAN=y", lines(values("SMP=y"))).warnings[0]


def test_a_base_line_that_make_would_ignore_is_named(on):
    base = "CONFIG_NET=y # fine\r\n  CONFIG_BT=y\nCONFIG_SMP = y\nUSB=y\nCONFIG_NR_CPUS=8\r\n"
    assert on("", base).warnings[0].startswith("make would ignore lines 2, 3 and 4 of base")


def test_a_line_pasted_from_a_web_page_is_not_lost():
    text = "# CONFIG_A is not set".replace(" ", "\N{NO-BREAK SPACE}")
    assert read_config(text.encode(), "wishes").settings == (setting("A", "n"),)


def test_a_config_may_be_gzipped_and_come_from_windows():
    text = b'CONFIG_A="x \\" # y"\r\n# CONFIG_B is not set\r\nCONFIG_C=0x10 # why\r\nCONFIG_D=\r\n'
    found = read_config(gzip.compress(text), "config.gz").settings
    assert [item.value for item in found] == ['"x \\" # y"', "n", "0x10", '""']


@pytest.mark.parametrize(
    ("text", "words"),
    [('CONFIG_B="open', "no closing quote"), ("<<<<<<< HEAD", "expected CONFIG_")],
)
def test_a_faulty_line_is_named(text, words):
    with pytest.raises(InputError, match=f"line 2: .*{words}"):
        read_config(f"CONFIG_A=y\n{text}".encode(), "base")


def test_a_change_can_be_cancelled(linux):
    (cancel := threading.Event()).set()
    with pytest.raises(StoppedError):
        change(linux, [], [Requirement("BT")], cancel=cancel)


def test_the_bundled_model_has_no_prompt_and_no_help(linux):
    options = linux.kind.options()
    assert {(option.prompt, option.help) for option in options.values()} == {("", "")}
    assert (options["NR_CPUS"].kind, options["LOCKDEP"].settable) == ("int", False)


@pytest.mark.parametrize("title", catalogue.entries()["linux"].examples)
def test_an_example_has_lines_to_add_and_a_wish_to_give_up(linux, title):
    entry = catalogue.entries()["linux"]
    wishes = settings(entry.examples[title].read_text())
    found = changed(linux, entry.bases[title].read_text(), wishes)
    assert found.diagnosis and not found.unknown
    assert settings(found.fragment).keys() - wishes.keys()
