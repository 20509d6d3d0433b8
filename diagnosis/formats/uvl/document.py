"""The sections and the tree of one UVL file, before its imports are followed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats.uvl.lexer import NUMBER, Line, name_of, not_a_name, reference, split_lines
from diagnosis.model.parts import GroupKind

GROUPS: dict[str, GroupKind] = {
    "mandatory": "mandatory",
    "optional": "optional",
    "or": "or",
    "alternative": "alternative",
}
TYPES = ("Boolean", "Integer", "Real", "String")
SECTIONS = ("namespace", "include", "imports", "features", "constraints")

_BOUNDS = re.compile(r"\[ ([0-9]{1,9})(?: \.\. ([0-9]{1,9}|\*))? \]")
_DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class Import(NamedTuple):
    path: list[str]
    alias: str
    line: int


@dataclass(eq=False, slots=True)
class GroupNode:
    owner: "FeatureNode"
    kind: GroupKind
    bounds: tuple[int, int | None]
    line: int


@dataclass(eq=False, slots=True)
class FeatureNode:
    """`parts` is a name, or an import's alias and its root. Attribute values stay tokens."""

    parts: list[str]
    group: GroupNode | None
    line: int
    type: str = ""
    copies: tuple[int, int | None] = (1, 1)
    attributes: dict[str, list[str]] = field(default_factory=dict)

    def flag(self, name: str) -> bool:
        return self.attributes.get(name) in ([], ["true"])

    def joined(self, joint: "FeatureNode") -> "FeatureNode":
        """An imported root, with what the importing file says of it."""
        copies = self.copies if joint.copies == (1, 1) else joint.copies
        return replace(self, copies=copies, attributes=self.attributes | joint.attributes)


@dataclass(eq=False)
class Document:
    file: str
    imports: list[Import] = field(default_factory=list)
    aliases: set[str] = field(default_factory=set)
    features: list[FeatureNode] = field(default_factory=list)
    constraints: list[Line] = field(default_factory=list)

    def error(self, cause: str, line: Line) -> InputError:
        return InputError(cause, self.file, line.number)


def parse_document(text: str, file: str) -> Document:
    document = Document(file)
    sections: dict[str, list[Line]] = {}
    lines = split_lines(text, file)
    body: list[Line] = []
    for line in lines:
        if line.indent > lines[0].indent:
            body.append(line)
            continue
        keyword, *rest = line.tokens
        if keyword not in SECTIONS or bool(rest) != (keyword == "namespace"):
            cause = f'expected "features", "constraints" or "imports", found "{_shown(line)}"'
            raise document.error(f"{cause}; the lines of a section are indented", line)
        if keyword in sections:
            raise document.error(f'a second "{keyword}" section', line)
        body = sections[keyword] = []
    for line in sections.get("namespace", ()):
        raise document.error("nothing is indented under a namespace", line)
    for line in sections.get("include", ()):
        if line.tokens[0] not in ("Boolean", "Arithmetic", "Type"):
            raise document.error(f'"{_shown(line)}" is no language level', line)
    for line in sections.get("imports", ()):
        _read_import(document, line)
    _read_tree(document, sections.get("features", []))
    document.constraints += sections.get("constraints", [])
    if not document.features:
        raise InputError('the model has no features; they go under "features"', file)
    return document


def _shown(line: Line) -> str:
    return " ".join(line.tokens[:8])[:60]


def _read_import(document: Document, line: Line) -> None:
    path, at = reference(line.tokens, 0, document.file, line.number)
    alias = path
    if line.tokens[at : at + 1] == ["as"]:
        alias, at = reference(line.tokens, at + 1, document.file, line.number)
    if at < len(line.tokens):
        raise document.error('an import has the form "folder.file as name"', line)
    if ".".join(alias) in document.aliases:
        raise document.error(f'two imports are called "{".".join(alias)}"', line)
    document.aliases.add(".".join(alias))
    document.imports.append(Import(path, ".".join(alias), line.number))


def _read_tree(document: Document, lines: list[Line]) -> None:
    path: list[tuple[int, FeatureNode | GroupNode]] = []
    for line in lines:
        closed = None
        while path and path[-1][0] >= line.indent:
            closed = path.pop()
            if isinstance(closed[1], GroupNode) and document.features[-1].line < closed[1].line:
                raise InputError("the group has no features", document.file, closed[1].line)
        if closed and closed[0] != line.indent:
            raise document.error("the indentation matches no line above", line)
        above = path[-1][1] if path else None
        if isinstance(above, FeatureNode):
            path.append((line.indent, _group(document, line, above)))
            continue
        feature = _feature(document, line, above)
        if not above and document.features:
            raise document.error(f'"{_shown(line)}" is a second root; a model has one', line)
        document.features.append(feature)
        path.append((line.indent, feature))
    if path and isinstance(last := path[-1][1], GroupNode):
        raise InputError("the group has no features", document.file, last.line)


