"""A Kconfig tree as data: its options, what each reads, and the dialect of its `conf`."""

import copy
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from diagnosis.kconfig.expressions import (
    Expression,
    Value,
    Y,
    both,
    either,
    is_probe,
    names,
    number,
    text,
)

MODULES = "MODULES"
# Stands for make's variable, on which the word size rests.
ARCH = "ARCH"
# The values of ARCH that are not the name of their folder in arch/.
FOLDERS = {
    **dict.fromkeys(("x86_64", "i386"), "x86"),
    **dict.fromkeys(("sparc32", "sparc64"), "sparc"),
    "parisc64": "parisc",
    "sh64": "sh",
}

Kind: TypeAlias = Literal["bool", "tristate", "int", "hex", "string"]
# A choice is two entries beside its members: its mode (n, m or y) and its pick (a member's name).
# A transitional option is read from a .config, and never written.
Role: TypeAlias = Literal["option", "transitional", "mode", "pick"]


class Definition(NamedTuple):
    """One `config` entry. `depends` includes the enclosing menus, and bounds all that follows.

    `prompt` is the prompt's own condition, or None without a prompt.
    """

    file: str
    line: int
    depends: Expression
    prompt: Expression | None = None
    defaults: Sequence[tuple[Expression, Expression]] = ()
    selects: Sequence[tuple[str, Expression]] = ()
    implies: Sequence[tuple[str, Expression]] = ()
    ranges: Sequence[tuple[Value, Value, Expression]] = ()


class Selector(NamedTuple):
    """An option that selects or implies another, as far as `condition` and its `depends` allow."""

    name: str
    condition: Expression
    definition: Definition

    @property
    def expression(self) -> Expression:
        return both(self.name, self.condition, self.definition.depends)


@dataclass(slots=True, eq=False)
class Option:
    """`prompt` and `help` are empty in the bundled model. `choice` names a member's choice.

    A `verbatim` string has no escapes in a .config. The tree fills in that and what comes after it.
    """

    name: str
    kind: Kind
    definitions: Sequence[Definition] = field(repr=False)
    prompt: str = ""
    help: str = field(default="", repr=False)
    role: Role = "option"
    choice: str = ""
    members: Sequence[str] = ()
    optional: bool = False
    verbatim: bool = field(default=False, repr=False)
    selected_by: Sequence[Selector] = field(default=(), repr=False)
    implied_by: Sequence[Selector] = field(default=(), repr=False)

    @property
    def has_levels(self) -> bool:
        return self.kind in ("bool", "tristate")

    @property
    def settable(self) -> bool:
        """Whether it has a prompt, visible or not."""
        return self.role == "option" and any(d.prompt is not None for d in self.definitions)

    @property
    def main(self) -> Definition:
        return next((d for d in self.definitions if d.prompt is not None), self.definitions[0])

    @property
    def file(self) -> str:
        return self.main.file

    @property
    def line(self) -> int:
        return self.main.line

    @property
    def depends(self) -> Expression:
        """Of all definitions together. conf passes over one that has no dependencies."""
        stated = [d.depends for d in self.definitions if d.depends != Y]
        return either(*stated) if stated else Y

    @property
    def visible(self) -> Expression:
        return either(
            *(both(d.depends, d.prompt) for d in self.definitions if d.prompt is not None)
        )

    def conditions(self) -> Iterator[Expression]:
        """Every expression of its own that bears on its value."""
        for definition in self.definitions:
            yield definition.depends
            if definition.prompt is not None:
                yield definition.prompt
            for default in definition.defaults:
                yield from default
            for bounds in definition.ranges:
                yield from bounds


def pick_of(choice: str) -> str:
    return f"{choice} pick"


class Dialect(NamedTuple):
    """Where the programs that read Kconfig files differ. The defaults are Linux 6.12's `conf`."""

    # A choice has no mode, and takes the latest visible member that is set.
    ranked_choices: bool = True
    # A number that is out of range moves to the nearest bound, and not to its default.
    clamps: bool = True
    # A number without a default is 0, and not empty.
    zeroes: bool = True
    # What y implies may be m, and stays within its own dependencies.
    weak_imply: bool = True
    # In a .config, a backslash escapes the next character of a string.
    escapes: bool = True
    # Kconfiglib reads the tree. The last line for a choice sets its mode, and its members have no
    # defaults. A number that is out of range is never read. Any definition allows an `imply`.
    kconfiglib: bool = False
    # The tree shows what builds it. If not, Kconfiglib may, and fragments must suit it too.
    certain: bool = True


