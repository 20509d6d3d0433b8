"""Parses a Kconfig tree without running anything, and without asking this machine anything."""

import io
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

import kconfiglib as k

from diagnosis.errors import InputError
from diagnosis.formats.files import read_bytes
from diagnosis.kconfig.tree import Origin

# Stands for whatever a shell command prints, or an unknown variable holds.
HOST = "__HOST__"
_PROBE = re.compile(rf"{HOST}(\d+)_")

# Kconfiglib takes its macro functions from here, because KCONFIG_FUNCTIONS names this module.
functions: dict[str, tuple[Callable[..., str], int, int]] = {
    "shell": (lambda *_: HOST, 1, 1),
    "info": (lambda *_: "", 1, 1),
}


class Source(k.Kconfig):  # type: ignore[misc]
    """Kconfiglib 14.1, taught the newer syntax, and to remember what it would have asked."""

    def __init__(self) -> None:
        self.transitional: set[Any] = set()
        self._probes: list[str] = []
        self._depth = 0
        try:
            super().__init__("Kconfig", warn=False)
        except (k.KconfigError, OSError) as error:
            raise self._refusal(str(error)) from error
        except RecursionError as error:
            raise self._refusal("menus, expressions or macros are nested too deeply") from error
        except (AttributeError, TypeError, IndexError) as error:  # Kconfiglib's, on odd syntax
            raise self._refusal("this line makes no sense here") from error

    def _refusal(self, message: str) -> InputError:
        cause = " ".join(self.restored(message).split())
        if not self._parsing_kconfigs:
            loop = dict.fromkeys(re.findall(r"(\w+) \(defined at ([^,)]+)", cause))
            path = ", ".join(f"{name} ({place})" for name, place in loop)
            return InputError(
                f"options depend on each other in a circle: {path}" if path else cause
            )
        cause = re.sub(
            r"^\S+:\d+: (?:error: )?| Check that \$srctree.*| Also note that.*", "", cause
        )
        if missing := re.match(r"'(.*?)' not found", cause):
            cause = f'it sources "{missing[1]}", which is not in the tree'
        return InputError(cause[:300], str(Path(self.srctree, self.filename)), self.linenr)

    def restored(self, text: str) -> str:
        """The text with each probe as the file spells it."""
        return _PROBE.sub(lambda match: self._probes[int(match[1])], text)

    def _open(self, filename: str, mode: str) -> io.StringIO:
        if not Path(filename).is_file():
            raise InputError("this is not a file", filename)
        return io.StringIO(read_bytes(Path(filename)).decode("utf-8-sig", "replace"), newline=None)

    def _tokenize(self, line: str) -> Any:
        keyword = line.partition("#")[0].strip()
        if keyword == "transitional":
            self.transitional.add(self.defined_syms[-1])
        older = {"modules": "option modules\n", "transitional": 'prompt ""\n'}
        return super()._tokenize(older.get(keyword, line))

    def _expect_expr_and_eol(self) -> Any:
        if self._tokens[0] is not k._T_DEPENDS:
            return super()._expect_expr_and_eol()
        needed, condition = self._parse_expr(True), self._parse_cond()
        return needed if condition is self.y else (k.OR, needed, self._equals(condition, self.n))

    def _equals(self, expression: Any, end: Any) -> Any:
        """`expression = end`, where `end` is n or y."""
        if not isinstance(expression, tuple):
            return (k.EQUAL, expression, end)
        sign, *operands = expression
        if sign == k.NOT:
            return self._equals(operands[0], self.y if end is self.n else self.n)
        if sign not in (k.AND, k.OR):
            return expression if end is self.y else (k.NOT, expression)
        joint = sign if end is self.y else k.OR if sign == k.AND else k.AND
        return (joint, *(self._equals(operand, end) for operand in operands))

    def _fn_val(self, arguments: list[str]) -> Any:
        known = self.variables, self._functions, os.environ
        return super()._fn_val(arguments) if any(arguments[0] in names for names in known) else HOST

    def _expand_macro(self, text: str, start: int, arguments: Any) -> tuple[str, int]:
        """An outermost macro whose result rests on this machine becomes a numbered probe."""
        self._depth += 1
        expanded, end = super()._expand_macro(text, start, arguments)
        self._depth -= 1
        if self._depth or HOST not in expanded[start:end]:
            return expanded, end
        rest = expanded[end:]
        self._probes.append(text[start : len(text) - len(rest)])
        head = f"{text[:start]}{HOST}{len(self._probes) - 1}_"
        return head + rest, len(head)


def parse(tree: Path, origin: Origin) -> Source:
    """Kconfiglib reads its settings from the environment, which is replaced meanwhile."""
    environment = {"srctree": str(tree), "KCONFIG_FUNCTIONS": __name__}
    environment |= dict.fromkeys(("KERNELVERSION", "UBOOTVERSION"), origin.version)
    if origin.arch:
        environment |= {"ARCH": origin.arch, "SRCARCH": origin.folder}
        # User-mode Linux takes these from its host.
        environment |= dict.fromkeys(("SUBARCH", "HEADER_ARCH"), "x86")
    with mock.patch.dict(os.environ, environment, clear=True):
        return Source()


def is_option(item: Any) -> bool:
    """Whether it is a bool or a tristate, and so a feature."""
    return (
        isinstance(item, k.Symbol) and bool(item.nodes) and item.orig_type in (k.BOOL, k.TRISTATE)
    )
