"""Builds one feature model from a UVL file and its imports."""

from collections.abc import Callable
from functools import partial

from diagnosis.errors import InputError
from diagnosis.formats.uvl.document import Document, FeatureNode, GroupNode, block
from diagnosis.formats.uvl.expressions import Expressions
from diagnosis.formats.uvl.imports import Find, Module, load_module
from diagnosis.formats.uvl.lexer import string_of
from diagnosis.model import Constraint, FeatureModel, ModelBuilder
from diagnosis.model.formula import FALSE, TRUE, Formula, literals
from diagnosis.model.names import Names
from diagnosis.model.wording import listing

# Attributes of our own, which carry through an export what UVL cannot say.
NAME = "fastdiagp_name"
HELPER = "fastdiagp_helper"
KCONFIG = "fastdiagp_kconfig"
NOTICES = "fastdiagp_not_enforced"
UNITS = "units"
# Opens a last line that holds what a converted kernel keeps of its Kconfig files.
KCONFIG_DATA = "\n// fastdiagp_kconfig_data "


def read_uvl(text: str, file: str, find: Find, progress: Callable[[float], None]) -> FeatureModel:
    text, _, kconfig_data = text.partition(KCONFIG_DATA)
    module = load_module(text, file, find)
    progress(0.3)
    assembly = _Assembly(file)
    builder = assembly.builder
    builder.root = assembly.place(module, "", 0)
    root = module.document.features[0]
    builder.kconfig = root.flag(KCONFIG)
    builder.kconfig_data = kconfig_data.strip()
    builder.not_enforced += _strings(root, NOTICES)
    assembly.add_constraints(lambda share: progress(0.3 + 0.7 * share))
    assembly.add_notices()
    builder.file = file
    return builder.build("UVL")


def _strings(node: FeatureNode, attribute: str) -> list[str]:
    return [string_of(token) for token in node.attributes.get(attribute, ()) if token[0] in "'\""]


def _text(tokens: list[str]) -> str:
    return " ".join(string_of(token) for token in tokens if token[0] in "'\"")


