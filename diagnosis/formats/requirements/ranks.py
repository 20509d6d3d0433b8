"""Puts the rows of a list in the order of their priorities."""

import re
from collections.abc import Sequence
from itertools import pairwise

from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.mapping import CHOICES, NONE, MappingError
from diagnosis.formats.requirements.rows import Row

_PLACE = re.compile(
    r"(?:#|p|prio\w* ?|rank ?)?(-?\d{1,15}(?:[.,]\d{1,17})?)(?:\.|st|nd|rd|th| ?%| ?[-–:(] ?\D+)?"
)
_MASS = re.compile(r"(?<![a-z])(?:k?g|grams?|lbs?|oz)\b", re.IGNORECASE)
_STARS = re.compile(r"([★⭐*!]+)☆*")
_ONE_IS = r"\b[01] ?(?:=|is|:|-) ?(?:the )?"
_TOP = r"(?:high|most|top|first|best)"
_LOWEST_FIRST = re.compile(rf"{_ONE_IS}{_TOP}|\blow\w* (?:first|(?:=|is) {_TOP}|(?:=|is) more)")
_HIGHEST_FIRST = re.compile(
    rf"{_ONE_IS}(?:low|least|last)|\b(?:[2-9]|\d\d+) ?(?:=|is|:) ?(?:the )?{_TOP}"
    r"|\bhigh\w* (?:first|wins|(?:=|is) (?:more|most|better))"
)


def _number(cell: str) -> float | None:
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
    truth = words.TRUTH.get(words.word(cell))
    return None if truth is None else not truth


def _keys(cells: Sequence[str]) -> list[float] | None:
    """For priorities that are all of one kind, numbers that put the most important first."""
    for kind in _number, words.grade, _letter, _initial, _stars, _flag:
        keys = []
        for cell in cells:
            if (key := kind(cell)) is None:
                break
            keys.append(key)
        else:
            return keys
    return None


def are_grades(cells: Sequence[str]) -> bool:
    return bool(cells) and all(words.grade(cell) is not None for cell in cells)


def are_places(cells: Sequence[str]) -> bool:
    """Whether cells are the small whole numbers of a ranking, rather than amounts."""
    if not cells or not all(len(cell) < 8 and cell.lstrip("#p").isdecimal() for cell in cells):
        return False
    places = [int(cell.lstrip("#p")) for cell in cells]
    return min(places) <= 3 and 1 < max(places) <= max(10, len(places))


def are_weights(head: str, cells: Sequence[str]) -> bool:
    """Whether numbers weigh wishes, rather than things."""
    keys = _keys(cells)
    return keys is not None and max(keys, default=0) <= 100 and not _MASS.search(head)


def are_readable(cells: Sequence[str]) -> bool:
    return _keys(cells) is not None


def in_order(cells: Sequence[str]) -> bool:
    keys = _keys(cells)
    return keys is not None and _ascending(keys)


def _ascending(keys: Sequence[float]) -> bool:
    return all(a <= b for a, b in pairwise(keys))


class Ranking:
    """The `rows` by the priorities under one heading. Equal ones keep their order, and rows
    without one come last. `first` is set if the priorities are numbers."""

    def __init__(self, rows: list[Row], head: str, label: str, file: str) -> None:
        self._rows, self._head, self._label, self._file = rows, head, label, file
        self.first: str | None = None
        self.notes: list[str] = []

    def sorted(self, first: str | None) -> list[Row]:
        decided = [row for row in self._rows if row.selected is not None]
        ranked = [row for row in decided if not _is_blank(row.rank)]
        rest = [row for row in decided if _is_blank(row.rank)]
        cells = [row.rank for row in ranked]
        if (keys := _keys(cells)) is None:
            raise self._unreadable(ranked)
        if ranked and _number(cells[0]) is not None:
            self.first = first or self._direction(keys)
            keys = [-key for key in keys] if self.first == "highest" else keys
        order = [ranked[at] for at in sorted(range(len(ranked)), key=keys.__getitem__)] + rest
        if order != decided:
            how = f", {self.first} first" if self.first else ""
            last = ", and those without a priority last" if rest else ""
            self.notes.append(f'Ranked by "{self._label}"{how}{last}.')
        return order + [row for row in self._rows if row.selected is None]

    def _direction(self, keys: list[float]) -> str:
        said, head = words.word(self._head[:99]), set(words.heading(self._head).split())
        if _LOWEST_FIRST.search(said):
            return "lowest"
        if _HIGHEST_FIRST.search(said):
            return "highest"
        if len(set(keys)) < 2:
            return "lowest"
        if head & words.WEIGHT_WORDS and not head & {"rank", "ranking", "order"}:
            if _ascending(keys[::-1]):
                return "highest"
        elif not head & words.PRIORITY_WORDS or _ascending(keys) or _count_from_the_top(keys):
            return "lowest"
        question = f'the column "{self._label}" could give priority to its lowest or highest number'
        raise MappingError(question, "first", CHOICES["first"], self._file)

    def _unreadable(self, rows: list[Row]) -> MappingError:
        odd = next((r for r in rows[:1000] if _keys([rows[0].rank, r.rank]) is None), rows[-1])
        question = (
            f'the column "{self._label}" gives "{odd.name}" the priority "{odd.rank[:40]}"; '
            "use numbers throughout, or words such as high and low"
        )
        return MappingError(question, "rank", [NONE], self._file, odd.line)


def _is_blank(cell: str) -> bool:
    return (word := words.word(cell)) in words.UNDECIDED or word in words.DASHES


def _count_from_the_top(keys: list[float]) -> bool:
    """Priorities such as 2, 1, 3 do. Those such as 90, 10 or 5, 3, 1 may well be scores."""
    places = sorted(set(keys))
    if not all(key.is_integer() for key in places) or not 0 <= places[0] <= 2:
        return False
    dense = places[-1] - places[0] < len(places)
    return dense or (places[-1] <= max(20, 2 * len(keys)) and not _looks_sorted(keys))


def _looks_sorted(keys: list[float]) -> bool:
    return len(set(keys)) > 2 and _ascending(keys[::-1])
