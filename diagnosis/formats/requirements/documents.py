"""Parses JSON, YAML and TOML into one kind of tree, whose leaves know their lines."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats.json_text import parse_json
from diagnosis.formats.requirements.rows import RECORDS, too_many, too_many_cells

NODES = 1_200_000
_DEPTH = 100
_TOML_VALUES = 400_000  # Its parser is slow.

_JSON = re.compile(
    r'\s*+(?:(?://.*+\s*+)++(?=[{\[]))?(?:\{\s*+["\'}/]|\[\s*+[\[{"\'\]]|[{\[][ \t]*+\n)'
)
_JSON_EXTRAS = re.compile(r'("(?:[^"\\\n]|\\.)*+"?)|//.*+|/\*(?s:.*?)(?:\*/|\Z)|,(?=\s*+[\]}])')
_JSON_LINES = re.compile(r"(?<=\})[ \t]*+\n(?=\s*+\{)")
_UNQUOTED = re.compile(r"\s*+[\[{][\s\[{]*+(?:'|\w++\s*+:)")
_TOML = re.compile(
    r'^[ \t]*+(?:\[\[?[\w."\' -]++\]\]?[ \t]*+(?:#|$)|[\w."\'\\ -]++=[ \t]*+[\[{"\']|version ?=)',
    re.M,
)
_TOML_ARRAY = re.compile(r"\s*+\[\[[\w.-]++\]\]")
_TABS = re.compile(r"^\t+", re.MULTILINE)
_DEEP_KEY = re.compile(r"^(?:[^.=\n#]*+\.){20}", re.MULTILINE)  # Its cost is quadratic.
_YAML = re.compile(
    r"\A(?:\s*+#.*+)*+\s*+(?:---[ \t]*+\n|%YAML|[\[{])"
    r"|^[^\n:#]++:[ \t]*+(?:[\[{&]|(?:#.*+)?\n\s*?^(?:[ \t]|- ))"
    r"|^(?i:version|name|title|model): "
    r"|^ *+- (?:[\[{]|[^\n:]++:.*+\n ++[\w\"'][^\n:]*+:)",
    re.MULTILINE,
)


class Leaf(NamedTuple):
    """A key or a value. `quoted` sets a string apart from a number or a Boolean spelled alike."""

    text: str
    line: int = 0
    quoted: bool = False


class Members(list[tuple[Leaf, "Node"]]):
    """An object as its pairs, so that a repeated key is not lost."""


class Items(list["Node"]):
    """An array."""


Node = Leaf | Members | Items


class Document(NamedTuple):
    format: str
    root: Node


class _Pairs(list[tuple[str, Any]]):
    """An object as the JSON parser gives it."""


def as_json(text: str, file: str) -> Document | None:
    """Also JSON Lines, JSON with comments or trailing commas, and Python's spelling of it."""
    if not _JSON.match(text) or _TOML_ARRAY.match(text):
        return None
    if sum(map(text.count, ",:[{")) > NODES:
        raise too_many_cells(file)
    try:
        data = parse_json(text, file, _Pairs)
    except InputError:
        if _UNQUOTED.match(text) or re.search(r":\s(?:True|False)\b", text):
            return as_yaml(text, ".yaml", file)
        text = _JSON_EXTRAS.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)
        lines, count = _JSON_LINES.subn(",\n", text) if text.lstrip()[:1] == "{" else (text, 0)
        data = parse_json(f"[{lines}]" if count else text, file, _Pairs)
    return Document("JSON", _Locator(text, file, quoted=True).node(data, 0))


