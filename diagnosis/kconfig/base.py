"""What make does with a base alone, and what the user should be told about that."""

import re
from collections import ChainMap
from collections.abc import Iterator
from functools import cached_property

from diagnosis.kconfig import toolchain
from diagnosis.kconfig.dotconfig import setting, value_of
from diagnosis.kconfig.evaluation import Evaluation, Line
from diagnosis.kconfig.expressions import N, Y, level, names, parts
from diagnosis.kconfig.tree import ARCH, FOLDERS, Option, Tree
from diagnosis.kconfig.values import parse_value, spell_value
from diagnosis.model import Requirement
from diagnosis.model.changes import Configuration, Setting
from diagnosis.model.wording import counted, listing

# The share of lines that a configuration may lack, and still count as one for this tree.
_NEARLY_WHOLE = 0.02
_HEADER = re.compile(r"(?:Linux/(\w+)|U-Boot) v?(\d+\.\d+(?:\.\d+)?)\S* .*Configuration")
# The option that is on in every configuration of an architecture, and its folder.
_ARCHITECTURES = {"PPC": "powerpc", "SUPERH": "sh", "UML": "um"} | {
    name: name.lower()
    for name in (
        *("ALPHA", "ARC", "ARM", "ARM64", "CSKY", "HEXAGON", "IA64", "LOONGARCH", "M68K"),
        *("MICROBLAZE", "MIPS", "NIOS2", "OPENRISC", "PARISC", "RISCV", "S390", "SPARC"),
        *("X86", "XTENSA"),
    )
}


class Base:
    """`state` is what make does with the base alone. Threads share it, so copy it to change it.

    `recorded` holds the probes whose answers the base proves.
    """

    def __init__(self, tree: Tree, configuration: Configuration) -> None:
        self.configuration = configuration
        self.unknown: dict[str, Requirement] = {}
        self._invalid: dict[str, None] = {}
        self._dependents: dict[str, int] = {}
        lines = list(self._lines(tree))
        guessed = toolchain.guesses(tree, clang=("CC_IS_CLANG", Y) in lines)
        header = _HEADER.search(configuration.header)
        self._arch, self._version = (header[1] or "", header[2]) if header else ("", "")
        if tree.origin.arch and ARCH not in tree.options:
            same = FOLDERS.get(self._arch, self._arch) == tree.origin.folder
            guessed[ARCH] = self._arch if same else tree.origin.arch
        self.state = Evaluation(tree, lines, guessed)
        self.recorded = toolchain.infer(self.state, whole=False)
        proven = toolchain.infer(whole := self.state.copy(), whole=True)
        missing = sum(
            v is not None and name not in whole.lines for name, v in whole.written.items()
        )
        if lines and missing <= _NEARLY_WHOLE * len(whole.lines):
            self.state = whole
            self.recorded = self.recorded if missing else proven
        self.state.touched.clear()

    def _lines(self, tree: Tree) -> Iterator[Line]:
        for item in self.configuration.settings:
            if not (option := tree.options.get(item.feature)):
                self.unknown[item.feature] = item
            elif (value := parse_value(option, value_of(item))) is not None:
                yield option.name, value
            elif value_of(item) not in ("n", '""'):
                self._invalid[f"{option.name}={value_of(item)}"] = None

    @cached_property
    def product(self) -> dict[str, Setting | None]:
        """What make writes for each option, in the files' order."""
        state = self.state
        return {name: written(option, state) for name, option in state.tree.options.items()}

    @cached_property
    def rival(self) -> "Base | None":
        """The same base by Kconfiglib's rules, if the tree may be built with either program."""
        tree = self.state.tree
        return None if tree.dialect.certain else Base(tree.read_by_kconfiglib(), self.configuration)

    def dependents(self, name: str) -> int:
        """How many of the base's options with a prompt cannot do without this one."""
        if name not in self._dependents:
            tree, values = self.state.tree, self.state.values
            without = ChainMap({name: N}, values)
            readers = (tree.order[place] for place in tree.readers.get(name, ()))
            needs = (r.main.depends for r in readers if values[r.name] != N and r.settable)
            self._dependents[name] = sum(
                name in parts(depends, "&&")
                or (name in names(depends) and not level(depends, without, tree.kinds))
                for depends in needs
            )
        return self._dependents[name]

    @cached_property
    def warnings(self) -> list[str]:
        state, origin = self.state, self.state.tree.origin
        found = [*self.configuration.notes]
        if other := self._made_for():
            found.append(
                f"The base is for {other}, and the model is {origin}. For answers that hold, "
                'convert your own tree with "fastdiagp kconfig".'
            )
        if self.unknown:
            found.append(
                f"The base has {counted(len(self.unknown), 'name')} that {origin} lacks, left "
                f"untouched: {listing([*self.unknown], longest=4)}."
            )
        if self._invalid:
            found.append(
                f"make ignores {counted(len(self._invalid), 'line')} of the base, for a value of "
                "the wrong type or a string without quotes: "
                f"{listing([*self._invalid], longest=4)}."
            )
        lost = [name for name, value in state.lines.items() if state.result(name) != value]
        if lost := [name for name in lost if state.tree.options[name].role == "option"]:
            found.append(
                f"make olddefconfig changes {counted(len(lost), 'setting')} of the base even "
                f"without requirements: {listing(lost, longest=4)}."
            )
        return found

    def _made_for(self) -> str:
        """The base's version and architecture, as far as they differ from the tree's."""
        state, origin = self.state, self.state.tree.origin
        arch, version = self._arch, self._version
        on = {item.feature for item in self.configuration.settings if item.selected}
        arch = arch or next((folder for name, folder in _ARCHITECTURES.items() if name in on), "")
        if not origin.arch:
            arch = ""
        elif FOLDERS.get(arch, arch) in ("", origin.folder):
            narrow = state.lines.get("64BIT") == N or "X86_32" in on
            arch = f"32-bit {origin.folder}" if narrow and origin.arch.endswith("64") else ""
        version = (
            f"version {version}" if origin.version and version not in ("", origin.version) else ""
        )
        return " on ".join(filter(None, (version, arch)))


def written(option: Option, state: Evaluation) -> Setting | None:
    value = state.written[option.name]
    return None if value is None else setting(option.name, spell_value(option, value))
