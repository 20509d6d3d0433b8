"""Reads each row of a mapped table as a requirement."""

from collections.abc import Iterator
from functools import cached_property

from diagnosis.errors import InputError
from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.columns import Columns
from diagnosis.formats.requirements.lexicon import Lexicon
from diagnosis.formats.requirements.mapping import CHOICES, ListMapping, MappingError
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import ABSENT, Record, Row, Table, heading_note
from diagnosis.formats.requirements.words import Stance
from diagnosis.formats.spreadsheets import unguarded
from diagnosis.model.wording import counted, listing

_UNTICKED = words.BOXES | words.DASHES


def stance_of(table: Table, lexicon: Lexicon) -> tuple[Stance, str]:
    """What the nearest title that takes sides says, and that title."""
    for title in reversed(table.titles):
        if not lexicon.find(title) and (stance := words.stance(title)) is not Stance.NEUTRAL:
            return stance, title
    return Stance.NEUTRAL, ""


class Values:
    """`turns` tells whether a title or heading of the table speaks against its features.
    `yes` and `blank` are as in a ListMapping, once they have made a difference."""

    def __init__(self, columns: Columns, mapping: ListMapping, phrases: Phrases) -> None:
        self._columns, self._table, self._mapping = columns, columns.table, mapping
        self._phrases, self._lexicon = phrases, phrases.lexicon
        self._stance, self._title = self._find_stance()
        self.turns = self._stance in (Stance.AGAINST, Stance.UNCLEAR)
        self.yes: str | None = None
        self.blank: str | None = None
        self._turned = False
        self._unticked = 0
        self._valued: list[str] = []
        self._notes: list[str] = []

    def _find_stance(self) -> tuple[Stance, str]:
        columns, table = self._columns, self._table
        head = table.head(columns.name if columns.value is None else columns.value)
        if not table.plain and words.is_negative(head):
            return words.stance(head), head
        stance, title = stance_of(table, self._lexicon)
        # "Bike without motor" is just a name, above a table that says yes or no itself.
        stated = all(record.cell(columns.value) is not ABSENT for record in table.records)
        return (Stance.NEUTRAL, "") if stance is Stance.UNCLEAR and stated else (stance, title)

    @cached_property
    def _words(self) -> set[str]:
        """What the column of values holds."""
        cells = (record.cell(self._columns.value) for record in self._table.records)
        return {words.word(cell) for cell in cells} - {""}

    def rows(self, *, ranked: bool, turn: bool) -> list[Row]:
        """With `turn`, the mapping's `yes` holds for this table whatever its titles say."""
        self._turned = self._mapping.yes == "unwanted" and (turn or self.turns)
        if self.turns and self._mapping.yes is None:
            self._turned = self._is_plainly_against()
        if self.turns or self._turned:
            self.yes = "unwanted" if self._turned else "wanted"
        rank = self._columns.rank if ranked else None
        return [row for record in self._table.records for row in self._read(record, rank)]

    def _is_plainly_against(self) -> bool:
        said = self._words - words.UNDECIDED - words.BOXES - {words.NEGATED}
        ticked = not self._table.plain and said <= words.YES and self._title in self._columns.labels
        if self._stance is Stance.AGAINST and (not said or ticked):
            self._notes.append(f'The features under "{self._title}" were read as not wanted.')
            return True
        what = "a yes" if said else "a feature"
        question = f'under "{self._title}", {what} could mean wanted or unwanted'
        raise MappingError(question, "yes", CHOICES["yes"], self._lexicon.file)

    def _read(self, record: Record, rank_at: int | None) -> Iterator[Row]:
        columns, line = self._columns, record.line
        cell, value = record.cell(columns.name), self._value(record)
        rank = record.cell(rank_at).strip()
        find = self._lexicon.exactly if self._table.verbatim else self._lexicon.find
        if (feature := find(cell)) or self._table.plain:
            yield self._row(cell, feature, value, line, rank)
        elif not cell.strip() or self._is_aside(record, cell, value):
            yield from self._without_name(record, value, rank)
        elif not self._phrases.begins(cell) and value is not ABSENT:
            yield self._row(unguarded(cell.strip()), None, value, line, rank)
        else:
            for term in self._phrases.read(Record(line, [cell])):
                name = term.cells[0]
                own = self._combined(name, term.cell(1), value, line)
                yield self._row(name, self._lexicon.exactly(name), own, line, rank)

    def _value(self, record: Record) -> str:
        columns = self._columns
        value = record.cell(columns.value)
        if columns.refusal is not None:
            refused = words.TRUTH.get(words.word(record.cell(columns.refusal)))
            if refused and words.TRUTH.get(words.word(value)):
                cause = f'"{record.cell(columns.name)}" is ticked as both wanted and not wanted'
                raise InputError(cause, self._lexicon.file, record.line)
            if refused is None and not words.is_value(odd := record.cell(columns.refusal)):
                return odd
            return "false" if refused else value or ""
        # An editor trims the empty cell that follows an unmarked feature.
        marks = value is ABSENT and not self._table.plain and self._words <= words.MARKS
        return "" if marks and self._words else value

    def _is_aside(self, record: Record, cell: str, value: str) -> bool:
        """Whether a row is a total or a heading between the features."""
        if not self._table.heads or self._table.across or self._phrases.begins(cell):
            return False
        if words.heading(cell) in words.TOTALS:
            return True
        blank = value is not ABSENT and not value.strip() and len(record.filled) == 1
        return blank and not (words.is_negative(cell) or self._lexicon.resembles(cell))

    def _without_name(self, record: Record, value: str, rank: str) -> Iterator[Row]:
        """In an indented tree, each name stands in the column of its depth."""
        names = [cell for cell in record.filled if cell is not value and self._lexicon.find(cell)]
        if not names and value.strip():
            names = [c for c in record.filled[:2] if c is not value and self._lexicon.resembles(c)]
        total = any(words.heading(cell) in words.TOTALS for cell in record.filled[:2])
        if len(names) == 1 and value.strip():
            yield self._row(names[0], self._lexicon.find(names[0]), value, record.line, rank)
        elif value.strip() and not total:
            raise InputError("the feature's name is missing", self._lexicon.file, record.line)
        elif self._mapping.name is None or record.cell(self._columns.name).strip():
            self._notes.append(heading_note(record))

    def _combined(self, name: str, own: str, value: str, line: int) -> str:
        """The value of "not GPS" in a row that has a value too."""
        if own is ABSENT or value is ABSENT or not value.strip():
            return own if value is ABSENT else value
        if words.TRUTH.get(words.word(value)):
            return own
        cause = f'"{name}" has two values, "{own}" and "{value.strip()[:60]}"'
        raise InputError(cause, self._lexicon.file, line)

    def _row(self, name: str, feature: str | None, value: str, line: int, rank: str) -> Row:
        if feature is None:
            self._lexicon.refuse_faulty_bound(name, line)
        word = words.word(value)
        if value is ABSENT:
            selected = self._meaning(True, None if self._stance is Stance.OPEN else True)
        elif self._holds_value(feature, word):
            self._valued.append(feature or name)
            selected = None
        elif not word or word in _UNTICKED:
            selected = self._blank(word)
        elif word in words.TRUTH:
            selected = self._meaning(word != words.NEGATED, words.TRUTH[word])
        elif word in words.UNDECIDED:
            selected = None
        elif feature and self._lexicon.is_below(value, feature):
            return self._row(value, self._lexicon.find(value), ABSENT, line, rank)
        elif self._counts and words.is_number(word):
            selected = self._meaning(True, word.strip("0.,") != "")
        elif feature is None:
            selected = None
        else:
            cause = f'has the value "{value.strip()[:60]}"; write true or false, yes or no, 1 or 0'
            raise InputError(f'"{name.strip()}" {cause}', self._lexicon.file, line)
        if selected and value is ABSENT and words.heading(rank).startswith(("won't", "wont")):
            selected = False
        return Row(name, selected, line, feature, value.strip(), rank)

    def _meaning(self, turnable: bool, truth: bool | None) -> bool | None:
        return not truth if self._turned and turnable and truth is not None else truth

    @cached_property
    def _counts(self) -> bool:
        return words.heading(self._table.head(self._columns.value)) in words.AMOUNT_HEADS

    def _holds_value(self, feature: str | None, word: str) -> bool:
        """Whether a cell gives the number or the text of a feature, and no decision on it."""
        if not word or not (kind := self._lexicon.type_of(feature)):
            return False
        return words.is_number(word) or (kind == "String" and not words.is_value(word))

    def _blank(self, word: str) -> bool | None:
        """An empty cell leaves a feature open. An unticked box refuses it, as does a dash in a
        column that has no other way to say no."""
        if word == "-" and "+" in self._words:
            return self._meaning(True, False)
        empty = not word or (word in words.DASHES and self._words & words.NO)
        self.blank = self._mapping.blank or ("open" if empty else "unwanted")
        self._unticked += not (empty or self._mapping.blank)
        return None if self.blank == "open" else False

    @property
    def valued(self) -> int:
        return len(self._valued)

    @property
    def notes(self) -> list[str]:
        columns, notes = self._columns, [*self._notes]
        head = self._table.head(columns.value)
        if self._table.across and len(columns.labels) > 2:
            notes.append(f'Read the row "{head}".')
        inferred = self._mapping.value is None and columns.refusal is None and not self.turns
        if head and inferred and not (self._table.across or words.is_heading(head)):
            notes.append(f'The column "{head}" was read as saying what is wanted.')
        if len(self._table.records) == 1 and not self._table.heads:
            value = self._table.records[0].cell(columns.value).strip()
            if value.isalpha() and value in self._lexicon.model.names.numbers:
                notes.append(f'"{value}" was read as a value, not as the feature.')
        if self._unticked:
            notes.append(f"Read as not wanted: {counted(self._unticked, 'unticked feature')}.")
        if self._valued:
            unused = listing(self._valued, longest=8)
            notes.append(f"Numbers and texts are not requirements, so {unused} went unused.")
        return notes
