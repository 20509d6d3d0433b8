"""Usage: python -m tools.kconfig.convert KERNEL_SOURCE_TREE models/linux.uvl.gz

Regenerates the bundled model: x86-64, without the kernel's prompts and help texts.
"""

import argparse
from pathlib import Path

from diagnosis import FeatureModel
from diagnosis.kconfig import convert as converter

ARCH = "x86_64"


def convert(tree: Path) -> FeatureModel:
    return converter.convert(tree, ARCH, prose=False).model


def main() -> None:
    parser = argparse.ArgumentParser(description="Regenerate the bundled Linux model.")
    parser.add_argument("tree", type=Path, help="the unpacked kernel source")
    parser.add_argument("output", type=Path, help="the .uvl.gz file to write")
    arguments = parser.parse_args()
    converted = converter.convert(arguments.tree, ARCH, prose=False)
    converted.save(arguments.output)
    model = converted.model
    print(
        f"{len(converted.tree.options):,} options, {len(model.constraints):,} constraints, "
        f"{len(model.cnf.clauses):,} clauses, {arguments.output.stat().st_size:,} bytes"
    )


if __name__ == "__main__":
    main()
