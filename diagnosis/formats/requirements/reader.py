"""Reads a requirement list: runs the steps in turn, and gathers their notes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from diagnosis.errors import InputError, Unknown, UnknownFeatureError
from diagnosis.formats.requirements import sources
from diagnosis.formats.requirements.columns import Columns
from diagnosis.formats.requirements.entries import Entry, entries
from diagnosis.formats.requirements.labels import Labels, with_comments
from diagnosis.formats.requirements.layout import arrange
from diagnosis.formats.requirements.lexicon import Lexicon
from diagnosis.formats.requirements.mapping import HEADINGS, ListMapping
from diagnosis.formats.requirements.parts import Parts
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.ranks import Ranking, runs_upwards
from diagnosis.formats.requirements.rows import Row, Source, too_many
from diagnosis.formats.requirements.values import Values
from diagnosis.model import FeatureModel, Requirement, limits
from diagnosis.model.wording import listing

_NOTES = 12


@dataclass(frozen=True)
class RequirementList:
    """`notes` tells what was skipped or assumed. `unknown` names are not in `requirements`.
    `modules` are the features that a kernel configuration sets to `m`. `rows` has every row that
    was read, in order of priority, with the unknown and the undecided ones."""

    file: str
    requirements: tuple[Requirement, ...]
    unknown: tuple[Unknown, ...] = ()
    notes: tuple[str, ...] = ()
    modules: frozenset[str] = frozenset()
    rows: tuple[Row, ...] = field(default=(), repr=False, compare=False)

    @classmethod
    def of(
        cls, file: str, rows: Sequence[Row], notes: Sequence[str], unknown: tuple[Unknown, ...]
    ) -> Self:
        decided = [(r.feature, r) for r in rows if r.feature and r.selected is not None]
        return cls(
            file,
            tuple(Requirement(feature, bool(row.selected)) for feature, row in decided),
            unknown,
            tuple(notes),
            frozenset(feature for feature, row in decided if row.value in ("m", "M")),
            tuple(rows),
        )

    def complete(self) -> list[Requirement]:
        """The requirements, or UnknownFeatureError if a name fitted no feature."""
        if self.unknown:
            raise UnknownFeatureError(self.unknown, self.file)
        return list(self.requirements)

    def renamed(self, features: Mapping[str, str]) -> Self:
        """The list with these features in the places of some unknown names."""
        if not features:
            return self
        rows = [row._replace(feature=row.feature or features.get(row.name)) for row in self.rows]
        left = tuple(unknown for unknown in self.unknown if unknown.name not in features)
        return self.of(self.file, rows, self.notes, left)


@dataclass
class Reading:
    """How a file was read, as far as that went: it has either the list `found` or an `error`.

    `parts` labels the file's sheets or sections, and `chosen` is those that were read. `columns`
    has the mapping of each of their tables. `first`, `yes`, `blank` and `cross` are as in a
    ListMapping, and set where they made a difference.
    """

    format: str = ""
    parts: Sequence[str] = ()
    chosen: Sequence[int] = ()
    columns: Sequence[Columns] = ()
    sheets: bool = False
    first: str | None = None
    yes: str | None = None
    blank: str | None = None
    cross: str | None = None
    found: RequirementList | None = None
    error: InputError | None = None

    def result(self) -> RequirementList:
        if self.found is None:
            raise self.error or InputError("the file was not read")
        return self.found


def read_requirements(
    data: bytes,
    file: str,
    model: FeatureModel,
    mapping: ListMapping | None = None,
    *,
    whole: bool = False,
) -> RequirementList:
    """Raises MappingError where the file has several readings and `mapping` picks none.

    A `whole` configuration has no priorities, and also holds what a tool decided by itself.
    """
    return examine(data, file, model, mapping, whole=whole).result()


def examine(
    data: bytes,
    file: str,
    model: FeatureModel,
    mapping: ListMapping | None = None,
    *,
    whole: bool = False,
) -> Reading:
    """The same for a preview: what stops the reading is part of the answer."""
    return _Reader(Phrases(Lexicon(model, file)), mapping or ListMapping(), whole).read(data)


class _Reader:
    def __init__(self, phrases: Phrases, mapping: ListMapping, whole: bool) -> None:
        self._phrases, self._mapping, self._whole = phrases, mapping, whole
        self._file = phrases.lexicon.file
        self._reading = Reading()
        self._notes: list[str] = []

    def read(self, data: bytes) -> Reading:
        try:
            source = sources.read_source(data, self._phrases, whole=self._whole)
            self._reading.format, self._notes = source.format, source.notes
            self._map(source)
            rows = self._rows(source)
        except InputError as error:
            return replace(self._reading, error=error)
        notes = list(dict.fromkeys(self._notes))
        if len(notes) > _NOTES:
            notes[_NOTES - 3 : -3] = [f"({len(notes) - _NOTES:,} more notes like these.)"]
        found = RequirementList.of(self._file, rows, notes, self._phrases.lexicon.unknown(rows))
        return replace(self._reading, found=found)

    def _map(self, source: Source) -> None:
        reading, phrases, mapping = self._reading, self._phrases, self._mapping
        groups = [arrange(table, phrases, mapping) for table in source.tables if table.records]
        groups = groups if source.sheets else [[table] for group in groups for table in group]
        parts = Parts(groups, phrases, sheets=source.sheets)
        reading.parts, reading.sheets = parts.labels, source.sheets
        reading.chosen = parts.choose(mapping)
        reading.columns = [
            Columns(t, mapping, phrases) for at in reading.chosen for t in groups[at]
        ]
        self._notes += [note for columns in reading.columns for note in columns.table.notes]
        self._notes += parts.notes

    def _rows(self, source: Source) -> list[Row]:
        reading, mapping, lexicon = self._reading, self._mapping, self._phrases.lexicon
        tables = [
            entries(columns, self._phrases, self._notes, ranked=not self._whole)
            for columns in reading.columns
        ]
        every = with_comments([entry for table in tables for entry in table], source)
        if len(every) > limits.REQUIREMENTS:
            raise too_many(self._file)
        labels, values = Labels(every, mapping, lexicon), Values(every, mapping, lexicon)
        reading.yes = labels.yes
        rows = [values.row(entry, labels.stance(entry)) for entry in every]
        reading.blank, reading.cross = values.blank, values.cross
        self._notes += labels.notes + values.notes
        if not self._whole:
            order = self._by_columns(rows, list(map(len, tables)), source.legend)
            rows = [rows[at] for at in self._by_labels(order, every, labels)]
        if unread := dict.fromkeys(f'"{x}"' for columns in reading.columns for x in columns.unread):
            self._notes.append(f"Columns that were not read: {listing(list(unread))}.")
        if not rows:
            self._notes.append("The file holds no requirements.")
        return rows

    def _by_columns(self, rows: list[Row], sizes: list[int], legend: str) -> list[int]:
        """The order of the rows by their column of priorities. One ranking runs through all
        tables that have the same column for it. Otherwise each is ranked by itself."""
        every = self._reading.columns
        heads = {"" if c.rank is None or c.table.plain else c.table.head(c.rank) for c in every}
        tables = list(zip(every, sizes, strict=True))
        order: list[int] = []
        unranked = self._mapping.rank is None and all(c.rank is None for c in every)
        if unranked and runs_upwards(legend, self._mapping.first, self._file):
            self._reading.first = "highest"
            return list(reversed(range(len(rows))))
        for columns, size in [(every[0], len(rows))] if len(heads) == 1 and all(heads) else tables:
            start, own = len(order), list(range(size))
            if (rank := columns.rank) is not None:
                ranking = Ranking(
                    columns.table, rank, columns.labels[rank], legend, self._mapping, self._file
                )
                own = ranking.order(rows[start : start + size])
                self._reading.first = ranking.first
                self._notes += ranking.notes
            order += (start + at for at in own)
        return order

    def _by_labels(self, order: list[int], every: list[Entry], labels: Labels) -> list[int]:
        """Puts "Must have" before "Nice to have", unless a column ranks all rows by itself."""
        ranks = {every[at].rank for at in order}
        ranked = all(ranks) and len(ranks) == len(order) and self._reading.first
        plain = any(columns.table.plain for columns in self._reading.columns)
        if self._mapping.rank not in (None, HEADINGS) or (ranked and not plain):
            return order
        graded = labels.by_grades([every[at] for at in order])
        if graded != sorted(graded):
            self._notes.append("The sections were ranked by their titles.")
        return [order[at] for at in graded]
