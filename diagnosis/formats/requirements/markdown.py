"""The tables and lists of a Markdown page, each under its headings."""

import re
from collections.abc import Iterator

from markdown_it import MarkdownIt
from markdown_it.token import Token

from diagnosis.errors import InputError
from diagnosis.formats.requirements import delimited, typed, words
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import Label, Record, Role, Source, Table

_BLOCKS = MarkdownIt("commonmark", {"maxNesting": 100}).enable("table").disable("inline")
_INLINE = MarkdownIt("commonmark").enable("strikethrough")
_MARKUP = re.compile(r"[*`\\<&]|\]\(|~~|(?<!\w)_")
_STRUCK = re.compile(r"(?:\[[ xX]\] )?~~.*~~")
_COMMENT = re.compile(r"<!--(.*?)-->")
_NESTED = re.compile(r"^(?:[ \t]{90}|(?:[ \t]*+(?:[-*+>]|\d++[.)])){45}[ \t>])", re.MULTILINE)
_FRONT_MATTER = re.compile(r"---\n(?:\w++:.*+\n(?:[ -][ \w].*+\n)*+)++---\n")
_LINES, _CELLS = 60_000, 300_000  # The parser is slow.


def read_markdown(text: str, phrases: Phrases) -> Source | None:
    """None for a page with no table, list or block of code."""
    file = phrases.lexicon.file
    if text.count("\n") - text.count("\n\n") > _LINES:
        raise InputError(f"more than the limit of {_LINES:,} lines of Markdown", file)
    if text.count("|") > _CELLS or _NESTED.search(text):
        raise InputError(
            f"the Markdown is nested too deeply, or past the limit of {_CELLS:,} cells", file
        )
    if front := _FRONT_MATTER.match(text):
        text = "\n" * front[0].count("\n") + text[front.end() :]
    tokens = _BLOCKS.parse(text)
    markers = {token.markup for token in tokens if token.type == "list_item_open"}
    if markers >= {"+", "-"}:  # They are signs, and no bullets.
        return None
    if not any(token.type in ("table_open", "list_item_open", "fence") for token in tokens):
        return None
    return _Page(text, phrases).read(iter(tokens))


def _line(token: Token) -> int:
    return token.map[0] + 1 if token.map else 0


class _Page:
    def __init__(self, text: str, phrases: Phrases) -> None:
        self._text, self._phrases = text, phrases
        self._source = Source("Markdown", [])
        self._headings: dict[int, Label] = {}
        self._items: list[Record] = []

    def read(self, tokens: Iterator[Token]) -> Source:
        number = ""
        for token in tokens:
            if token.type == "heading_open":
                self._heading(int(token.tag[1]), self._plain(next(tokens).content), _line(token))
            elif token.type == "table_open":
                self._table(tokens)
            elif token.type == "list_item_open":
                number = f"{token.info}. " if token.info else ""
            elif token.type in ("fence", "code_block"):
                self._code(token)
            elif token.type == "inline" and token.level > 2:
                self._item(token, number)
                number = ""
            elif token.type == "inline":
                self._paragraph(token)
        self._close()
        return self._source

    @property
    def _titles(self) -> tuple[Label, ...]:
        return tuple(self._headings.values())

    def _heading(self, level: int, text: str, line: int) -> None:
        self._close()
        self._headings = {at: label for at, label in self._headings.items() if at < level}
        self._headings[level] = Label(text, line, Role.TITLE if level == 1 else Role.SECTION)

    def _close(self) -> None:
        if items := [item for item in self._items if item.filled]:
            self._source.tables += typed.sections(Table(items, titles=self._titles), self._phrases)
        self._items = []

    def _plain(self, text: str) -> str:
        """The text without emphasis and links, unless those are part of a feature's name."""
        if not _MARKUP.search(text) or len(text) > 500 or self._phrases.lexicon.find(text):
            return text
        parts = _INLINE.parseInline(text)[0].children or []
        return "".join(part.content for part in parts if part.type in ("text", "code_inline"))

    def _is_struck(self, text: str, line: int) -> bool:
        if struck := text.endswith("~~") and _STRUCK.match(text):
            self._source.notes.append(f"Line {line} is struck through, and was not read.")
        return bool(struck)

    def _item(self, token: Token, number: str) -> None:
        """An item's further lines are remarks, unless they name a feature."""
        for at, text in enumerate(token.content.split("\n")):
            if not self._is_struck(text, line := _line(token) + at):
                if comment := _COMMENT.search(text[:500]):
                    self._source.remarks[line] = comment[1].strip()
                text = self._plain(text)
                if not at:
                    self._items.append(Record(line, [(number or "• ") + text]))
                elif self._phrases.begins(text):
                    self._items.append(Record(line, [text]))
                else:
                    self._source.remarks[_line(token)] = text

    def _paragraph(self, token: Token) -> None:
        """Prose counts as a comment, but a short line may be the title of what follows."""
        lines = [self._plain(text) for text in token.content.split("\n")]
        stated = len(lines) == 1 and words.says_something(lines[0])
        if any(self._phrases.begins(x) or self._may_refuse(x) for x in lines) and not stated:
            self._items += [Record(_line(token) + at, [text]) for at, text in enumerate(lines)]
        elif stated or lines[-1].endswith(":") or (len(lines) == 1 and lines[0].count(" ") < 4):
            self._heading(7, lines[-1].removesuffix(":"), _line(token))
        else:
            self._source.comments[_line(token)] = " ".join(lines)

    def _may_refuse(self, prose: str) -> bool:
        """Whether a sentence says no, and names a feature that the page has nowhere else."""
        lexicon, parts = self._phrases.lexicon, re.findall(r"\w{2,}", prose[:200])
        named = (x for x in parts if lexicon.is_exact(x) and not lexicon.is_root(x))
        return words.is_negative(prose) and any(self._text.count(x, 0, 50_000) == 1 for x in named)

    def _code(self, token: Token) -> None:
        text = "\n" * (_line(token) - (token.type != "fence")) + token.content
        if any(map(self._phrases.begins, token.content.split("\n", 20)[:20])):
            self._close()
            table = delimited.split(text, self._phrases)
            self._source.tables.append(Table(table.records, titles=self._titles))

    def _table(self, tokens: Iterator[Token]) -> None:
        self._close()
        rows: list[tuple[int, list[str]]] = []
        for token in tokens:
            if token.type == "table_close":
                break
            if token.type == "tr_open":
                rows.append((_line(token), []))
            elif token.type == "inline":
                rows[-1][1].append(token.content)
        kept = (row for row in rows if not any(self._is_struck(c, row[0]) for c in row[1][:2]))
        records = (Record(line, [*map(self._plain, cells)]) for line, cells in kept)
        self._source.tables.append(Table([r for r in records if r.filled], titles=self._titles))
