"""CSV in which a user's text stays text when a spreadsheet opens it."""

import csv
import io
from collections.abc import Iterable

_RISKY = ("=", "+", "-", "@", "'")


def guarded(cell: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(_RISKY) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].lstrip().startswith(_RISKY) else cell


def to_csv(rows: Iterable[Iterable[object]]) -> str:
    stream = io.StringIO()
    plain = csv.writer(stream, lineterminator="\n")
    quoting = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        cells = [guarded(cell) for cell in row]
        # Where the list separator is ";", an unquoted "a;=b" would be split into a formula.
        odd = any(
            isinstance(cell, str)
            and (";" in cell or cell.startswith((" ", "<", "{", "[", "CONFIG_")))
            for cell in cells
        )
        (quoting if odd else plain).writerow(cells)
    return stream.getvalue()
