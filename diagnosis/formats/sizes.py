"""Refuses a model beyond the limits by counting, which takes far less than reading it."""

import re
import string
from collections.abc import Iterator
from itertools import chain, islice

from diagnosis.errors import InputError
from diagnosis.formats import recognising
from diagnosis.model import limits

_CHUNK = 2**22
# Turns each byte into "w" for a part of a word, " " for a space, and "s" for a sign.
_SIGNS = string.punctuation.replace("_", "").replace("-", "")
_CLASSES = bytes(
    ord(" " if chr(byte) in string.whitespace else "s" if chr(byte) in _SIGNS else "w")
    for byte in range(256)
)

# Group 1 matches once for each feature. What hides look-alikes comes first.
_COMMENT = r"<!--.*?(?:-->|\Z)"
_FEATURE_MARKS = {
    recognising.FEATUREIDE: rf"{_COMMENT}|<featureOrder\b[^>]*(?<!/)>.*?(?:</featureOrder|\Z)"
    r"|<(feature|and|or|alt)\s",
    recognising.FAMA: rf"{_COMMENT}|(?i:<(solitaryF|groupedF|f)eature\s)",
    recognising.SXFM: rf"{_COMMENT}|\n[ \t]*+(:[rmo]?|r:)[ \t]",
    recognising.FLAMAPY: r'"(abstract)"\s*+:',
    recognising.GLENCOE: r'"(optional)"\s*+:',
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
        self._files: set[str] = set()
        self._features = self._pieces = 0

    def admit(self, text: str, kind: str, file: str) -> None:
        if file in self._files:
            return
        # An imported root is counted in both files.
        self._features += _features(text, kind) - bool(self._files)
        self._files.add(file)
        if self._features > limits.FEATURES:
            raise too_many_features(file)
        noun, count = _pieces(text, kind)
        self._pieces += count
        if self._pieces > limits.PIECES:
            raise InputError(f"more than the limit of {limits.PIECES:,} {noun}", file)


def too_many_features(file: str) -> InputError:
    return InputError(f"more than the limit of {limits.FEATURES:,} features", file)


def _features(text: str, kind: str) -> int:
    """Never more than there are, and 0 for a short file. Counting stops beyond the limit."""
    if len(text) < limits.FEATURES:
        return 0
    marks: Iterator[object] = iter(())
    if kind == recognising.UVL:
        marks = _uvl_features(text)
    elif kind == recognising.AFM:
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


def _pieces(text: str, kind: str) -> tuple[str, int]:
    """What a reader has to keep in memory, by name and number."""
    if kind in (recognising.FEATUREIDE, recognising.FAMA):
        return "tags", text.count("<")
    if kind in (recognising.FLAMAPY, recognising.GLENCOE):
        return "values", sum(map(text.count, ",[{"))
    count = 0
    for start in range(0, len(text), _CHUNK):
        classes = text[start : start + _CHUNK].encode(errors="replace").translate(_CLASSES)
        count += classes.count(b"s") + classes.count(b" w") + classes.count(b"sw")
    return "words and signs", count
