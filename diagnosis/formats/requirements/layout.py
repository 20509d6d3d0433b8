"""Finds how a grid is laid out: as a table, across, as typed lines, or as lists side by side.

A feature may be called "X", "No" or "Name", so such cells prove nothing by being in the model.
The evidence is structure: what each column holds, and whether the top row holds the same.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from diagnosis.formats.requirements import typed, words
from diagnosis.formats.requirements.mapping import NONE, ListMapping, MappingError
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import (
    CELLS,
    SAMPLE,
    Label,
    Record,
    Role,
    Table,
    heading_note,
    letters,
    too_many_cells,
)
from diagnosis.model.names import fold

_TOP = 30  # The rows among which the headings are looked for, and by which they are judged.
_TICKS = words.MARKS | words.STRIKES


def arrange(grid: Table, phrases: Phrases, mapping: ListMapping) -> list[Table]:
    """Tables with their headings, in which each row is about one feature."""
    return [grid] if grid.plain else _Layout(phrases, mapping).arrange(grid)


def _columns(records: Sequence[Record], width: int) -> list[list[str]]:
    """The filled cells of each column."""
    return [[c for r in records if (c := r.cell(at).strip())] for at in range(min(width, SAMPLE))]


def _could_head(cell: str) -> bool:
    return words.is_heading(cell) or words.says_something(cell)


def _heads_names(cell: str) -> bool:
    return words.heading(cell) in words.NAME_HEADS


class _Layout:
    def __init__(self, phrases: Phrases, mapping: ListMapping) -> None:
        self._phrases, self._lexicon, self._mapping = phrases, phrases.lexicon, mapping
        given = (fold(str(column)) for column in (mapping.name, mapping.value) if column)
        self._given = {head for head in given if len(head) > 1 and not head.isdigit()} - {NONE}

    def arrange(self, grid: Table) -> list[Table]:
        if grid.heads is not None:
            return self._side_by_side(grid)
        records = [record for record in grid.records if not self._is_aside(record)]
        at, across = self._find_headings(records)
        if at is not None and across:
            return [self._turned(grid, records, at)]
        if at is not None:
            heads = records[at].cells
            rows = [record for record in records[at + 1 :] if record.cells != heads]
            return self._side_by_side(self._under(grid, records[: at + 1], heads, rows))
        if self._is_typed(records, spaced=grid.spaced):
            self._ask_about_first_line(records)
            return typed.sections(grid, self._phrases, comments=True)
        first = next((at for at, r in enumerate(records[:_TOP]) if not self._is_title(r)), 0)
        return [self._under(grid, records[:first], (), records[first:])]

    def _find_headings(self, records: list[Record]) -> tuple[int | None, bool]:
        """The last row of headings above the data, and whether its headings are the features."""
        found, settled = None, False
        for at, record in enumerate(records[:_TOP]):
            below, about = records[at + 1 : at + 1 + _TOP], self._may_describe_list(record, at)
            if self._given.intersection(map(fold, record.filled)):
                return at, False
            if not about and typed.inline_title(record, self._phrases):
                break
            headed = found is not None and len(records[found].filled) == len(record.filled)
            if headed and (settled or all(map(self._phrases.knows, record.filled))):
                break
            if not headed and self._lies_across(record, below):
                return at, True
            if self._has_headings(record, below):
                found, settled = at, any(map(_heads_names, record.filled)) and not about
                if sum(map(_could_head, record.filled)) > 1 and not about:
                    break
            elif self._is_data(record) and not about:
                break
        return found, False

    def _under(
        self, grid: Table, above: list[Record], heads: Sequence[str], rows: list[Record]
    ) -> Table:
        """The table of these rows. `above` has its titles, and the row of `heads` if any. A title
        such as "Must have" stays a row if more of its kind follow, as it holds only until them."""
        titles = [r for r in above[: -1 if heads else None] if len(r.filled) == 1]
        if titles and self._opens_section(titles[-1]) and any(map(self._opens_section, rows)):
            rows = [titles.pop(), *rows]
        labels = (*grid.titles, *(Label(r.shown, r.line, Role.TITLE) for r in titles))
        notes = [*grid.notes, *map(heading_note, above)]
        return replace(grid, records=rows, heads=heads, titles=labels, notes=notes)

    def _opens_section(self, record: Record) -> bool:
        first, *others = record.filled
        return not others and words.says_something(first) and not self._lexicon.find(first)

    def _is_plain_name(self, cell: str) -> bool:
        """Whether a cell is a requirement, and could be nothing else."""
        return self._phrases.knows(cell) and not (words.is_datum(cell) or _could_head(cell))

    def _is_data(self, record: Record) -> bool:
        return any(words.is_truth(c) or self._phrases.begins(c) for c in record.filled[:SAMPLE])

    def _is_title(self, record: Record) -> bool:
        return not (self._is_data(record) or self._lexicon.resembles(record.filled[0]))

    def _may_describe_list(self, record: Record, at: int) -> bool:
        """Such as "Smartwatch", "Model,Smartwatch" or "Version,1" above the headings."""
        first, *others = record.filled
        if not others:
            return not at and bool(self._lexicon.find(first))
        return len(others) == 1 and words.heading(first) in words.ABOUT_KEYS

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

    def _has_headings(self, top: Record, below: list[Record]) -> bool:
        """Whether a row differs in kind from the rows below it."""
        knows, cells = self._phrases.knows, top.filled[:SAMPLE]
        if len(cells) < 2:
            return False
        if list(top.cells) == ["", *map(str, range(len(cells)))]:
            return True  # As pandas writes a table without names.
        apart = below and below[0].line > top.line + 1 and not any(map(_could_head, cells[1:]))
        if apart and self._may_describe_list(top, 0) and not _heads_names(cells[0]):
            return False
        if not below:
            return all(map(_could_head, cells)) and not knows(cells[0])
        full = [record for record in below if len(record.filled) > 1]
        if not (full or any(map(_could_head, cells))):
            return False
        columns = _columns(full or below, len(top.cells))
        name = max(range(len(columns)), key=lambda at: self._as_names(columns[at]))
        over = top.cell(name)
        others = [(top.cell(at), c) for at, c in enumerate(columns) if at != name and top.cell(at)]
        ticked = {words.truth(h) for h, c in others if {*map(words.word, c)} <= _TICKS}
        if ticked >= {True, False} and not self._is_plain_name(over):
            return True  # "Yes" and "No" over ticks.
        fits = [self._fits(head, column) for head, column in others]
        if self._is_plain_name(over):
            return self._lexicon.is_root(over) and all(words.is_heading(h) for h, _ in others)
        if knows(over):
            titled = _heads_names(over) and all(map(words.is_heading, cells))
            sides = {words.Stance.FOR, words.Stance.AGAINST} == set(map(words.stance, cells))
            listed = all(self._lexicon.is_exact(cell) for column in columns for cell in column)
            worded = not any(map(words.is_bare_truth, cells))
            if worded and False not in fits and (titled or (sides and listed)):
                self._ask_about_headings(top, name)
            return False in fits and not words.is_number(over)
        if _could_head(over):
            return not (all(fits) and any(map(words.is_bare_truth, cells)))
        if any(map(self._is_plain_name, cells)) or any(map(words.is_bare_truth, cells)):
            return False
        if any(map(words.is_heading, cells)):
            return False in fits or True not in fits
        mistyped = over.strip() and self._lexicon.resembles(re.split("[=:]", over)[0])
        return True not in fits and not mistyped

    def _as_names(self, column: list[str]) -> tuple[int, int, int]:
        """Greatest for the column that most likely holds the features."""
        known = [cell for cell in column if self._phrases.knows(cell)]
        texts = sum(not words.is_datum(cell) for cell in column)
        return sum(not words.is_datum(cell) for cell in known), len(known), texts

    def _fits(self, cell: str, column: list[str]) -> bool | None:
        """Whether a cell is of the same kind as the column under it. None if that cannot tell."""
        if column and all(map(words.is_number, column)) and words.is_number(cell):
            return True
        if column and 2 * sum(map(words.is_value, column)) > len(column):
            if not (words.is_heading(cell) or words.is_truth(cell)) or words.is_bare_truth(cell):
                return words.is_value(cell)
            # "Selected" heads "yes" and "no", but it is one more value over "Deselected".
            long = (c for c in column if words.is_truth(c) and not words.is_bare_truth(c))
            return words.is_truth(cell) and any(c.islower() == cell.islower() for c in long)
        if column and all(map(words.is_datum, column)):
            return words.is_datum(cell) and not words.is_heading(cell)
        if any(map(self._phrases.knows, column)):
            return None if self._phrases.knows(cell) and not words.is_value(cell) else False
        return False if words.is_heading(cell) else None

    def _ask_about_headings(self, top: Record, name: int) -> None:
        if self._mapping.name is None:
            head, letter = top.cell(name).strip(), letters(name)
            question = f'"{head}" could be a heading, or the first feature of column {letter}'
            raise MappingError(question, "name", [head, letter], self._lexicon.file, top.line)

    def _ask_about_first_line(self, records: list[Record]) -> None:
        """Over bare names, "Feature" is a likely heading even if the model has such a feature."""
        if len(records) < 2 or not self._lexicon.find(first := records[0].shown):
            return
        usual = words.heading(first).removesuffix("s") in ("feature", "requirement")
        loose = (
            _could_head(first) and words.grade(first) is None and not self._lexicon.is_exact(first)
        )
        if (usual or loose) and not self._lexicon.is_below(records[1].shown, first):
            self._ask_about_headings(records[0], 0)

    def _is_typed(self, records: list[Record], *, spaced: bool) -> bool:
        """Whether every cell is a requirement by itself, and none is another's value."""
        begins, exact = self._phrases.begins, self._lexicon.is_exact
        rows = [cells[:SAMPLE] for record in records if len(cells := record.filled) > 1]
        if self._mapping.names_a_column or not rows:
            return not self._mapping.names_a_column
        if any(words.is_value(cell) and not exact(cell) for cells in rows for cell in cells):
            return False
        if any(typed.inline_title(record, self._phrases) for record in records[:_TOP]):
            return True
        if len(rows) > 1 and any(all(map(words.is_datum, c)) for c in zip(*rows, strict=False)):
            return False
        if len(rows) == 1 and len(rows[0]) == 2 and words.is_value(second := rows[0][1]):
            if spaced and self._mapping.value is None and self._lexicon.find(rows[0][0]):
                question = f'"{second}" could be the value of "{rows[0][0]}", or a second feature'
                line = next(record.line for record in records if len(record.filled) > 1)
                raise MappingError(question, "value", ["B", NONE], self._lexicon.file, line)
            return self._mapping.value == NONE or (spaced and begins(rows[0][0]))
        if any(sum(map(begins, cells)) > 1 for cells in rows[:SAMPLE]):
            return not all(words.is_number(c[-1]) and not begins(c[-1]) for c in rows)
        if any(map(words.is_datum, rows[0][:3])):
            return False
        return len(rows) == 1 or any(map(self._lexicon.resembles, rows[0][1:3]))

    def _side_by_side(self, table: Table) -> list[Table]:
        """Columns of names under headings such as "Wanted" and "Not wanted" are lists each."""
        heads = {at: head for at in range(table.width) if (head := table.head(at))}
        unwanted = set(map(fold, self._mapping.unwanted or ()))
        stated = [at for at, h in heads.items() if words.says_something(h) or fold(h) in unwanted]
        described = words.DESCRIBING_HEADS.intersection(map(words.heading, heads.values()))
        if self._mapping.names_a_column or len(heads) < 2 or not stated or described - {"wishes"}:
            return [table]
        columns = _columns(table.records[:SAMPLE], table.width)
        for at, cells in enumerate(columns):
            values = any(words.is_truth(c) and not self._lexicon.is_exact(c) for c in cells)
            named = len(stated) == len(heads) or any(map(self._phrases.knows, cells))
            if cells and (values or at not in heads or not named):
                return [table]
        sided = [cell for at in stated if at < SAMPLE for cell in columns[at]]
        if sided and all(map(words.is_value, sided)) and len(stated) < len(heads):
            head = heads[stated[0]]
            if stated[0] and not words.is_negative(head):
                return [table]
            if self._mapping.value is None:
                question = f'under "{head}", "{sided[0]}" could be a value or a feature'
                raise MappingError(question, "value", [head, NONE], self._lexicon.file)
        tables: list[Table] = []
        for at, head in heads.items():
            rows = [Record(r.line, [r.cell(at)]) for r in table.records if r.cell(at).strip()]
            titles = (*table.titles, Label(head, table.records[0].line - 1 if rows else 0))
            tables += typed.sections(replace(table, records=rows, titles=titles), self._phrases)
        return tables

    def _lies_across(self, top: Record, below: list[Record]) -> bool:
        """Whether a row holds features, and the rows below it their values."""
        lexicon, heads = self._lexicon, top.cells[:SAMPLE]
        data = (cell for cell in top.filled[:SAMPLE] if words.is_datum(cell))
        if len(top.filled) < 2 or not all(map(lexicon.find, data)):
            return False
        columns = list(zip(heads, _columns(below, len(heads)), strict=True))
        decided = [h for h, c in columns if lexicon.find(h) and any(map(words.is_value, c))]
        plain = [head for head in decided if self._is_plain_name(head)]
        if all(map(lexicon.is_root, decided)):
            return False
        for head, cells in columns:  # A column of names shows that the features run down.
            if not cells or all(lexicon.is_below(cell, head) for cell in cells):
                continue
            if any(map(self._is_plain_name, cells)) and (len(plain) < 2 or lexicon.find(head)):
                return False
            if len(plain) < 2 and len(decided) < 3 and self._may_list(head, cells, top):
                return False
        return True

    def _may_list(self, head: str, cells: list[str], top: Record) -> bool:
        """Whether a column may be that of the names, though they are mistyped or like values."""
        beside = [other for other in top.filled if other is not head]
        if any(map(self._is_plain_name, beside)):
            return False
        if not all(map(self._lexicon.is_exact, cells)):
            return _heads_names(head) and not all(map(words.is_value, cells))
        first = head is top.filled[0]
        return (
            _heads_names(head)
            or not self._lexicon.find(head)
            or (first and any(map(words.is_datum, beside)))
            or all(map(words.is_value, beside))
        )

    def _turned(self, grid: Table, records: list[Record], at: int) -> Table:
        """The same table with its features running down, and a column for each of its rows."""
        top, below = records[at], records[at + 1 :]
        if len(top.cells) * len(below) > CELLS:
            raise too_many_cells(self._lexicon.file)
        width = max(len(r.cells) for r in (top, *below[:SAMPLE]))
        columns = [[top.cell(c), *(r.cell(c) or "" for r in below)] for c in range(width)]
        about = [column for column in columns if self._describes_rows(column[0], column[1:])]
        rows = [Record(top.line, column) for column in columns if column not in about]
        labels = [cell.strip() for cell in about[0][1:]] if about else [""] * len(below)
        if not all(labels) or len(set(labels)) < len(labels):
            labels = [x if words.is_rank_heading(x) else str(n) for n, x in enumerate(labels, 1)]
        table = self._under(grid, records[:at], (), rows)
        if unread := [column[0].strip() for column in about[1:] if column[0].strip()]:
            table.notes.append(f"Columns that were not read: {', '.join(unread[:8])}.")
        return replace(table, heads=["Feature", *labels], across=True)

    def _describes_rows(self, head: str, cells: list[str]) -> bool:
        """Whether a column beside the features says something about each configuration."""
        decided = any(map(words.is_truth, cells)) and all(map(words.is_value, cells))
        if feature := self._lexicon.find(head):
            identifies = words.heading(head) in words.ID_HEADS | {"name"} and any(cells)
            valued = self._lexicon.type_of(feature) or any(map(self._lexicon.find, cells))
            return identifies and not (valued or all(map(words.is_value, cells)))
        if not head.strip() or words.is_heading(head):
            return True
        return not (decided or self._lexicon.resembles(head))
