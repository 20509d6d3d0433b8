"""The command `kconfig`."""

from argparse import Namespace
from pathlib import Path

from diagnosis.commands.parser import Commands
from diagnosis.errors import InputError
from diagnosis.model.wording import counted


def declare(commands: Commands) -> None:
    add = commands.add("kconfig", "Convert a Kconfig tree into a model.", convert_tree).add_argument
    add("tree", type=Path, metavar="TREE", help="the top folder of the source")
    add("--arch", metavar="ARCH", help="as for make, such as x86_64 or arm64")
    add("--output", type=Path, metavar="FILE", required=True)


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
