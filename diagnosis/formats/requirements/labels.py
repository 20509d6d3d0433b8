"""Accounts for the words above and beside the features: titles, keys, headings and remarks.

No list of words can hold every way to say no. So a heading is passed over only if its words are
known to be harmless, or if the rows under it show that it is a topic. Otherwise the user is asked.
A remark, a comment and the title of a whole list are free text. Nothing in a file's structure
tells "(gas)" from a refusal in an unknown language, so they are asked about if they sound like one.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.entries import Entry
from diagnosis.formats.requirements.lexicon import Lexicon
from diagnosis.formats.requirements.mapping import (
    ALL,
    CHOICES,
    HEADINGS,
    NONE,
    ListMapping,
    MappingError,
)
from diagnosis.formats.requirements.rows import ABSENT, SAMPLE, Label, Role, Source
from diagnosis.formats.requirements.words import Stance
from diagnosis.model.names import fold
from diagnosis.model.wording import listing

_FREE_TEXT = (Role.COMMENT, Role.REMARK)
_COLUMNS = (Role.COLUMN, Role.PICKED)
_DECISIVE = (Stance.FOR, Stance.AGAINST, Stance.OPEN)
_INTRODUCES = re.compile(r":$|\b(?:following|these|below)\b", re.IGNORECASE)


def with_comments(entries: list[Entry], source: Source) -> list[Entry]:
    """A comment at the end of a line labels that line. One on a line of its own, if it is short
    or introduces or refuses something, labels the lines up to the next comment or title."""
    if not (source.comments or source.remarks):
        return entries
    blocks: dict[int, tuple[Label, ...]] = {}
    for line, text in sorted(source.comments.items()):
        opening = " ".join(text.split()[:4])
        refuses = words.is_negative(opening) and words.speaks_of_wanting(opening)
        heads = len(text.split()) < 6 or _INTRODUCES.search(text) or refuses
        role = Role.SECTION if text.endswith(":") else Role.COMMENT
        own = (Label(text.strip("-=*: "), line, role),) if heads else ()
        blocks[line] = blocks.pop(line - 1, ())[-3:] + own
    lines, labelled = list(blocks), []
    for entry in entries:
        labels, at = entry.labels, bisect_left(lines, entry.line) - 1
        if at >= 0 and all(x.line < lines[at] for x in labels if x.role is Role.SECTION):
            valued = entry.value is not ABSENT  # Over a value, even a heading is only a comment.
            labels += tuple(
                x._replace(role=Role.COMMENT) if valued else x for x in blocks[lines[at]]
            )
        if remark := source.remarks.get(entry.line):
            labels += (Label(remark, entry.line, Role.REMARK),)
        labelled.append(entry._replace(labels=labels))
    return labelled


def _contradicts(label: Label) -> bool:
    """Whether a remark says no as plainly as a value does."""
    remark = label.role is Role.REMARK and len(label.text) > 3
    return remark and words.stance(label.text) is Stance.AGAINST


def _opens_with_refusal(label: Label, stance: Stance) -> bool:
    first = " ".join(words.core(label.text)[:1])
    if stance is Stance.NEUTRAL:
        return label.role is Role.SECTION and words.is_dismissive(first)
    return words.is_negative(first) or words.stance(label.text) is Stance.AGAINST


def _stance(label: Label) -> Stance:
    """Free text never decides by itself that a feature is open, nor a remark that it is refused."""
    stance = words.stance(label.text)
    sign = words.truth(label.text) is False or label.text in words.DASHES  # A key such as "n".
    sign |= label.role is Role.REMARK and words.word(label.text) in words.CROSSES
    if sign and stance is Stance.NEUTRAL and label.role in (Role.SECTION, Role.REMARK):
        return Stance.UNCLEAR
    if stance is Stance.OPEN and label.role in _FREE_TEXT:
        return Stance.UNCLEAR
    return Stance.UNCLEAR if stance is Stance.AGAINST and label.role is Role.REMARK else stance


def _situation(entry: Entry) -> tuple[tuple[Label, ...], str | None]:
    """All that decides which of an entry's labels count."""
    return entry.labels, None if entry.value is ABSENT else entry.value