def as_toml(text: str, suffix: str, file: str) -> Document | None:
    """Lines of `name = value` need no TOML parser, and may be none of its."""
    if not _TOML.search(text) or _DEEP_KEY.search(text):
        return None
    if sum(map(text.count, ",=[.")) > _TOML_VALUES:
        raise InputError(f"more than the limit of {_TOML_VALUES:,} values in TOML", file)
    import tomllib  # Slow to import.

    try:
        data = tomllib.loads(text := text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        if suffix != ".toml":
            return None
        cause, _, place = str(error).partition(" (at ")
        line = int(at[1]) if (at := re.match(r"line (\d+)", place)) else text.count("\n") + 1
        raise InputError(f"the TOML is damaged: {cause[:200]}", file, line) from error
    uncommented = re.sub(r"(?m)^[ \t]*+#.*", "", text)
    return Document("TOML", _Locator(uncommented, file, quoted=False).node(data, 0))


class _Locator:
    """Neither parser gives positions, so each string is looked for after the one before it."""

    def __init__(self, text: str, file: str, *, quoted: bool) -> None:
        self._text, self._file, self._quoted = text, file, quoted
        self._position, self._line, self._misses = 0, 1, 0
        self._ascii = text.isascii()

    def node(self, data: Any, depth: int) -> Node:
        if isinstance(data, str):
            return self._string(data)
        if depth > _DEPTH:
            raise _too_deep(self._file)
        if isinstance(data, dict | _Pairs):
            pairs = data.items() if isinstance(data, dict) else data
            return Members((self._string(k), self.node(v, depth + 1)) for k, v in pairs)
        if isinstance(data, list):
            return Items(self.node(item, depth + 1) for item in data)
        return Leaf("null" if data is None else str(data).lower(), self._line)

    def _string(self, text: str) -> Leaf:
        if not text.isascii():  # JSON can spell half of a surrogate pair.
            text = text.encode(errors="replace").decode()
        if self._misses > 20:
            return Leaf(text, 0, True)
        spelled = f'"{text}"' if self._quoted else text
        at = self._text.find(spelled, self._position, self._position + len(spelled) + 200)
        if at < 0 and self._quoted:
            spelled = json.dumps(text, ensure_ascii=self._ascii)
        at = at if at >= 0 else self._text.find(spelled, self._position)
        if at < 0:
            self._misses += 1
        else:
            self._line += self._text.count("\n", self._position, at)
            self._position = at + len(spelled)
        return Leaf(text, self._line, True)


def _too_deep(file: str) -> InputError:
    return InputError(f"the list is nested deeper than the limit of {_DEPTH}", file)


class _Typed(Exception):
    """The text is valid YAML only by chance: YAML would join its lines or drop a "!"."""


def as_yaml(text: str, suffix: str, file: str) -> Document | None:
    """Every value stays text, so that a feature may be called No or 1.10."""
    if not _YAML.search(text):
        return None
    import yaml  # Slow to import.

    # As pasted from a web page, or indented by an editor that knows no YAML.
    text = _TABS.sub(lambda tabs: "  " * len(tabs[0]), text.replace("\xa0", " "))
    try:
        events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        roots = _Composer(events, file).documents()
    except _Typed:
        return None
    except yaml.YAMLError as error:
        if suffix not in (".yaml", ".yml") or re.search(r"(?m)^ *+- [\[!]", text):
            return None
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        raise InputError(
            f"the YAML is damaged: {problem}", file, mark.line + 1 if mark else 0
        ) from None
    return Document("YAML", roots[0] if len(roots) == 1 else roots)


class _Composer:
    """Builds the tree from the parser's events, and counts an alias at its full size."""

    def __init__(self, events: Iterator[Any], file: str) -> None:
        self._events, self._file = events, file
        self._anchors: dict[str, tuple[Node, int, int]] = {}
        self._size = self._deepest = 0

    def documents(self) -> Items:
        starts = (event for event in self._events if _kind(event) == "DocumentStart")
        roots = (self._node(next(self._events), 0) for _ in starts)
        return Items(root for root in roots if not _is_empty(root))

    def _grow(self, size: int, depth: int) -> None:
        self._size, self._deepest = self._size + size, max(self._deepest, depth)
        if self._size > NODES:
            raise too_many_cells(self._file)
        if depth > _DEPTH:
            raise _too_deep(self._file)

    def _node(self, event: Any, depth: int) -> Node:
        kind, before, line = _kind(event), self._size, event.start_mark.line + 1
        if kind == "Alias":
            if event.anchor not in self._anchors:
                raise _Typed
            anchored, size, height = self._anchors[event.anchor]
            self._grow(size, depth + height)
            return anchored
        self._grow(1, depth)
        if event.tag and event.tag.startswith("!"):
            if kind != "Scalar" or event.style:
                raise _Typed
            return Leaf(f"{event.tag} {event.value}".strip(), line)
        node: Node
        if kind == "Scalar":
            node = self._leaf(event, line, depth)
        elif kind == "SequenceStart":
            node = Items(self._children(depth))
        else:
            node = self._members(list(self._children(depth)))
            if event.flow_style and node and all(map(_is_empty, (value for _, value in node))):
                node = Items(key for key, _ in node)  # A set, such as {GPS, Wifi}.
        if event.anchor:
            self._anchors[event.anchor] = node, self._size - before, self._deepest - depth
        return node

    def _leaf(self, event: Any, line: int, depth: int) -> Leaf:
        if not event.style and event.value and event.end_mark.line >= line and depth < 2:
            raise _Typed
        return Leaf(event.value, line, bool(event.style))

    def _children(self, depth: int) -> Iterator[Node]:
        for count, event in enumerate(self._events):
            if _kind(event).endswith("End"):
                return
            if count > 2 * RECORDS:
                raise too_many(self._file)
            yield self._node(event, depth + 1)

    def _members(self, nodes: list[Node]) -> Members:
        own, merged = Members(), Members()
        for key, value in zip(nodes[::2], nodes[1::2], strict=True):
            if not isinstance(key, Leaf):
                raise _Typed
            if key.text == "<<" and not key.quoted:
                parents = value if isinstance(value, Items) else [value]
                merged += [pair for one in parents if isinstance(one, Members) for pair in one]
            else:
                own.append((key, value))
        keys = {key.text for key, _ in own}
        return Members([*(pair for pair in merged if pair[0].text not in keys), *own])


def _is_empty(node: Node) -> bool:
    return isinstance(node, Leaf) and not node.text


def _kind(event: object) -> str:
    return type(event).__name__.removesuffix("Event")
