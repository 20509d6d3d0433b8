"""The argument parser, to which each command adds itself."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from typing import Literal, TypeAlias

from diagnosis.commands.mapping import add_mapping_flags
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT

Shared: TypeAlias = Literal["model", "list", "mapping", "json", "limit"]


def positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and text.strip("0")):
        raise ArgumentTypeError(f"{text!r} is no whole number above 0")
    return min(int(text.lstrip("0")[:20]), sys.maxsize)


def numbers(text: str) -> list[int]:
    return [positive(part.strip()) for part in text.split(",")]


class Commands:
    def __init__(self) -> None:
        self.parser = ArgumentParser(
            "fastdiagp", description="Find the preferred way out of conflicting requirements."
        )
        self._commands = self.parser.add_subparsers(
            dest="command", required=True, metavar="COMMAND"
        )

    def add(
        self, name: str, about: str, run: Callable[[Namespace], int], *shared: Shared
    ) -> ArgumentParser:
        """A command with the `shared` arguments. `run` returns its exit status.

        "mapping" is the flags that say how to read a list, and "list" is a list with those flags.
        """
        command = self._commands.add_parser(name, help=about, description=about)
        command.set_defaults(run=run)
        add = command.add_argument
        if "model" in shared:
            add("model", metavar="MODEL", help="a catalogue name or a file")
        if "list" in shared:
            add("requirements", metavar="REQUIREMENTS", help="most important first")
        if "list" in shared or "mapping" in shared:
            add("--ignore-unknown", action="store_true", help="skip unknown names")
            add_mapping_flags(command)
        if "json" in shared:
            add("--json", action="store_true", help="print JSON")
        if "limit" in shared:
            add("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS")
        return command