class Labels:
    """What each label of a list says. Raises MappingError for one that the user must decide."""

    def __init__(self, entries: Sequence[Entry], mapping: ListMapping, lexicon: Lexicon) -> None:
        self._mapping, self._lexicon, self._count = mapping, lexicon, len(entries)
        self._under: dict[Label, list[Entry]] = defaultdict(list)
        for entry in entries:
            for label in entry.labels:
                self._under[label].append(entry)
        self._groups: set[Label] = set()
        self._grades: dict[Label, int] = {}
        self._stances: dict[Label, Stance] = {}
        self._dismissive: set[Label] = set()
        self._with_no: set[Label] = set()
        for label in self._under:
            self._examine(label)
        dividing = list(filter(self._divides, self._under))
        self._sides = {(label.role, self._stances[label]) for label in dividing}
        titles = [label for label in dividing if label.role not in _FREE_TEXT]
        self._says_no = any(words.truth(value) is False for value in {e.value for e in entries})
        self._topics_say_no = not all(self._is_known(x) for x in titles if x in self._with_no)
        sections = [label for label in titles if label.role is Role.SECTION]
        self._last_topic = self._find_last_topic(sections)
        self._suspects = self._find_suspects(sections)
        alike = {_situation(entry): entry for entry in entries}
        self._heard = {key: list(self._counting(entry)) for key, entry in alike.items()}
        heard = dict.fromkeys(label for labels in self._heard.values() for label in labels)
        self._doubts = [label for label in heard if self._is_doubtful(label)]
        self._against = [x for x in heard if self._stances[x] is Stance.AGAINST]
        self._turned: set[Label] = set()
        self._everything = False
        self._decide()

    def _examine(self, label: Label) -> None:
        """Notes what a label's own words say, and whether a value under it says no."""
        if any(words.truth(value) is False for value in {e.value for e in self._under[label]}):
            self._with_no.add(label)
        if self._is_group(label):
            self._groups.add(label)
            self._stances[label] = Stance.NEUTRAL
            return
        self._stances[label] = _stance(label)
        if (grade := words.grade(label.text)) is not None:
            self._grades[label] = grade
        if words.is_dismissive(label.text) and not self._lexicon.find(label.text):
            self._dismissive.add(label)

    def _is_group(self, label: Label) -> bool:
        """Whether a label is the model's name for the features under it."""
        if label.role in _COLUMNS or not self._lexicon.find(label.text):
            return False
        under = self._under[label][:SAMPLE]
        return any(self._lexicon.is_below(entry.feature or "", label.text) for entry in under)

    def _divides(self, label: Label) -> bool:
        """Whether a label heads one section of several."""
        return label.role not in _COLUMNS and len(self._under[label]) < self._count

    def _find_last_topic(self, sections: list[Label]) -> int:
        """The line of the last known topic, if there are three sections or more. One for refusals
        would come after the topics, so the sections above that line are topics too."""
        topics = (x for x in sections if self._stances[x] is Stance.NEUTRAL and self._is_known(x))
        return max((topic.line for topic in topics), default=0) if len(sections) > 2 else 0

    def _find_suspects(self, sections: list[Label]) -> set[Label]:
        """The sections that may refuse even the rows that say yes: those that sound like it, and
        the only one with a title of its own in a list that has no other way to say no."""
        titled = [x for x in sections if words.heading(x.text) not in words.LIST_KEYS]
        lone = len(titled) == 1 and not self._says_no
        return {
            label
            for label in titled
            if label not in self._with_no
            and (lone or words.is_verdict(label.text) or self._stances[label] is Stance.UNCLEAR)
            and self._stances[label] is not Stance.FOR
        }

    def _counting(self, entry: Entry) -> Iterator[Label]:
        """The labels that count, from the nearest to the first that takes a side. Only a plain
        refusal counts against a value, or against the heading "Wanted"."""
        answered = False
        for label in reversed(entry.labels):
            stance = self._stances[label]
            if label.role in _FREE_TEXT and entry.value is not ABSENT:
                if words.truth(entry.value) and _contradicts(label):
                    yield label
            elif not answered or label in self._suspects or _opens_with_refusal(label, stance):
                yield label
                answered |= label.role in _COLUMNS and stance is Stance.FOR
                if stance in _DECISIVE and label.role not in (Role.REMARK, *_COLUMNS):
                    return

    def _is_doubtful(self, label: Label) -> bool:
        stance, under = self._stances[label], self._under[label]
        if label.role is Role.COMMENT:
            under = [entry for entry in under if entry.value is ABSENT]
        bare = any(entry.value is ABSENT for entry in under)
        said = {words.word(entry.value) for entry in under} - words.UNDECIDED
        only_refusals = said <= {words.NEGATED} | words.BOXES
        if stance is Stance.AGAINST:
            return not (said <= words.YES if label.role in _COLUMNS else only_refusals)
        if stance is Stance.UNCLEAR:  # "Bike without motor" is a name, over rows with values.
            long = label in self._with_no and len(words.core(label.text)) > 2
            named = only_refusals or long or self._names_list(words.core(label.text)[:1])
            return bare or label.role in (Role.REMARK, *_COLUMNS) or not named
        if label in self._dismissive and label.role is not Role.PICKED:
            return True
        return self._could_refuse(label, bare=bare) and not self._is_known(label)

    def _could_refuse(self, label: Label, *, bare: bool) -> bool:
        """Whether the file's structure leaves it open that unknown words say no."""
        if label.role in _COLUMNS:
            values = {entry.value for entry in self._under[label]} - {""}
            explained = values and all(map(words.is_self_explaining, values))
            return label.role is Role.COLUMN and not (explained and label in self._with_no)
        if label.role in _FREE_TEXT:  # It may be the opposite of another, such as "required".
            opposite = (label.role, Stance.FOR) in self._sides and len(label.text.split()) < 3
            return opposite or words.is_verdict(label.text)
        if label in self._with_no or self._mapping.sheet not in (None, ALL):
            return False
        if label in self._suspects or words.is_verdict(label.text):
            return True
        bare = bare and not re.fullmatch(r"[a-z]{4,}ing", fold(label.text))  # "Cooking" is a topic.
        if not self._divides(label):
            return bare and label.role is Role.SECTION and not self._is_title(label.text)
        sides = {stance for role, stance in self._sides if role is not Role.REMARK}
        if Stance.FOR in sides:
            return True
        says_no_otherwise = Stance.AGAINST in sides or self._topics_say_no
        return bare and not (says_no_otherwise or label.line < self._last_topic)

    def _is_known(self, label: Label) -> bool:
        """Whether all its words are harmless. Anyone may be the one who "wants"."""
        if self._stances[label] is not Stance.NEUTRAL or label in self._groups:
            return True
        parts, find = (
            words.core(words.unbracketed(words.without_owner(label.text))),
            self._lexicon.find,
        )
        if find(label.text) or label in self._grades:
            return True
        wants = next((at for at, part in enumerate(parts) if words.speaks_of_wanting(part)), 0)
        return all(words.is_harmless(x) or find(x) or find(x.rstrip("s")) for x in parts[wants:])

    def _is_title(self, text: str) -> bool:
        """Whether a text ends in a noun that could name a list, as "My dream setup" does."""
        last = words.heading(text).split()[-1:] + words.core(text)[-1:]
        return self._names_list(last) or any(len(x) > 3 and words.is_harmless(x) for x in last)

    def _names_list(self, parts: list[str]) -> bool:
        """Whether one of these words names the product or the document."""
        nouns = words.TITLE_WORDS | words.ID_HEADS
        return any(part in nouns or self._lexicon.is_root(part) for part in parts)

    def _decide(self) -> None:
        """Finds the labels that mean not wanted. With none in doubt, `yes` overrides them all."""
        mapping, file = self._mapping, self._lexicon.file
        plain = set(self._against).difference(self._doubts)
        texts = list(dict.fromkeys(label.text for label in self._doubts))
        line = next((x.line or self._under[x][0].line for x in self._doubts), 0)
        if mapping.unwanted is not None:
            given = set(map(fold, mapping.unwanted)) - {NONE}
            self._turned = plain | {label for label in self._under if fold(label.text) in given}
            if missing := given - {fold(label.text) for label in self._turned}:
                question = f'there is no heading or remark "{min(missing)}"'
                raise MappingError(question, "unwanted", [*texts, NONE], file)
        elif mapping.yes == "unwanted":
            self._turned = plain.union(self._doubts)
            self._everything = not self._turned
        elif mapping.yes or not texts:
            self._turned = plain if texts or not mapping.yes else set()
        elif len(texts) > 1:
            names = listing([f'"{text[:60]}"' for text in texts])
            question = f"any of {names} could mean that its features are not wanted"
            raise MappingError(question, "unwanted", [*texts, NONE], file, line)
        else:
            label = self._doubts[0]
            entry, where = self._under[label][0], "beside" if label.role is Role.REMARK else "under"
            what = (
                f'"{entry.name.strip()}" could be' if entry.value is ABSENT else "a yes could mean"
            )
            question = f'{where} "{label.text[:80]}", {what} wanted or not wanted'
            raise MappingError(question, "yes", CHOICES["yes"], file, line)

    @property
    def yes(self) -> str | None:
        """As in a ListMapping, where that makes a difference."""
        if not (self._doubts or self._against or self._everything):
            return None
        turned = self._turned.intersection(self._doubts or self._against)
        return "unwanted" if turned or self._everything else "wanted"

    def stance(self, entry: Entry) -> Stance:
        """AGAINST if an entry's yes means not wanted, and OPEN if its bare name decides nothing."""
        for label in self._heard[_situation(entry)]:
            if label in self._turned:
                return Stance.AGAINST
            if self._stances[label] is Stance.OPEN:
                return Stance.OPEN
        return Stance.AGAINST if self._everything else Stance.FOR

    def by_grades(self, entries: Sequence[Entry]) -> list[int]:
        """The positions of the entries, with the sections that have a priority sorted by it.
        The others keep their places, or count as medium if the user ranks by headings."""
        if not self._grades:
            return list(range(len(entries)))
        gradings = [self._grading(entry) for entry in entries]
        runs = [list(run) for _, run in groupby(range(len(entries)), gradings.__getitem__)]
        grades: dict[int, int] = {}
        for at, (first, *_) in enumerate(runs):
            if label := gradings[first]:
                grades[at] = self._grades[label]
            elif self._mapping.rank == HEADINGS and self.stance(entries[first]) is Stance.FOR:
                grades[at] = words.MEDIUM
        places = sorted(grades, key=grades.__getitem__)
        if self._mapping.rank is None:
            self._ask_about_order(entries, gradings, moved=places != list(grades))
        moved = dict(zip(grades, places, strict=True))
        return [position for at in range(len(runs)) for position in runs[moved.get(at, at)]]

    def _grading(self, entry: Entry) -> Label | None:
        """A section's priority counts before that of a column headed "Required"."""
        graded = [label for label in reversed(entry.labels) if label in self._grades]
        return min(graded, key=lambda label: label.role in _COLUMNS) if graded else None

    def _ask_about_order(
        self, entries: Sequence[Entry], gradings: Sequence[Label | None], *, moved: bool
    ) -> None:
        """A comment may not be meant as a priority. A title that gives none may belong above
        the "Nice to have" before it, or below the "Must have" after it."""
        lesser, ungraded, file = None, None, self._lexicon.file
        for entry, label in zip(entries, gradings, strict=True):
            if label and moved and label.role in _FREE_TEXT:
                question = f'"{label.text}" may give a priority, and the rows are in another order'
                raise MappingError(question, "rank", [HEADINGS, NONE], file, label.line)
            titles = [x for x in entry.labels if x.role is Role.SECTION and self._divides(x)]
            if not titles or self.stance(entry) is not Stance.FOR:
                continue
            title, grade = titles[-1], self._grades[label] if label else None
            if grade is None:
                ungraded = ungraded or title
            elif grade > words.MEDIUM:
                lesser = label
            if grade is None and lesser and not self._is_known(title):
                other = lesser
            elif grade is not None and grade < words.MEDIUM and ungraded:
                other = ungraded
            else:
                continue
            question = f'"{title.text}" may rank above "{other.text}", or below it as in the file'
            raise MappingError(question, "rank", [HEADINGS, NONE], file, title.line)

    @property
    def notes(self) -> list[str]:
        turned = sorted(self._turned, key=lambda label: (label.line, label.text))
        notes = [f'The features under "{label.text}" were read as not wanted.' for label in turned]
        passed = (x for x in self._under if x.role is Role.REMARK and x not in self._turned)
        if remarks := list(dict.fromkeys(f'"{label.text[:40]}"' for label in passed)):
            notes.append(f"Passed over as remarks: {listing(remarks)}.")
        return notes
