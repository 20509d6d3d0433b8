"""Reads the value of each entry as wanted, not wanted or open."""

from collections.abc import Sequence

from diagnosis.errors import InputError
from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.entries import Entry
from diagnosis.formats.requirements.lexicon import Lexicon
from diagnosis.formats.requirements.mapping import CHOICES, ListMapping, MappingError
from diagnosis.formats.requirements.rows import ABSENT, Role, Row
from diagnosis.formats.requirements.words import Stance
from diagnosis.model.wording import counted, listing


def _is_in_column(entry: Entry) -> bool:
    return any(label.role in (Role.COLUMN, Role.PICKED) for label in entry.labels)


class Values:
    """A mark means what the other marks of the list leave for it. `blank` and `cross` are as in
    a ListMapping, once they have made a difference."""

    def __init__(self, entries: Sequence[Entry], mapping: ListMapping, lexicon: Lexicon) -> None:
        self._mapping, self._lexicon = mapping, lexicon
        self._said = set(map(words.word, {entry.value for entry in entries}))
        unticked = (e for e in entries if e.value is ABSENT and not _is_in_column(e))
        self._bare = next((entry.name for entry in unticked), "")
        self.blank: str | None = None
        self.cross: str | None = None
        self._unticked = self._undecided = 0
        self._valued: list[str] = []

    def row(self, entry: Entry, stance: Stance) -> Row:
        name, feature, value, line, rank, _ = entry
        word, turned = words.word(value), stance is Stance.AGAINST
        if feature is None:
            self._lexicon.refuse_faulty_bound(name, line)
        if self._holds_value(feature, word):
            self._valued.append(feature or name)
            return Row(name, None, line, feature, value.strip(), rank)
        if value is ABSENT:
            refused = turned or words.heading(rank).startswith(("won't", "wont"))
            selected = None if stance is Stance.OPEN else not refused
        elif word in words.TRUTH and word not in words.BOXES:
            said = self._cross(entry) if word in words.CROSSES else words.TRUTH[word]
            selected = said != turned and word != words.NEGATED
        elif word == "-" and "+" in self._said:
            selected = turned
        elif not word or word in words.BOXES or word in words.DASHES:
            selected = self._blank(word, turned=turned)
        elif word in words.UNDECIDED or feature is None:
            selected = None
        elif self._lexicon.is_below(value, feature):
            member = entry._replace(name=value, feature=self._lexicon.find(value), value=ABSENT)
            return self.row(member, stance)
        else:
            cause = f'has the value "{value.strip()[:60]}"; write true or false, yes or no, 1 or 0'
            raise InputError(f'"{name.strip()}" {cause}', self._lexicon.file, line)
        self._undecided += selected is None and feature is not None
        return Row(name, selected, line, feature, value.strip(), rank)

    def _holds_value(self, feature: str | None, word: str) -> bool:
        """Whether a cell gives the number or the text of a feature, and no decision on it."""
        if not word or not (kind := self._lexicon.type_of(feature)):
            return False
        return words.is_number(word) or (kind == "String" and not words.is_value(word))

    def _cross(self, entry: Entry) -> bool:
        """A cross says yes, unless the list has ticks, or another yes and no other no.
        A bare name is such a yes."""
        others = self._said & words.YES - words.CROSSES
        if words.word(entry.value) == "[x]":  # The usual way to tick a box.
            others &= {"[✓]", "[✔]"}
        elif self._bare:
            others |= {self._bare}
        rivals = others if self._said.isdisjoint(words.NO | words.BOXES) else others & words.TICKS
        if self._mapping.cross is None and rivals:
            question = f'beside "{min(rivals)}", "{entry.value.strip()}" could mean yes or no'
            raise MappingError(question, "cross", CHOICES["cross"], self._lexicon.file, entry.line)
        self.cross = self._mapping.cross
        return self.cross != "no"

    def _blank(self, word: str, *, turned: bool) -> bool | None:
        """An empty cell leaves a feature open. An unticked box refuses it, as does a dash in a
        list that has no other way to say no. Beside ticks that refuse, neither does."""
        empty = not word or (word in words.DASHES and self._said & words.NO)
        spared = turned and self._said & words.YES and word in words.DASHES
        self.blank = self._mapping.blank or ("open" if empty or spared else "unwanted")
        self._unticked += self.blank == "unwanted" and not self._mapping.blank
        return None if self.blank == "open" else False

    @property
    def notes(self) -> list[str]:
        notes = []
        if self._unticked:
            notes.append(f"Read as not wanted: {counted(self._unticked, 'unticked feature')}.")
        if self._valued:
            unused = listing(self._valued)
            notes.append(f"Numbers and texts are not requirements, so {unused} went unused.")
        if self._undecided:
            count = counted(self._undecided, "feature")
            notes.append(f"Left undecided, for want of a value: {count}.")
        return notes
