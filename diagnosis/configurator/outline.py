"""A model's tree as Configure shows it. It is built once, and all visitors share it."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from textwrap import shorten
from weakref import WeakKeyDictionary

from diagnosis.model import FeatureModel
from diagnosis.model.kinds import Option
from diagnosis.model.parts import Group

_DESCRIPTION_WIDTH = 100
_CAPTIONS = {
    "mandatory": ("required", "includes all"),
    "optional": ("optional", "choose any"),
    "or": ("choose one or more",) * 2,
    "alternative": ("choose one",) * 2,
}


@dataclass(frozen=True, slots=True)
class Entry:
    """A row of the tree. `kind` is "folder", an option's type, or empty. `summary` is the
    line that stands beside the name, and `text` all there is to read about it."""

    name: str
    parent: int = 0
    kind: str = ""
    summary: str = ""
    text: str = ""
    file: str = ""
    line: int = 0
    settable: bool = True

    @property
    def valued(self) -> bool:
        return self.kind in ("int", "hex", "string")


class Outline:
    """Entries go by their feature's number. Options that take a number or a string are no
    features, and follow after the last. Holds no reference to its model."""

    def __init__(self, model: FeatureModel) -> None:
        options = model.kind.options()
        self.entries: dict[int, Entry] = {}
        for feature in model.choices:
            if option := options.get(feature.name):
                entry = _option_entry(option, feature.parent)
            else:
                kind, text = "folder" * model.kind.is_folder(feature), feature.description
                summary = text and shorten(text[:500], _DESCRIPTION_WIDTH, placeholder="…")
                entry = Entry(feature.name, feature.parent, kind, summary, text)
            self.entries[feature.number] = entry
        self.size = len(model.features)
        self._add_valued(options)
        self.numbers = {entry.name: number for number, entry in self.entries.items()}

    def _add_valued(self, options: Mapping[str, Option]) -> None:
        """Each goes beside the option that stands before it in its file, or else to the top."""
        known = {entry.name: entry for entry in self.entries.values()}
        folders = {e.name: number for number, e in self.entries.items() if e.kind == "folder"}
        top = next(iter(folders.values()), 0)
        homes: dict[str, int] = {}
        for option in sorted(options.values(), key=lambda one: (one.file, one.line)):
            if option.name in known:
                homes[option.file] = known[option.name].parent
            elif option.settable and (entry := _option_entry(option, 0)).valued:
                folder = folders.get(option.file.partition("/")[0] + "/", top)
                self.size += 1
                self.entries[self.size] = _option_entry(option, homes.get(option.file, folder))
                known[entry.name] = entry

    @cached_property
    def children(self) -> dict[int, list[int]]:
        children: dict[int, list[int]] = {}
        for number, entry in self.entries.items():
            children.setdefault(entry.parent, []).append(number)
        return children

    def path(self, number: int) -> list[str]:
        """The names above an entry, from the top down."""
        names = []
        while entry := self.entries.get(number := self.entries[number].parent):
            names.append(entry.name)
        return names[::-1]


def _option_entry(option: Option, parent: int) -> Entry:
    text = "\n\n".join(filter(None, (option.prompt, option.help)))
    place = option.file, option.line
    return Entry(option.name, parent, option.kind, option.prompt, text, *place, option.settable)


_outlines: WeakKeyDictionary[FeatureModel, Outline] = WeakKeyDictionary()
_drawings: WeakKeyDictionary[FeatureModel, dict[str, object]] = WeakKeyDictionary()
_building = threading.Lock()


def outline_of(model: FeatureModel) -> Outline:
    if model not in _outlines:
        with _building:  # A class opens one model at once.
            if model not in _outlines:
                _outlines[model] = Outline(model)
    return _outlines[model]


def _caption(model: FeatureModel, group: Group) -> str:
    """A parent's only group is named beside the parent, and must not read as the parent's own
    kind: "Frame optional" would, where Frame is required and its parts are optional."""
    if model.kind.generated and group.kind in ("mandatory", "optional"):
        return ""
    if group.kind not in _CAPTIONS:
        return f"choose {group.label}"
    return _CAPTIONS[group.kind][len(model.groups_of[group.parent]) == 1]


def outline(model: FeatureModel) -> dict[str, object]:
    """The compact form that the browser draws. `groups` maps a parent, or 0 for the top, to
    (caption, members)."""
    return _drawings.get(model) or _drawings.setdefault(model, _drawing(model))


def _drawing(model: FeatureModel) -> dict[str, object]:
    tree = outline_of(model)
    entries = tree.entries
    groups: dict[int, list[tuple[str, list[int]]]] = {}
    for group in model.groups:
        members = [member for member in group.members if member in entries]
        groups.setdefault(group.parent, []).append((_caption(model, group), members))
    for parent, children in tree.children.items():
        if loose := [child for child in children if not parent or entries[child].valued]:
            groups.setdefault(parent, []).append(("", loose))
    for siblings in groups.values():  # What has no caption must not stand under another's.
        siblings.sort(key=lambda group: bool(group[0]))
    return {
        "names": [entries[n].name if n in entries else "" for n in range(tree.size + 1)],
        "groups": groups,
        "folders": [number for number, entry in entries.items() if entry.kind == "folder"],
        "abstract": [f.number for f in model.choices if f.abstract],
        "hidden": [f.number for f in model.choices if f.hidden],
        "descriptions": {n: entry.summary for n, entry in entries.items() if entry.summary},
        "tristates": [number for number, entry in entries.items() if entry.kind == "tristate"],
        "valued": [number for number, entry in entries.items() if entry.valued],
        "attributes": [
            {"name": one.name, "amounts": {n: one.words(value) for n, value in one.values.items()}}
            for one in model.attributes
        ],
    }
