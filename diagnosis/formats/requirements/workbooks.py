"""The sheets of an .xlsx workbook, with the values that its cells show.

The XML is read here, because openpyxl reports what it skips as warnings, and those can be
silenced only for the whole process.
"""

import io
import re
import zipfile
from posixpath import join, normpath
from xml.etree.ElementTree import Element, fromstring, iterparse

from diagnosis.errors import InputError
from diagnosis.formats.files import too_large
from diagnosis.formats.requirements.rows import CELLS, RECORDS, Label, Record, Role, Table, too_many
from diagnosis.model import limits

_UNPACKED_BYTES = 2 * limits.REQUIREMENT_BYTES
_ELEMENTS = 1_200_000
_LAST_ROW = 2**20
_FAR = "the workbook's cells lie farther apart than the limit; save the sheet as CSV"


def read_workbook(data: bytes, file: str) -> list[Table]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _Workbook(archive, file).tables()
    except InputError:
        raise
    except Exception as error:  # A damaged archive or part fails in many ways.
        detail = str(error)[:100] or type(error).__name__
        raise InputError(f"the workbook is damaged or incomplete ({detail})", file) from error


def _text(string: Element) -> str:
    """The text of a string, whether in one piece or in runs with their own fonts."""
    return "".join(t.text or "" for path in ("{*}t", "{*}r/{*}t") for t in string.findall(path))


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        self._archive, self._file = archive, file
        self._bytes, self._elements, self._cells = _UNPACKED_BYTES, _ELEMENTS, 3 * CELLS
        links = fromstring(self._part("_rels/workbook.xml.rels"))
        self._targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        kinds = {link.attrib["Type"].rpartition("/")[2]: link.attrib["Target"] for link in links}
        strings, styles = (
            fromstring(self._part(kinds[kind])) if kind in kinds else Element("none")
            for kind in ("sharedStrings", "styles")
        )
        self._strings = [_text(string) for string in strings.findall("{*}si")]
        strikes = (font.find("{*}strike") for font in styles.findall("{*}fonts/{*}font"))
        struck = [s is not None and s.get("val") not in ("0", "false") for s in strikes]
        fonts = (int(style.get("fontId", 0)) for style in styles.findall("{*}cellXfs/{*}xf"))
        self._struck = {str(at) for at, font in enumerate(fonts) if any(struck[font : font + 1])}

    def _part(self, target: str) -> bytes:
        """The content of a part, if the workbook is still within its limits."""
        with self._archive.open(normpath(join("/xl", target))[1:]) as stream:
            content = stream.read(self._bytes + 1)
        self._bytes -= len(content)
        if self._bytes < 0:
            raise too_large("unpacked, the workbook is", _UNPACKED_BYTES, self._file)
        narrow = content.replace(b"\0", b"")
        if b"<!ENTITY" in narrow:
            raise InputError("XML entities are not accepted, and the workbook has one", self._file)
        if narrow.count(b"</row>") > RECORDS:
            raise too_many(self._file)
        self._elements -= narrow.count(b"<") - narrow.count(b"</")
        if self._elements < 0:
            cause = "the workbook has more cells or styles than the limit; save the sheet as CSV"
            raise InputError(cause, self._file)
        return content

    def tables(self) -> list[Table]:
        sheets = fromstring(self._part("workbook.xml")).findall("{*}sheets/{*}sheet")
        return [self._table(sheet) for sheet in sheets]

    def _table(self, sheet: Element) -> Table:
        title = Label(sheet.attrib["name"], 0, Role.NAME)
        table = Table(titles=(title,), hidden=sheet.get("state", "visible") != "visible")
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        line, rows = 0, {}
        for _, row in iterparse(io.BytesIO(self._part(self._targets[link]))):
            if row.tag.endswith("}row"):
                line = int(row.get("r", line + 1))
                rows[line] = self._row(row, line, table.notes)
                row.clear()
        width = max(map(len, rows.values()), default=0)
        if width * sum(map(bool, rows.values())) > CELLS or line > _LAST_ROW:
            raise InputError(_FAR, self._file)
        records = (Record(at, row + [""] * (width - len(row))) for at, row in rows.items() if row)
        table.records = [record for record in records if record.filled]
        return table

    def _row(self, row: Element, line: int, notes: list[str]) -> list[str]:
        cells: list[str] = []
        column, named = 0, False
        for cell in row:
            place = re.match(r"[A-Z]{1,3}", cell.get("r", ""))
            digits = enumerate(reversed(place[0])) if place else ()
            column = sum((ord(letter) - 64) * 26**at for at, letter in digits) or column + 1
            if not (value := self._value(cell)):
                continue
            if not named and cell.get("t") in ("s", "str", "inlineStr"):
                named = True
                if cell.get("s") in self._struck:
                    notes.append(f"Line {line} is struck through, and was not read.")
                    return []
            cells += [""] * (column - len(cells))
            cells[column - 1] = value
        self._cells -= len(cells)
        if self._cells < 0:
            raise InputError(_FAR, self._file)
        return cells

    def _value(self, cell: Element) -> str:
        """A formula that was never computed stays as it is, so that it is not taken for blank."""
        parts = {part.tag.rpartition("}")[2]: part for part in cell}
        kind, value = cell.get("t", "n"), parts["v"].text or "" if "v" in parts else ""
        if "is" in parts:
            return _text(parts["is"])
        if not value:
            return f"={parts['f'].text or ''}" if "f" in parts and kind != "str" else ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "true" if value in ("1", "true") else "false"
        return f"{float(value):.15g}" if kind == "n" else value
