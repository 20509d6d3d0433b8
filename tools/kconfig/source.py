"""Parses a Kconfig tree for x86-64, without asking this machine anything."""

import io
import os
import re
from pathlib import Path
from typing import Any
from unittest import mock

import kconfiglib

# Stands for the output of any shell command, so that tests of the compiler stay undecided.
HOST = "__HOST__"

# Kconfiglib takes its macro functions from here, because KCONFIG_FUNCTIONS names this module.
functions = {"shell": (lambda *_: HOST, 1, 1)}


class _Kconfig(kconfiglib.Kconfig):  # type: ignore[misc]
    def _open(self, filename: str, mode: str) -> io.StringIO:
        """Kconfiglib 14.1 knows only the old spelling of the `modules` keyword."""
        text = Path(filename).read_text(encoding="utf-8")
        return io.StringIO(re.sub(r"(?m)^(\s+)modules[ \t]*$", r"\1option modules", text))


def version(tree: Path) -> str:
    makefile = (tree / "Makefile").read_text(encoding="utf-8")
    return ".".join(re.findall(r"(?m)^(?:VERSION|PATCHLEVEL|SUBLEVEL) = (\d+)", makefile))


def parse(tree: Path) -> Any:
    environment = {
        "srctree": str(tree.resolve()),
        "ARCH": "x86_64",
        "SRCARCH": "x86",
        "KERNELVERSION": version(tree),
        "KCONFIG_FUNCTIONS": __name__,
    }
    with mock.patch.dict(os.environ, environment, clear=True):
        return _Kconfig("Kconfig", warn=False)


def is_option(item: Any) -> bool:
    two_or_three = (kconfiglib.BOOL, kconfiglib.TRISTATE)
    return (
        isinstance(item, kconfiglib.Symbol) and bool(item.nodes) and item.orig_type in two_or_three
    )
