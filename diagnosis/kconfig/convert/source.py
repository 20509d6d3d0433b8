"""Parses a Kconfig tree without running a command or reading this machine's environment.

A macro that would need either, such as `$(cc-option,…)`, is kept as a probe: an open question,
which a base configuration answers later. See `kconfig.toolchain`.
"""

import io
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any
from unittest import mock

import kconfiglib as k

from diagnosis.errors import InputError
from diagnosis.formats.files import read_bytes
from diagnosis.kconfig.tree import Origin
from diagnosis.model.wording import listing

# Stands for whatever a shell command prints, or an unknown variable holds.
HOST = "__HOST__"
_PROBE = re.compile(rf"{HOST}(\d+)_")
_EXTENSIONS = (
    k._T_OSOURCE,
    k._T_RSOURCE,
    k._T_ORSOURCE,
    k._T_DEF_INT,
    k._T_DEF_HEX,
    k._T_DEF_STRING,
)

# Kconfiglib takes its macro functions from here, because KCONFIG_FUNCTIONS names this module.
functions: dict[str, tuple[Callable[..., str], int, int]] = {
    "shell": (lambda *_: HOST, 1, 1),
    "info": (lambda *_: "", 1, 1),
}


class Source(k.Kconfig):  # type: ignore[misc]
    """Kconfiglib 14.1, with the kernel's newer syntax, and with probes in place of commands."""

    def __init__(self, top: str) -> None:
        self.transitional: set[Any] = set()
        # Whether the files use a keyword that only Kconfiglib has.
        self.extended = False
        # A notice for each optional file that was left out because its name is not known.
        self.skipped: list[str] = []
        # For each probe, and for the macro being expanded, the variables that have no value.
        self._unset: list[list[str]] = []
        self._unset_here: list[str] = []
        self._probes: list[str] = []
        self._depth = 0
        try:
            super().__init__(top, warn=False)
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
        tokens = super()._tokenize(older.get(keyword, line))
        self.extended |= tokens[0] in _EXTENSIONS
        if tokens[0] in k._SOURCE_TOKENS and isinstance(tokens[1], str):
            self._check_source(tokens[1], needed=tokens[0] in k._OBL_SOURCE_TOKENS)
        return tokens

    def _check_source(self, pattern: str, *, needed: bool) -> None:
        """A file whose name rests on an unset variable or on a command cannot be read."""
        unset = [*dict.fromkeys(self._unset_in(pattern) + re.findall(r"\$\{?(\w+)", pattern))]
        if not unset and HOST not in pattern:
            return
        why = "its name comes from a shell command, and the converter runs nothing"
        if unset:
            flags = " ".join(f"--set {name}=VALUE" for name in unset)
            verb = "is" if len(unset) == 1 else "are"
            why = f"{listing(unset)} {verb} not set; convert the tree with {flags}"
        cause = f'"{self.restored(pattern)}" cannot be read, as {why}'
        if needed:
            raise InputError(cause, str(Path(self.srctree, self.filename)), self.linenr)
        self.skipped.append(f"{self.filename}, line {self.linenr}: {cause}.")

    def _unset_in(self, text: str) -> list[str]:
        return [name for number in _PROBE.findall(text) for name in self._unset[int(number)]]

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
        if any(arguments[0] in names for names in known):
            return super()._fn_val(arguments)
        self._unset_here.append(arguments[0])
        return HOST

    def _expand_macro(self, text: str, start: int, arguments: Any) -> tuple[str, int]:
        """An outermost macro whose result rests on this machine becomes a numbered probe."""
        if not self._depth:
            self._unset_here = []
        self._depth += 1
        expanded, end = super()._expand_macro(text, start, arguments)
        self._depth -= 1
        if self._depth or HOST not in expanded[start:end]:
            return expanded, end
        rest = expanded[end:]
        self._probes.append(text[start : len(text) - len(rest)])
        self._unset.append(self._unset_here + self._unset_in(expanded[start:end]))
        head = f"{text[:start]}{HOST}{len(self._probes) - 1}_"
        return head + rest, len(head)


def parse(tree: Path, top: str, origin: Origin, variables: Mapping[str, str]) -> Source:
    """Kconfiglib reads its settings from the environment, which is replaced meanwhile."""
    own = {"srctree": str(tree), "KCONFIG_FUNCTIONS": __name__}
    for name, value in variables.items():
        if name in own:
            raise InputError(f"the converter sets the variable {name} itself")
        if not re.fullmatch(r"[\w-]+", name) or not isinstance(value, str) or "\0" in value:
            raise InputError(f"a variable needs a name and a text, not {name!r} and {value!r}")
    environment = own | dict.fromkeys(("KERNELVERSION", "UBOOTVERSION"), origin.version)
    if origin.arch:
        environment |= {"ARCH": origin.arch, "SRCARCH": origin.folder}
        # User-mode Linux takes these from its host.
        environment |= dict.fromkeys(("SUBARCH", "HEADER_ARCH"), "x86")
    with mock.patch.dict(os.environ, environment | dict(variables), clear=True):
        return Source(top)


def is_option(item: Any) -> bool:
    """Whether it is a bool or a tristate, and so a feature."""
    return (
        isinstance(item, k.Symbol) and bool(item.nodes) and item.orig_type in (k.BOOL, k.TRISTATE)
    )
