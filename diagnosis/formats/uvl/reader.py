"""Builds one feature model from a UVL file and its imports."""

from collections.abc import Callable
from functools import partial

from diagnosis.errors import InputError
from diagnosis.formats.uvl import clones
from diagnosis.formats.uvl.arithmetic import Arithmetic
from diagnosis.formats.uvl.document import Document, FeatureNode, GroupNode, block
from diagnosis.formats.uvl.expressions import Expressions, Term
from diagnosis.formats.uvl.imports import Find, Module, load_module
from diagnosis.formats.uvl.lexer import string_of
from diagnosis.model import Constraint, FeatureModel, ModelBuilder
from diagnosis.model.comparisons import Comparison
from diagnosis.model.formula import FALSE, TRUE, Formula, literals
from diagnosis.model.names import Names
from diagnosis.model.wording import listing

# Attributes of our own, which carry through an export what UVL cannot say.
NAME = "fastdiagp_name"
ALIASES = "fastdiagp_aliases"
ATTRIBUTE_NAMES = "fastdiagp_attributes"
HELPER = "fastdiagp_helper"
CLONED = "fastdiagp_cloned"
KCONFIG = "fastdiagp_kconfig"
NOTICES = "fastdiagp_not_enforced"
UNITS = "units"
# Opens a last line that holds what a converted kernel keeps of its Kconfig files.
KCONFIG_DATA = "\n// fastdiagp_kconfig_data "

_LONGEST_NAME = 200


