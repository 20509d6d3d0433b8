"""Refuses a model that is beyond the limits before it is parsed, by a quick count of its text."""

import re
import string
from collections.abc import Iterator
from itertools import chain, islice

from diagnosis.errors import InputError
from diagnosis.formats import recognition
from diagnosis.model import limits

_CHUNK = 2**22
# Turns each byte into "w" for a part of a word, " " for a space, and "s" for a sign or line end.
_SIGNS = string.punctuation.replace("_", "").replace("-", "") + "\n"
_CLASSES = bytes(
    ord("s" if chr(byte) in _SIGNS else " " if chr(byte) in string.whitespace else "w")
    for byte in range(256)
)

# What is counted in other formats, and the signs that mark it.
_PIECES = {
    **dict.fromkeys((recognition.FEATUREIDE, recognition.FAMA), ("tags", "<")),
    **dict.fromkeys((recognition.FLAMAPY, recognition.GLENCOE), ("values", ",[{")),
}

# Group 1 matches once for each feature. What hides look-alikes comes first.
_COMMENT = r"<!--.*?(?:-->|\Z)"
_FEATURE_MARKS = {
    recognition.FEATUREIDE: rf"{_COMMENT}|<featureOrder\b[^>]*(?<!/)>.*?(?:</featureOrder|\Z)"
    r"|<(feature|and|or|alt)\s",
    recognition.FAMA: rf"{_COMMENT}|(?i:<(solitaryF|groupedF|f)eature\s)",
    recognition.SXFM: rf"{_COMMENT}|\n[ \t]*+(:[rmo]?|r:)[ \t]",
    recognition.FLAMAPY: r'"(abstract)"\s*+:',
    recognition.GLENCOE: r'"(optional)"\s*+:',
}
_AFM_CHILD = (
    r"(?i:\A.*?^[ \t]*+%relationships|%(?:attributes|constraints)\b.*)|[#%][^\n]*+"
    r"|[\d*,.\s]++|[^\s\[\]{}:;,]++\s*+:|([^\s\[\]{}:;,]++)"
)
# A line of UVL that holds something, with its first word. The rest may open a comment or bracket.
_UVL_LINE = r"""\s*+(?:(?://[^\n]*+|/\*.*?(?:\*/|\Z))\s*+)*+(\w*+)([^\n]*+)"""
_UVL_PART = r"""/\*.*?(?:\*/|\Z)|//[^\n]*+|"[^"\n]*+"|'[^'\n]*+'|\w[\w']*+|[\n{}]"""
_UVL_GROUPS = ("mandatory", "optional", "or", "alternative")
_UVL_SECTIONS = ("namespace", "include", "imports", "features", "constraints")


class Census:
    """Counts the files of one model together."""

    def __init__(self) -> None:
        self._features = 1  # An imported root is counted in both files.
        self._pieces = 0

    def admit(self, text: str, kind: str, file: str) -> None:
        for count in _pieces(text, kind):
            self._pieces += count
            if self._pieces > limits.PIECES:
                noun = _PIECES[kind][0] if kind in _PIECES else "words, signs and lines"
                raise InputError(f"more than the limit of {limits.PIECES:,} {noun}", file)
        self._features += _features(text, kind) - 1
        if self._features > limits.FEATURES:
            raise InputError(f"more than the limit of {limits.FEATURES:,} features", file)


def _features(text: str, kind: str) -> int:
    """Never more than there are, and 0 for a short file. Counting stops beyond the limit."""
    if len(text) < limits.FEATURES:
        return 0
    marks: Iterator[object] = iter(())
    if kind == recognition.UVL:
        marks = _uvl_features(text)
    elif kind == recognition.AFM:
        marks = (mark for mark in re.finditer(_AFM_CHILD, text, re.S | re.M) if mark[1])
        marks = chain([None], marks)  # The root is nobody's child.
    elif kind in _FEATURE_MARKS:
        marks = (mark for mark in re.finditer(_FEATURE_MARKS[kind], text, re.S) if mark[1])
    return sum(1 for _ in islice(marks, limits.FEATURES + 2))


def _uvl_features(text: str) -> Iterator[None]:
    lines, parts = re.compile(_UVL_LINE, re.S), re.compile(_UVL_PART, re.S)
    at, section = 0, ""
    while at < len(text) and (line := lines.match(text, at)):
        word, rest = line.groups()
        at = line.end()
        if "/*" in rest or ("{" in rest and rest.count("{") != rest.count("}")):
            depth, at = 0, len(text)
            for part in parts.finditer(text, line.start(2)):
                depth += (part[0] == "{") - (part[0] == "}")
                if part[0] == "\n" and depth <= 0:
                    at = part.end()
                    break
        if word in _UVL_SECTIONS:
            if section == "features":
                return
            section = word
        elif section == "features" and (word not in _UVL_GROUPS if word else rest[:1] == '"'):
            yield None


def _pieces(text: str, kind: str) -> Iterator[int]:
    """How many things a reader has to keep in memory, for one part of the text after another."""
    for start in range(0, len(text), _CHUNK):
        part = text[start : start + _CHUNK]
        if kind in _PIECES:
            yield sum(map(part.count, _PIECES[kind][1]))
        else:
            classes = part.encode(errors="replace").translate(_CLASSES)
            yield classes.count(b"s") + classes.count(b" w") + classes.count(b"sw")
