"""Requirement lists that tools write: JSON, FeatureIDE's XML, kernel .config, unit clauses."""

import json
import re
from typing import Any

from diagnosis.errors import InputError
from diagnosis.formats.dimacs import parse_dimacs
from diagnosis.formats.json_text import parse_json
from diagnosis.formats.requirements.rows import Row, Rows, truth
from diagnosis.formats.xml_events import XmlReader
from diagnosis.model import FeatureModel
from diagnosis.model.wording import counted, listing

# Any spacing and letter case, as a near miss would pass for a comment and be lost. Without
# the prefix the line must end there, or it is a sentence in a comment.
_IS_NOT_SET = r"\s+is\s+not\s+set\b"
_NOT_SET = rf"#[^\S\n]*(?i:(?:CONFIG_|(?=\w+{_IS_NOT_SET}[^\S\n]*$))(\w+){_IS_NOT_SET})"
KERNEL_LINE = re.compile(rf"^[^\S\n]*(?:CONFIG_\w+[^\S\n]*=|{_NOT_SET})", re.MULTILINE)
UNIT_CLAUSES = re.compile(r"^[ \t]*(?:p[ \t]+cnf\s|c[ \t]+\d+[ \t]+\S.*\n\s*-?\d+[ \t]+0\b)", re.M)

_SETTING = re.compile(rf"(?i:CONFIG_)?(\w+)\s*=\s*(.*)|{_NOT_SET}.*")
_NUMBER_OR_STRING = re.compile(r'-?\d+|(?:0[xX])?[0-9a-fA-F]+|".*"|')


class _Object(list[tuple[str, Any]]):
    """A JSON object as its pairs, so that a repeated key is not lost."""


def read_json(text: str, file: str) -> Rows:
    data = parse_json(text, file, _Object)
    for key in "config", "requirements":
        if isinstance(data, _Object) and isinstance(inner := dict(data).get(key), list):
            data = inner
    if not isinstance(data, _Object):
        data = [_pair(item, file) for item in data]
    found, valued = Rows(), []
    position, line = 0, 1
    searching = True
    for name, value in data:
        if searching:  # The json module gives no positions.
            at = text.find(json.dumps(name, ensure_ascii=False), position)
            at = at if at >= 0 else text.find(json.dumps(name), position)
            searching = at >= 0
            line, position = (
                (line + text.count("\n", position, at), at + 1) if searching else (0, 0)
            )
        if isinstance(value, list):
            raise InputError(f'"{name}" must be true, false or null', file, line)
        try:
            found.rows.append(Row(name, truth(str(value), name, file, line), line))
        except InputError:
            if not isinstance(value, int | float):
                raise
            valued.append(name)
    if valued:
        found.notes.append(f"Numbers are not requirements, so {listing(valued)} went unused.")
    return found


def _pair(item: object, file: str) -> tuple[str, object]:
    if isinstance(item, _Object):
        fields = dict(item)
        item = [fields.get("feature"), fields["selected"]] if "selected" in fields else None
    match item:
        case str(name):
            return name, True
        case [str(name), value]:
            return name, value
    raise InputError('each item of the list must be {"feature": …, "selected": …}', file)


class _Configuration(XmlReader):
    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.found = Rows()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "feature":
            if not (name := attributes.get("name")):
                raise self.error("a <feature> has no name")
            selected = truth(attributes.get("manual", ""), name, self.file, self.line)
            if selected is not None:
                self.found.rows.append(Row(name, selected, self.line))


def read_featureide_configuration(text: str, file: str) -> Rows:
    """Only manual decisions are requirements; the automatic ones follow from them."""
    reader = _Configuration(file)
    reader.read(text)
    return reader.found


def read_kernel_config(text: str, file: str, model: FeatureModel) -> Rows:
    found, skipped = Rows(), 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not (match := _SETTING.fullmatch(line)):
            if line and not line.startswith("#"):
                raise InputError('expected "CONFIG_X=y" or "# CONFIG_X is not set"', file, number)
            continue
        name = match[1] or match[3]
        name = f"CONFIG_{name}" if f"CONFIG_{name}" in model.names.numbers else name
        value = match[2] if match[1] else "n"
        value = value if value.endswith('"') else value.partition("#")[0].strip()
        if not _NUMBER_OR_STRING.fullmatch(value):
            found.rows.append(Row(name, truth(value, name, file, number), number))
            found.modules += [name] * (value in ("m", "M"))
        elif model.kconfig and name in model.names.numbers:
            raise InputError(f"{name} takes y, m or n, not {value or 'nothing'}", file, number)
        else:
            skipped += 1
    if skipped:
        found.notes.append(f"Skipped {counted(skipped, 'numeric or string setting')}.")
    return found


def read_unit_clauses(text: str, file: str) -> Rows:
    """The paper's files. They number variables in their own way, so names decide."""
    parsed = parse_dimacs(text, file)
    found = Rows(notes=parsed.notes)
    for clause, line in parsed.clauses:
        if len(clause) != 1:
            cause = f"a requirement is a clause of one literal, and this has {len(clause)}"
            raise InputError(cause, file, line)
        variable = abs(clause[0])
        if parsed.names and variable not in parsed.names:
            raise InputError(f'variable {variable} has no "c {variable} <name>" line', file, line)
        found.rows.append(Row(parsed.names.get(variable, (str(variable),))[0], clause[0] > 0, line))
    return found
