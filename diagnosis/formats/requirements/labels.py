"""Accounts for the words above and beside the features: titles, keys, headings and remarks.

No list of words can hold every way to say no. So a heading is passed over only if its words are
known to be harmless, or if the rows under it show that it is a topic. Otherwise the user is asked.
A remark is free text, and is asked about if it sounds like a refusal.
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
from diagnosis.model.wording import counted, listing

_FREE_TEXT = (Role.COMMENT, Role.REMARK)
_COLUMNS = (Role.COLUMN, Role.PICKED)
_DECISIVE = (Stance.FOR, Stance.AGAINST, Stance.OPEN)
_INTRODUCES = re.compile(r":$|\b(?:following|these|below)\b", re.IGNORECASE)


def with_comments(entries: list[Entry], source: Source) -> list[Entry]:
    """A comment at the end of a line labels that line. One on a line of its own, if it is short
    or introduces something, labels the lines up to the next comment or title."""
    if not (source.comments or source.remarks):
        return entries
    blocks: dict[int, tuple[Label, ...]] = {}
    for line, text in sorted(source.comments.items()):
        heads = len(text.split()) < 6 or _INTRODUCES.search(text)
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


def _opens_with_refusal(label: Label) -> bool:
    first = " ".join(words.core(label.text)[:1])
    return words.is_negative(first) or words.stance(label.text) is Stance.AGAINST


class Labels:
    """What each label of a list says. Raises MappingError for one that the user must decide."""

    def __init__(self, entries: Sequence[Entry], mapping: ListMapping, lexicon: Lexicon) -> None:
        self._mapping, self._lexicon, self._count = mapping, lexicon, len(entries)
        self._under: dict[Label, list[Entry]] = defaultdict(list)
        for entry in entries:
            for label in entry.labels:
                self._under[label].append(entry)
        self._groups = set(filter(self._is_group, self._under))
        self._stances = {label: self._stance(label) for label in self._under}
        self._sides = {(x.role, self._stances[x]) for x in self._under if self._divides(x)}
        self._unknown = {label for label in self._under if not self._is_known(label)}
        self._with_no = {
            label
            for label, under in self._under.items()
            if any(words.truth(entry.value) is False for entry in under)
        }
        topics = (x for x in self._unknown & self._with_no if x.role not in _FREE_TEXT)
        self._topics_say_no = any(map(self._divides, topics))
        heard = dict.fromkeys(label for entry in entries for label in self._heard(entry))
        self._doubts = [label for label in heard if self._is_doubtful(label)]
        self._against = [x for x in heard if self._stances[x] is Stance.AGAINST]
        self._turned: set[Label] = set()
        self._everything = False
        self._decide()

    def _is_group(self, label: Label) -> bool:
        """Whether a label is the model's name for the features under it."""
        if label.role in _COLUMNS or not self._lexicon.find(label.text):
            return False
        under = self._under[label][:SAMPLE]
        return any(self._lexicon.is_below(entry.feature or "", label.text) for entry in under)

    def _stance(self, label: Label) -> Stance:
        if label in self._groups:
            return Stance.NEUTRAL
        stance = words.stance(label.text)
        sign = words.truth(label.text) is False or label.text in words.DASHES  # A key such as "n".
        if sign and stance is Stance.NEUTRAL and label.role in (Role.SECTION, Role.REMARK):
            return Stance.UNCLEAR
        weak = {Role.REMARK: (Stance.AGAINST, Stance.OPEN), Role.COMMENT: (Stance.OPEN,)}
        return Stance.UNCLEAR if stance in weak.get(label.role, ()) else stance

    def _divides(self, label: Label) -> bool:
        """Whether a label heads one section of several."""
        return label.role not in _COLUMNS and len(self._under[label]) < self._count

    def _heard(self, entry: Entry) -> Iterator[Label]:
        """The labels that count, from the nearest to the first that takes a side. Only a plain
        refusal counts against a value, or against the heading "Wanted"."""
        answered = False
        for label in reversed(entry.labels):
            stance = self._stances[label]
            if label.role in _FREE_TEXT and entry.value is not ABSENT:
                if words.truth(entry.value) and _contradicts(label):
                    yield label
            elif not answered or (stance is not Stance.NEUTRAL and _opens_with_refusal(label)):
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
        return label in self._unknown and self._could_refuse(label, bare=bare)

    def _could_refuse(self, label: Label, *, bare: bool) -> bool:
        """Whether the file's structure leaves it open that unknown words say no."""
        if label.role in _COLUMNS:
            return label.role is Role.COLUMN
        if label.role in _FREE_TEXT:  # It is the opposite of another, or like "scrapped".
            opposite = (label.role, Stance.FOR) in self._sides and len(label.text.split()) < 3
            return opposite or re.fullmatch(r"[a-z]{3,}[^e]ed", fold(label.text)) is not None
        if label in self._with_no or self._mapping.sheet not in (None, ALL):
            return False
        if not self._divides(label):
            titled = label.role is not Role.SECTION or self._names_list(words.core(label.text)[-1:])
            return bare and not titled
        sides = {stance for role, stance in self._sides if role is not Role.REMARK}
        if Stance.FOR in sides:
            return True
        # The author has another way to say no, so these titles are topics.
        return bare and Stance.AGAINST not in sides and not self._topics_say_no

    def _is_known(self, label: Label) -> bool:
        """Whether all its words are harmless. Anyone may be the one who "wants"."""
        if self._stances[label] is not Stance.NEUTRAL or label in self._groups:
            return True
        parts, find = words.core(words.unbracketed(label.text)), self._lexicon.find
        if find(label.text) or words.grade(label.text) is not None:
            return True
        wants = next((at for at, part in enumerate(parts) if words.speaks_of_wanting(part)), 0)
        return all(words.is_harmless(x) or find(x) or find(x.rstrip("s")) for x in parts[wants:])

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
            what = "a feature" if self._under[label][0].value is ABSENT else "a yes"
            where = "beside" if label.role is Role.REMARK else "under"
            question = f'{where} "{label.text[:80]}", {what} could mean wanted or not wanted'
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
        for label in self._heard(entry):
            if label in self._turned:
                return Stance.AGAINST
            if self._stances[label] is Stance.OPEN:
                return Stance.OPEN
        return Stance.AGAINST if self._everything else Stance.FOR

    def by_grades(self, entries: Sequence[Entry]) -> list[int]:
        """The positions of the entries, with the sections that have a priority sorted by it."""
        gradings = [self._grading(entry) for entry in entries]
        runs = [list(run) for _, run in groupby(range(len(entries)), gradings.__getitem__)]
        graded = {at: label for at, run in enumerate(runs) if (label := gradings[run[0]])}
        places = sorted(graded, key=lambda at: words.grade(graded[at].text) or 0)
        if self._mapping.rank is None:
            self._ask_about_order(entries, gradings, moved=places != list(graded))
        moved = dict(zip(graded, places, strict=True))
        return [position for at in range(len(runs)) for position in runs[moved.get(at, at)]]

    def _grading(self, entry: Entry) -> Label | None:
        """A section's priority counts before that of a column headed "Required"."""
        labels = sorted(entry.labels, key=lambda label: label.role not in _COLUMNS)
        graded = (label for label in reversed(labels) if words.grade(label.text) is not None)
        return next((label for label in graded if label not in self._groups), None)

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
            title, grade = titles[-1], words.grade(label.text) if label else None
            if grade is None:
                ungraded = ungraded or title
            elif grade > 2:
                lesser = label
            above = lesser if title in self._unknown and grade is None else None
            if above := above or (ungraded if grade is not None and grade < 2 else None):
                question = f'"{title.text}" may rank above "{above.text}"; if so, move it up'
                raise MappingError(question, "rank", [NONE], file, title.line)

    @property
    def notes(self) -> list[str]:
        turned = sorted(self._turned, key=lambda label: (label.line, label.text))
        notes = [f'The features under "{label.text}" were read as not wanted.' for label in turned]
        if remarks := sum(x.role is Role.REMARK for x in self._under.keys() - self._turned):
            notes.append(f"Passed over: {counted(remarks, 'remark')}.")
        return notes
