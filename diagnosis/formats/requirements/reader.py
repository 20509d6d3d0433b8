"""Reads a requirement list: its source becomes tables, and a mapping makes those a list."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Self

from diagnosis.errors import InputError, Unknown, UnknownFeatureError
from diagnosis.formats.requirements import sources, words
from diagnosis.formats.requirements.columns import Columns
from diagnosis.formats.requirements.layout import arrange
from diagnosis.formats.requirements.lexicon import Lexicon
from diagnosis.formats.requirements.mapping import ListMapping, MappingError
from diagnosis.formats.requirements.parts import Parts
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.ranks import Ranking
from diagnosis.formats.requirements.rows import Row, Source, too_many
from diagnosis.formats.requirements.values import Values
from diagnosis.model import FeatureModel, Requirement, limits
from diagnosis.model.wording import counted, listing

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
    has the mapping of each of their tables. `first`, `yes` and `blank` are as in a ListMapping,
    and set where they made a difference.
    """

    format: str = ""
    parts: Sequence[str] = ()
    chosen: Sequence[int] = ()
    columns: Sequence[Columns] = ()
    sheets: bool = False
    first: str | None = None
    yes: str | None = None
    blank: str | None = None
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
            rows = self._rows()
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

    def _rows(self) -> list[Row]:
        tables = [Values(c, self._mapping, self._phrases) for c in self._reading.columns]
        turn = not any(table.turns for table in tables)
        groups = [table.rows(ranked=not self._whole, turn=turn) for table in tables]
        if sum(map(len, groups)) > limits.REQUIREMENTS:
            raise too_many(self._file)
        self._reading.yes = next((table.yes for table in tables if table.yes), None)
        self._reading.blank = next((table.blank for table in tables if table.blank), None)
        self._notes += [note for table in tables for note in table.notes]
        rows = [row for group in groups for row in group] if self._whole else self._ranked(groups)
        with suppress(MappingError):  # A whole configuration's rank is never asked for.
            if unread := [label for columns in self._reading.columns for label in columns.unread]:
                names = listing([f'"{label}"' for label in dict.fromkeys(unread)], longest=8)
                self._notes.append(f"Columns that were not read: {names}.")
        if self._phrases.remarks:
            self._notes.append(f"Passed over: {counted(self._phrases.remarks, 'remark')}.")
        blank = sum(row.feature is not None and row.selected is None for row in rows)
        if blank := blank - sum(table.valued for table in tables):
            self._notes.append(f"Left undecided, for want of a value: {counted(blank, 'feature')}.")
        if not rows:
            self._notes.append("The file holds no requirements.")
        return rows

    def _ranked(self, groups: list[list[Row]]) -> list[Row]:
        """One ranking runs through all tables that have the same column for it. Otherwise each
        is ranked by itself, and "Must have" goes before "Nice to have"."""
        every = self._reading.columns
        heads = {"" if c.rank is None or c.table.plain else c.table.head(c.rank) for c in every}
        if len(heads) == 1 and all(heads):
            pairs = [(every[0], [row for group in groups for row in group])]
        else:
            pairs = list(zip(every, groups, strict=True))
        ranked = [(_grade(columns), self._sorted(columns, rows)) for columns, rows in pairs]
        places = [at for at, (grade, _) in enumerate(ranked) if grade is not None]
        order = sorted(places, key=lambda at: ranked[at][0] or 0)
        if order != places and self._mapping.rank is None:
            self._notes.append("The sections were ranked by their titles.")
            moved = dict(zip(places, order, strict=True))
            ranked = [ranked[moved.get(at, at)] for at in range(len(ranked))]
        return [row for _, rows in ranked for row in rows]

    def _sorted(self, columns: Columns, rows: list[Row]) -> list[Row]:
        if (rank := columns.rank) is None:
            return rows
        ranking = Ranking(rows, columns.table.head(rank), columns.labels[rank], self._file)
        rows = ranking.sorted(self._mapping.first)
        self._reading.first = ranking.first
        self._notes += ranking.notes
        return rows


def _grade(columns: Columns) -> int | None:
    grades = (words.grade(title) for title in reversed(columns.table.titles))
    return next((grade for grade in grades if grade is not None), None)
