"""Trees that are, or may be, built with Kconfiglib, judged by Kconfiglib itself."""

import os

import kconfiglib
import pytest

from diagnosis.kconfig.convert import convert
from tests.kconfig_trees import RandomTree, changed, holds
from tools.kconfig.judge import differences
from tools.kconfig.kernel import lines, merged, settings

SEEDS = range(30 * int(os.environ.get("FASTDIAGP_FUZZ", "1")))
HIDDEN_CHOICE = """
config EXPERT
    bool "Expert"
choice
    prompt "Clock" if EXPERT
config SLOW
    bool "Slow"
config FAST
    bool "Fast"
endchoice
"""


@pytest.fixture
def build(tmp_path):
    """For a tree's text: our model, and Kconfiglib's olddefconfig."""

    def make(text, *, shown):
        (tmp_path / "Kconfig").write_text(text.replace("\n modules\n", "\n option modules\n"))
        (tmp_path / "Makefile").write_text("PATH = lib/kconfiglib" * shown)
        tree = kconfiglib.Kconfig(str(tmp_path / "Kconfig"), warn=False)

        def olddefconfig(config):
            (tmp_path / ".config").write_text(config)
            tree.unset_values()
            tree.load_config(str(tmp_path / ".config"))
            return "".join(symbol.config_string for symbol in tree.unique_defined_syms)

        return convert(tmp_path).model, olddefconfig

    return make


@pytest.mark.parametrize("shown", [True, False])
def test_a_hidden_choice_is_opened(build, shown):
    model, olddefconfig = build(HIDDEN_CHOICE, shown=shown)
    base = "# CONFIG_EXPERT is not set\n"
    found = changed(model, base, {"FAST": "y"})
    assert (settings(found.fragment), found.warnings) == ({"FAST": "y", "EXPERT": "y"}, ())
    assert holds({"FAST": "y"}, olddefconfig(merged(base, found.fragment)))
    reason = found.reason(found.changes[1]).sentence
    assert "FAST needs EXPERT" in reason and ("Kconfiglib" in reason) != shown


def test_what_cannot_hold_under_both_gets_a_warning(build):
    model, _ = build(HIDDEN_CHOICE, shown=False)
    (warning,) = changed(model, "", {"EXPERT": "n", "FAST": "y"}).warnings
    assert "Kconfiglib" in warning and warning.endswith("FAST=y will be lost.")
    (warning,) = changed(model, "", {"SLOW": "n", "FAST": "n"}).warnings
    assert "Kconfiglib" in warning and warning.endswith("FAST=n can hold after all.")


@pytest.mark.parametrize("shown", [True, False])
def test_random_requirements_stick_or_are_named_in_a_warning(build, shown):
    given_up = extended = warned = 0
    for seed in SEEDS:
        tree = RandomTree(seed, tristate_choices=shown)
        model, olddefconfig = build(tree.text, shown=shown)
        starts = [lines(tree.some_lines()) for _ in range(5)]
        reachable = [*map(olddefconfig, starts)]
        # No line can take a number's value away again.
        witnesses = [text for text in reachable if "=\n" not in text]
        for start, base in zip(starts, reachable, strict=True):
            if shown:
                ours = changed(model, start, {}).product
                assert differences(ours, settings(base), tree.kinds) == {}, (seed, start)
            wanted, kept = tree.some_lines(0.25), {}
            found = changed(model, base, wanted)
            warnings = " ".join(text for text in found.warnings if "Kconfiglib" in text)
            for position, (name, value) in enumerate(wanted.items()):
                if position not in found.positions:
                    kept[name] = value
                elif not warnings:
                    assert not any(holds(kept | {name: value}, text) for text in witnesses), seed
            result = olddefconfig(merged(base, found.fragment))
            for name, value in kept.items():
                assert holds({name: value}, result) or f"{name}={value}" in warnings, (seed, name)
            items = *found.diagnosis, *found.changes, *found.follows
            reasons = [found.reason(item).sentence for item in items]
            assert all("(Kconfig:" in reason for reason in reasons)
            given_up += len(found.diagnosis)
            extended += any("Kconfiglib" in reason for reason in reasons)
            warned += bool(warnings)
    assert given_up > 40
    assert (extended > 0, warned > 0) == (not shown, not shown)
