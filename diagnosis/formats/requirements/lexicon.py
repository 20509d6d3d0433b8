"""Answers what the readers ask about a cell: is it a feature, or nearly one?"""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from diagnosis.errors import InputError, Unknown, UnknownFeatureError
from diagnosis.formats.requirements.rows import Row
from diagnosis.formats.spreadsheets import unguarded
from diagnosis.model import FeatureModel
from diagnosis.model.bounds import looks_like_bound

LONGEST_NAME = 1_000
_SEARCHED_NAMES = 300_000
_REMEMBERED = 300_000
_HINTED = UnknownFeatureError.SHOWN
_COMPARISON = re.compile(r"(?i:total )?([\w ]++)([<>≤≥].+)")
_JOINT = re.compile(r"[&∧,;\t\\]| and ", re.IGNORECASE)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


class Lexicon:
    """The names of one model, for the reading of one file."""

    def __init__(self, model: FeatureModel, file: str) -> None:
        self.model, self.file = model, file
        self._numbers = model.names.numbers
        self._found: dict[str, str | None] = {}
        self._near: dict[str, bool] = {}

    def find(self, cell: str) -> str | None:
        """The feature or the bound that a cell names, in the model's spelling."""
        if cell in self._numbers and not cell.startswith("'"):
            return cell
        if cell not in self._found:
            if len(self._found) > _REMEMBERED:
                self._found.clear()
            self._found[cell] = self._look_up(cell)
        return self._found[cell]

    def exactly(self, name: str) -> str | None:
        """The same for a name that no spreadsheet has put an apostrophe before."""
        return name if name in self._numbers else self.find(name)

    def is_exact(self, cell: str) -> bool:
        """Whether a cell spells a feature letter for letter, as "yes" does not spell "Yes"."""
        return cell.strip() in self._numbers

    def _look_up(self, cell: str) -> str | None:
        name = unguarded(cell.strip())
        for spelling in unguarded(cell), cell, name:
            if spelling in self._numbers:
                return spelling
        if not name or len(name) > LONGEST_NAME:
            return None
        name = name if name.isascii() else name.translate(_INVISIBLE)
        if feature := self.model.names.find(name):
            return feature
        return str(self.model.bound(name)) if "(" in name and self.model.accepts(name) else None

    def refuse_faulty_bound(self, name: str, line: int) -> None:
        if looks_like_bound(name):
            try:
                self.model.bound(name)
            except InputError as error:
                raise InputError(error.cause, self.file, line) from None

    def resembles(self, cell: str) -> bool:
        """Whether a cell may be a mistyped feature. The search is slow on a large model, so
        after a few every cell may be: it is then reported, and not passed over."""
        if looks_like_bound(cell):
            return True
        if cell not in self._near:
            if len(self._near) > 10 + _SEARCHED_NAMES // (100 + len(self._numbers)):
                return True
            self._near[cell] = bool(self.model.names.unknown(cell.strip(), cutoff=0.75).nearest)
        return self._near[cell]

    def unknown(self, rows: Iterable[Row]) -> tuple[Unknown, ...]:
        """The names that fit no feature. Near "Price <= 1500" lies "sum(Price) <= 1500"."""
        found = self.model.names.all_unknown((r.name, r.line) for r in rows if r.feature is None)
        return (*map(self._with_bound, found[:_HINTED]), *found[_HINTED:])

    def _with_bound(self, unknown: Unknown) -> Unknown:
        match = _COMPARISON.fullmatch(unknown.name)
        bound = match and self.find(f"sum({match[1]}) {match[2]}")
        return replace(unknown, nearest=(bound,)) if bound else unknown

    def type_of(self, feature: str | None) -> str:
        """ "Integer", "Real" or "String" for a feature that holds such a value, else nothing."""
        number = self._numbers.get(feature or "")
        return self.model.feature(number).type if number else ""

    def is_root(self, cell: str) -> bool:
        return self._numbers.get(self.find(cell) or "") == self.model.root

    def is_attribute(self, cell: str) -> bool:
        return any(a.name.casefold() == cell.casefold() for a in self.model.attributes)

    def is_below(self, cell: str, ancestor: str) -> bool:
        """Whether one cell names a feature in the subtree of the other's."""
        number, top = (self._numbers.get(self.find(name) or "", 0) for name in (cell, ancestor))
        while number and top:
            if (number := self.model.feature(number).parent) == top:
                return True
        return False

    @cached_property
    def has_joined_names(self) -> bool:
        """Whether some name looks like a conjunction, as "R&D" does."""
        return _JOINT.search("\n".join(self._numbers)) is not None

    @cached_property
    def has_colons(self) -> bool:
        return any(":" in name for name in self._numbers)

    @cached_property
    def has_comment_signs(self) -> bool:
        return any(" #" in name or " //" in name for name in self._numbers)
