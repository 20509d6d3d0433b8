"""Tells a model's format by its content, without reading the model."""

import re
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats.decoding import decode
from diagnosis.formats.xml_events import root_tag

UVL = "UVL"
FEATUREIDE = "FeatureIDE XML"
SXFM = "SXFM"
FAMA = "FaMa XML"
AFM = "AFM"
GLENCOE = "Glencoe JSON"
FLAMAPY = "flamapy JSON"
DIMACS = "DIMACS"
FORMATS = (UVL, FEATUREIDE, SXFM, FAMA, AFM, GLENCOE, FLAMAPY, DIMACS)

# The files of a folder that the catalogue takes for models.
SUFFIXES = (
    *(".uvl", ".xml", ".sxfm", ".splx", ".fama", ".afm", ".fm", ".fmf", ".json"),
    *(".dimacs", ".cnf", ".zip", ".gz"),
)

_ROOTS = {
    "featuremodel": FEATUREIDE,
    "extendedfeaturemodel": FEATUREIDE,
    "feature_model": SXFM,
    "feature-model": FAMA,
}
_XML = re.compile(r"\s*+<")
# Its root tag may hold a bare "&", which no XML parser accepts.
_SXFM = re.compile(r"\s*+(?:<\?[^>]*+>\s*+|<!--.*?-->\s*+)*+<feature_model\b", re.S)
# After a comment or a code fence it is damaged, and its reader says so.
_JSON = re.compile(r'\s*+(?:(?://|```)[^\n]*+\s*+)*+\{\s*+"')
_FEATURES_OBJECT = re.compile(r'"features"\s*+:\s*+\{')
_GLENCOE_TREE = re.compile(r'"tree"\s*+:\s*+\{\s*+"(?:id|children)"')
_FLAMAPY_FEATURE = re.compile(r'"relations"\s*+:\s*+\[|"abstract"\s*+:\s*+"(?:True|False)"')
_UVL_SECTION = re.compile(r"^[ \t]*+(?:features|imports|namespace[ \t].*)[ \t]*+(?:/[/*]|$)", re.M)
_UVL_GROUP = re.compile(
    r"^[ \t]++(?:mandatory|optional|or|alternative|\[[\d.* ]++\])\s*?[\n/]", re.M
)
_AFM_SECTION = re.compile(r"^[ \t]*+%Relationships\b", re.M | re.IGNORECASE)
_DIMACS_HEADER = re.compile(r"^[ \t]*+p[ \t]++cnf\b", re.M)
_LONG_CLAUSE = re.compile(r"^[ \t]*+-?[1-9]\d*+[ \t]++-?[1-9]", re.M)
# Looking for the words first is many times faster on a large file.
_PLAIN_TEXT = (
    (AFM, ("%R", "%r"), _AFM_SECTION),
    (UVL, ("features", "imports", "namespace"), _UVL_SECTION),
    (DIMACS, ("cnf",), _DIMACS_HEADER),
)


class _Foreign(NamedTuple):
    """A format that is not read. A file is in it if it has the `suffix`, or all the `marks`."""

    name: str
    suffix: str
    marks: tuple[str, ...]
    advice: str


_BY_FEATUREIDE = (
    "FeatureIDE reads it: in a FeatureIDE project, right-click model.xml, choose FeatureIDE > "
    "Import Feature Model, and then open that model.xml here"
)
_FOREIGN = (
    _Foreign(
        "FM4Conf",
        ".fm4conf",
        (r"^[ \t]*+FM4Conf-v\d",),
        "Rewrite it in UVL: each relationship becomes a group of the same name under its first "
        "feature, requires(A, B) becomes A => B, and excludes(A, B) becomes !(A & B)",
    ),
    _Foreign(
        "Velvet", ".velvet", (r"^[ \t]*+(?:concept|cinterface)[ \t]++\w++\s*+[{:]",), _BY_FEATUREIDE
    ),
    _Foreign(
        "GUIDSL",
        ".m",
        (r"^[ \t]*+\w++[ \t]*+:(?:[\w\s\[\]+*|]++::\s*+\w++\s*+[;|]|\s*+\w++\s*+\|[\w\s|]++;)",),
        _BY_FEATUREIDE,
    ),
    _Foreign(
        "Clafer",
        ".cfr",
        (r"^[ \t]*+(?:xor|or|mux|abstract)[ \t]++\w", r"^[ \t]++(?:\[.*\]|\w++[ \t]*+\?)"),
        "Clafer's compiler writes no format that is read here, so rewrite it in UVL: xor becomes "
        'an alternative group, "A ?" an optional feature, and [A => B] a line under constraints',
    ),
)
_FOREIGN_SAMPLE = 200_000


def sniff(text: str, file: str) -> str:
    """The format in which to read a text that is meant as a model, or "" if none fits."""
    if _SXFM.match(text):
        return SXFM
    if _XML.match(text):
        return _ROOTS.get(root_tag(text, file).rpartition(":")[2].lower(), "")
    if _JSON.match(text):
        if not _FEATURES_OBJECT.search(text):
            return ""
        if _GLENCOE_TREE.search(text):
            return GLENCOE
        return FLAMAPY if _FLAMAPY_FEATURE.search(text) else ""
    for name, words, mark in _PLAIN_TEXT:
        if any(word in text for word in words) and mark.search(text):
            return name
    # The reader that the name asks for can say which line is wrong.
    suffix = file.rpartition(".")[2].lower()
    return {"uvl": UVL, "afm": AFM}.get(suffix, "") if text and not text.isspace() else ""


def foreign_format(text: str, file: str) -> str:
    """For a text in which `sniff` found no model: its format and how to convert it, or ""."""
    sample = text[:_FOREIGN_SAMPLE]
    marked = (f for f in _FOREIGN if all(re.search(mark, sample, re.M) for mark in f.marks))
    named = (f for f in _FOREIGN if file.lower().endswith(f.suffix))
    if found := next(marked, None) or next(named, None):
        return f"this model is in the {found.name} format, which is not read here. {found.advice}"
    return ""


def model_format(data: bytes | str) -> str:
    """The format's name if an unpacked file is clearly a model and no requirement list, else "".

    A list may have the heading "features", or be DIMACS with unit clauses only.

    >>> model_format(b"features\\n\\tBike\\n\\t\\toptional\\n\\t\\t\\tBell\\n")
    'UVL'
    >>> model_format(b"features\\nBell\\n"), model_format(b"p cnf 2 1\\n-2 0\\n")
    ('', '')
    """
    try:
        text = data if isinstance(data, str) else decode(data, "")
        found = sniff(text, "")
    except InputError:
        return ""
    further = {UVL: _UVL_GROUP, DIMACS: _LONG_CLAUSE}.get(found)
    return found if not further or further.search(text) else ""