KCONFIGLIB = Dialect(False, False, False, False, kconfiglib=True)


class Origin(NamedTuple):
    """`arch` is the ARCH that was given to make, and `folder` its folder in arch/."""

    project: str = ""
    version: str = ""
    arch: str = ""
    folder: str = ""

    def __str__(self) -> str:
        name = f"{self.project} {self.version}".strip() if self.project else "this tree"
        return f"{name} for {self.arch}" if self.arch else name


class Tree:
    """`entries` are in the files' order. `order` lists them so that each follows what it reads."""

    def __init__(
        self, origin: Origin, dialect: Dialect, entries: Sequence[Option], order: Sequence[int] = ()
    ) -> None:
        self.origin = origin
        self.dialect = dialect
        self.entries = {entry.name: entry for entry in entries}
        self.order = [entries[index] for index in order]
        self.options = {e.name: e for e in entries if e.role in ("option", "transitional")}
        self.kinds: dict[str, str] = {e.name: e.kind for e in entries if not e.has_levels}
        selects, implies = defaultdict(list), defaultdict(list)
        for entry in entries:
            entry.verbatim = entry.kind == "string" and not dialect.escapes
            for definition in entry.definitions:
                for target, condition in definition.selects:
                    selects[target].append(Selector(entry.name, condition, definition))
                for target, condition in definition.implies:
                    implies[target].append(Selector(entry.name, condition, definition))
        for name in selects.keys() | implies.keys():
            # Nothing can select a member of a choice.
            if (option := self.options.get(name)) and option.has_levels and not option.choice:
                option.selected_by, option.implied_by = selects[name], implies[name]

    def read_by_kconfiglib(self) -> "Tree":
        twin = copy.copy(self)
        twin.dialect = KCONFIGLIB
        return twin

    def allowed(self, option: Option) -> Expression:
        """The dependencies that bound an `imply`."""
        if self.dialect.kconfiglib:
            return either(*(definition.depends for definition in option.definitions))
        return option.depends

    def has_defaults(self, entry: Option) -> bool:
        return not (self.dialect.kconfiglib and entry.choice and entry.role == "option")

    def at_limit(self, option: Option, limit: Value) -> str:
        """How a number is spelt once it has been moved to an end of its range."""
        if not self.dialect.kconfiglib:
            return text(limit)
        return (hex if option.kind == "hex" else str)(number(limit, option.kind))

    def blank(self, option: Option) -> str:
        """The value of a number or a string that has no default."""
        return {"int": "0", "hex": "0x0"}.get(option.kind, "") if self.dialect.zeroes else ""

    def is_beyond(self, option: Option, value: str, side: int, bound: Value, limit: Value) -> bool:
        """Whether a value is below (`side` -1) or above (1) the `limit` that a `bound` has."""
        kind = self.kinds.get(str(bound), option.kind)
        return side * (number(value, option.kind) - number(limit, kind)) > 0

    def inputs(self, entry: Option) -> list[str]:
        """The names on whose values an entry's value rests, with repeats."""
        read = [MODULES] if entry.kind == "tristate" and entry.name != MODULES else []
        if entry.role == "pick":
            read += entry.choice, MODULES
            for member in entry.members:
                read += names(self.entries[member].visible)
            for definition in entry.definitions:
                for _, condition in definition.defaults:
                    read += names(both(definition.depends, condition))
            return read
        if entry.choice:
            read += entry.choice, pick_of(entry.choice)
        for expression in entry.conditions():
            read += names(expression)
        for name, condition, definition in (*entry.selected_by, *entry.implied_by):
            read += name, *names(condition), *names(definition.depends)
        return read

    @cached_property
    def readers(self) -> dict[str, list[int]]:
        """For each name, the places in `order` of the entries that read it."""
        readers = defaultdict(list)
        for place, entry in enumerate(self.order):
            for name in set(self.inputs(entry)):
                readers[name].append(place)
        return dict(readers)

    @cached_property
    def places(self) -> dict[str, int]:
        return {entry.name: place for place, entry in enumerate(self.order)}

    @cached_property
    def probes(self) -> list[str]:
        return sorted(filter(is_probe, self.readers))
