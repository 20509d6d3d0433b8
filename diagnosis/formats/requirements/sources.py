"""Recognises a list's format by its content, and turns the file into tables."""

import re
from itertools import chain
from pathlib import PurePosixPath

from diagnosis.errors import InputError
from diagnosis.formats import recognition
from diagnosis.formats.decoding import readings
from diagnosis.formats.files import too_large, unpack
from diagnosis.formats.requirements import configurations, delimited, documents, typed, words
from diagnosis.formats.requirements.lexicon import Lexicon
from diagnosis.formats.requirements.mapping import ModelGivenError
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import CELLS, Source, too_many, too_many_cells
from diagnosis.formats.requirements.shapes import tables_of
from diagnosis.model import limits
from diagnosis.model.names import fold

_XML = re.compile(r"\s*+<(?:\?xml|!--|!DOCTYPE|(?:extendedC|c)onfiguration\b|featureModel\b)")
_TABLE_RULE = re.compile(r"^(?=[^\n|]*+\|)[ |:]*+-[-| :]*+$", re.MULTILINE)
_HEADING = re.compile(r"^#{1,6} ", re.MULTILINE)
_DASHED = re.compile(r"^ *+(?:- |[*+] \[[ xX]\] )", re.MULTILINE)
_LONG_CLAUSE = re.compile(r"^[ \t]*+-?[1-9]\d*+[ \t]++-?[1-9]", re.MULTILINE)
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_FENCE = re.compile(r"\s*+```\w*+\n")
_AFTER_ITEM = re.compile(r",[ \t]*+(?:#|//|/\*)|[ \t]/\*")
_SAMPLE = 2**21
_LEGEND = 3_000


def read_source(data: bytes, phrases: Phrases, *, whole: bool) -> Source:
    lexicon = phrases.lexicon
    name, content = _unpacked(data, lexicon.file)
    if not _is_workbook(content):
        text = _text(content, lexicon)
        source = _from_text(text, name, phrases, whole=whole)
        source.legend = f"{text[:_LEGEND]}\n{text[-_LEGEND:]}"
        if source.format in ("CSV or text", "JSON", "YAML", "TOML"):
            _gather_comments(text, source, phrases)
        return source
    from diagnosis.formats.requirements.workbooks import read_workbook  # Slow to import.

    tables = read_workbook(content, lexicon.file)
    ends = (r for table in tables[:20] for r in table.records[:30] + table.records[-30:])
    legend = "\n".join(cell[:200] for record in ends for cell in record.filled[:20])
    return Source("Excel workbook", tables, sheets=True, legend=legend)


def _gather_comments(text: str, source: Source, phrases: Phrases) -> None:
    """The parsers drop comments, but "# not wanted" must be accounted for."""
    if not any(sign in text for sign in ("#", "//", "/*")):
        return
    for line, content in enumerate(text.split("\n"), 1):
        if source.format != "CSV or text":  # A comment may follow the comma after an item.
            content = _AFTER_ITEM.sub(" #", content, count=1).removesuffix("*/")
        if typed.COMMENT.match(content):
            said = typed.COMMENT.sub("", content, count=1).strip(" \t,;")
            if typed.is_comment(content, phrases) and not phrases.begins(said):
                heading = content.lstrip().startswith("## ") and not said.endswith(":")
                source.comments[line] = said + ":" * heading
        elif sign := delimited.trailing_comment(content, phrases):
            source.remarks[line] = content[sign.end() :].strip()


def _text(data: bytes, lexicon: Lexicon) -> str:
    """Of a legacy file's possible code pages, the one under which the names fit is right."""
    texts = readings(data, lexicon.file)
    first = next(texts, "")
    if (second := next(texts, None)) is None:
        return first
    known = _foreign(" ".join([*lexicon.model.names.numbers, *words.TRUTH, *words.HEADS]))
    return max(chain((first, second), texts), key=lambda t: len(known & _foreign(t[:_SAMPLE])))


def _foreign(text: str) -> set[str]:
    """The runs of letters beyond ASCII."""
    return set(re.findall(r"[^\0-\x7f]+", fold(text)))


def _is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\3\4") and b"xl/workbook.xml" in data and b"[Content_Types]" in data


def _unpacked(data: bytes, file: str) -> tuple[str, bytes]:
    """The name and the content of the one file, which may be inside an archive."""
    if len(data) > limits.REQUIREMENT_BYTES:
        if kind := recognition.model_format(data[:_SAMPLE]):
            raise ModelGivenError(kind, file)
        raise too_large("the file is", limits.REQUIREMENT_BYTES, file)
    if data.startswith(_OLD_OFFICE):
        cause = "this is an old or encrypted office document; save the sheet as .xlsx or CSV first"
        raise InputError(cause, file)
    files = {file: data} if _is_workbook(data) else unpack({file: data}, limits.REQUIREMENT_BYTES)
    if len(files) > 1:
        for content in files.values():
            if kind := recognition.model_format(content[:_SAMPLE]):
                raise ModelGivenError(kind, file)
        raise InputError("the archive holds several files; supply one list", file)
    return next(iter(files.items()))


def _from_text(text: str, name: str, phrases: Phrases, *, whole: bool) -> Source:
    """The `name` only tips the balance between formats that can both read the text."""
    file, suffix = phrases.lexicon.file, PurePosixPath(name).suffix.lower()
    if (fence := _FENCE.match(text)) and text.rstrip().endswith("```") and text.count("```") == 2:
        text = "\n" * fence[0].count("\n") + text[fence.end() :].rstrip().removesuffix("```")
    _refuse_model(text, file)
    if text.count("\n") > 10 * limits.REQUIREMENTS:
        raise too_many(file)
    if _XML.match(text):
        return configurations.read_featureide(text, file, whole=whole)
    if sum(map(text.count, ",;\t|&[{")) > CELLS:
        raise too_many_cells(file)
    if document := documents.as_json(text, file):
        return tables_of(document, phrases)
    if configurations.KERNEL_LINE.search(text):
        return configurations.read_kernel_config(text, phrases.lexicon)
    if configurations.UNIT_CLAUSES.search(text):
        return configurations.read_unit_clauses(text, file)
    markdown = suffix in (".md", ".markdown") or _TABLE_RULE.search(text)
    if not markdown and (
        document := documents.as_toml(text, suffix, file) or documents.as_yaml(text, suffix, file)
    ):
        return tables_of(document, phrases)
    if markdown or (_HEADING.search(text) and _DASHED.search(text)):
        from diagnosis.formats.requirements.markdown import read_markdown  # Slow to import.

        if source := read_markdown(text, phrases):
            return source
    return Source("CSV or text", [delimited.split(text, phrases)])


def _refuse_model(text: str, file: str) -> None:
    kind = recognition.model_format(text)
    if kind == recognition.DIMACS and (clause := _LONG_CLAUSE.search(text)):
        line = text.count("\n", 0, clause.start()) + 1
        raise ModelGivenError(kind, file, line, ", where each clause has one literal")
    if kind:
        hint = " such as a <configuration>" if kind == recognition.FEATUREIDE else ""
        raise ModelGivenError(kind, file, hint=hint)
