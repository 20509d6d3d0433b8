"""The command `kconfig`."""

from argparse import Namespace
from pathlib import Path

from diagnosis.errors import InputError
from diagnosis.model.wording import counted


def convert_tree(arguments: Namespace) -> int:
    from diagnosis.kconfig.convert import convert  # Only this command needs Kconfiglib.

    output = Path(arguments.output)
    if output.is_dir() or not output.parent.is_dir():
        cause = "it is a folder" if output.is_dir() else "its folder does not exist"
        raise InputError(f"cannot be written: {cause}", str(output))
    converted = convert(arguments.tree, arguments.arch)
    converted.save(output)
    origin = converted.tree.origin
    print(f"Wrote {output}: {counted(len(converted.tree.options), 'option')} of {origin}.")
    if arguments.arch and not origin.arch:
        print(
            f"--arch {arguments.arch} was not used: this tree's Kconfig files are the same for "
            "every architecture, and a base configuration picks one."
        )
    return 0
