"""What the user's toolchain answers to the tree's probes, as far as a base configuration shows.

A .config records most answers through options such as CC_HAS_ASM_INLINE and GCC_VERSION. The others
are guessed, and a result that rests on one says so.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import product

from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import N, Value, Y, is_probe
from diagnosis.kconfig.tree import Option, Tree

_ABOUT_A_COMPILER = re.compile(
    r"(?i)gcc|clang|binutils|pahole|\((?:cc|as|ld|rustc)[-)]|\b(?:cc|as|ld)-(?:option|version)"
)
_VERSIONS = {"(cc-version": "120200", "gcc-version": "120200", "pahole": "124"}
_VERSIONS |= {"(as-version": "24000", "(ld-version": "24000"}
_RARE = re.compile(
    r"(?i)rust|bindgen|plugin|lxml|cross_compile|__SIZEOF_INT128__=0|hwaddress|m32-flag|ML-DSA"
    r"|tools-support-relr|tsan-compound"
)
_CLANG_ONLY = re.compile(
    r"= (?:Clang|LLVM|LLD)\b|-qi llvm|-q clang|-mllvm|-Wunreachable-code-fallthrough"
    r"|-frandomize-layout"
    r"|-fsanitize=(?:kcfi|cfi|kernel-memory|array-bounds|local-bounds|implicit-|unsigned-)"
    r"|-fsanitize-(?:ignorelist|undefined-ignore|coverage-stack-depth)|-falloc-token"
    r"|-fbasic-block-sections|-fms-anonymous-structs"
)
_GCC_ONLY = re.compile(r"= (?:GCC|GNU|BFD)\b|-qv llvm|-q gcc|--param|-Wimplicit-fallthrough=")
_AFTER_GCC_12 = re.compile(
    r"counted_by|-fmin-function-alignment|-finline-stringops|-gz=zstd|mem-intrinsic-prefix"
    r"|__nonstring__"
)
_MOST_PROBES = 6


def is_textual(probe: str) -> bool:
    return probe.endswith(" ")


def asks_about_a_compiler(tree: Tree) -> bool:
    """Other trees only read variables, or ask the shell about something else."""
    return tree.origin.project == "Linux" or any(map(_ABOUT_A_COMPILER.search, tree.probes))


def called(tree: Tree) -> str:
    """What answers the tree's probes, in a message."""
    return "toolchain" if asks_about_a_compiler(tree) else "build environment"


def assumption(tree: Tree) -> str:
    if asks_about_a_compiler(tree):
        return "GCC 12 with binutils 2.40 and pahole 1.24 is assumed"
    return "a condition is taken to hold, and a value to be empty or 0"


def guesses(tree: Tree, *, clang: bool) -> dict[str, Value]:
    """What a usual toolchain says."""
    usual = asks_about_a_compiler(tree)
    return {probe: _guess(tree, probe, clang, usual) for probe in tree.probes}


def _guess(tree: Tree, probe: str, clang: bool, usual: bool) -> Value:
    if is_textual(probe):
        kind = tree.order[tree.readers[probe][0]].kind
        version = next((_VERSIONS[tool] for tool in _VERSIONS if tool in probe.lower()), "0")
        return "" if kind == "string" else version if usual else "0"
    lacking = _RARE, _AFTER_GCC_12, _GCC_ONLY if clang else _CLANG_ONLY
    return N if usual and any(pattern.search(probe) for pattern in lacking) else Y


def witnesses(tree: Tree) -> dict[Option, list[str]]:
    """The options that read probes, each with those, in the order of evaluation."""
    places = sorted({place for probe in tree.probes for place in tree.readers[probe]})
    readers = (tree.order[place] for place in places)
    return {
        option: [name for name in dict.fromkeys(tree.inputs(option)) if is_probe(name)]
        for option in readers
        if option.role == "option"
    }


def infer(state: Evaluation, *, whole: bool) -> set[str]:
    """Give the probes the answers that explain the base, and return those that it proves.

    `whole` says that make wrote the base for this tree, so that a missing line is evidence too.
    """
    proven: set[str] = set()
    tree = state.tree
    for option, probes in witnesses(tree).items():
        if option.name in state.lines or (whole and not _follows_an_edit(state, option)):
            unproven = [probe for probe in probes if probe not in proven][:_MOST_PROBES]
            if fitting := _explanations(state, option, unproven):
                state.answer(min(fitting, key=lambda answers: _distance(state, answers)))
                proven.update(p for p in unproven if len({each[p] for each in fitting}) == 1)
    return proven


def _distance(state: Evaluation, answers: Mapping[str, Value]) -> int:
    return sum(state.values[probe] != value for probe, value in answers.items())


def _explanations(
    state: Evaluation, option: Option, probes: Sequence[str]
) -> list[dict[str, Value]]:
    """The answers under which make would write for the option what the base has."""
    recorded = state.lines.get(option.name)
    before = {probe: state.values[probe] for probe in probes}
    texts = [recorded] if isinstance(recorded, str) else []
    ranges = ([before[p], *texts, "?"] if is_textual(p) else [N, Y] for p in probes)
    fitting = []
    for values in product(*ranges):
        state.values.update(answers := dict(zip(probes, values, strict=True)))
        written = state.compute(option)[1]
        # Anyone can add a line for an option with a prompt; make alone writes the others.
        if written == recorded or (written, recorded, option.settable) == (None, N, False):
            fitting.append(answers)
    state.values.update(before)
    return fitting


def _follows_an_edit(state: Evaluation, option: Option) -> bool:
    """Whether the base lacks the option because its menu was opened by hand, after make ran."""
    tree = state.tree
    for name in tree.inputs(option):
        if name in tree.options and tree.options[name].settable and state.lines.get(name):
            below = [tree.order[place] for place in tree.readers[name]]
            shown = [entry.name for entry in below if entry.settable and state.visibility(entry)]
            shown = [name for name in shown if name != option.name]
            if 2 * sum(name not in state.lines for name in shown) > len(shown):
                return True
    return False
