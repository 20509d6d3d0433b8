"""Tells the titles and the row of headings from the rows of a table."""

from collections.abc import Sequence
from dataclasses import replace

from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.mapping import ListMapping
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import SAMPLE, Record, Table, heading_note
from diagnosis.model.names import fold

TOP = 30  # The rows among which the headings are looked for.


def under_headings(
    grid: Table, above: list[Record], heads: Sequence[str], rows: list[Record]
) -> Table:
    """The table of these rows. `above` has its titles, and the row of `heads` if any."""
    titles = [record.shown for record in above[: -1 if heads else None] if len(record.filled) == 1]
    notes = [*grid.notes, *map(heading_note, above)]
    return replace(grid, records=rows, heads=heads, titles=(*grid.titles, *titles), notes=notes)


class Headings:
    def __init__(self, phrases: Phrases, mapping: ListMapping) -> None:
        self._phrases, self._mapping = phrases, mapping
        self.lexicon = phrases.lexicon

    def row(self, records: list[Record]) -> int | None:
        """The last row above the data that has headings. Titles may stand above it."""
        given = {fold(str(c)) for c in (self._mapping.name, self._mapping.value) if c is not None}
        given = {head for head in given if len(head) > 1 and not head.isdigit()}
        found, titled, described = None, False, False
        for at, record in enumerate(records[:TOP]):
            below, cells = records[at + 1 : at + 1 + SAMPLE], record.filled
            if given.intersection(map(fold, cells)) or self.name_and_value(record, below):
                return at
            if self._has_headings(record, below):
                several = sum(map(words.is_heading, cells)) > 1
                if several and not self._may_describe_list(record, at):
                    return at
                found, titled = at, len(cells) > 1
            elif self._is_data(record):
                if not (described := self._may_describe_list(record, at)):
                    break
            elif len(cells) > 1 and below and not (titled or described):
                wide = len(record.cells) >= len(below[0].filled)
                found = at if wide and self._stands_over_names(record, below) else found
        return found

    def name_and_value(self, record: Record, below: list[Record]) -> bool:
        """True of "Feature,Selected,Price" over "GPS,yes,20", even if Price is a feature too."""
        if not below or any(map(words.is_bare_truth, record.cells)):
            return False
        find, pairs = self.lexicon.find, list(zip(record.cells, below[0].cells, strict=False))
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

    def _has_headings(self, record: Record, below: list[Record]) -> bool:
        cells, find = record.filled[:SAMPLE], self._phrases.knows
        if len(cells) > 1 and list(record.cells) == ["", *map(str, range(len(cells)))]:
            return True  # As pandas writes a table without names.
        if len(cells) > 1 and all(map(words.says_something, cells)) and not any(map(find, cells)):
            return True
        names = [cell for cell in cells if words.heading(cell) in words.NAME_HEADS]
        others = [cell for cell in cells if cell not in names[:1]]
        only_features = all(map(find, cells)) and not all(map(words.is_heading, cells))
        if only_features or (find(cells[0]) and not below):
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
        if names or len(titled) == len(cells):
            return True
        plain = all(words.is_heading(cell) or not words.is_truth(cell) for cell in cells)
        valued = any(len(cell) > 3 or words.is_rank_heading(cell) for cell in titled)
        return plain and valued and self._stands_over_names(record, below)

    def _stands_over_names(self, record: Record, below: list[Record]) -> bool:
        """Whether the next row is data, with no mistyped feature above its name."""
        if not below or len(below[0].cells) < 2:
            return False
        columns = [
            at for at, cell in enumerate(below[0].cells[:SAMPLE]) if self._phrases.knows(cell)
        ]
        columns = [at for at in columns if not words.is_truth(below[0].cells[at])] or columns
        above = (record.cell(at) for at in columns if not words.is_heading(record.cell(at)))
        if not columns:
            return any(map(words.is_truth, below[0].cells))
        return not any(self.lexicon.resembles(cell) for cell in above if cell.strip())

    def _is_data(self, record: Record) -> bool:
        return any(words.is_truth(c) or self._phrases.begins(c) for c in record.filled[:SAMPLE])

    def _may_describe_list(self, record: Record, at: int) -> bool:
        """Such as "Smartwatch", "Model,Smartwatch" or "Version,1" above the headings."""
        first, *others = record.filled
        if not others:
            return not at and bool(self.lexicon.find(first))
        return words.heading(first) in words.ABOUT_KEYS and not self.lexicon.find(first)

    def titles(self, records: list[Record]) -> int:
        """How many rows at the top have no value, and nothing like a feature's name."""
        for at, record in enumerate(records[:TOP]):
            if self._is_data(record) or self.lexicon.resembles(record.filled[0]):
                return at
        return 0
