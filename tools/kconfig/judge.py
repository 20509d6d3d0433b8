"""Usage: python -m tools.kconfig.judge 6.1|6.12|TREE [--arch ARCH] [--requirements N]

Lets the kernel's own `make` judge `change` and the evaluation. Exits with 1 if a goal is missed.
"""

import argparse
import json
import random
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

from diagnosis import FeatureModel, Requirement, change, load_model
from diagnosis.kconfig import toolchain
from diagnosis.kconfig.base import Base
from diagnosis.kconfig.convert import convert
from diagnosis.kconfig.dotconfig import read_config, setting, value_of
from diagnosis.kconfig.storage import tree_of
from diagnosis.model.changes import Configuration
from tools.harness import CORPUS
from tools.kconfig.kernel import VERSIONS, Kernel, kernel_at, lines, merged, settings, unpacked

NO_COMPILE_TEST = "# CONFIG_COMPILE_TEST is not set\n"
# How many random configurations come from one `randconfig`, which is slow.
_SCRAMBLES = 5
_WITNESSES = "allyesconfig", "allmodconfig", "allnoconfig", "randconfig"


class Case(NamedTuple):
    """Requirements that can hold together, over the text of a base."""

    base: str
    requirements: dict[str, str]


@dataclass(frozen=True)
class Verdict:
    """`lost` are the requirements that make undid, and `false` those of them that we called met.
    `spare` are the `extra` lines without which make keeps the requirements all the same."""

    lost: list[str]
    false: list[str]
    extra: list[str]
    spare: list[str]
    mispredicted: dict[str, tuple[str | None, str | None]]


def _read(text: str) -> Configuration:
    return read_config(text.encode(), "base")


def differences(
    ours: Sequence[Requirement], theirs: Mapping[str, str], known: Mapping[str, object]
) -> dict[str, tuple[str | None, str | None]]:
    """Option for option. A line that is absent differs from "is not set"."""
    values = {item.feature: value_of(item) for item in ours if item.feature in known}
    names = sorted(values.keys() | theirs.keys())
    return {n: (values.get(n), theirs.get(n)) for n in names if values.get(n) != theirs.get(n)}


def judge(model: FeatureModel, kernel: Kernel, case: Case, *, thorough: bool = True) -> Verdict:
    """To be `thorough` is to leave out each extra line in turn, at one more make each."""

    def lost_in(result: Mapping[str, str]) -> list[str]:
        return [name for name, value in case.requirements.items() if result.get(name, "n") != value]

    found = change(model, _read(case.base), [setting(*w) for w in case.requirements.items()])
    result = kernel.olddefconfig(merged(case.base, found.fragment))
    admitted = {*found.unknown, *(item.feature for item in found.diagnosis)}
    lost, fragment = lost_in(result), settings(found.fragment)
    extra = [name for name in fragment if name not in case.requirements]
    spare = []
    for name in extra if thorough else ():
        fewer = lines({other: value for other, value in fragment.items() if other != name})
        if set(lost_in(kernel.olddefconfig(merged(case.base, fewer)))) <= set(lost):
            spare.append(name)
    wrong = differences(found.product, result, tree_of(model).options)
    return Verdict(lost, [name for name in lost if name not in admitted], extra, spare, wrong)


def corpus_cases(corpus: Path) -> list[Case]:
    """Each can hold on Linux 6.1 for x86-64."""
    folder = corpus / "wishes"
    cases = json.loads((folder / "wishes.json").read_text())
    bases = {name: folder / f"base-{name}.config" for name in {case["base"] for case in cases}}
    texts = {name: path.read_text() for name, path in bases.items()}
    return [Case(texts[case["base"]], case["wishes"]) for case in cases]


def random_cases(
    model: FeatureModel, bases: Sequence[str], witnesses: Sequence[str], seed: int
) -> Iterator[Case]:
    """One to three values of one witness, each of which a plain merge over the base would lose."""
    rng, options = random.Random(seed), tree_of(model).options
    names = [name for name, option in options.items() if option.has_levels]
    evaluated = {base: Base(tree_of(model), _read(base)).state for base in bases}
    while True:
        base, witness = rng.choice(bases), settings(rng.choice(witnesses))
        has, requirements = settings(base), dict[str, str]()
        differing = [name for name in names if witness.get(name, "n") != has.get(name, "n")]
        size, start = rng.choice((1, 1, 1, 2, 3)), evaluated[base]
        for name in rng.sample(differing, len(differing)):
            value, trial = witness.get(name, "n"), start.copy()
            trial.merge({name: "nmy".index(value)})
            if trial.values[name] != "nmy".index(value):
                requirements[name] = value
            if len(requirements) == size:
                yield Case(base, requirements)
                break


