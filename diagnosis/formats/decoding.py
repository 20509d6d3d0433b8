"""Turns bytes into text with plain line ends, whatever program saved them."""

import codecs
import re
from collections.abc import Iterator
from itertools import islice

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
_MIXED = "UTF-8 with stray bytes"
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
_STRAYS = re.compile("[\udc80-\udcff]+")
# What a Windows-1252 capital or "ß" before a quotation mark spells in UTF-8.
_BY_ACCIDENT = re.compile("[\u0180-\u036f\u0700-\u07ff]")


def decode(data: bytes, file: str) -> str:
    return next(readings(data, file))


def decode_with_note(data: bytes, file: str) -> tuple[str, str]:
    """The text, and a sentence on its encoding if that had to be assumed."""
    text, assumed = next(_readings(data, file))
    return text, assumed and f"{file} is not valid UTF-8. {assumed} Save it as UTF-8 to be sure."


def readings(data: bytes, file: str) -> Iterator[str]:
    """The file's text. Only an unmarked file that is not UTF-8 has several, likeliest first."""
    return (text for text, _ in _readings(data, file))


def _readings(data: bytes, file: str) -> Iterator[tuple[str, str]]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    head = data[:2000]
    if not encoding and 4 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in ("", "utf-8"):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"the text is not valid {encoding.upper()}", file, line) from error
        stray_line = data.count(b"\n", 0, error.start) + 1
    else:
        yield _tidy(text, file), ""
        return

    declared = [match[1].decode()] if (match := _DECLARED.match(head)) else []
    likely = encoding or _is_mostly_utf8(data)
    guesses = [_MIXED, *_CODE_PAGES] if likely else [*_CODE_PAGES, _MIXED]
    for guess in [_MIXED] if encoding else declared + guesses:
        if guess == _MIXED:
            text = _STRAYS.sub(_as_windows_1252, data.decode("utf-8", "surrogateescape"))
            assumed = f"Its stray bytes, the first on line {stray_line}, are read as Windows-1252."
        else:
            try:
                text = data.decode(guess)
            except (UnicodeError, LookupError):
                continue
            title = guess.replace("cp125", "Windows-125")
            assumed = "" if guess in declared else f"It is read as {title}."
        yield _tidy(text, file), assumed


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether this is UTF-8 with bytes pasted in, judged by its runs of bytes beyond ASCII."""
    valid = invalid = 0
    for run in islice(_BEYOND_ASCII.finditer(data), 10_000):
        try:
            text = run[0].decode()
        except UnicodeDecodeError:
            invalid += 1
            continue
        if "À" <= text[0] <= "ÿ":  # No other encoding has a use for these pairs.
            return True
        valid += not _BY_ACCIDENT.match(text)
    return valid >= max(invalid, 1)


def _as_windows_1252(strays: re.Match[str]) -> str:
    return strays[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _tidy(text: str, file: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is not a text file: it holds a zero byte", file, line)
    return text
