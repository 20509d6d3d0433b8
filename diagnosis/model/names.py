"""Matches the names that people type to features."""

import difflib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from diagnosis.errors import Unknown, UnknownFeatureError


def fold(name: str) -> str:
    """A name without its differences in case, spacing and Unicode composition."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _index(spellings: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    index = defaultdict(list)
    for spelling, name in spellings:
        index[fold(spelling)].append(name)
    return dict(index)


class Names:
    """An exact name always wins; a looser match counts only where one feature fits."""

    def __init__(self, numbers: Mapping[str, int], aliases: Sequence[tuple[str, str]] = ()) -> None:
        self.numbers = numbers
        self._aliases = aliases

    @cached_property
    def _loose(self) -> dict[str, list[str]]:
        return _index((name, name) for name in self.numbers)

    @cached_property
    def _short(self) -> dict[str, list[str]]:
        return _index(self._aliases)

    def _fits(self, name: str) -> list[str]:
        if name in self.numbers:
            return [name]
        key = fold(name)
        fits = self._loose.get(key) or self._short.get(key)
        if not fits and key.startswith("config_"):
            bare = name.strip()[len("config_") :]
            return [bare] if bare in self.numbers else self._loose.get(fold(bare), [])
        return list(dict.fromkeys(fits or ()))

    def find(self, name: str) -> str | None:
        """The feature's own name, or None if no feature fits or several do."""
        fits = self._fits(name)
        return fits[0] if len(fits) == 1 else None

    def unknown(self, name: str, line: int = 0, *, cutoff: float = 0.6) -> Unknown:
        """Describe a name that `find` does not know, with the nearest ones."""
        nearest = self._fits(name)[:5]
        if not nearest:
            key = fold(name)[:200].removeprefix("config_")
            close = difflib.get_close_matches(key, self._loose, n=3, cutoff=cutoff)
            nearest = [self._loose[match][0] for match in close]
        return Unknown(name, tuple(nearest), line)

    def all_unknown(self, names: Iterable[tuple[str, int]]) -> tuple[Unknown, ...]:
        """The same for (name, line) pairs. Only those shown in full get the slow search."""
        return tuple(
            self.unknown(name, line)
            if index < UnknownFeatureError.SHOWN
            else Unknown(name, (), line)
            for index, (name, line) in enumerate(names)
        )
