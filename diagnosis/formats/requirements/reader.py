"""Recognises a requirement list by its content, and matches its names to a model."""

import re
from dataclasses import dataclass

from diagnosis.errors import InputError, Unknown, UnknownFeatureError
from diagnosis.formats.decoding import readings
from diagnosis.formats.files import too_large, unpack
from diagnosis.formats.requirements import structured
from diagnosis.formats.requirements.mapping import ListMapping
from diagnosis.formats.requirements.rows import Rows
from diagnosis.formats.requirements.table import read_table
from diagnosis.formats.xml_events import root_tag
from diagnosis.model import FeatureModel, Requirement, limits
from diagnosis.model.wording import counted

_XML = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|(?:extendedC|c)onfiguration\b|featureModel\b)")
_JSON = re.compile(r'\s*(?:\{\s*["\'}]|\[\s*[\[{"\]]|[{\[]\s*\n)')


@dataclass(frozen=True)
class RequirementList:
    """`notes` tells what was skipped or assumed. `unknown` names are not in `requirements`.
    `modules` are the features that a kernel configuration sets to `m`."""

    file: str
    requirements: tuple[Requirement, ...]
    unknown: tuple[Unknown, ...] = ()
    notes: tuple[str, ...] = ()
    modules: frozenset[str] = frozenset()

    def complete(self) -> list[Requirement]:
        """The requirements, or UnknownFeatureError if a name fitted no feature."""
        if self.unknown:
            raise UnknownFeatureError(self.unknown, self.file)
        return list(self.requirements)


def read_requirements(
    data: bytes,
    file: str,
    model: FeatureModel,
    mapping: ListMapping | None = None,
    *,
    whole: bool = False,
) -> RequirementList:
    if len(data) > limits.REQUIREMENT_BYTES:
        raise too_large("the file is", limits.REQUIREMENT_BYTES, file)
    files = unpack({file: data}, limits.REQUIREMENT_BYTES)
    if len(files) > 1:
        raise InputError("the archive holds several files; supply one list", file)
    names = model.names

    # Of a legacy file's possible code pages, the one under which the names fit is right.
    best: tuple[Rows, int] | None = None
    for text in readings(next(iter(files.values())), file):
        attempt = _parse(text, file, model)
        misses = sum(names.find(row.name) is None for row in attempt.rows) + len(attempt.notes)
        if best is None or misses < best[1]:
            best = attempt, misses
        if not misses:
            break
    found = best[0] if best else Rows()

    if len(found.rows) > limits.REQUIREMENTS:
        raise InputError(f"more than the limit of {limits.REQUIREMENTS:,} requirements", file)
    requirements, unknown, undecided = [], [], 0
    for name, selected, line in found.rows:
        if (feature := names.find(name)) is None:
            unknown.append((name, line))
        elif selected is None:
            undecided += 1
        else:
            requirements.append(Requirement(feature, selected))
    if undecided:
        found.notes.append(f"Left undecided, for want of a value: {counted(undecided, 'feature')}.")
    if not found.rows:
        found.notes.append("The file holds no requirements.")
    modules = frozenset(filter(None, map(names.find, found.modules)))
    return RequirementList(
        file, tuple(requirements), names.all_unknown(unknown), tuple(found.notes), modules
    )


def _parse(text: str, file: str, model: FeatureModel) -> Rows:
    if _XML.match(text):
        if (tag := root_tag(text, file)) not in ("configuration", "extendedConfiguration"):
            raise InputError(f"expected a FeatureIDE <configuration>, found <{tag}>", file)
        return structured.read_featureide_configuration(text, file)
    if _JSON.match(text):
        return structured.read_json(text, file)
    if structured.KERNEL_LINE.search(text):
        return structured.read_kernel_config(text, file, model)
    if structured.UNIT_CLAUSES.search(text):
        return structured.read_unit_clauses(text, file)
    if text.count("\n") > 10 * limits.REQUIREMENTS:
        raise InputError(f"more than the limit of {limits.REQUIREMENTS:,} requirements", file)
    return read_table(text, file, model.names)
