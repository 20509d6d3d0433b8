"""CSV and TSV as spreadsheets save them, and lists that people type."""

import csv
import io
import re
from collections import Counter
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats.requirements.rows import TRUTH, Row, Rows, truth
from diagnosis.formats.spreadsheets import unguarded
from diagnosis.model.names import Names, fold
from diagnosis.model.wording import counted

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[ \t]*\n')
_NAME_HEADS = {
    "feature",
    "features",
    "feature name",
    "name",
    "option",
    "requirement",
    "requirements",
}
_VALUE_HEADS = {"selected", "selection", "value", "wanted", "want", "decision", "enabled", "state"}
_BULLET = re.compile(r"(?:[*•]|\d+[.)])\s+\+?|\+\s*")
_NEGATION = re.compile(r"(?:not|no|without)\s+|[!¬~]\s*|-(?!\s)", re.IGNORECASE)
_SAMPLE = 20_000


class _Record(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell.strip()]


def read_table(text: str, file: str, names: Names) -> Rows:
    return _Table(text, file, names).read()


def _is_truth(cell: str) -> bool:
    return cell.strip().casefold() in TRUTH


class _Table:
    def __init__(self, text: str, file: str, names: Names) -> None:
        self._file, self._names = file, names
        if declared := _SEPARATOR_LINE.match(text):
            text, delimiter = text[declared.end() - 1 :], declared[1]
        else:
            delimiter = max(",;\t|", key=lambda sign: self._fit(text[:_SAMPLE], sign))
        self._records = [record for record in self._split(text, delimiter) if record.filled]
        self._found = Rows()

    def _split(self, text: str, delimiter: str, *, strict: bool = True) -> list[_Record]:
        records, line = [], 1
        reader = csv.reader(
            io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " "
        )
        try:
            for cells in reader:
                if strict and reader.line_num > line and text.count('"') % 2:
                    raise InputError("a quote is never closed", self._file, line)
                comment = cells and cells[0].lstrip().startswith(("#", "//"))
                if not comment or self._known(cells[0]) or _is_truth(cells[-1]):
                    records.append(_Record(line, cells))
                strict = strict and reader.line_num == line
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"the table cannot be read: {error}", self._file, line) from error
        return records

    def _fit(self, sample: str, delimiter: str) -> int:
        """How many cells make sense with this delimiter."""
        cells = [
            c for record in self._split(sample, delimiter, strict=False) for c in record.filled
        ]
        return sum(_is_truth(cell) or self._known(self._phrase(cell, 0).name) for cell in cells)

    def _name(self, cell: str) -> str:
        for name in unguarded(cell), cell, unguarded(cell.strip()):
            if name in self._names.numbers:
                return name
        return unguarded(cell.strip())

    def _known(self, cell: str) -> bool:
        return self._names.find(self._name(cell)) is not None

    def _phrase(self, cell: str, line: int) -> Row:
        """One cell that says it all: "GPS", "not GPS", "GPS = false"."""
        text = cell.strip()
        if not self._known(cell) and (bullet := _BULLET.match(text)):
            cell = text = text[bullet.end() :]
        if self._known(cell):
            return Row(self._name(cell), True, line)
        negation = _NEGATION.match(text)
        if negation and self._known(text[negation.end() :]):
            return Row(self._name(text[negation.end() :]), False, line)
        cut = max(map(text.rfind, "=:\t,; "))
        if cut > 0 and _is_truth(value := text[cut + 1 :]):
            return Row(self._name(text[:cut].rstrip("=:,; \t")), TRUTH[value.casefold()], line)
        return Row(self._name(text[negation.end() :] if negation else text), not negation, line)

    def read(self) -> Rows:
        records = self._records
        if len(records) == 2 and self._is_sideways(*records):
            pairs = zip(records[0].cells, records[1].cells, strict=False)
            records = [_Record(records[0].line, list(pair)) for pair in pairs if "".join(pair)]
        records, heads = self._after_header(records)
        name_column, value_column = self._columns(records, heads)
        ignored = 0
        for record in records:
            if value_column is not None and self._is_title(record, name_column, value_column):
                self._skip(record)
            elif value_column is None or len(record.cells) == 1:
                self._add_phrases(record, name_column if heads else None)
            else:
                ignored += self._add_row(record, name_column, value_column, headed=bool(heads))
        if ignored:
            self._found.notes.append(
                f"Further columns in {counted(ignored, 'row')} were not read. "
                "The order of the rows is the priority."
            )
        return self._found

    def _add_row(self, record: _Record, name_at: int, value_at: int, *, headed: bool) -> bool:
        """Returns whether the row has other cells, which are not read."""
        name, value = self._name(record.cell(name_at)), record.cell(value_at).strip()
        if not name:
            raise InputError("the feature's name is missing", self._file, record.line)
        others = [cell for at, cell in enumerate(record.cells) if at not in (name_at, value_at)]
        for cell in () if headed else others[name_at:]:
            if _is_truth(cell) or self._known(cell):
                cause = f'"{cell.strip()}" is one too many; give one feature and one value a row'
                raise InputError(cause, self._file, record.line)
        if len(self._records) == 1 and value in self._names.numbers and value.isalpha():
            self._found.notes.append(f'"{value}" was read as a value, not as the feature.')
        self._found.rows.append(Row(name, truth(value, name, self._file, record.line), record.line))
        return any(map(str.strip, others))

    def _is_sideways(self, first: _Record, second: _Record) -> bool:
        names = first.filled
        words = len(names) > 1 and not any(map(_is_truth, names))
        return words and all(map(_is_truth, second.filled)) and any(map(self._known, names))

    def _after_header(self, records: list[_Record]) -> tuple[list[_Record], list[str]]:
        """Drops a header row, and titles above it. Also returns the header's cells."""
        for index, record in enumerate(records[:10]):
            heads = [fold(cell).rstrip(":") for cell in record.cells]
            named = [cell for cell in record.cells if fold(cell).rstrip(":") in _NAME_HEADS]
            if named and self._known(named[0]):  # "Name,selected" may be a requirement.
                below = {fold(cell) for other in records[index + 1 :] for cell in other.cells}
                as_values = below & {"selected", "unselected", "deselected"}
                named = (
                    named if _VALUE_HEADS.intersection(heads) and below and not as_values else []
                )
            if len(heads) > 2 and heads == ["", *map(str, range(len(heads) - 1))]:  # from pandas
                self._skip(record)
                return records[index + 1 :], heads
            values = [head for head in heads if head in TRUTH and head not in _VALUE_HEADS]
            if named and not values:
                for skipped in records[: index + 1]:
                    self._skip(skipped)
                return records[index + 1 :], heads
            if values or any(map(_is_truth, record.cells)):
                break
            if any(map(self._known, record.filled)) and (index or len(record.filled) > 1):
                break
        return records, []

    def _columns(self, records: list[_Record], heads: list[str]) -> tuple[int, int | None]:
        known: Counter[int] = Counter()
        values: Counter[int] = Counter()
        words: Counter[int] = Counter()
        for record in records:
            words.update(i for i, c in enumerate(record.cells) if _is_truth(c) and not c.isdigit())
            known.update(i for i, cell in enumerate(record.cells) if self._known(cell))
            values.update(i for i, cell in enumerate(record.cells) if _is_truth(cell))
        likeliest = max(sorted(known), key=known.__getitem__, default=0)
        name = next((i for i, head in enumerate(heads) if head in _NAME_HEADS), likeliest)
        titled = [i for i, head in enumerate(heads) if head in _VALUE_HEADS]
        # A column of ranks or row numbers holds a 1 too, so the fullest column counts.
        columns = [i for i in values if i > name or (i < name and words[i] == len(records))]
        columns.sort(key=lambda i: (i < name, -values[i], i))
        return name, next(iter(titled or columns), None)

    def _is_title(self, record: _Record, name_column: int, value_column: int) -> bool:
        """A row above the data, with no value and nothing like a feature's name."""
        if self._found.rows or _is_truth(record.cell(value_column)):
            return False
        cell = record.cell(name_column).strip() or record.filled[0]
        name = self._phrase(cell, 0).name
        return name == cell.strip() and not self._names.unknown(name, cutoff=0.75).nearest

    def _skip(self, record: _Record) -> None:
        shown = ", ".join(record.filled)[:80]
        self._found.notes.append(f'Line {record.line} was read as a heading: "{shown}".')

    def _add_phrases(self, record: _Record, column: int | None) -> None:
        if column is not None and len(record.filled) > 1:
            cause = "no column of the table says true or false for its features"
            raise InputError(cause, self._file, record.line)
        for cell in record.filled:
            if cell.strip().startswith("- ") and not self._known(cell):
                cause = 'a dash could be a bullet or a minus; write "GPS" or "not GPS"'
                raise InputError(cause, self._file, record.line)
            self._found.rows.append(self._phrase(cell, record.line))
