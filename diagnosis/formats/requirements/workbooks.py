"""The sheets of an .xlsx workbook, with the values that its cells show.

openpyxl warns about parts that it would lose on saving, and a warning can be silenced only for the
whole process. So it is given a copy without those parts, and warns only about a damaged file.
python-calamine has no warnings, but it cannot tell a struck-through row, and gives an empty cell
for a formula that was never computed.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from diagnosis.errors import InputError
from diagnosis.formats.files import too_large
from diagnosis.formats.requirements.rows import CELLS, RECORDS, Label, Record, Role, Table, too_many
from diagnosis.model import limits

# openpyxl takes some microseconds for each element of a sheet, and ten times that for others.
_UNPACKED_BYTES = 2 * limits.REQUIREMENT_BYTES
_SHEET_ELEMENTS, _OTHER_ELEMENTS = 1_200_000, 100_000
_LAST_ROW = 2**20
_PADDED_CELLS = 8_000_000  # The gaps between cells count too.
_FAR = "the workbook's cells lie farther apart than the limit; save the sheet as CSV"
_DATA = re.compile(r"xl/(?:worksheets/[^/]+|sharedStrings)\.xml", re.IGNORECASE)
_UNUSED = re.compile(
    r"xl/(?:media|embeddings|printerSettings|pivotCache|drawings|charts|chartsheets)/"
    r"|xl/calcChain|docProps/"
)
_LAST_READ = re.compile(rb"</(?:\w++:)?(?:sheetData|sheets)>|<(?:\w++:)?sheetData ?/>")
_DEFAULT_STYLE = b"""<cellStyleXfs><xf/></cellStyleXfs>
<cellStyles><cellStyle name="Normal" xfId="0"/></cellStyles>"""


def read_workbook(data: bytes, file: str) -> list[Table]:
    try:
        return _Workbook(_trimmed(data, file), file).tables()
    except InputError:
        raise
    except Exception as error:  # For damaged files, openpyxl raises whatever it runs into.
        cause = (
            f"the workbook is damaged or incomplete ({str(error)[:100] or type(error).__name__})"
        )
        raise InputError(cause, file) from error


def _trimmed(data: bytes, file: str) -> bytes:
    """A copy with only what is read, if the workbook is within the limits."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as trimmed:
        members = [m for m in archive.infolist() if not _UNUSED.match(m.filename)]
        if sum(member.file_size for member in members) > _UNPACKED_BYTES:
            raise too_large("unpacked, the workbook is", _UNPACKED_BYTES, file)
        room = {True: _SHEET_ELEMENTS, False: _OTHER_ELEMENTS}
        for member in members:
            with archive.open(member) as stream:
                xml = stream.read(member.file_size + 1)
            content = xml.replace(b"\0", b"")
            if b"<!ENTITY" in content:
                raise InputError("XML entities are not accepted, and the workbook has one", file)
            if content.count(b"</row>") > RECORDS:
                raise too_many(file)
            kind = _DATA.fullmatch(member.filename) is not None
            room[kind] -= content.count(b"<") - content.count(b"</")
            if room[kind] < 0:
                cause = (
                    "the workbook has more cells or styles than the limit; save the sheet as CSV"
                )
                raise InputError(cause, file)
            trimmed.writestr(member.filename, _without_extras(member.filename, xml))
    return copy.getvalue()


def _without_extras(part: str, xml: bytes) -> bytes:
    """Drops what follows a sheet's cells and a workbook's sheets, and supplies a default style."""
    body, opening, root = xml.rpartition(b"</")
    if part == "xl/styles.xml" and body:
        body += _DEFAULT_STYLE
    elif part.endswith(".xml") and (last := _LAST_READ.search(body)):
        body = body[: last.end()]
    return body + opening + root


class _Workbook:
    def __init__(self, data: bytes, file: str) -> None:
        self._data, self._file = data, file
        self._room = _PADDED_CELLS
        self._results: Any = None

    def _open(self, *, results: bool) -> Any:
        stream = io.BytesIO(self._data)
        return openpyxl.load_workbook(stream, read_only=True, data_only=results, keep_links=False)

    def tables(self) -> list[Table]:
        return [self._table(sheet) for sheet in self._open(results=False).worksheets]

    def _rows(self, sheet: Any) -> Iterator[tuple[int, Any]]:
        sheet.reset_dimensions()  # Some programs state a size that the sheet does not have.
        for line, cells in enumerate(sheet.iter_rows(), 1):
            self._room -= 1 + len(cells)
            if self._room < 0 or line > _LAST_ROW:
                raise InputError(_FAR, self._file)
            if cells:
                yield line, cells

    def _table(self, sheet: Any) -> Table:
        table = Table(
            titles=(Label(sheet.title, 0, Role.NAME),), hidden=sheet.sheet_state != "visible"
        )
        rows: dict[int, list[str]] = {}
        formulas: dict[int, list[int]] = {}
        for line, cells in self._rows(sheet):
            filled = [(at, cell) for at, cell in enumerate(cells) if cell.value is not None]
            first = next((cell for _, cell in filled if isinstance(cell.value, str)), None)
            if first is not None and first.has_style and first.font.strike:
                table.notes.append(f"Line {line} is struck through, and was not read.")
            elif filled:
                rows[line] = [_text(cell.value) for cell in cells[: filled[-1][0] + 1]]
                if computed := [at for at, cell in filled if cell.data_type == "f"]:
                    formulas[line] = computed
            if len(rows) > RECORDS:
                raise too_many(self._file)
        if formulas:
            self._fill_in(sheet.title, rows, formulas)
        width = max(map(len, rows.values()), default=0)
        if width * len(rows) > CELLS:
            raise InputError(_FAR, self._file)
        records = (Record(line, row + [""] * (width - len(row))) for line, row in rows.items())
        table.records = [record for record in records if record.filled]
        return table

    def _fill_in(
        self, title: str, rows: dict[int, list[str]], formulas: dict[int, list[int]]
    ) -> None:
        """A formula that was never computed stays as it is, so that it is not taken for blank."""
        self._results = self._results or self._open(results=True)
        for line, cells in self._rows(self._results[title]):
            for at in formulas.get(line, ()):
                if cells[at].value is not None or cells[at].data_type == "str":
                    rows[line][at] = _text(cells[at].value)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
