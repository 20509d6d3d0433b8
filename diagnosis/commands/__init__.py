"""The commands of `fastdiagp`. A module here adds its own by defining `declare(commands)`."""

from importlib import import_module
from pkgutil import iter_modules

from diagnosis.commands.parser import Commands


def all_commands() -> Commands:
    commands = Commands()
    for found in iter_modules(__path__):
        if declare := getattr(import_module(f"{__name__}.{found.name}"), "declare", None):
            declare(commands)
    return commands
