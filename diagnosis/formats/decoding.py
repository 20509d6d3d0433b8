"""Turns bytes into text with plain line ends, whatever program saved them."""

import codecs
import re
from collections.abc import Iterator

from diagnosis.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gbk", "cp949", "cp950", "mac_roman", "cp850"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


def decode(data: bytes, file: str) -> str:
    return next(readings(data, file))


def readings(data: bytes, file: str) -> Iterator[str]:
    """The file's text. Only an unmarked file that is not UTF-8 has several, likeliest first."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    head = data[:2000]
    if not encoding and 4 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"the text is not valid {encoding.upper()}", file, line) from error
    else:
        yield _tidy(text, file)
        return
    declared = [match[1].decode()] if (match := _DECLARED.match(head)) else []
    for encoding in (*declared, *_CODE_PAGES):
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        yield _tidy(text, file)


def _tidy(text: str, file: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is not a text file: it holds a zero byte", file, line)
    return text