def read_uvl(text: str, file: str, find: Find, progress: Callable[[float], None]) -> FeatureModel:
    text, _, kconfig_data = text.partition(KCONFIG_DATA)
    module = load_module(text, file, find)
    progress(0.3)
    assembly = _Assembly(file)
    builder = assembly.builder
    builder.root = assembly.place(module, "", 0, None)
    root = module.document.features[0]
    builder.kconfig = root.flag(KCONFIG)
    builder.kconfig_data = kconfig_data.strip()
    builder.not_enforced += _strings(root, NOTICES)
    assembly.add_constraints(lambda share: progress(0.3 + 0.7 * share))
    assembly.add_notices()
    builder.file = file
    for spelling, name in block(root.attributes.get(ATTRIBUTE_NAMES, [])).items():
        builder.attribute_names[spelling] = _text(name)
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
        self._arithmetic = Arithmetic(self.builder, self._numbers, self._nodes)
        self._comparisons: dict[tuple[str, str], int] = {}
        self._free: dict[int, str] = {}  # the comparisons that are not enforced
        self._copies: dict[int, int] = {}  # of the cloned features, at most
        self._clone_of: dict[int, int] = {}
        self._absent: set[int] = set()  # the features that may have no copy
        self._counted: list[str] = []
        self._per_copy: list[str] = []

    def place(self, module: Module, prefix: str, parent: int, joint: FeatureNode | None) -> int:
        """Add a module's tree under a parent, and return its root. `joint` names that root in the
        importing file, which may add attributes and a cardinality."""
        document, builder = module.document, self.builder
        self._placed.append((document, prefix))
        numbers: dict[FeatureNode, int] = {}
        groups: dict[GroupNode, list[FeatureNode]] = {}
        unused = dict(module.imports)
        for node in document.features:
            above = numbers[node.group.owner] if node.group else parent
            if len(node.parts) > 1:
                alias = self._alias(module, node)
                unused.pop(alias, None)
                numbers[node] = self.place(module.imports[alias], f"{prefix}{alias}.", above, node)
            else:
                builder.file = document.file
                joined = node.joined(joint) if joint and not node.group else node
                numbers[node] = self._add(joined, prefix, above)
            if node.group and not node.flag(HELPER):
                groups.setdefault(node.group, []).append(node)
        builder.file = document.file
        for group, members in groups.items():
            self._add_group(group, members, numbers)
        for alias in unused:
            builder.notes.append(
                f'{document.file} imports "{alias}" but never puts it in its tree.'
            )
        return numbers[document.features[0]]

    def _add_group(
        self, group: GroupNode, nodes: list[FeatureNode], numbers: dict[FeatureNode, int]
    ) -> None:
        owner, members = numbers[group.owner], [numbers[node] for node in nodes]
        spared = [member for member in members if member in self._absent or owner in self._absent]
        if group.kind == "mandatory" and spared:
            self.builder.add_group(owner, "optional", spared)
            members, spared = sorted({*members} - {*spared}), []
        kind, bounds = clones.widened(group, self._copies.get(owner, 1), len(spared))
        self.builder.add_group(owner, kind, members, bounds, group.line)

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
        copies = clones.most_copies(node, self._copies.get(parent, 1))
        number = self.builder.add_feature(
            spelling if spelling in self._numbers else name,
            0 if node.flag(HELPER) else parent,
            node.line,
            abstract=node.flag("abstract"),
            hidden=node.flag("hidden"),
            auxiliary=node.flag(HELPER) and node.group is not None,
            description=" ".join(_strings(node, "description")),
            type=node.type,
            cloned=copies > 1 or node.flag(CLONED),
        )
        if copies > 1:
            self._copies[number] = copies
        if parent in self._copies:
            self._clone_of[number] = self._clone_of.get(parent, parent)
        if node.copies != (1, 1):
            self._counted.append(name)
            self._absent.update(() if node.copies[0] else (number,))
        for attribute, value in node.attributes.items():
            self._add_value(number, attribute, value)
        self._numbers[spelling], self._nodes[spelling] = number, node
        self.builder.aliases += [(alias, name) for alias in _strings(node, ALIASES)]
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
                document.file, partial(self._resolve, prefix), partial(self._compare, prefix)
            )
            for line in document.constraints:
                formula = expressions.parse(line)
                if self._clone_of and clones.binds_one_copy(formula, self._clone_of):
                    self._per_copy.append(f"line {line.number}{prefix and ' of ' + document.file}")
                elif not self._free or not self._is_free(formula):
                    self.builder.constraints.append(Constraint(formula, line.number, line.comment))
                done += 1
                if not done % 10_000:
                    progress(done / total)

    def _is_free(self, formula: Formula) -> bool:
        """Whether a constraint has nothing but comparisons that are not enforced."""
        numbers = set(map(abs, literals(formula)))
        return bool(numbers) and numbers <= self._free.keys()

    def _resolve(self, prefix: str, name: str, line: int) -> Formula:
        if number := self._numbers.get(prefix + name):
            return number
        owner, _, attribute = (prefix + name).rpartition(".")
        if owner in self._nodes and attribute in self._nodes[owner].attributes:
            cloned = self.builder.features[self._numbers[owner] - 1].cloned
            return self._unenforced(prefix, name, line, per_copy=cloned)
        if name in ("true", "false"):
            return TRUE if name == "true" else FALSE
        unknown = Names(self._numbers).unknown(prefix + name)
        raise InputError(f"a constraint names the {unknown}", self.builder.file, line)

    def _compare(self, prefix: str, comparison: Term, line: int) -> int:
        text = str(comparison)
        if (known := self._comparisons.get((prefix, text))) and known not in self._free:
            return known
        cases, spelling, values, per_copy = self._arithmetic.meaning(comparison, prefix, line)
        if not cases:
            return self._unenforced(prefix, text, line, per_copy=per_copy and bool(self._copies))
        number = self._comparisons[prefix, text] = self._helper(text, line)
        self.builder.comparisons.append(Comparison(number, cases, spelling, values))
        return number

    def _unenforced(self, prefix: str, text: str, line: int, *, per_copy: bool) -> int:
        """A helper that the solver may set either way, at each mention anew if `per_copy`."""
        number = self._comparisons.get((prefix, text)) or self._helper(f"{prefix}[{text}]", line)
        self._free[number] = text[:80]
        if not per_copy:
            self._comparisons[prefix, text] = number
        return number

    def _helper(self, text: str, line: int) -> int:
        name = " ".join(text.split())
        name = name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + "…"
        while name in self.builder.numbers:
            name += f" ({len(self.builder.features) + 1})"
        return self.builder.add_feature(name, 0, line, auxiliary=True)

    def add_notices(self) -> None:
        builder = self.builder
        builder.note_free_conditions(list(dict.fromkeys(self._free.values())))
        if typed := listing([feature.name for feature in builder.features if feature.type]):
            builder.not_enforced.append(f"The values of {typed}: each is only on or off here.")
        builder.note_copies(self._counted)
        if self._per_copy:
            builder.not_enforced.append(f"Constraints within one copy: {listing(self._per_copy)}.")
        # An export brings its notices along, and reading it finds some of them again.
        builder.not_enforced[:] = dict.fromkeys(builder.not_enforced)
