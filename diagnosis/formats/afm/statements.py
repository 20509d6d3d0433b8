"""Splits AFM into its sections' statements."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from diagnosis.errors import InputError

SECTIONS = ("relationships", "attributes", "constraints")

_HEADING = rf"(?i:{'|'.join(SECTIONS)})\b"
# FaMa's own samples have comments after "%" too, where no statement has begun.
_GAP = re.compile(rf"(?:\s++|#[^\n]*+|%(?!{_HEADING})[^\n]*+)*+")
_LINE = re.compile(r"[^\n]*+")
_SECTION = re.compile(r"%(\w++)")
_BODY = re.compile(rf'(?:[^;"#%]++|"[^"\n]*+"|#[^\n]*+|%(?!{_HEADING}))*+')
_COMMENT = re.compile(r'("[^"\n]*+")|#[^\n]*+')
_BLOCK = re.compile(r'([^\s{};"#()]++)\s*+\{')


class Statement(NamedTuple):
    """`text` has no comments and no ";". `owner` is the feature whose `{ }` it stands in."""

    section: str
    text: str
    line: int
    owner: str = ""


def statements(text: str, file: str) -> Iterator[Statement]:
    section = owner = ""
    at = counted = 0
    line = opened = 1
    while (at := _end(_GAP, text, at)) < len(text):
        line += text.count("\n", counted, at)
        counted = at
        if not owner and (heading := _SECTION.match(text, at)):
            section, at = heading[1].lower(), heading.end()
        elif not section:  # A title or a description may come first, but no statement.
            start, at = at, _end(_LINE, text, at)
            if text[start:at].rstrip().endswith(";"):
                raise InputError('an AFM model starts with "%Relationships"', file, line)
        elif section == "constraints" and not owner and (block := _BLOCK.match(text, at)):
            owner, opened, at = block[1], line, block.end()
        elif owner and text[at] == "}":
            owner, at = "", at + 1
        elif text[(end := _end(_BODY, text, at)) : end + 1] != ";":
            quote = text[end : end + 1] == '"'
            cause = "a quote is never closed" if quote else 'the statement has no closing ";"'
            raise InputError(cause, file, line)
        else:
            body, at = text[at:end], end + 1
            if body:
                yield Statement(section, _COMMENT.sub(r"\1", body), line, owner)
    if owner:
        raise InputError(f'the "{{" after "{owner}" is never closed', file, opened)


def _end(pattern: re.Pattern[str], text: str, at: int) -> int:
    found = pattern.match(text, at)
    return found.end() if found else at
