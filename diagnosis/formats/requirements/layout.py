"""Finds how a grid is laid out: as a table, across, as typed lines, or as lists side by side."""

from dataclasses import replace

from diagnosis.formats.requirements import typed, words
from diagnosis.formats.requirements.across import Across
from diagnosis.formats.requirements.headings import Headings, under_headings
from diagnosis.formats.requirements.mapping import ListMapping
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import (
    SAMPLE,
    Record,
    Table,
)


def arrange(grid: Table, phrases: Phrases, mapping: ListMapping) -> list[Table]:
    """Tables with their heads, in which each row is about one feature."""
    if grid.plain:
        return [grid]
    return _Layout(phrases, mapping).arrange(grid)


class _Layout:
    def __init__(self, phrases: Phrases, mapping: ListMapping) -> None:
        self._phrases, self._lexicon, self._mapping = phrases, phrases.lexicon, mapping
        self._headings = Headings(phrases, mapping)

    def arrange(self, grid: Table) -> list[Table]:
        if grid.heads is not None:
            return self._side_by_side(grid)
        records = [r for r in grid.records if not self._is_aside(r)]
        if turned := Across(self._headings).turned(grid, records):
            return [turned]
        at = self._headings.row(records)
        if at is None and self._is_typed(records):
            return typed.sections(grid, self._phrases, comments=True)
        if at is None:
            titles = self._headings.titles(records)
            return [under_headings(grid, records[:titles], (), records[titles:])]
        heads = records[at].cells
        rest = [record for record in records[at + 1 :] if record.cells != heads]
        table = under_headings(grid, records[: at + 1], heads, rest)
        if len(records[at].filled) == 1 and self._is_typed(rest):
            lines = [r for r in grid.records if r.line > records[at].line]
            lines_table = replace(table, records=lines, titles=(*table.titles, records[at].shown))
            return typed.sections(lines_table, self._phrases, comments=True)
        return self._side_by_side(table)

    def _is_aside(self, record: Record) -> bool:
        """Whether a row is a comment or a ruled line. "#" may also head a column of numbers."""
        first, *others = record.filled
        if first[0].isalpha() or self._lexicon.find(first):
            return False
        if first.strip() == "#" and any(map(words.is_heading, others)):
            return False
        if not typed.is_comment(first, self._phrases):
            return typed.is_rule(record)
        text = typed.COMMENT.sub("", first, count=1)
        if text.strip().isdigit() and any(map(self._phrases.knows, others)):
            return False
        mistyped = others and words.is_truth(others[-1]) and not text[:1].isspace()
        return not mistyped or self._phrases.knows(text)

    def _is_typed(self, records: list[Record]) -> bool:
        """Whether every cell is a requirement by itself, and none is another's value."""
        if self._mapping.names_a_column:
            return False
        rows = [cells for record in records if len(cells := record.filled) > 1]
        if any(words.is_value(cell) for cells in rows for cell in cells[1:]):
            return False
        if any(words.is_truth(row[0]) and not self._lexicon.find(row[0]) for row in rows):
            return False
        if not rows:
            return True
        begins, resembles = self._phrases.begins, self._lexicon.resembles
        if any(sum(map(begins, cells[:SAMPLE])) > 1 for cells in rows[:SAMPLE]):
            return not all(words.is_number(c[-1]) and not begins(c[-1]) for c in rows)
        if any(words.is_number(cell) for cell in rows[0][:3]):
            return False
        return len(rows) == 1 or any(resembles(c) for c in rows[0][1:3] if not begins(c))

    def _side_by_side(self, table: Table) -> list[Table]:
        """Columns of names under "Wanted" and "Not wanted" are lists of their own."""
        columns = [at for at in range(table.width) if table.head(at)]
        if self._mapping.name is not None or len(columns) < 2:
            return [table]
        if not all(words.says_something(table.head(at)) for at in columns):
            return [table]
        tables: list[Table] = []
        for at in range(table.width):
            cells = [Record(r.line, [r.cell(at)]) for r in table.records if r.cell(at).strip()]
            if cells and (at not in columns or any(words.is_truth(r.cells[0]) for r in cells)):
                return [table]
            titles, notes = (*table.titles, table.head(at)), [] if at else table.notes
            lines = replace(table, records=cells, titles=titles, notes=notes)
            tables += typed.sections(lines, self._phrases)
        return tables
