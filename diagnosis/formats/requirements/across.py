"""Tables with one configuration a row, under a row of features."""

from dataclasses import replace

from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.headings import TOP, Headings, under_headings
from diagnosis.formats.requirements.rows import CELLS, SAMPLE, Record, Table, too_many_cells


class Across:
    def __init__(self, headings: Headings) -> None:
        self._headings, self._lexicon = headings, headings.lexicon

    def turned(self, grid: Table, records: list[Record]) -> Table | None:
        """The table with its features running down, or None if they do so already."""
        at = next((at for at, r in enumerate(records[:TOP]) if self._names_features(r)), None)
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
        table = under_headings(grid, records[:at], (), turned)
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
        if self._headings.name_and_value(top, below):
            return False
        values = sum(words.is_truth(c) or self._lexicon.is_below(c, name) for name, c in cells)
        named = sum(bool(find(cell)) and not words.is_truth(cell) for _, cell in cells)
        if named:  # Under a group stands one of its members.
            chosen = sum(self._lexicon.is_below(cell, name) for name, cell in cells)
            return chosen == named and len(columns) > 1 and values > named
        if len(columns) > 1:
            return values > 0
        beside = (cell for r in below[:TOP] for cell in r.cells if not words.is_truth(cell))
        return 0 < values == len(cells) and not any(map(find, beside))

    def _describes(self, head: str, cells: list[str]) -> bool:
        """Whether a column beside the features says something about each configuration."""
        if self._lexicon.find(head):
            return False
        if not head.strip():
            return True
        decided = any(map(words.is_truth, cells)) and all(map(words.is_value, cells))
        return words.is_heading(head) or not (decided or self._lexicon.resembles(head))


def _row_labels(rows: list[Record], about: list[int]) -> list[str]:
    """What each row calls itself, or its number."""
    labels = [row.cell(about[0]).strip() if about else "" for row in rows]
    if all(labels) and len(set(labels)) == len(labels):
        return labels
    return [label if words.is_rank_heading(label) else str(n) for n, label in enumerate(labels, 1)]
