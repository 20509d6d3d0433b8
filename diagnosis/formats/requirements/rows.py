"""The rows and columns that every source becomes, and the rows of a list that is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from string import ascii_uppercase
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
    """One row of a source. A typed line may have a `remark`, as in "GPS (for hiking)"."""

    line: int
    cells: Sequence[str]
    remark: str = ""

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ABSENT

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell.strip()]

    @property
    def shown(self) -> str:
        return ", ".join(cell.strip() for cell in self.filled[:20])[:80]


class Role(Enum):
    """Where a label stands, which tells how likely it is to decide anything."""

    COLUMN = auto()  # Over the values.
    PICKED = auto()  # Over values that the user chose.
    SECTION = auto()  # A key, a subheading, or a line that ends in a colon.
    TITLE = auto()  # At the top of the file.
    NAME = auto()  # Of a sheet or a configuration, or over names that have values.
    COMMENT = auto()  # On a line of its own.
    REMARK = auto()  # On the line of a feature.


class Label(NamedTuple):
    """A text above or beside features."""

    text: str
    line: int = 0
    role: Role = Role.SECTION


@dataclass
class Table:
    """A sheet, a table or a section. `heads` is None until the row of headings is looked for,
    and empty if there is none. `titles` stand above it, the nearest last.

    In a `plain` table the format itself says that names come first and values second. In a
    `verbatim` one no spreadsheet has put an apostrophe before a name. One that lies `across` was
    turned, so that its columns are the file's rows. A `single` one was one row of the file.
    A `spaced` one has spaces after its commas, as people type them.
    """

    records: list[Record] = field(default_factory=list)
    heads: Sequence[str] | None = None
    titles: tuple[Label, ...] = ()
    plain: bool = False
    verbatim: bool = False
    across: bool = False
    single: bool = False
    hidden: bool = False
    spaced: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def width(self) -> int:
        return max(len(self.heads or ()), max((len(r.cells) for r in self.records), default=0))

    def head(self, column: int | None) -> str:
        return Record(0, self.heads or ()).cell(column).strip()


def plain_table(records: list[Record], titles: tuple[Label, ...] = ()) -> Table:
    """Its rows are a name and a value, and may have the item's number or its priority."""
    heads = ["Feature", "Value"]
    if ranks := [record.cells[2] for record in records if len(record.cells) > 2]:
        heads.append("Number" if all(map(str.isdecimal, ranks)) else "Priority")
    return Table(records, heads, titles, plain=True, verbatim=True)


@dataclass
class Source:
    """What a file holds. The tables of a workbook are `sheets`, which stand each for itself.

    By line, `comments` has those on lines of their own and `remarks` those at the end of a line.
    `legend` is the file's first and last text, where a scale of priorities may be explained.
    """

    format: str
    tables: list[Table]
    notes: list[str] = field(default_factory=list)
    sheets: bool = False
    comments: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)
    legend: str = ""


class Row(NamedTuple):
    """`selected` is None for a feature without a decision. `feature` is the model's spelling of
    `name`, or None. `value` and `rank` are as the file has them."""

    name: str
    selected: bool | None
    line: int = 0
    feature: str | None = None
    value: str = ""
    rank: str = ""


def letters(column: int) -> str:
    """A column's name in a spreadsheet."""
    high, low = divmod(column, 26)
    return (letters(high - 1) if high else "") + ascii_uppercase[low]


def heading_note(record: Record) -> str:
    return f'Line {record.line} was read as a heading: "{record.shown}".'


def too_many(file: str) -> InputError:
    return InputError(f"more than the limit of {limits.REQUIREMENTS:,} requirements", file)


def too_many_cells(file: str) -> InputError:
    cause = f"more than the limit of {limits.REQUIREMENTS:,} requirements or {CELLS:,} cells"
    return InputError(cause, file)
