"""Turns typed lines into plain tables, one for each section."""

import re
from dataclasses import replace

from diagnosis.errors import InputError
from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.phrases import BULLET, Phrases
from diagnosis.formats.requirements.rows import (
    RECORDS,
    SAMPLE,
    Label,
    Record,
    Role,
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
        self._tables = [plain_table([], lines.titles)]
        self._notes = [*lines.notes]
        self._title: tuple[Label, ...] = ()
        self._count = 0
        self._has_inline_titles = any(inline_title(r, phrases) for r in lines.records[:SAMPLE])

    def read(self) -> list[Table]:
        records = self._with_signs(self._lines.records)
        self._check_names(records)
        for record, below in zip(records, [*records[1:], None], strict=False):
            first = record.filled[0]
            if self._phrases.lexicon.find(first):
                self._line(record)
            elif record is records[0] and record.shown == str(len(records) - 1):
                self._notes.append(heading_note(record))  # A test suite's count.
            elif self._comments and is_comment(first, self._phrases):
                continue
            elif title := self._heading(record, below):
                marked = self._count or record.shown.endswith((":", "]"))
                self._title = (Label(title, record.line, Role.SECTION if marked else Role.TITLE),)
                self._open(*self._title)
                self._notes.append(heading_note(record))
            elif not is_rule(record):
                self._line(record)
        tables = [table for table in self._tables if table.records] or self._tables[:1]
        tables[0].notes = self._notes
        for table in tables:
            table.heads, table.hidden = plain_table(table.records).heads, self._lines.hidden
        return tables

    def _check_names(self, records: list[Record]) -> None:
        """A feature called "Name", "Disabled" or "X" may stand where a title or a value would."""
        lexicon = self._phrases.lexicon
        if records and lexicon.find(first := records[0].shown) and words.is_heading(first):
            self._notes.append(f'"{first}" was read as a feature, not as a heading.')
        for above, record, below in zip(records, records[1:], records[2:], strict=False):
            opens = above.line + 1 < record.line == below.line - 1 and lexicon.find(record.shown)
            if opens and words.stance(record.shown) is words.Stance.AGAINST:
                cause = 'could be a title or the feature; put ":" after it, or "+" before it'
                raise InputError(f'"{record.shown}" {cause}', lexicon.file, record.line)
            aside = record.filled[0].strip().startswith("(") and record.line == above.line + 1
            if (
                aside
                and record.shown.endswith(")")
                and words.stance(record.shown) is words.Stance.AGAINST
            ):
                cause = 'could be a remark or a title; join it to the line above, or add ":"'
                raise InputError(f'"{record.shown}" {cause}', lexicon.file, record.line)
        names = records[0].shown.split() if len(records) == 1 else []
        two = len(names) == 2 and all(map(lexicon.is_exact, names))
        marked = two and (words.is_truth(names[1]) or re.fullmatch(r"\d+ \D.*", records[0].shown))
        if marked and not lexicon.find(records[0].shown):
            cause = 'could be one requirement or two; put "=" or "&" between the words'
            raise InputError(f'"{records[0].shown}" {cause}', lexicon.file, records[0].line)

    def _open(self, *title: Label, single: bool = False) -> None:
        self._tables.append(replace(plain_table([], self._lines.titles + title), single=single))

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

    def _heading(self, record: Record, below: Record | None) -> str:
        text, find = record.filled[0].strip(), self._phrases.lexicon.find
        if len(record.filled) > 1 or below is None or len(text) > 200 or is_rule(record):
            return ""
        if "=" in text and self._count and not text.endswith(":"):
            return ""
        if (bracketed := _BRACKETED.fullmatch(text)) and not words.is_value(text):
            return bracketed[1]
        name = text.removesuffix(":").strip("*_ ")
        if text.endswith(":") and find(name):  # "GPS:" alone may leave that feature open.
            deeper = below.filled[0][:1].isspace() or BULLET.match(below.filled[0])
            bare = find(below.filled[0]) and (words.says_something(name) or words.is_negative(name))
            return name if deeper or bare else ""
        if self._phrases.begins(text) or BULLET.match(text) or inline_title(record, self._phrases):
            return ""
        if text.endswith(":") or words.says_something(name):
            return name
        if self._count or self._phrases.lexicon.resembles(name):
            return ""
        apart = is_rule(below) or BULLET.match(below.filled[0].strip()) or _is_item(below)
        spaced = below.line > record.line + 1 and " " in name
        titled = words.TITLE_WORDS & {*words.heading(name).split()} or words.is_heading(name)
        return name if (apart and not _is_item(record)) or spaced or titled else ""

    def _line(self, record: Record) -> None:
        """A line with a title of its own, or several requirements, may be a whole configuration."""
        first, *others = record.filled
        if titled := inline_title(record, self._phrases, expected=self._has_inline_titles):
            self._single(Record(record.line, [titled[1], *others]), Label(titled[0], record.line))
        elif others or (_CONJUNCTION.search(first) and not self._phrases.knows(first)):
            self._single(record)
        else:
            self._add(record)

    def _single(self, record: Record, *title: Label) -> None:
        self._open(*self._title, *title, single=True)
        self._add(record)
        self._open(*self._title)

    def _add(self, record: Record) -> None:
        found = self._phrases.read(record)
        self._tables[-1].records += found
        self._count += len(found)
        if self._count > RECORDS:
            raise too_many(self._phrases.lexicon.file)


def inline_title(
    record: Record, phrases: Phrases, *, expected: bool = False
) -> tuple[str, str] | None:
    """The title and the rest of the first cell, in a line such as "Wanted: GPS, Camera".
    "No: X" gives a feature its value, unless such titles are `expected`."""
    first, *others = record.filled
    match = not phrases.lexicon.find(first) and _INLINE_TITLE.match(first.strip())
    if not match or re.search(r"\d", match[1][:5]):  # A label, such as c10.
        return None
    title, rest = match[1].strip("-*•_ "), first.strip()[match.end() :]
    if not phrases.begins(rest):
        return None
    if phrases.lexicon.find(title):
        valued = words.is_value(rest) and not (expected and phrases.lexicon.is_exact(rest))
        return (title, rest) if words.says_something(title) and not valued else None
    if words.is_value(rest) and not (phrases.lexicon.is_exact(rest) and (others or expected)):
        return (title, rest) if words.says_something(title) else None
    listed = others or _CONJUNCTION.search(rest) or not phrases.knows(first)
    return (title, rest) if listed or words.says_something(title) else None


def is_comment(cell: str, phrases: Phrases) -> bool:
    """ "#1 GPS", "#define GPS 1" and a feature called "#7" are no comments."""
    if not COMMENT.match(cell) or phrases.knows(cell) or _DIRECTIVE.fullmatch(cell):
        return False
    return not ((item := _NUMBERED.match(cell)) and phrases.lexicon.resembles(item[1]))


def _is_item(record: Record) -> bool:
    return re.match(r"\s*(?:\d+[.)]\s|\[[ xX]\])", record.filled[0]) is not None
