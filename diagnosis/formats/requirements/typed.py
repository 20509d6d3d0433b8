"""Turns typed lines into plain tables, one for each section."""

import re
from dataclasses import replace

from diagnosis.errors import InputError
from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.phrases import BULLET, Phrases
from diagnosis.formats.requirements.rows import (
    ABSENT,
    RECORDS,
    Record,
    Table,
    heading_note,
    plain_table,
    too_many,
)

COMMENT = re.compile(r"\s*(?:#+|//+)")
_RULE = re.compile(r"\s*(?:[-=_*~+]{3,}|\.\.\.)\s*")
_BRACKETED = re.compile(r"\[([^][]{2,80})\]")
_INLINE_TITLE = re.compile(r"([^:=,;&]{2,60}):\s+(?=\S)")
_DIRECTIVE = re.compile(r"#(?:define \w+ [01]|undef \w+)\s*")
_NUMBERED = re.compile(r"#\d+[.:]? (?:not? )?(.+)")
_CONJUNCTION = re.compile(r"&|∧")


def is_rule(record: Record) -> bool:
    """Whether a row only draws a line."""
    cells = record.filled
    return _RULE.fullmatch(cells[0]) is not None and all(map(_RULE.fullmatch, cells))


def sections(lines: Table, phrases: Phrases, *, comments: bool = False) -> list[Table]:
    """With `comments`, the lines that start with # or // are such."""
    return _Typed(lines, phrases, comments).read()


class _Typed:
    def __init__(self, lines: Table, phrases: Phrases, comments: bool) -> None:
        self._lines, self._phrases, self._comments = lines, phrases, comments
        self._tables = [replace(plain_table([], lines.titles), notes=[*lines.notes])]
        self._title: tuple[str, ...] = ()
        self._unwanted = False
        self._count = 0

    def read(self) -> list[Table]:
        records = self._with_signs(self._lines.records)
        for record, below in zip(records, [*records[1:], None], strict=False):
            first = record.filled[0]
            if self._phrases.lexicon.find(first):
                self._line(record)
            elif record is records[0] and record.shown == str(len(records) - 1):
                self._tables[-1].notes.append(heading_note(record))  # A test suite's count.
            elif self._comments and is_comment(first, self._phrases):
                self._comment(record)
            elif title := self._heading(record, below):
                self._title = (title,)
                self._open(title)
                self._tables[-1].notes.append(heading_note(record))
            elif not is_rule(record):
                self._line(record)
        tables = [table for table in self._tables if table.records] or self._tables[:1]
        tables[0].notes = [note for table in self._tables for note in table.notes]
        return [
            replace(plain_table(t.records, t.titles), single=t.single, hidden=self._lines.hidden)
            if at
            else replace(t, heads=plain_table(t.records).heads, hidden=self._lines.hidden)
            for at, t in enumerate(tables)
        ]

    def _open(self, *title: str, single: bool = False) -> None:
        self._tables.append(replace(plain_table([], self._lines.titles + title), single=single))
        self._unwanted = False

    def _with_signs(self, records: list[Record]) -> list[Record]:
        """Beside "+ GPS", the dash of "- Wifi" is a minus. Otherwise it is a bullet."""
        find = self._phrases.lexicon.find
        starts = {r.filled[0].strip()[:2] for r in records if not find(r.filled[0])}
        if "- " not in starts:
            return records
        if any(start.startswith("+") for start in starts):
            return [
                Record(r.line, [re.sub(r"^\s*-\s+", "-", r.filled[0]), *r.filled[1:]])
                for r in records
            ]
        dashed = next(r for r in records if r.filled[0].strip().startswith("- "))
        bare = (r.filled[0] for r in records if find(r.filled[0]))
        if any(not self._phrases.lexicon.is_root(name) for name in bare):
            cause = 'a dash could be a bullet or a minus; write "GPS" or "not GPS"'
            raise InputError(cause, self._phrases.lexicon.file, dashed.line)
        return records

    def _comment(self, record: Record) -> None:
        """A comment that says just "not wanted" holds for the bare names up to the next one."""
        text = COMMENT.sub("", record.shown, count=1)
        if not self._phrases.begins(text):
            self._unwanted = words.stance(text) is words.Stance.AGAINST
            if self._unwanted:
                self._tables[-1].notes.append(heading_note(record))

    def _heading(self, record: Record, below: Record | None) -> str:
        text, find = record.filled[0].strip(), self._phrases.lexicon.find
        if len(record.filled) > 1 or below is None or len(text) > 200 or is_rule(record):
            return ""
        if "=" in text and self._count and not text.endswith(":"):
            return ""
        if (bracketed := _BRACKETED.fullmatch(text)) and not words.is_value(text):
            return bracketed[1]
        name = text.removesuffix(":").strip("*_ ")
        if text.endswith(":") and find(name):
            deeper = below.filled[0][:1].isspace() or BULLET.match(below.filled[0])
            return name if deeper else ""
        if self._phrases.begins(text) or BULLET.match(text):
            return ""
        if text.endswith(":") or words.says_something(name):
            return name
        if self._count or self._phrases.lexicon.resembles(name):
            return ""
        apart = is_rule(below) or BULLET.match(below.filled[0].strip()) or _is_item(below)
        spaced = below.line > record.line + 1 and " " in name
        titled = words.TITLE_WORDS.intersection(words.heading(name).split())
        return name if (apart and not _is_item(record)) or spaced or titled else ""

    def _line(self, record: Record) -> None:
        """A line with a title of its own, or several requirements, may be a whole configuration."""
        first, *others = record.filled
        titled = not self._phrases.lexicon.find(first) and _INLINE_TITLE.match(first.strip())
        if titled and re.search(r"\d", titled[1][:5]):
            titled = None  # A label, such as c10.
        if titled and self._phrases.begins(rest := first.strip()[titled.end() :]):
            listed = others or _CONJUNCTION.search(rest) or not self._phrases.knows(first)
            named = self._phrases.lexicon.find(titled[1])
            if not named and (listed or words.says_something(titled[1])):
                self._single(Record(record.line, [rest, *others]), titled[1].strip("-*•_ "))
                return
        if others or (_CONJUNCTION.search(first) and not self._phrases.knows(first)):
            self._single(record)
        else:
            self._add(record)

    def _single(self, record: Record, *title: str) -> None:
        unwanted = self._unwanted
        self._open(*self._title, *title, single=True)
        self._unwanted = unwanted and not title
        self._add(record)
        self._open(*self._title)
        self._unwanted = unwanted

    def _add(self, record: Record) -> None:
        found = self._phrases.read(record)
        if self._unwanted:
            found = [_refused(row) if row.cell(1) is ABSENT else row for row in found]
        self._tables[-1].records += found
        self._count += len(found)
        if self._count > RECORDS:
            raise too_many(self._phrases.lexicon.file)


def is_comment(cell: str, phrases: Phrases) -> bool:
    """ "#1 GPS", "#define GPS 1" and a feature called "#7" are no comments."""
    if not COMMENT.match(cell) or phrases.knows(cell) or _DIRECTIVE.fullmatch(cell):
        return False
    return not ((item := _NUMBERED.match(cell)) and phrases.lexicon.resembles(item[1]))


def _is_item(record: Record) -> bool:
    return re.match(r"\s*(?:\d+[.)]\s|\[[ xX]\])", record.filled[0]) is not None


def _refused(row: Record) -> Record:
    return Record(row.line, [row.cells[0], words.NEGATED, *row.cells[2:]])
