"""SPLOT's SXFM: an indented tree and a list of clauses, wrapped in XML."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from diagnosis.errors import InputError
from diagnosis.formats.relations import distinct_names
from diagnosis.formats.xml_events import XmlReader
from diagnosis.model import Constraint, FeatureModel, ModelBuilder
from diagnosis.model.formula import Op
from diagnosis.model.names import Names
from diagnosis.model.wording import listing

# BeTTy writes the root as "r:".
_NODE = re.compile(r"([ \t]*+)(?::([rmog]?)(?:\s++|(?=[(\[]))|([rmog]):\s*+)(.*)")
_BOUNDS = re.compile(r"\[\s*+(\d{1,9})\s*+(?:,|\.\.)\s*+(\d{1,9}|\*|-1)\s*+\](?![^\[]*+\[)")
# flamapy puts unusual names in quotes, and repeats them as the id.
_QUOTED = re.compile(r'("[^"]++") \(\1\)')
_QUOTED_CLAUSE = re.compile(r'\s*+~?(?:"[^"]++"|\w++)(?:\s++or\s++~?(?:"[^"]++"|\w++))*+')
_QUOTED_TERM = re.compile(r'(~?(?:"[^"]++"|\w++))(?:\s++or\s++|$)')

_KEPT = r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)"
_BARE_AMPERSAND = re.compile(rf"{_KEPT}|&(?!(?:amp|lt|gt|quot|apos|#\d++|#x[\da-fA-F]++);)", re.S)
_BARE_BRACKET = re.compile(rf"{_KEPT}|<(?!/?(?:feature_tree|constraints|feature_model)\b)", re.S)


@dataclass(eq=False)
class _Node:
    kind: str
    indent: int
    line: int
    above: "_Node | None"
    name: str = ""
    id: str = ""
    bounds: tuple[int, int | None] = (0, None)
    number: int = 0
    children: list["_Node"] = field(default_factory=list)

    @property
    def parent(self) -> "_Node | None":
        return self.above.above if self.above and self.above.kind == "g" else self.above


class _Sections(XmlReader):
    def __init__(self, file: str) -> None:
        super().__init__(file)
        self._pieces: dict[str, list[tuple[int, str]]] = {"feature_tree": [], "constraints": []}
        self._within = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._within:
            raise self.error(f"<{self._within}> holds text, so <{tag}> cannot be in it")
        if tag in self._pieces:
            self._within = tag
            self.listen(partial(self._add, self._pieces[tag]))
        elif tag not in ("feature_model", "meta", "data"):
            raise self.error(f"<{tag}> is not part of SXFM")

    def _add(self, pieces: list[tuple[int, str]], text: str) -> None:
        pieces.append((self.line, text))

    def end(self, tag: str) -> None:
        self._within = ""
        self.listen(None)

    def lines(self, section: str) -> Iterator[tuple[int, str]]:
        by_line: dict[int, list[str]] = {}
        for number, text in self._pieces[section]:
            by_line.setdefault(number, []).append(text)
        for number, pieces in by_line.items():
            if line := "".join(pieces).rstrip():
                yield number, line


def _well_formed(text: str) -> str:
    """Tools write SXFM as plain text, so its names and descriptions hold bare "&" and "<"."""
    for tag in "meta", "feature_tree", "constraints":
        start = text.find(f"<{tag}>") + len(f"<{tag}>")
        end = text.find(f"</{tag}>", start)
        if f"<{tag}>" not in text or end < 0:
            continue
        body = text[start:end]
        if tag != "meta":
            body = _BARE_BRACKET.sub(lambda found: "&lt;" if found[0] == "<" else found[0], body)
        elif "<feature_tree" not in body and "<constraints" not in body:
            body = "\n" * body.count("\n")
        text = text[:start] + body + text[end:]
    return _BARE_AMPERSAND.sub(lambda found: "&amp;" if found[0] == "&" else found[0], text)


def read_sxfm(text: str, file: str, progress: Callable[[float], None]) -> FeatureModel:
    sections = _Sections(file)
    sections.read(_well_formed(text), progress)
    nodes = _tree(sections.lines("feature_tree"), file)
    features = [node for node in nodes if node.kind != "g"]
    builder = ModelBuilder(file)
    _add_features(builder, features)
    for node in nodes:
        if node.kind == "g" and node.above:
            members = [child.number for child in node.children]
            builder.add_group(node.above.number, "cardinality", members, node.bounds, node.line)
        else:
            add = partial(builder.add_group, node.number)
            add("mandatory", [child.number for child in node.children if child.kind == "m"])
            add("optional", [child.number for child in node.children if child.kind == "o"])

    # A constraint names a feature by its id, or by its name if no id fits.
    by_id: dict[str, list[_Node]] = {}
    by_name: dict[str, list[_Node]] = {}
    for node in features:
        by_id.setdefault(node.id, []).append(node)
        by_name.setdefault(node.name, []).append(node)
    by_id.pop("", None)
    known = by_name | by_id
    for number, line in sections.lines("constraints"):
        if not (body := line.split(":", 1)[-1].strip()):
            raise InputError('a constraint has the form "label: ~a or b"', file, number)
        clause = []
        for term in _terms(body):
            key = term.strip().removeprefix("~").strip()
            fits = known.get(key, [])
            if not fits:
                unknown = Names(dict.fromkeys(known, 0)).unknown(key)
                raise InputError(f"a constraint names the {unknown}", file, number)
            if len(fits) > 1:
                lines = listing([str(node.line) for node in fits])
                raise InputError(f'"{key}" could be the features on lines {lines}', file, number)
            clause.append(-fits[0].number if term.strip().startswith("~") else fits[0].number)
        builder.constraints.append(Constraint(Op("or", clause), number))
    return builder.build("SXFM")


def _terms(clause: str) -> list[str]:
    if '"' in clause and _QUOTED_CLAUSE.fullmatch(clause):
        return _QUOTED_TERM.findall(clause)
    return re.split(r"\sor\s", clause, flags=re.IGNORECASE)


def _name_and_id(text: str) -> tuple[str, str]:
    """Splits "Name (id)". Either may hold brackets, and a feature without a name goes by its id."""
    if quoted := _QUOTED.fullmatch(text):
        return quoted[1][1:-1], quoted[1]
    if not text.endswith(")"):
        return text, ""
    opening, depth = text.rfind("("), 0
    for at in reversed(range(len(text))):
        if not (depth := depth + (text[at] == ")") - (text[at] == "(")):
            opening = at
            break
    if opening < 0:
        return text, ""
    key = text[opening + 1 : -1].strip()
    return text[:opening].strip() or key, key


def _tree(lines: Iterator[tuple[int, str]], file: str) -> list[_Node]:
    nodes: list[_Node] = []
    path: list[_Node] = []
    for number, line in lines:
        if not (match := _NODE.fullmatch(line)):
            cause = 'a line of the tree starts with ":r", ":m", ":o", ":g" or ":", and a name'
            raise InputError(cause, file, number)
        indent, kind = len(match[1].expandtabs()), match[2] or match[3] or ""
        rest = match[4].replace("\t", " ")
        while path and path[-1].indent >= indent:
            path.pop()
        node = _Node(kind, indent, number, path[-1] if path else None, rest)
        if cause := _misplaced(node, first=not nodes):
            raise InputError(cause, file, number)
        if kind == "g":
            if not (bounds := _BOUNDS.search(rest)):
                raise InputError("a group needs its bounds, such as [1,*]", file, number)
            node.bounds = int(bounds[1]), int(bounds[2]) if bounds[2].isdigit() else None
        else:
            node.name, node.id = _name_and_id(rest)
        if node.above:
            node.above.children.append(node)
        nodes.append(node)
        path.append(node)
    return nodes


def _misplaced(node: _Node, *, first: bool) -> str:
    if first != (node.kind == "r") or first != (node.above is None):
        return 'the tree has one ":r" root, with everything else indented under it'
    if node.above and (node.above.kind == "g") != (node.kind == ""):
        return 'the members of a ":g" group, and only they, start with a bare ":"'
    if node.above and node.above.children and node.above.children[0].indent != node.indent:
        return "the indentation matches no line above"
    return ""


def _add_features(builder: ModelBuilder, nodes: list[_Node]) -> None:
    named = [(node.name, node.parent.name if node.parent else "") for node in nodes]
    for node, name in zip(nodes, distinct_names(builder, named), strict=True):
        if node.id:
            builder.aliases.append((node.id, name))
        node.number = builder.add_feature(name, node.parent.number if node.parent else 0, node.line)
    builder.root = 1
