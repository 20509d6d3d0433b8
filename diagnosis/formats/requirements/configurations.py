"""Requirement lists that tools write: FeatureIDE's XML, a kernel's .config, unit clauses."""

import re

from diagnosis.errors import InputError
from diagnosis.formats.dimacs import parse_dimacs
from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.lexicon import Lexicon
from diagnosis.formats.requirements.rows import (
    ABSENT,
    RECORDS,
    Record,
    Source,
    Table,
    plain_table,
    too_many,
)
from diagnosis.formats.xml_events import XmlReader, root_tag
from diagnosis.model.wording import counted

KERNEL = "Kernel configuration"

# Any spacing and letter case, as a near miss would pass for a comment and be lost. Without
# the prefix the line must end there, or it is a sentence in a comment.
_IS_NOT_SET = r"[^\S\n]++is[^\S\n]++not[^\S\n]++set\b"
_NOT_SET = rf"#[^\S\n]*+(?i:(?:CONFIG_|(?=\w++{_IS_NOT_SET}[^\S\n]*+$))(\w++){_IS_NOT_SET})"
KERNEL_LINE = re.compile(rf"^[^\S\n]*+(?:CONFIG_\w++[^\S\n]*+=|{_NOT_SET})", re.MULTILINE)
UNIT_CLAUSES = re.compile(
    r"^[ \t]*+(?:p[ \t]++cnf\s|c[ \t]++\d++[ \t]++\S.*+\n\s*+-?\d++[ \t]++0\b)", re.MULTILINE
)

_SETTING = re.compile(rf"(?:export\s+)?(?i:CONFIG_)?(\w[\w -]*+)\s*+:?=\s*(.*)|{_NOT_SET}.*")
_NUMBER_OR_STRING = re.compile(r'-?\d+|(?:0[xX])?[0-9a-fA-F]+|".*"|')
_LONGEST_LINE = 100_000


class _Configuration(XmlReader):
    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.features: list[tuple[int, dict[str, str]]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "feature":
            if not attributes.get("name"):
                raise self.error("a <feature> has no name")
            if len(self.features) > 3 * RECORDS:
                raise too_many(self.file)
            self.features.append((self.line, attributes))
        elif words.says_something(tag) or words.is_negative(tag):
            raise self.error(f'<{tag}> is not read; give each <feature> a "manual" attribute')


def read_featureide(text: str, file: str, *, whole: bool) -> Source:
    """Only manual decisions are requirements. The automatic ones follow from them, and belong
    to the `whole` configuration."""
    if (tag := root_tag(text, file)) not in ("configuration", "extendedConfiguration"):
        raise InputError(f"expected a FeatureIDE <configuration>, found <{tag}>", file)
    if text.count("<") > 10 * RECORDS:
        raise too_many(file)
    reader = _Configuration(file)
    reader.read(text)
    heads = list(dict.fromkeys(head for _, fields in reader.features for head in fields))[:20]
    if len(heads) > 1 and not {"manual", "automatic"}.intersection(heads):
        rows = [Record(at, [f.get(head, ABSENT) for head in heads]) for at, f in reader.features]
        return Source("XML", [Table(rows, heads, verbatim=True)])
    records = []
    for line, fields in reader.features:
        given = (fields.get(kind, "") for kind in ("manual", "automatic")[: 1 + whole])
        if value := next((v for v in given if words.word(v) not in words.UNDECIDED), None):
            records.append(Record(line, (fields["name"], value)))
    return Source("FeatureIDE configuration", [plain_table(records)])


def read_kernel_config(text: str, lexicon: Lexicon) -> Source:
    """Outside the kernel, build systems write 1 and 0 for y and n."""
    model, file = lexicon.model, lexicon.file
    settings = _settings(text, lexicon)
    binary = not model.kind.takes_any_name and any(
        record.cell(1) in ("0", "1") and lexicon.exactly(record.cell(0)) for record in settings
    )
    records, skipped = [], 0
    for record in settings:
        name, value = record.cells
        feature = lexicon.exactly(name)
        if not _NUMBER_OR_STRING.fullmatch(value) or (feature and lexicon.type_of(feature)):
            records.append(record)
        elif model.kind.takes_any_name and name in model.names.numbers:
            cause = f"{name} takes y, m or n, not {value or 'nothing'}"
            raise InputError(cause, file, record.line)
        elif model.kind.takes_any_name:
            skipped += 1
        elif feature or (words.is_truth(value.strip('"')) and (binary or lexicon.resembles(name))):
            records.append(Record(record.line, (name, value.strip('"'))))
        else:
            skipped += 1
    notes = [f"Skipped {counted(skipped, 'numeric or string setting')}."] if skipped else []
    return Source(KERNEL, [plain_table(records)], notes)


def _settings(text: str, lexicon: Lexicon) -> list[Record]:
    found = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if len(line) < _LONGEST_LINE and (match := _SETTING.fullmatch(line)):
            name, value = (match[1].rstrip(), match[2]) if match[1] else (match[3], "n")
            name = f"CONFIG_{name}" if f"CONFIG_{name}" in lexicon.model.names.numbers else name
            value = value if value.endswith('"') else value.partition("#")[0].strip()
            found.append(Record(number, (name, value)))
        elif line and not line.startswith("#"):
            cause = 'expected "CONFIG_X=y" or "# CONFIG_X is not set"'
            raise InputError(cause, lexicon.file, number)
        if len(found) > 2 * RECORDS:
            raise too_many(lexicon.file)
    return found


def read_unit_clauses(text: str, file: str) -> Source:
    """The paper's files. They number variables in their own way, so names decide."""
    if text.count(" ") + text.count("\t") > 10 * RECORDS:
        raise too_many(file)
    parsed = parse_dimacs(text, file)
    records = []
    for clause, line in parsed.clauses:
        if len(clause) != 1:
            cause = f"a requirement is a clause of one literal, and this has {len(clause)}"
            raise InputError(cause, file, line)
        variable = abs(clause[0])
        if parsed.names and variable not in parsed.names:
            raise InputError(f'variable {variable} has no "c {variable} <name>" line', file, line)
        name = parsed.names.get(variable, (str(variable),))[0]
        records.append(Record(line, (name, "true" if clause[0] > 0 else "false")))
    return Source("Unit clauses", [plain_table(records)], parsed.notes)
