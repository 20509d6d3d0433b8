"""Finds features and constraints among tens of thousands, as the user types."""

import re
import unicodedata
from math import inf
from weakref import WeakKeyDictionary

from diagnosis.configurator.outline import Outline, outline_of
from diagnosis.model import FeatureModel, Rule
from diagnosis.model.formula import literals

_PASTED = re.compile(r"(?:#\s*)?CONFIG_(\w+)(?:\s*=.*|\s+is not set)?|(\w+)=\S*", re.IGNORECASE)
_SEPARATORS = re.compile(r"[\W_]+")
_ACCENTS = re.compile("[\u0300-\u036f]")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")

# What a word of the query costs, by where it is found. The cheapest match comes first.
_NAME_WORD, _SUMMARY_WORD, _NAME_START, _IN_NAME, _IN_SUMMARY, _IN_PATH, _IN_TEXT = range(1, 8)
_ALSO_IN_PATH = 0.5


def _words(text: str) -> str:
    """In lower case and without accents, with one space before and after each word."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return f" {_SEPARATORS.sub(' ', text.casefold()).strip()} "


class _Index:
    def __init__(self, outline: Outline) -> None:
        self.entries = entries = outline.entries
        self.names = {n: _words(_HUMP.sub(" ", entry.name)) for n, entry in entries.items()}
        self.joined = {n: name.replace(" ", "") for n, name in self.names.items()}
        self.summaries = {n: _words(entry.summary) for n, entry in entries.items() if entry.summary}
        self.texts = {n: entry.text.casefold() for n, entry in entries.items() if entry.text}
        self.children = outline.children
        # The options of each Kconfig folder, from the first line of its main file on.
        self.folders: dict[str, list[int]] = {}
        for number, entry in sorted(entries.items(), key=lambda x: (len(x[1].file), x[1].line)):
            if entry.file:
                self.folders.setdefault(entry.file.rpartition("/")[0], []).append(number)

    def costs(self, word: str) -> dict[int, float]:
        whole, start = f" {word} ", f" {word}"
        named = [number for number, name in self.joined.items() if word in name]
        on_path = self._below(named)
        for folder, members in self.folders.items():
            if word in folder.casefold():
                on_path.update(members)
        costs: dict[int, float] = {n: _IN_TEXT for n, text in self.texts.items() if word in text}
        costs |= dict.fromkeys(on_path, _IN_PATH)
        for number, summary in self.summaries.items():
            if word in summary:
                cost = _SUMMARY_WORD if whole in summary else _IN_SUMMARY
                costs[number] = cost - _ALSO_IN_PATH * (number in on_path)
        for number in named:
            name = self.names[number]
            cost = _NAME_WORD if whole in name else _NAME_START if start in name else _IN_NAME
            costs[number] = min(cost, costs.get(number, cost))
        return costs

    def _below(self, parents: list[int]) -> set[int]:
        """The only root is on every path, so it tells nothing."""
        roots = self.children.get(0, [])
        todo, found = [number for number in parents if [number] != roots], set()
        while todo:
            new = [child for child in self.children.get(todo.pop(), ()) if child not in found]
            found.update(new)
            todo += new
        return found

    def heads(self, joined: str) -> set[int]:
        """The options that open a folder of this name, as BT opens net/bluetooth."""
        return {
            members[0]
            for folder, members in self.folders.items()
            if _words(folder.rpartition("/")[2]).replace(" ", "") == joined
            and members[0] in self.children
        }


_indexes: WeakKeyDictionary[Outline, _Index] = WeakKeyDictionary()


def features_matching(model: FeatureModel, query: str) -> list[int]:
    """The outline's entries that have each word of the query in their name, description or path,
    best match first. The query may be a line of a .config."""
    outline = outline_of(model)
    index = _indexes.get(outline) or _indexes.setdefault(outline, _Index(outline))
    query = query.strip()
    if query not in outline.numbers and (pasted := _PASTED.fullmatch(query)):
        query = pasted[1] or pasted[2]
    if not (words := _words(query).split()):
        return [number for number, entry in index.entries.items() if query and query in entry.name]
    joined = "".join(words)
    costs = index.costs(words[0])
    for word in words[1:]:
        costs = {n: costs[n] + cost for n, cost in index.costs(word).items() if n in costs}
    heads = index.heads(joined)

    def rank(number: int) -> tuple[object, ...]:
        name, entry = index.joined[number], index.entries[number]
        exact = entry.kind == "folder", entry.name != query, name != joined, number not in heads
        likeness = (not name.startswith(joined), len(name)) if joined in name else (True, inf)
        return *exact, costs[number], not entry.settable, *likeness, number

    return sorted(costs, key=rank)


def constraints_about(model: FeatureModel, query: str) -> list[Rule]:
    """Those in which each word of the query is part of a feature's name or of the description."""
    found = [rule for rule in model.rules if rule.kind == "constraint"]
    for word in query.casefold().split():
        named = {f.number for f in model.features if word in f.name.casefold()}
        named |= {-number for number in named}
        found = [
            rule
            for rule in found
            if word in rule.description.casefold() or not named.isdisjoint(literals(rule.formula))
        ]
    return found
