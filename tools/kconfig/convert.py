"""Usage: python -m tools.kconfig.convert KERNEL_SOURCE_TREE models/linux.uvl.gz"""

import argparse
import gzip
from collections import defaultdict
from pathlib import Path

from diagnosis.formats import write_uvl
from diagnosis.model import FeatureModel, ModelBuilder
from diagnosis.model.formula import Formula, Op
from diagnosis.solving import Solver, Stop
from tools.kconfig import source
from tools.kconfig.nesting import ROOT, Placement, folder_above, place
from tools.kconfig.semantics import Semantics


def convert(tree: Path) -> FeatureModel:
    kconfig = source.parse(tree)
    options = [symbol for symbol in kconfig.unique_defined_syms if source.is_option(symbol)]
    flat = ModelBuilder(tree.name)
    numbers = {option: flat.add_feature(option.name) for option in options}
    flat.constraints = Semantics(kconfig, numbers).constraints()
    cnf, stop = flat.build("Kconfig").cnf, Stop(None)
    with Solver(cnf.clauses, cnf.variables) as solver:
        placements = place(options, lambda a, b: not solver.solve([numbers[a], -numbers[b]], stop))

    builder = _tree(tree.name, placements)
    renumbered = [0, *(builder.numbers[option.name] for option in options)]

    def moved(formula: Formula) -> Formula:
        if isinstance(formula, Op):
            return Op(formula.kind, tuple(map(moved, formula.args)))
        return renumbered[formula] if formula > 0 else -renumbered[-formula]

    in_tree = {Op("implies", (feature.number, feature.parent)) for feature in builder.features}
    for constraint in flat.constraints:
        if (formula := moved(constraint.formula)) not in in_tree:
            builder.constraints.append(constraint._replace(formula=formula))
    return builder.build("Kconfig")


def _tree(file: str, placements: list[Placement]) -> ModelBuilder:
    below: dict[str, list[list[str]]] = defaultdict(list)
    folders: dict[str, set[str]] = defaultdict(set)
    for parent, options in placements:
        below[parent].append(options)
        while parent.endswith("/"):
            folders[folder_above(parent)].add(parent)
            parent = folder_above(parent)
    builder = ModelBuilder(file)
    builder.kconfig = True

    def add(name: str, parent: int) -> int:
        number = builder.add_feature(name, parent, abstract=name == ROOT or name.endswith("/"))
        builder.add_group(number, "mandatory", [add(f, number) for f in sorted(folders[name])])
        singles = [add(options[0], number) for options in below[name] if len(options) == 1]
        builder.add_group(number, "optional", singles)
        for options in below[name]:
            if len(options) > 1:
                builder.add_group(number, "cardinality", [add(o, number) for o in options], (0, 1))
        return number

    builder.root = add(ROOT, 0)
    return builder


def main() -> None:
    parser = argparse.ArgumentParser(description="Convert a kernel's Kconfig files to UVL.")
    parser.add_argument("tree", type=Path, help="the unpacked kernel source")
    parser.add_argument("output", type=Path, help="the .uvl.gz file to write")
    arguments = parser.parse_args()
    model = convert(arguments.tree)
    header = (
        f"// Linux {source.version(arguments.tree)}, x86-64: option names, structure and "
        "dependencies.\n// Derived from the kernel's Kconfig files (GPL-2.0-only).\n"
    )
    arguments.output.write_bytes(gzip.compress((header + write_uvl(model)).encode(), mtime=0))
    options = sum(not feature.abstract for feature in model.features)
    print(f"{options:,} options, {len(model.constraints):,} constraints,", end=" ")
    print(f"{len(model.cnf.clauses):,} clauses, {arguments.output.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
