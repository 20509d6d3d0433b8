"""Puts the rows of a list in the order of their priorities."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.mapping import CHOICES, NONE, ListMapping, MappingError
from diagnosis.formats.requirements.rows import Row, Table

_PLACE = re.compile(
    r"(?:#|p|prio\w* ?|rank ?)?(-?\d{1,15}(?:[.,]\d{1,17})?(?:e[-+]\d\d?)?)"
    r"(?:\.|st|nd|rd|th| ?%|(?: ?[-–:=(.] ?| )(?P<word>\D+))?"
)
_MASS = re.compile(r"(?<![a-z])(?:k?g|grams?|lbs?|oz)\b", re.IGNORECASE)
_STARS = re.compile(r"([★⭐*!+]+)☆*")
_IS = r"(?: ?(?:=|is|ist|means|being|:|-|\() ?| )(?:the )?(?:very )?"
_TOP = r"(?:high|most|top|first|best|must|critical|h[oö]ch|wichtig|important)"
_LOWEST_FIRST = re.compile(rf"\b[01]{_IS}{_TOP}|\blow\w* (?:\w+ )?(?:first|{_IS}(?:{_TOP}|more))")
_HIGHEST_FIRST = re.compile(
    rf"\b[01]{_IS}(?:low|least|last|nice|niedrig)|\b(?:[2-9]|\d\d+){_IS}{_TOP}"
    rf"|\b(?:high|big|larg)\w* (?:\w+ )?(?:first|wins|{_IS}(?:more|most|better|higher))"
)
_UPWARDS = re.compile(
    r"(?:least important|lowest priority) (?:\w+ )?(?:first|to\b)|(?:ascending|increasing) \w* ?"
    r"(?:of )?importance|(?:most important|highest priority) (?:\w+ ){0,2}(?:last|bottom)",
    re.IGNORECASE,
)


def _number(cell: str) -> float | None:
    if cell.isdecimal() and len(cell) < 16:
        return float(cell)
    match = _PLACE.fullmatch(words.word(cell))
    return float(match[1].replace(",", ".")) if match else None


def _letter(cell: str) -> float | None:
    return ord(word) if (word := words.word(cell)) in tuple("abcde") else None


def _initial(cell: str) -> float | None:
    """High, medium and low, or must, should and could, by their first letters."""
    return {"h": 0, "m": 1, "s": 2, "l": 3, "c": 3}.get(words.word(cell))


def _stars(cell: str) -> float | None:
    return -len(match[1]) if (match := _STARS.fullmatch(words.word(cell))) else None


def _flag(cell: str) -> float | None:
    """Under "High priority", a yes goes first."""
    return None if (truth := words.truth(cell)) is None else not truth


def keys(cells: Sequence[str]) -> list[float] | None:
    """For priorities that are all of one kind, numbers that put the most important first."""
    for kind in _number, words.grade, _letter, _initial, _stars, _flag:
        found = list(takewhile(lambda key: key is not None, map(kind, cells)))
        if len(found) == len(cells):
            return [key or 0.0 for key in found]
    return None


def are_grades(cells: Sequence[str]) -> bool:
    return bool(cells) and all(words.grade(cell) is not None for cell in cells)


def are_places(cells: Sequence[str]) -> bool:
    """Whether cells are the small whole numbers of a ranking, rather than amounts."""
    if not cells or not all(len(cell) < 8 and cell.lstrip("#p").isdecimal() for cell in cells):
        return False
    places = [int(cell.lstrip("#p")) for cell in cells]
    return min(places) <= 3 and 1 < max(places) <= max(10, len(places))


def are_priorities(cells: Sequence[str]) -> bool:
    """Whether cells look like priorities, whatever their heading."""
    worded = all(_STARS.fullmatch(cell) or _word(cell) for cell in cells)
    return are_places(cells) or are_grades(cells) or (bool(cells) and worded)


def are_weights(head: str, cells: Sequence[str]) -> bool:
    """Whether numbers weigh requirements, rather than things."""
    found = keys(cells)
    return found is not None and max(found, default=0) <= 100 and not _MASS.search(head)


def in_order(cells: Sequence[str]) -> bool:
    found = keys(cells)
    explained = not any(map(_word, set(cells))) or _first_by_words(cells) == "lowest"
    return found is not None and _ascending(found) and (explained or len(set(found)) < 2)


def disagree(cells: Sequence[str], grades: Sequence[str]) -> bool:
    """Whether words such as high and low, in the same rows, rank against these priorities."""
    if len(cells) != len(grades) or not are_grades(grades):
        return False
    paired = [f"{cell} - {grade}" for cell, grade in zip(cells, grades, strict=True)]
    return _first_by_words(paired) == "highest"


def _ascending(numbers: Sequence[float]) -> bool:
    return all(a <= b for a, b in pairwise(numbers))


def _word(cell: str) -> str:
    """The "high" of "3 - High". A unit, as in "3 kg", is no such word."""
    match = None if cell.isdecimal() else _PLACE.fullmatch(words.word(cell))
    word = match["word"] or "" if match else ""
    return (
        word if word and (words.grade(word) is not None or re.search(" [-–]|[:=(]", cell)) else ""
    )


def _first_by_words(cells: Sequence[str]) -> str | None:
    """The end that the words of "3 - High" and "1 - Low" put first, if they tell."""
    pairs = {(_number(cell), words.grade(_word(cell))) for cell in set(cells) if _word(cell)}
    known = sorted((n, grade) for n, grade in pairs if n is not None and grade is not None)
    grades = [grade for _, grade in known]
    if len(set(grades)) < 2:
        return None
    return "lowest" if _ascending(grades) else "highest" if _ascending(grades[::-1]) else None


class Ranking:
    """Sorts rows by the priorities under one heading. Equal ones keep their order, and rows
    without one come last. `legend` is text elsewhere in the file, which may explain the numbers.
    `first` is set if the priorities are numbers."""

    def __init__(
        self, table: Table, column: int, label: str, legend: str, mapping: ListMapping, file: str
    ) -> None:
        self._mapping = mapping
        self._head, self._label, self._file = table.head(column), label, file
        self._typed, self._legend = table.plain, "" if table.plain else legend.casefold()
        self.first: str | None = None
        self.notes: list[str] = []

    def order(self, rows: Sequence[Row]) -> list[int]:
        """The positions of the rows, the most important first."""
        decided = [at for at, row in enumerate(rows) if row.selected is not None]
        ranked = [at for at in decided if not _is_blank(rows[at].rank)]
        rest = [at for at in decided if _is_blank(rows[at].rank)]
        cells = [rows[at].rank for at in ranked]
        if (found := keys(cells)) is None:
            raise self._unreadable([rows[at] for at in ranked])
        if ranked and all(_number(cell) is not None for cell in set(cells)):
            self.first = self._mapping.first or self._direction(cells, found)
            found = [-key for key in found] if self.first == "highest" else found
        if self._typed and not self.first and rest:
            low = next(
                (at for at in ranked if (words.grade(rows[at].rank) or 0) > words.MEDIUM), None
            )
            if low is not None and low < rest[-1]:
                self._ask_about_unranked(rows[low])
                found, ranked, rest = found + [words.MEDIUM] * len(rest), ranked + rest, []
        order = [at for _, at in sorted(zip(found, ranked, strict=True))] + rest
        if order != decided:
            how = f", {self.first} first" if self.first else ""
            last = ", and those without a priority last" if rest else ""
            self.notes.append(f'Ranked by "{self._label}"{how}{last}.')
        return order + [at for at, row in enumerate(rows) if row.selected is None]

    def _ask_about_unranked(self, low: Row) -> None:
        if self._mapping.rank is None:
            question = f'"{low.name}" may rank below the lines without a priority, or stay above'
            raise MappingError(question, "rank", [self._label, NONE], self._file, low.line)

    def _direction(self, cells: list[str], numbers: list[float]) -> str:
        said, head = words.word(self._head[:99]), set(words.heading(self._head).split())
        if len(set(numbers)) < 2 or _LOWEST_FIRST.search(said):
            return "lowest"
        if by_words := "highest" if _HIGHEST_FIRST.search(said) else _first_by_words(cells):
            return by_words
        places = head & {"rank", "ranking", "order"}
        worded = any(re.search(r"%|\d\W+[^\W\d]", cell) for cell in set(cells))
        hinted = re.search(r"[(\[].*[^\W\d]{3}", said.replace("optional", ""))
        unexplained = worded or hinted or _HIGHEST_FIRST.search(self._legend)
        if head & words.WEIGHT_WORDS and not places:
            if _ascending(numbers[::-1]) and not _LOWEST_FIRST.search(self._legend):
                return "highest"
        elif not unexplained and (not head & words.PRIORITY_WORDS or _from_the_top(numbers)):
            return "lowest"
        question = f'the column "{self._label}" could give priority to its lowest or highest number'
        raise MappingError(question, "first", CHOICES["first"], self._file, others=[("rank", NONE)])

    def _unreadable(self, rows: list[Row]) -> MappingError:
        odd = next((r for r in rows[:1000] if keys([rows[0].rank, r.rank]) is None), rows[-1])
        question = (
            f'the column "{self._label}" gives "{odd.name}" the priority "{odd.rank[:40]}"; '
            "use numbers throughout, or words such as high and low"
        )
        return MappingError(question, "rank", [NONE], self._file, odd.line)


def runs_upwards(legend: str, first: str | None, file: str) -> bool:
    """Whether a list without priorities ends with the most important, as its text may say."""
    if not (said := _UPWARDS.search(legend)):
        return False
    if first is None:
        question = f'by "{said[0]}", the lowest or the highest line number could be most important'
        raise MappingError(question, "first", CHOICES["first"], file)
    return first == "highest"


def _is_blank(cell: str) -> bool:
    return (word := words.word(cell)) in words.UNDECIDED or word in words.DASHES


def _from_the_top(numbers: list[float]) -> bool:
    """Priorities such as 2, 1, 3 count from the top. 90, 10 or 5, 3, 1 may well be scores."""
    places = sorted(set(numbers))
    if _ascending(numbers) and not 0 < places[0] < 1:
        return True
    if not all(place.is_integer() for place in places) or not 0 <= places[0] <= 2:
        return False
    dense = places[-1] - places[0] < len(places)
    descending = len(places) > 2 and _ascending(numbers[::-1])
    return dense or (places[-1] <= max(20, 2 * len(numbers)) and not descending)
