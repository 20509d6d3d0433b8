"""The command `kconfig`."""

from argparse import ArgumentTypeError, Namespace
from pathlib import Path

from diagnosis.commands import terminal
from diagnosis.commands.parser import Commands
from diagnosis.errors import InputError
from diagnosis.model.wording import counted


def declare(commands: Commands) -> None:
    add = commands.add("kconfig", "Convert a Kconfig tree into a model.", convert_tree).add_argument
    add(
        "tree", type=Path, metavar="TREE", help="the source's top folder, or its first Kconfig file"
    )
    add("--arch", metavar="ARCH", help="as for make, such as x86_64 or arm64")
    add("--top", metavar="FILE", help="the first Kconfig file within TREE, such as src/Kconfig")
    about = "give a variable that the files read, such as BOARD_DIR=boards/mine"
    add("--set", type=_assignment, action="append", default=[], metavar="NAME=VALUE", help=about)
    add("--output", type=Path, metavar="FILE", required=True)


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise ArgumentTypeError(f'expected NAME=VALUE, not "{text}"')
    return name, value


def convert_tree(arguments: Namespace) -> int:
    from diagnosis.kconfig.convert import convert  # Only this command needs Kconfiglib.

    output = Path(arguments.output)
    if output.is_dir() or not output.parent.is_dir():
        cause = "it is a folder" if output.is_dir() else "its folder does not exist"
        raise InputError(f"cannot be written: {cause}", str(output))
    converted = convert(
        arguments.tree, arguments.arch, top=arguments.top, variables=dict(arguments.set)
    )
    converted.save(output)
    origin = converted.tree.origin
    print(f"Wrote {output}: {counted(len(converted.tree.options), 'option')} of {origin}.")
    if converted.top != arguments.tree / "Kconfig":
        print(f"The first file read was {converted.top}.")
    if converted.tree.dialect.kconfiglib:
        print("The tree is built with Kconfiglib, so the model follows its rules.")
    for notice in converted.model.not_enforced:
        terminal.remark(f"Warning: {notice}")
    if arguments.arch and not origin.arch:
        print(
            f"--arch {arguments.arch} was not used: this tree's Kconfig files are the same for "
            "every architecture, and a base configuration picks one."
        )
    return 0