def _bounds(tokens: list[str]) -> tuple[int, int | None] | None:
    if not (match := _BOUNDS.fullmatch(" ".join(tokens))):
        return None
    return int(match[1]), None if match[2] == "*" else int(match[2] or match[1])


def _group(document: Document, line: Line, owner: FeatureNode) -> GroupNode:
    if len(line.tokens) == 1 and line.tokens[0] in GROUPS:
        return GroupNode(owner, GROUPS[line.tokens[0]], (0, None), line.number)
    if bounds := _bounds(line.tokens):
        return GroupNode(owner, "cardinality", bounds, line.number)
    cause = (
        f'under the feature "{".".join(owner.parts)}" comes a group (mandatory, optional, or, '
        f'alternative, [1..2]), not "{_shown(line)}"'
    )
    raise document.error(cause, line)


def _feature(document: Document, line: Line, group: GroupNode | None) -> FeatureNode:
    tokens = line.tokens
    if tokens[0] in GROUPS or tokens[0] in ("[", "features", "constraints"):
        raise document.error(
            f'"{_shown(line)}" stands where a feature must: check the indentation', line
        )
    typed = tokens[0] in TYPES and len(tokens) > 1 and tokens[1] not in ("{", ".", "cardinality")
    parts, at = reference(tokens, int(typed), document.file, line.number)
    feature = FeatureNode(
        parts, group, line.number, tokens[0] if typed and tokens[0] != "Boolean" else ""
    )
    if tokens[at : at + 2] == ["cardinality", "["]:
        end = tokens.index("]", at) + 1
        if not (bounds := _bounds(tokens[at + 1 : end])):
            raise document.error("a cardinality has the form [2], [1..3] or [1..*]", line)
        feature.copies, at = bounds, end
    if rest := tokens[at:]:
        if rest[0] != "{" or len(list(_items(rest, "}"))) != 1 or rest[-1] != "}":
            cause = f'unexpected "{rest[0] if rest[0] != "{" else rest[-1]}" after "{parts[-1]}"'
            raise document.error(f"{cause}; a name with spaces or signs needs double quotes", line)
        for key, *value in _items(rest[1:-1]):
            _attribute(document, line, feature, key, value)
    return feature


def _items(tokens: list[str], separator: str = ",") -> Iterator[list[str]]:
    """Splits at the separators that are inside no bracket."""
    depth = start = 0
    for index, token in enumerate(tokens):
        depth += _DEPTH.get(token, 0)
        if token == separator and not depth:
            if index > start:
                yield tokens[start:index]
            start = index + 1
    if start < len(tokens):
        yield tokens[start:]


def _attribute(
    document: Document, line: Line, feature: FeatureNode, key: str, value: list[str]
) -> None:
    if key == "constraint":
        document.constraints.append(Line(line.number, 0, value))
    elif key == "constraints":
        if value[:1] != ["["] or value[-1] != "]":
            raise document.error('"constraints" takes a list such as [A => B, C]', line)
        document.constraints += [Line(line.number, 0, item) for item in _items(value[1:-1])]
    elif (name := name_of(key)) is None:
        raise document.error(not_a_name(key), line)
    elif not _is_value(value):
        cause = f'the attribute "{name}" has the value "{" ".join(value)[:60]}", which is no'
        raise document.error(f"{cause} number, 'string', true, false or list", line)
    else:
        feature.attributes[name] = value
        # A nested block may hold constraints too.
        for at, token in enumerate(value):
            if token in ("constraint", "constraints") and value[at - 1] in ("{", ","):
                _attribute(document, line, feature, token, _until_item_ends(value, at + 1))


def block(tokens: list[str]) -> dict[str, list[str]]:
    """The entries of a nested block of attributes; none if the tokens are something else."""
    if tokens[:1] != ["{"]:
        return {}
    return {name_of(key) or key: value for key, *value in _items(tokens[1:-1])}


def _until_item_ends(tokens: list[str], start: int) -> list[str]:
    depth = 0
    for index in range(start, len(tokens)):
        depth += _DEPTH.get(tokens[index], 0)
        if depth < 0 or (tokens[index] == "," and not depth):
            return tokens[start:index]
    return tokens[start:]


def _is_value(tokens: list[str]) -> bool:
    if not tokens or tokens[0] + tokens[-1] in ("{}", "[]"):
        return True
    text = "".join(tokens)
    quoted = len(tokens) == 1 and len(text) > 1 and text[0] in "'\""
    return quoted or text in ("true", "false") or bool(NUMBER.fullmatch(text.removeprefix("-")))
