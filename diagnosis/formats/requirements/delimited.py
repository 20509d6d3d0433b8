"""Splits text into cells: CSV and TSV as spreadsheets save them, and lines that people type."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from diagnosis.errors import InputError
from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import RECORDS, SAMPLE, Record, Table, too_many
from diagnosis.formats.requirements.typed import COMMENT

_ALIGNED = "  "
_DELIMITERS = (",", ";", "\t", "|", _ALIGNED)
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[ \t,;]*\n')
_GAP = re.compile(r"(?<=\S) {2,}")
_TRAILING_COMMENT = re.compile(r"(?<=[^\s,;|])[ \t]++(?:#|//)")
_OPEN_AMOUNT = re.compile(r"\)\s*[<>=!≤≥≠]{1,2}[^\d,]{0,5}[1-9]\d{0,2}(?:,\d{3})*$")
_THOUSANDS = re.compile(r"\d{3}(?!\d)")
_SAMPLE = 20_000


def split(text: str, phrases: Phrases) -> Table:
    if declared := _SEPARATOR_LINE.match(text):
        text, delimiter = text[declared.end() - 1 :], declared[1]
    else:
        sample = text[:_SAMPLE]
        present = (sign for sign in _DELIMITERS if sign in ",;" or sign in sample)
        delimiter = max(present, key=lambda sign: _fit(sample, sign, phrases))
        if delimiter == "|" and _is_disjunction(sample, phrases):
            delimiter = ","
    if _TRAILING_COMMENT.search(text):
        text = "\n".join(_uncommented(line, phrases) for line in text.split("\n"))
    records = list(islice(_records(text, delimiter, phrases, strict=True), RECORDS + 1))
    if len(records) > RECORDS:
        raise too_many(phrases.lexicon.file)
    return Table(records, spaced=f"{delimiter} " in text[:_SAMPLE])


def _fit(sample: str, delimiter: str, phrases: Phrases) -> int:
    """How many cells make sense with this delimiter."""
    records = _records(sample, delimiter, phrases, strict=False)
    cells = (cell for record in islice(records, SAMPLE) for cell in record.filled)
    return sum(
        words.is_truth(cell) or words.heading(cell) in words.HEADS or phrases.knows(cell)
        for cell in cells
    )


def _is_disjunction(sample: str, phrases: Phrases) -> bool:
    """Whether the bars stand between features only, where they may well mean "or"."""
    records = _records(sample, "|", phrases, strict=False)
    cells = (cell for record in records if len(record.filled) > 1 for cell in record.filled)
    found = [phrases.begins(cell.strip("() ")) and not words.is_truth(cell) for cell in cells]
    spaced = any(sign in sample for sign in (" |", "||", "&"))
    return bool(found) and all(found) and (spaced or len(found) == 2)


def trailing_comment(line: str, phrases: Phrases) -> re.Match[str] | None:
    """The sign that opens a comment at the end of a line, unless it is quoted or in a name."""
    sign = None if phrases.lexicon.has_comment_signs else _TRAILING_COMMENT.search(line)
    return sign if sign and not line.count('"', 0, sign.start()) % 2 else None


def _uncommented(line: str, phrases: Phrases) -> str:
    sign = trailing_comment(line, phrases)
    return line[: sign.start()] if sign and phrases.ends(line[: sign.start()]) else line


def _records(text: str, delimiter: str, phrases: Phrases, *, strict: bool) -> Iterator[Record]:
    if delimiter == _ALIGNED:
        text, delimiter = _GAP.sub("\t", text), "\t"
    file, line = phrases.lexicon.file, 1
    odd = strict and text.count('"') % 2
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if odd and reader.line_num > line:
                raise InputError("a quote is never closed", file, line)
            if len(cells) > RECORDS:
                raise too_many(file)
            if "".join(cells).strip():
                yield Record(line, _rejoined(cells, phrases) if delimiter == "," else cells)
            line = reader.line_num + 1
    except csv.Error as error:
        if strict and "field limit" in str(error):
            cause = f"a cell is longer than the limit of {csv.field_size_limit():,} characters"
            raise InputError(f"{cause}, or a quote is never closed", file, line) from error
        raise InputError(f"the table cannot be read: {error}", file, line) from error


def _lines(text: str) -> Iterator[str]:
    """A lone quote in a comment opens no cell."""
    for line in io.StringIO(text):
        lone = line.count('"') == 1 and COMMENT.match(line) and not line.rstrip().endswith('"')
        yield line.replace('"', "'") if lone else line


def _rejoined(cells: list[str], phrases: Phrases) -> list[str]:
    """A comma inside brackets or an amount, as in `sum(Price, Case) <= 1,500`, parts nothing."""
    if "(" not in "".join(cells):
        return cells
    joined: list[str] = []
    for at, cell in enumerate(cells):
        last = joined[-1] if joined and len(joined[-1]) < 200 else ""
        if "(" in last and _THOUSANDS.match(cell) and _OPEN_AMOUNT.search(last):
            joined[-1] += f",{cell}"
        elif (
            last.count("(") > last.count(")")
            and any(later.count(")") > later.count("(") for later in cells[at : at + 4])
            and not phrases.lexicon.find(last)
        ):
            joined[-1] += f", {cell}"
        else:
            joined.append(cell)
    return joined
