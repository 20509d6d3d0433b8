"""Files on their way into a selection: how they read, and what the user says about that."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from diagnosis.errors import InputError, Unknown
from diagnosis.formats.requirements import (
    ListMapping,
    MappingError,
    ModelGivenError,
    Reading,
    RequirementList,
    examine,
)
from diagnosis.formats.requirements.lexicon import Lexicon
from diagnosis.formats.requirements.rows import Row, too_many
from diagnosis.model import FeatureModel, Requirement, limits
from diagnosis.model.changes import Configuration, Setting
from diagnosis.model.wording import counted, listing

Use = Literal["replace", "add", "base"]


class Preview(NamedTuple):
    """A file in the model's own format also has its `lines`, with their values."""

    reading: Reading
    lines: Configuration | None = None


class Import:
    """`questions` keeps those that each file has raised, by field, so that an answer can be
    changed. `names` gives the features that the user chose for unknown names. A configuration
    that a tool generated is meant as the base, unless the user says otherwise."""

    def __init__(self, files: Mapping[str, bytes], model: FeatureModel, use: Use) -> None:
        self.files, self.model, self.use = dict(files), model, use
        self.mappings = dict.fromkeys(files, ListMapping())
        self.questions: dict[str, dict[str, MappingError]] = {file: {} for file in files}
        self.names: dict[str, str] = {}
        self._previews: dict[str, tuple[object, Preview]] = {}
        headers = (lines.header for file in files if (lines := self.preview(file).lines))
        if len(files) == 1 and any("Automatically generated" in header for header in headers):
            self.use = "base"

    def remap(self, file: str, field: str, answer: Any) -> None:
        """Another sheet has other columns."""
        if field == "sheet":
            self.mappings[file], self.questions[file] = ListMapping(), {}
        self.mappings[file] = replace(self.mappings[file], **{field: answer})

    def preview(self, file: str) -> Preview:
        key = self.mappings[file], self.use == "base"
        if file not in self._previews or self._previews[file][0] != key:
            self._previews[file] = key, self._read(file)
            if isinstance(error := self._previews[file][1].reading.error, MappingError):
                self.questions[file][error.field] = error
        return self._previews[file][1]

    def _read(self, file: str) -> Preview:
        data, model = self.files[file], self.model
        try:
            lines = model.kind.read(data, file)
        except InputError as error:
            return Preview(Reading(model.kind.labels.base_format, error=error))
        if not (lines and lines.settings):
            return Preview(
                examine(data, file, model, self.mappings[file], whole=self.use == "base")
            )
        rows = [self._row(setting) for setting in lines.settings]
        found = RequirementList.of(file, rows, (), Lexicon(model, file).unknown(rows))
        return Preview(Reading(model.kind.labels.base_format, found=found), lines)

    def _row(self, setting: Requirement) -> Row:
        """An option with a number or a string is no feature, and not unknown for that."""
        name, value = setting.feature, setting.value if isinstance(setting, Setting) else ""
        known = name in self.model.names.numbers or value not in ("y", "m", "n")
        return Row(name, setting.selected, 0, name if known else None, value)

    @property
    def model_format(self) -> str:
        """The format of the model among the files, if there is one."""
        errors = (self.preview(file).reading.error for file in self.files)
        return next((error.format for error in errors if isinstance(error, ModelGivenError)), "")

    @property
    def ready(self) -> bool:
        return all(self.preview(file).reading.found for file in self.files)

    def rows(self, file: str) -> tuple[Row, ...]:
        return self.preview(file).reading.result().renamed(self.names).rows

    def unknown(self, file: str) -> list[Unknown]:
        """Each name once, replaced or not."""
        first: dict[str, Unknown] = {}
        for unknown in self.preview(file).reading.result().unknown:
            first.setdefault(unknown.name, unknown)
        return list(first.values())

    def result(self) -> RequirementList:
        """All files as one list. Lines in the model's own format keep their values and their
        unknown names, and of two for one option the later wins. The notes add to the previews'."""
        wanted: list[Requirement] = []
        unknown: list[Unknown] = []
        notes: list[str] = []
        strange: list[str] = []
        modules: set[str] = set()
        for file in self.files:
            reading, lines = self.preview(file)
            found = reading.result().renamed(self.names)
            if lines:
                wanted += (
                    Setting(r.feature or r.name, bool(r.selected), r.value) for r in found.rows
                )
                strange += (name.name for name in found.unknown)
            else:
                wanted += found.requirements
                unknown += found.unknown
                modules |= found.modules
        if any(self.preview(file).lines for file in self.files):
            latest = {item.feature: at for at, item in enumerate(wanted)}
            if replaced := len(wanted) - len(latest):
                notes.append(f"A later line replaced {counted(replaced, 'earlier one')}.")
            wanted = [wanted[at] for at in sorted(latest.values())]
        if strange and self.use != "base":  # `change` warns of those in a base.
            notes.append(passing_through(list(dict.fromkeys(strange))))
        if len(wanted) > limits.REQUIREMENTS:
            raise too_many(self.title)
        return RequirementList(
            self.title, tuple(wanted), tuple(unknown), tuple(notes), frozenset(modules)
        )

    def base(self) -> Configuration:
        found = self.result()
        headers = (lines.header for file in self.files if (lines := self.preview(file).lines))
        left_out = [unknown.name for unknown in found.unknown]
        notes = (f"Left out: {listing(left_out, longest=8)}.",) if left_out else ()
        return Configuration(found.requirements, self.title, next(headers, ""), notes + found.notes)

    @property
    def title(self) -> str:
        return listing(list(self.files), longest=3)


def passing_through(names: list[str]) -> str:
    count = counted(len(names), "option is", "options are")
    return (
        f"{count} not in this model, and will pass through untouched: {listing(names, longest=4)}."
    )
