"""Makes a repair in the author's own UVL text, and leaves every other character as it is."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from diagnosis.debugging.changes import weakened
from diagnosis.debugging.results import Repair
from diagnosis.formats.uvl.document import SECTIONS, FeatureNode, GroupNode, parse_document
from diagnosis.formats.uvl.lexer import Line, split_lines, string_of, token_of
from diagnosis.formats.uvl.reader import NAME
from diagnosis.formats.uvl.writer import SIGNS
from diagnosis.model.formula import negate, spell

_BETWEEN_TOKENS = re.compile(r"(?:\s++|//[^\n]*+|/\*.*?\*/)*+", re.DOTALL)
_REST_OF_LINE = re.compile(r"(?:[^\S\n]++|//[^\n]*+|/\*.*?\*/)*+", re.DOTALL)
_MARGIN = re.compile(r"[^\S\n]*")
_BOUNDS = {"or": (1, None), "alternative": (1, 1)}


class Elsewhere(Exception):
    """A rule to change is not in this text, but in a file that it imports."""


class _Edit(NamedTuple):
    start: int
    end: int
    text: str = ""


def edit_uvl(text: str, repair: Repair) -> str:
    """`text` is the main file of the repair's model, with "\\n" for its line ends."""
    page = _Page(text, repair)
    edits = [*page.tree_edits(), *page.removals(), *page.additions()]
    pieces: list[str] = []
    position = 0
    for start, end, new in sorted(edits, key=lambda edit: edit[:2]):
        pieces += text[position:start], new
        position = max(position, end)
    return "".join(pieces) + text[position:]


def constraint_texts(repair: Repair, own_names: dict[str, str] | None = None) -> list[str]:
    """The constraints that a repair adds, in UVL. `own_names` has a file's spelling of names."""
    model, spelt = repair.original, own_names or {}
    budgets = {each.number: each.spelling for each in repair.suite.comparisons}

    def name(number: int) -> str:
        if number in budgets:
            pieces = (part if isinstance(part, str) else name(part) for part in budgets[number])
            return f"({''.join(pieces)})"
        full = model.feature(number).name
        return spelt.get(full) or ".".join(map(token_of, full.split(".")))

    signs = SIGNS | {"true": "true", "false": "false"}
    formulas = (negate(repair.test(number).formula) for number in repair.added)
    return ["".join(spell(formula, name, signs)) for formula in formulas]