class _Assembly:
    """An imported feature is called `alias.Name`, and `Name` too where that is unique."""

    def __init__(self, file: str) -> None:
        self.builder = ModelBuilder(file)
        self._placed: list[tuple[Document, str]] = []
        self._numbers: dict[str, int] = {}  # by the spelling in the file
        self._nodes: dict[str, FeatureNode] = {}
        self._comparisons: dict[str, int] = {}
        self._compared: list[str] = []

    def place(self, module: Module, prefix: str, parent: int) -> int:
        """Add a module's tree under a parent, and return its root."""
        document, builder = module.document, self.builder
        self._placed.append((document, prefix))
        numbers: dict[FeatureNode, int] = {}
        groups: dict[GroupNode, list[int]] = {}
        unused = dict(module.imports)
        for node in document.features:
            above = numbers[node.group.owner] if node.group else parent
            if len(node.parts) > 1:
                alias = self._alias(module, node)
                unused.pop(alias, None)
                numbers[node] = self.place(module.imports[alias], f"{prefix}{alias}.", above)
            else:
                builder.file = document.file
                numbers[node] = self._add(node, prefix, above)
            if node.group and not node.flag(HELPER):
                groups.setdefault(node.group, []).append(numbers[node])
        builder.file = document.file
        for group, members in groups.items():
            builder.add_group(numbers[group.owner], group.kind, members, group.bounds, group.line)
        for alias in unused:
            builder.notes.append(
                f'{document.file} imports "{alias}" but never puts it in its tree.'
            )
        return numbers[document.features[0]]

    def _alias(self, module: Module, node: FeatureNode) -> str:
        alias, name = ".".join(node.parts[:-1]), node.parts[-1]
        if alias not in module.imports:
            cause = f'"{alias}.{name}" refers to "{alias}", which is not imported'
            raise InputError(cause, module.document.file, node.line)
        root = module.imports[alias].document.features[0].parts[-1]
        if name != root:
            cause = f'an import joins the tree by its root, which is "{alias}.{root}"'
            raise InputError(cause, module.document.file, node.line)
        return alias

    def _add(self, node: FeatureNode, prefix: str, parent: int) -> int:
        spelling = prefix + node.parts[0]
        name = prefix + next(iter(_strings(node, NAME)), node.parts[0])
        number = self.builder.add_feature(
            spelling if spelling in self._numbers else name,
            0 if node.flag(HELPER) else parent,
            node.line,
            abstract=node.flag("abstract"),
            hidden=node.flag("hidden"),
            auxiliary=node.flag(HELPER) and node.group is not None,
            description=" ".join(_strings(node, "description")),
            type=node.type,
        )
        for attribute, value in node.attributes.items():
            self._add_value(number, attribute, value)
        self._numbers[spelling], self._nodes[spelling] = number, node
        if prefix:
            self.builder.aliases.append((node.parts[0], name))
        return number

    def _add_value(self, number: int, attribute: str, tokens: list[str]) -> None:
        """FeatureIDE writes a value with a unit as `Price {value 12, unit '€'}`."""
        entries = block(tokens)
        if attribute == UNITS and entries:
            for name, unit in entries.items():
                self.builder.add_unit(name, _text(unit))
        elif "value" in entries or "unit" in entries or "type" in entries:
            self.builder.add_unit(attribute, _text(entries.get("unit", [])))
            if "value" in entries:
                self.builder.add_value(number, attribute, "".join(entries["value"]))
        else:
            self.builder.add_value(number, attribute, "".join(tokens) or "true")

    def add_constraints(self, progress: Callable[[float], None]) -> None:
        total = sum(len(document.constraints) for document, _ in self._placed)
        done = 0
        for document, prefix in self._placed:
            self.builder.file = document.file
            expressions = Expressions(
                document.file, partial(self._resolve, prefix), partial(self._opaque, prefix)
            )
            for line in document.constraints:
                compared = len(self._compared)
                formula = expressions.parse(line)
                if len(self._compared) == compared or self._names_a_feature(formula):
                    self.builder.constraints.append(Constraint(formula, line.number, line.comment))
                done += 1
                if not done % 10_000:
                    progress(done / total)

    def _names_a_feature(self, formula: Formula) -> bool:
        return any(abs(literal) <= len(self._numbers) for literal in literals(formula))

    def _resolve(self, prefix: str, name: str, line: int) -> Formula:
        if number := self._numbers.get(prefix + name):
            return number
        owner, _, attribute = (prefix + name).rpartition(".")
        if owner in self._nodes and attribute in self._nodes[owner].attributes:
            return self._opaque(prefix, name, line)
        if name in ("true", "false"):
            return TRUE if name == "true" else FALSE
        unknown = Names(self._numbers).unknown(prefix + name)
        raise InputError(f"a constraint names the {unknown}", self.builder.file, line)

    def _opaque(self, prefix: str, text: str, line: int) -> int:
        """A helper that the solver may set either way."""
        self._compared.append(text)
        name = f"{prefix}[{' '.join(text.split())}]"
        if name not in self._comparisons:
            self._comparisons[name] = self.builder.add_feature(name, 0, line, auxiliary=True)
        return self._comparisons[name]

    def add_notices(self) -> None:
        notices = self.builder.not_enforced
        if compared := list(dict.fromkeys(text[:80] for text in self._compared)):
            notices.append(f"Conditions on numbers and text: {listing(compared, longest=4)}.")
        if typed := [name for name, node in self._nodes.items() if node.type]:
            notices.append(f"The values of {listing(typed)}: each is only on or off here.")
        if cloned := [name for name, node in self._nodes.items() if node.copies != (1, 1)]:
            notices.append(f"The number of copies of {listing(cloned)}: each counts once here.")
