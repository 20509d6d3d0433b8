"""Usage: python -m tools.kconfig.validate KERNEL_SOURCE_TREE

Compares what `diagnose` accepts with the kernel's own `make`, which needs gcc, flex and bison.
A configuration is the set of options that are on. The kernel accepts one if `make olddefconfig`
leaves that set as it is.
"""

import argparse
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from diagnosis import FeatureModel, Requirement, diagnose, load_model
from tools.kconfig import kernel as make


class Kernel:
    def __init__(self, tree: Path, build: Path, model: FeatureModel) -> None:
        self._kernel = make.Kernel(tree, build)
        self._model = model
        self.options = [feature.name for feature in model.features if not feature.abstract]

    def make(self, target: str, start: str = "", seed: int = 1) -> dict[str, str]:
        """The settings that a target writes. `start` holds the settings to begin with."""
        written = make.settings(self._kernel.make(target, start, seed))
        return {name: value for name, value in written.items() if value != "n"}

    def refused_by_model(self, settings: dict[str, str]) -> tuple[Requirement, ...]:
        wanted = [Requirement(name, name in settings) for name in self.options]
        return diagnose(self._model, wanted, "core").diagnosis

    def accepts(self, settings: dict[str, str]) -> bool:
        lines = [f"CONFIG_{name}={value}" for name, value in settings.items()]
        lines += [f"# CONFIG_{name} is not set" for name in self.options if name not in settings]
        result = self.make("olddefconfig", "\n".join(lines) + "\n")
        return all((name in result) == (name in settings) for name in self.options)


def _whole_configurations(kernel: Kernel, count: int) -> int:
    runs = [
        (target, "", 1) for target in ("defconfig", "allnoconfig", "allyesconfig", "allmodconfig")
    ]
    for modules in "y", "n":
        runs += [("randconfig", f"CONFIG_MODULES={modules}\n", seed + 1) for seed in range(count)]
    refused = 0
    for target, start, seed in runs:
        settings = kernel.make(target, start, seed)
        diagnosis = kernel.refused_by_model(settings)
        refused += bool(diagnosis)
        verdict = f"REFUSED: {', '.join(map(str, diagnosis))}" if diagnosis else "accepted"
        modules = settings.get("MODULES", "n")
        print(
            f"{target}, seed {seed}, MODULES={modules}, {len(settings)} set: {verdict}", flush=True
        )
    print(f"The model accepts {len(runs) - refused} of {len(runs)} configurations.")
    return refused


def _single_changes(kernel: Kernel, count: int) -> int:
    """Half of the changes turn an option of defconfig off, and half turn one on."""
    base = kernel.make("defconfig")
    rng = random.Random(1)
    changes = rng.sample([name for name in kernel.options if name in base], count // 2)
    changes += rng.sample([name for name in kernel.options if name not in base], count // 2)
    verdicts: Counter[tuple[bool, bool]] = Counter()
    for name in changes:
        without = {other: value for other, value in base.items() if other != name}
        tries = [without] if name in base else [base | {name: value} for value in "ym"]
        verdict = not kernel.refused_by_model(tries[0]), any(map(kernel.accepts, tries))
        verdicts[verdict] += 1
        if verdict[0] != verdict[1]:
            print(f"{name}: only the {'model' if verdict[0] else 'KERNEL'} accepts it", flush=True)
    print(
        f"Of {len(changes)} single changes, both accept {verdicts[True, True]} and both refuse "
        f"{verdicts[False, False]}; only the model accepts {verdicts[True, False]}, and only the "
        f"kernel accepts {verdicts[False, True]}."
    )
    return verdicts[False, True]


def main() -> int:
    parser = argparse.ArgumentParser(description="Compare the Linux model with the kernel's make.")
    parser.add_argument("tree", type=Path, help="the unpacked kernel source")
    parser.add_argument("--random", type=int, default=20, help="with modules, and again without")
    parser.add_argument("--changes", type=int, default=300)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as build:
        kernel = Kernel(arguments.tree, Path(build), load_model("linux"))
        wrong = _whole_configurations(kernel, arguments.random)
        wrong += _single_changes(kernel, arguments.changes)
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