class _Page:
    """The text, with the place of each token."""

    def __init__(self, text: str, repair: Repair) -> None:
        self._text, self._repair, self._model = text, repair, repair.original
        self._document = parse_document(text, self._model.source)
        self._lines = {line.number: line for line in split_lines(text, "")}
        self._spans: dict[int, list[tuple[int, int]]] = {}
        position = 0
        for line in self._lines.values():
            for token in line.tokens:
                gap = _BETWEEN_TOKENS.match(text, position)
                start = gap.end() if gap else position
                position = start + len(token)
                self._spans.setdefault(line.number, []).append((start, position))
        self._nodes = {_name(node): node for node in self._document.features}

    def tree_edits(self) -> Iterator[_Edit]:
        freed, lifted = weakened(self._repair.drops)
        for group, bounds in lifted.items():
            node = self._group_of(self._node(group.members[0]))
            low, high = _BOUNDS.get(node.kind, node.bounds)
            low, high = 0 if "at least" in bounds else low, None if "at most" in bounds else high
            words = {0: "optional", 1: "or"} if high is None else {}
            yield self._reworded(
                node, words.get(low) or f"[{low}..{'*' if high is None else high}]"
            )
        optional = set(map(self._node, freed))
        for node in set(map(self._group_of, optional)):
            members = [member for member in self._document.features if member.group is node]
            if members[0] in optional:
                yield self._reworded(node, "optional")
            for before, member in pairwise(members):
                if (before in optional) != (member in optional):
                    keyword = "optional" if member in optional else "mandatory"
                    start = self._end_of_line(self._line_before(member.line))
                    yield _Edit(start, start, f"\n{self._margin(node.line)}{keyword}")

    def removals(self) -> Iterator[_Edit]:
        written = self._written_constraints()
        gone = [drop.constraint - 1 for drop in self._repair.drops if drop.constraint]
        if gone and gone[-1] >= len(written):
            raise Elsewhere
        inside: dict[int, list[Line]] = {}
        for constraint in (written[index] for index in gone):
            if self._lines[constraint.number].tokens == constraint.tokens:
                yield self._removed(constraint.number)
            else:
                inside.setdefault(constraint.number, []).append(constraint)
        for number, constraints in inside.items():
            yield from self._removed_attributes(number, constraints)
        heading, *body = self._section() or [0]
        left = set(body) - {written[index].number for index in gone}
        if body and not left and not self._repair.added:  # UVL has no empty section.
            yield self._removed(heading)

    def additions(self) -> Iterator[_Edit]:
        spelt = {name: ".".join(map(token_of, node.parts)) for name, node in self._nodes.items()}
        section = self._section()
        margin = self._margin(section[1] if section[1:] else self._document.features[0].line)
        new = "".join(f"\n{margin}{text}" for text in constraint_texts(self._repair, spelt))
        if new and not section:
            new = f"\n\n{self._margin(min(self._lines))}constraints{new}"
        if new:
            end = self._end_of_line(section[-1] if section else max(self._lines))
            yield _Edit(end, end, new)

    def _node(self, feature: int) -> FeatureNode:
        if not (node := self._nodes.get(self._model.feature(feature).name)):
            raise Elsewhere
        return node

    @staticmethod
    def _group_of(node: FeatureNode) -> GroupNode:
        assert node.group
        return node.group

    def _written_constraints(self) -> list[Line]:
        """The lines of the model's constraints in this file. Those not enforced are left out."""
        found: list[Line] = []
        constraints = self._model.constraints
        for line in self._document.constraints:
            if len(found) < len(constraints) and constraints[len(found)].line == line.number:
                found.append(line)
        return found

    def _section(self) -> list[int]:
        """The numbers of the line "constraints" and of the lines below it."""
        found: list[int] = []
        outermost = self._lines[min(self._lines)].indent
        for line in self._lines.values():
            if line.indent <= outermost and line.tokens[0] in SECTIONS:
                if found:
                    break
                found += [line.number] * (line.tokens[0] == "constraints")
            elif found:
                found.append(line.number)
        return found

    def _reworded(self, group: GroupNode, keyword: str) -> _Edit:
        spans = self._spans[group.line]
        return _Edit(spans[0][0], spans[-1][1], keyword)

    def _removed(self, number: int) -> _Edit:
        """A line with a comment on it becomes a comment as a whole, so that the comment stays."""
        first, end = self._spans[number][0][0], self._end_of_line(number)
        start = self._text.rfind("\n", 0, first) + 1
        if "".join(self._text[start:end].split()) == "".join(
            "".join(self._lines[number].tokens).split()
        ):
            return _Edit(max(0, start - 1), end + (not start))
        lines = self._text[first:end].replace("\n", f"\n{self._margin(number)}// ")
        return _Edit(first, end, f"// {lines}")

    def _removed_attributes(self, number: int, constraints: Sequence[Line]) -> Iterator[_Edit]:
        """Takes constraints out of a feature's braces, with the signs that they leave over."""
        tokens, spans = self._lines[number].tokens, self._spans[number]
        left = list(range(len(tokens)))
        for constraint in constraints:
            now, size = [tokens[index] for index in left], len(constraint.tokens)
            start = next(
                at
                for at in range(1, len(now))
                if now[at : at + size] == constraint.tokens
                and now[at + size] in (",", "]", "}")
                and _opens_a_constraint(now, at)
            )
            end = start + size
            if now[start - 1] == "constraint":
                start -= 1
            elif now[start - 1] + now[end] == "[]":
                start, end = start - 2, end + 1
            if now[start - 1] + now[end] == "{}" and now[end:] == ["}"]:
                start, end = start - 1, end + 1
            elif now[start - 1] == ",":
                start -= 1
            elif now[end] == ",":
                end += 1
            del left[start:end]
        for index in sorted(set(range(len(tokens))) - set(left)):
            start, end = spans[index]
            gap = self._text[spans[index - 1][1] : start]
            yield _Edit(start - len(gap) * gap.isspace(), end)

    def _line_before(self, number: int) -> int:
        return max(other for other in self._lines if other < number)

    def _end_of_line(self, number: int) -> int:
        """After the line's last token and the comments that start on that line."""
        rest = _REST_OF_LINE.match(self._text, self._spans[number][-1][1])
        assert rest
        return rest.end()

    def _margin(self, number: int) -> str:
        margin = _MARGIN.match(self._text, self._text.rfind("\n", 0, self._spans[number][0][0]) + 1)
        return margin[0] if margin else ""


def _name(node: FeatureNode) -> str:
    given = node.attributes.get(NAME)
    return string_of(given[0]) if given else ".".join(node.parts)


def _opens_a_constraint(tokens: list[str], at: int) -> bool:
    """Whether a position follows "constraint", or starts an item of "constraints [...]"."""
    if tokens[at - 1] not in ("[", ","):
        return tokens[at - 1] == "constraint"
    opening = max((index for index in range(at) if tokens[index] in ("[", "]")), default=0)
    return tokens[opening - 1 : opening + 1] == ["constraints", "["]