def scrambled(model: FeatureModel, text: str, seed: int) -> str:
    """A configuration with a fifth of its lines dropped or changed, and 300 lines added.

    What records the toolchain stays as it is, since make would ask the real one.
    """
    rng, tree = random.Random(seed), tree_of(model)
    spared = {option.name for option in toolchain.witnesses(tree)}
    values = settings(text)
    open_to_change = [name for name in values if name not in spared]
    chosen = rng.sample(open_to_change, len(open_to_change) // 5)
    for name in chosen + rng.sample(sorted(tree.options.keys() - spared), 300):
        number = rng.choice((0, 1, 7, 64, 4096, 10**6))
        spellings = {"int": [str(number)], "hex": [hex(number)], "string": ['""', '"a \\" b"']}
        values.pop(name, None)
        if rng.random() < 0.5:
            values[name] = rng.choice(spellings.get(tree.options[name].kind, "nmyy"))
    return lines(values)


def evaluation_errors(
    model: FeatureModel, kernel: Kernel, written: str, seed: int
) -> dict[str, tuple[str | None, str | None]]:
    """Where we differ from `make olddefconfig`, after scrambling what make has `written`."""
    text = scrambled(model, written, seed)
    ours = change(model, _read(text), []).product
    return differences(ours, kernel.olddefconfig(text), tree_of(model).options)


def _report_evaluation(model: FeatureModel, kernel: Kernel, first_seed: int, count: int) -> bool:
    equal, written = 0, ""
    for index, seed in enumerate(range(first_seed, first_seed + count)):
        if index % _SCRAMBLES == 0:
            written = kernel.make("randconfig", "", seed)
        if errors := evaluation_errors(model, kernel, written, seed):
            print(f"  seed {seed}: {errors}", flush=True)
        equal += not errors
    print(f"The evaluation equals make on {equal} of {count} configurations.", flush=True)
    return equal == count


def _report(
    title: str, model: FeatureModel, kernel: Kernel, cases: Sequence[Case], step: int
) -> bool:
    verdicts = []
    for index, case in enumerate(cases):
        verdicts.append(verdict := judge(model, kernel, case, thorough=index % step == 0))
        if verdict.lost or verdict.spare or verdict.mispredicted:
            print(f"  {case.requirements}: {verdict}", flush=True)
    requirements = sum(len(case.requirements) for case in cases)
    stuck = requirements - sum(len(verdict.lost) for verdict in verdicts)
    false, spare = sum(len(v.false) for v in verdicts), sum(len(v.spare) for v in verdicts)
    extra = [len(verdict.extra) for verdict in verdicts]
    print(
        f"{title}: {stuck} of {requirements} requirements stick, in {len(cases)} cases; "
        f"{false} false claims; extra lines: median {median(extra):g}, most {max(extra)}; "
        f"{spare} spare of {sum(extra[::step])} tried; the whole result was "
        f"foreseen in {sum(not v.mispredicted for v in verdicts)} cases.",
        flush=True,
    )
    return stuck >= 0.98 * requirements and not false and not spare and median(extra) <= 2


def main() -> int:
    parser = argparse.ArgumentParser(description="Judge kernel changes by the kernel's make.")
    parser.add_argument("tree", help=f"{' or '.join(VERSIONS)} for Debian's source, or a folder")
    parser.add_argument("--arch", default="x86_64")
    parser.add_argument("--requirements", type=int, default=300, help="how many to draw, at least")
    parser.add_argument("--configurations", type=int, default=50)
    parser.add_argument("--step", type=int, default=1, help="seek spare lines in every Nth case")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    tree = unpacked(arguments.tree) if arguments.tree in VERSIONS else Path(arguments.tree)
    bundled = (arguments.tree, arguments.arch) == ("6.1", "x86_64")
    model = load_model("linux") if bundled else convert(tree, arguments.arch).model
    with kernel_at(tree, arguments.arch) as kernel:
        met = _report_evaluation(model, kernel, arguments.seed, arguments.configurations)
        bases = [kernel.make("defconfig")]
        if arguments.arch == "x86_64" and (CORPUS / "wishes").is_dir():
            cases = corpus_cases(CORPUS)
            texts = dict.fromkeys(case.base for case in cases)
            own = {text: text if bundled else kernel.make("olddefconfig", text) for text in texts}
            known = (
                case for case in cases if case.requirements.keys() <= tree_of(model).options.keys()
            )
            met &= _report(
                "Corpus", model, kernel, [Case(own[b], w) for b, w in known], arguments.step
            )
            bases = [*own.values()]
        witnesses = [kernel.make(target, NO_COMPILE_TEST, arguments.seed) for target in _WITNESSES]
        drawn, cases = random_cases(model, bases, witnesses, arguments.seed), []
        while sum(len(case.requirements) for case in cases) < arguments.requirements:
            cases.append(next(drawn))
        met &= _report("Random", model, kernel, cases, arguments.step)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
