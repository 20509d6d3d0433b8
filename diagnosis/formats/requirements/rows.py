"""The rows and columns that every source becomes, and the rows of a list that is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.model import limits

CELLS = 2_500_000
SAMPLE = 500  # The rows by which a layout is judged.
RECORDS = limits.REQUIREMENTS + 1_000  # With room for titles and headings.


class _Absent(str):
    pass


ABSENT = _Absent()
"""The cell that a row does not have, as against an empty one. Compare with `is`."""


class Record(NamedTuple):
    """One row of a source."""

    line: int
    cells: Sequence[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ABSENT

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell.strip()]

    @property
    def shown(self) -> str:
        return ", ".join(cell.strip() for cell in self.filled[:20])[:80]


@dataclass
class Table:
    """A sheet, a table or a section. `heads` is None until the row of headings is looked for,
    and empty if there is none. `titles` stand above it, the nearest last.

    In a `plain` table the format itself says that names come first and values second. In a
    `verbatim` one no spreadsheet has put an apostrophe before a name. One that lies `across` was
    turned, so that its columns are the file's rows. A `single` one was one row of the file.
    """

    records: list[Record] = field(default_factory=list)
    heads: Sequence[str] | None = None
    titles: tuple[str, ...] = ()
    plain: bool = False
    verbatim: bool = False
    across: bool = False
    single: bool = False
    hidden: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def width(self) -> int:
        return max(len(self.heads or ()), max((len(r.cells) for r in self.records), default=0))

    def head(self, column: int | None) -> str:
        return Record(0, self.heads or ()).cell(column).strip()


def plain_table(records: list[Record], titles: tuple[str, ...] = ()) -> Table:
    """Its rows are a name and a value, and may have the item's number or its priority."""
    heads = ["Feature", "Value"]
    if ranks := [record.cells[2] for record in records if len(record.cells) > 2]:
        heads.append("Number" if all(map(str.isdecimal, ranks)) else "Priority")
    return Table(records, heads, titles, plain=True, verbatim=True)


@dataclass
class Source:
    """What a file holds. The tables of a workbook are `sheets`, which stand each for itself."""

    format: str
    tables: list[Table]
    notes: list[str] = field(default_factory=list)
    sheets: bool = False


class Row(NamedTuple):
    """`selected` is None for a feature without a decision. `feature` is the model's spelling of
    `name`, or None. `value` and `rank` are as the file has them."""

    name: str
    selected: bool | None
    line: int = 0
    feature: str | None = None
    value: str = ""
    rank: str = ""


def heading_note(record: Record) -> str:
    return f'Line {record.line} was read as a heading: "{record.shown}".'


def too_many(file: str) -> InputError:
    return InputError(f"more than the limit of {limits.REQUIREMENTS:,} requirements", file)


def too_many_cells(file: str) -> InputError:
    cause = f"more than the limit of {limits.REQUIREMENTS:,} requirements or {CELLS:,} cells"
    return InputError(cause, file)
