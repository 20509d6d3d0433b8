"""Takes from each row of a table its feature, its value, and the words above and beside it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.columns import Columns
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import ABSENT, Label, Record, Role, heading_note
from diagnosis.formats.spreadsheets import unguarded


class Entry(NamedTuple):
    """A requirement as the file has it. `value` is ABSENT for a bare name. `labels` are the
    texts that may change its meaning, the nearest last."""

    name: str
    feature: str | None
    value: str
    line: int
    rank: str
    labels: tuple[Label, ...]


def entries(columns: Columns, phrases: Phrases, notes: list[str], *, ranked: bool) -> list[Entry]:
    reader = _Entries(columns, phrases, notes)
    rank, table = columns.rank if ranked else None, columns.table
    if table.across and len(columns.labels) > 2:
        notes.append(f'Read the row "{table.head(columns.value)}".')
    head = table.head(columns.value)
    if head and not (columns.confirmed or columns.ticks or words.is_heading(head)):
        notes.append(f'The column "{head}" was read as the one that says yes or no.')
    if len(table.records) == 1 and not table.heads:
        value = table.records[0].cell(columns.value).strip()
        if value.isalpha() and phrases.lexicon.is_exact(value):
            notes.append(f'"{value}" was read as a value, not as the feature.')
    return [e for r in table.records for e in reader.read(r, r.cell(rank).strip())]


class _Entries:
    def __init__(self, columns: Columns, phrases: Phrases, notes: list[str]) -> None:
        self._columns, self._table, self._notes = columns, columns.table, notes
        self._phrases, self._lexicon = phrases, phrases.lexicon
        cells = {record.cell(columns.value) for record in self._table.records}
        values = set(map(words.word, cells)) - {""}
        # An editor trims the empty cell that follows an unmarked feature.
        self._trimmed = bool(values or columns.ticks) and values <= words.MARKS
        self._counts = words.heading(self._table.head(columns.value)) in words.AMOUNT_HEADS
        over_names = Role.TITLE if columns.value is None and not columns.confirmed else Role.NAME
        self._above = self._outer = (*self._table.titles, *self._head(columns.name, over_names))
        self._over = self._head(columns.value, Role.PICKED if columns.confirmed else Role.COLUMN)

    def _head(self, column: int | None, role: Role) -> tuple[Label, ...]:
        head = "" if self._table.plain else self._table.head(column)
        return (Label(head, 0, role),) if head else ()

    def read(self, record: Record, rank: str) -> Iterator[Entry]:
        line, cell = record.line, record.cell(self._columns.name)
        value, beside = self._value(record)
        find = self._lexicon.exactly if self._table.verbatim else self._lexicon.find
        entry = Entry(cell, find(cell), value, line, rank, self._above + beside)
        if entry.feature or self._table.plain:
            yield entry
        elif self._is_title(record, value):
            self._notes.append(heading_note(record))
            self._above = (*self._outer, Label(record.shown.removesuffix(":"), line))
        elif not cell.strip() or (self._table.heads and words.heading(cell) in words.TOTALS):
            yield from self._without_name(record, entry)
        elif not self._phrases.begins(cell) and value is not ABSENT:
            yield entry._replace(name=unguarded(cell.strip()))
        else:
            for term in self._phrases.read(Record(line, [cell])):
                name, own = term.cells[0], self._combined(term, value)
                labels = entry.labels + (Label(term.remark, line, Role.REMARK),) * bool(term.remark)
                yield Entry(name, self._lexicon.exactly(name), own, line, rank, labels)

    def _value(self, record: Record) -> tuple[str, tuple[Label, ...]]:
        """A row's value and the labels beside it. A tick under "No" gives that as a label."""
        columns, line = self._columns, record.line
        value = record.cell(columns.value)
        for at in columns.ticks:
            if not words.is_value(tick := record.cell(at)):
                return tick, ()
            if words.truth(tick) and words.truth(value):
                cause = f'"{record.cell(columns.name)}" is ticked as both wanted and not wanted'
                raise InputError(cause, self._lexicon.file, line)
            if words.truth(tick) or (words.word(tick) in words.STRIKES and not value.strip()):
                return ABSENT, self._head(at, Role.COLUMN)
        remarks = self._remarks(record)
        if self._counts and words.is_number(value) and not self._is_typed(record):
            value = "true" if value.strip(" 0.,") else "false"
        if value is not ABSENT or ((self._trimmed or columns.ticks) and not self._table.plain):
            refused = not value.strip() and any(self._is_stated(x.text) for x in remarks)
            return ABSENT if refused else value or "", self._over + remarks
        return ABSENT, remarks

    def _is_typed(self, record: Record) -> bool:
        return bool(self._lexicon.type_of(self._lexicon.find(record.cell(self._columns.name))))

    def _remarks(self, record: Record) -> tuple[Label, ...]:
        """Beside a value, only a remark that says something by itself matters."""
        columns, texts = self._columns, [record.remark]
        if not (columns.remarks or record.remark):
            return ()
        for at in columns.remarks:
            text, head = record.cell(at).strip(), words.heading(self._table.head(at))
            if text and not text.isdigit() and (columns.value is None or self._is_stated(text)):
                texts.append(self._verdict(text) if head == "description" else text)
        return tuple(Label(text, record.line, Role.REMARK) for text in texts if text)

    def _verdict(self, description: str) -> str:
        """The part of a description that could refuse the feature: its opening or its end."""
        last = re.split(r"[,;(] ?| [-–—] ", description[-40:])[-1].rstrip(").!")
        return last if self._is_stated(last) else " ".join(description.split()[:2])

    def _is_stated(self, text: str) -> bool:
        return len(text) < 20 and words.stance(text) is words.Stance.AGAINST

    def _is_title(self, record: Record, value: str) -> bool:
        """Whether a row is a title between the features."""
        if len(record.filled) > 1 or self._phrases.begins(text := record.filled[0]):
            return False
        if words.says_something(text) and not words.is_bare_truth(text):
            return record.cell(self._columns.value) is not text or not words.is_truth(text)
        if record.cell(self._columns.value) is text or self._table.across:
            return False
        apart = bool(self._table.heads) and (value is not ABSENT or record.cell(0) is text)
        unnamed = not record.cell(self._columns.name).strip()
        titled = text.endswith(":") or (apart and (value is not ABSENT or unnamed))
        return titled and not self._lexicon.resembles(text)

    def _without_name(self, record: Record, entry: Entry) -> Iterator[Entry]:
        """In an indented tree, each name stands in the column of its depth."""
        lexicon, valued = self._lexicon, bool(entry.value.strip())
        cells = [cell for cell in record.filled if cell is not entry.value]
        names = [cell for cell in cells if lexicon.find(cell)]
        if not names and valued:
            names = [cell for cell in cells[:2] if lexicon.resembles(cell)]
        total = any(words.heading(cell) in words.TOTALS for cell in record.filled[:2])
        if len(names) == 1 and valued:
            yield entry._replace(name=names[0], feature=lexicon.find(names[0]))
        elif valued and not total:
            raise InputError("the feature's name is missing", lexicon.file, record.line)
        else:
            self._notes.append(heading_note(record))

    def _combined(self, term: Record, value: str) -> str:
        """The value of "not GPS" in a row that has a value too."""
        name, own = term.cells[0], term.cell(1)
        if own is ABSENT or value is ABSENT or not value.strip():
            return own if value is ABSENT else value
        if words.truth(value):
            return own
        cause = f'"{name}" has two values, "{own}" and "{value.strip()[:60]}"'
        raise InputError(cause, self._lexicon.file, term.line)
