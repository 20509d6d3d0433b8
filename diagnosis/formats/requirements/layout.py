"""Finds how a grid is laid out: titles, the row of headings, and which way the list runs."""

from collections.abc import Sequence
from dataclasses import replace

from diagnosis.formats.requirements import typed, words
from diagnosis.formats.requirements.mapping import ListMapping
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import (
    CELLS,
    Record,
    Table,
    heading_note,
    too_many_cells,
)
from diagnosis.model.names import fold

_TOP = 30  # The rows among which the headings are looked for.
SAMPLE = 500  # The rows by which a column is judged to hold names.


def arrange(grid: Table, phrases: Phrases, mapping: ListMapping) -> list[Table]:
    """Tables with their heads, in which each row is about one feature."""
    if grid.plain:
        return [grid]
    return _Layout(phrases, mapping).arrange(grid)


class _Layout:
    def __init__(self, phrases: Phrases, mapping: ListMapping) -> None:
        self._phrases, self._lexicon, self._mapping = phrases, phrases.lexicon, mapping

    def arrange(self, grid: Table) -> list[Table]:
        if grid.heads is not None:
            return self._side_by_side(grid)
        records = [r for r in grid.records if not self._is_aside(r)]
        if turned := self._turned(grid, records):
            return [turned]
        at = self._heading_row(records)
        if at is None and self._is_typed(records):
            return typed.sections(grid, self._phrases, comments=True)
        if at is None:
            titles = self._titles(records)
            return [_below(grid, records[:titles], (), records[titles:])]
        heads, rest = (
            records[at].cells,
            [r for r in records[at + 1 :] if r.cells != records[at].cells],
        )
        table = _below(grid, records[: at + 1], heads, rest)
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

    def _turned(self, grid: Table, records: list[Record]) -> Table | None:
        """A table with one configuration a row, turned so that its features run down."""
        at = next((at for at, r in enumerate(records[:_TOP]) if self._names_features(r)), None)
        if at is None or not self._has_values(records[at], below := records[at + 1 :]):
            return None
        if any(words.is_truth(cell) for r in records[:at] for cell in r.cells[:2]):
            return None
        top = records[at]
        if len(top.cells) * len(below) > CELLS:
            raise too_many_cells(self._lexicon.file)
        columns = range(max(len(r.cells) for r in (top, *below[:SAMPLE])))
        about = [c for c in columns if self._describes(top.cell(c), [r.cell(c) for r in below])]
        heads = ["Feature", *_row_labels(below, about)]
        turned = [
            Record(top.line, [top.cell(c), *(r.cell(c) or "" for r in below)])
            for c in sorted(set(columns) - set(about))
        ]
        table = _below(grid, records[:at], (), turned)
        if unread := [top.cell(c).strip() for c in about[1:] if top.cell(c).strip()]:
            table.notes.append(f"Columns that were not read: {', '.join(unread[:8])}.")
        return replace(table, heads=heads, across=True)

    def _names_features(self, record: Record) -> bool:
        cells = record.filled
        find, is_root = self._lexicon.find, self._lexicon.is_root
        return len(cells) > 1 and any(find(c) and not is_root(c) for c in cells[:SAMPLE])

    def _has_values(self, top: Record, below: list[Record]) -> bool:
        """Whether the rows below hold yes and no, right under the features of the top one."""
        find, names = self._lexicon.find, top.filled
        columns = [at for at, cell in enumerate(top.cells[:SAMPLE]) if find(cell)]
        cells = [(top.cells[at], r.cell(at)) for r in below[:5] for at in columns]
        if truths := [cell for cell in names if words.is_truth(cell)]:
            features = all(find(cell) and not cell.isdigit() for cell in truths)
            if not features or any(find(cell) for _, cell in cells):
                return False
        if self._heads_names_and_values(top, below):
            return False
        values = sum(words.is_truth(c) or self._lexicon.is_below(c, name) for name, c in cells)
        named = sum(bool(find(cell)) and not words.is_truth(cell) for _, cell in cells)
        if named:  # Under a group stands one of its members.
            chosen = sum(self._lexicon.is_below(cell, name) for name, cell in cells)
            return chosen == named and len(columns) > 1 and values > named
        if len(columns) > 1:
            return values > 0
        beside = (cell for r in below[:_TOP] for cell in r.cells if not words.is_truth(cell))
        return 0 < values == len(cells) and not any(map(find, beside))

    def _heads_names_and_values(self, record: Record, below: list[Record]) -> bool:
        """True of "Feature,Selected,Price" over "GPS,yes,20", even if Price is a feature too."""
        if not below or any(map(words.is_bare_truth, record.cells)):
            return False
        find, pairs = self._lexicon.find, list(zip(record.cells, below[0].cells, strict=False))
        names = [
            at for at, (head, _) in enumerate(pairs) if words.heading(head) in words.NAME_HEADS
        ]
        return any(
            find(pairs[name][1])
            and (len(below) > 1 or not words.is_truth(pairs[name][1]) or not find(pairs[name][0]))
            and words.is_truth(cell)
            and not words.is_truth(head)
            and (words.is_heading(head) or not find(head))
            for name in names[:3]
            for at, (head, cell) in enumerate(pairs)
            if at != name
        )

    def _describes(self, head: str, cells: list[str]) -> bool:
        """Whether a column beside the features says something about each configuration."""
        if self._lexicon.find(head):
            return False
        if not head.strip():
            return True
        decided = any(map(words.is_truth, cells)) and all(map(words.is_value, cells))
        return words.is_heading(head) or not (decided or self._lexicon.resembles(head))

    def _heading_row(self, records: list[Record]) -> int | None:
        """The last row above the data that has headings. Titles may stand above it."""
        given = {fold(str(c)) for c in (self._mapping.name, self._mapping.value) if c is not None}
        given = {head for head in given if len(head) > 1 and not head.isdigit()}
        found, titled, described = None, False, False
        for at, record in enumerate(records[:_TOP]):
            below, cells = records[at + 1 : at + 1 + SAMPLE], record.filled
            if given.intersection(map(fold, cells)) or self._heads_names_and_values(record, below):
                return at
            if self._has_headings(record, below):
                if sum(map(words.is_heading, cells)) > 1 and not self._may_describe_list(
                    record, at
                ):
                    return at
                found, titled = at, len(cells) > 1
            elif self._is_data(record):
                if not (described := self._may_describe_list(record, at)):
                    break
            elif len(cells) > 1 and below and not (titled or described):
                wide = len(record.cells) >= len(below[0].filled)
                found = at if wide and self._stands_over_names(record, below) else found
        return found

    def _has_headings(self, record: Record, below: list[Record]) -> bool:
        cells, find = record.filled, self._phrases.knows
        if len(cells) > 1 and list(record.cells) == ["", *map(str, range(len(cells)))]:
            return True  # As pandas writes a table without names.
        if len(cells) > 1 and all(map(words.says_something, cells)) and not any(map(find, cells)):
            return True
        names = [cell for cell in cells if words.heading(cell) in words.NAME_HEADS]
        others = [cell for cell in cells if cell not in names[:1]]
        if (all(map(find, cells)) and not all(map(words.is_heading, cells))) or (
            not below and find(cells[0])
        ):
            return False
        if any(find(cell) and not (words.is_heading(cell) or len(cell) < 2) for cell in cells):
            return bool(names) and len(others) > 1 and any(map(words.is_heading, others))
        titled = [cell for cell in others if words.is_heading(cell)]
        if names and not find(names[0]):
            return len(others) != 1 or bool(titled) or not words.is_bare_truth(others[0])
        # "Name,selected" may be a requirement, if the rows below spell their values like that.
        spelled = (words.word(cell) for other in below for cell in other.cells[1:])
        if any(len(word) > 5 and word in words.TRUTH and word.isascii() for word in spelled):
            titled = [cell for cell in titled if not words.is_truth(cell)]
        if not (titled and below and len(cells) > 1) or any(find(cell) for cell in titled):
            return False
        if names:
            return True
        plain = all(words.is_heading(cell) or not words.is_truth(cell) for cell in cells)
        valued = any(len(cell) > 3 or words.is_rank_heading(cell) for cell in titled)
        return plain and valued and self._stands_over_names(record, below)

    def _stands_over_names(self, record: Record, below: list[Record]) -> bool:
        """Whether the next row is data, with no mistyped feature above its name."""
        if not below or len(below[0].cells) < 2:
            return False
        columns = [at for at, cell in enumerate(below[0].cells) if self._phrases.knows(cell)]
        columns = [at for at in columns if not words.is_truth(below[0].cells[at])] or columns
        above = (record.cell(at) for at in columns if not words.is_heading(record.cell(at)))
        if not columns:
            return any(map(words.is_truth, below[0].cells))
        return not any(self._lexicon.resembles(cell) for cell in above if cell.strip())

    def _is_data(self, record: Record) -> bool:
        return any(words.is_truth(c) or self._phrases.begins(c) for c in record.filled[:SAMPLE])

    def _may_describe_list(self, record: Record, at: int) -> bool:
        """Such as "Smartwatch", "Model,Smartwatch" or "Version,1" above the headings."""
        first, *others = record.filled
        if not others:
            return not at and bool(self._lexicon.find(first))
        return words.heading(first) in words.ABOUT_KEYS and not self._lexicon.find(first)

    def _titles(self, records: list[Record]) -> int:
        """How many rows at the top have no value, and nothing like a feature's name."""
        for at, record in enumerate(records[:_TOP]):
            if self._is_data(record) or self._lexicon.resembles(record.filled[0]):
                return at
        return 0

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


def _below(grid: Table, above: list[Record], heads: Sequence[str], rows: list[Record]) -> Table:
    titles = [record.shown for record in above[: -1 if heads else None] if len(record.filled) == 1]
    notes = [*grid.notes, *map(heading_note, above)]
    return replace(grid, records=rows, heads=heads, titles=(*grid.titles, *titles), notes=notes)


def _row_labels(rows: list[Record], about: list[int]) -> list[str]:
    """What each row calls itself, or its number."""
    labels = [row.cell(about[0]).strip() if about else "" for row in rows]
    if all(labels) and len(set(labels)) == len(labels):
        return labels
    return [label if words.is_rank_heading(label) else str(n) for n, label in enumerate(labels, 1)]
