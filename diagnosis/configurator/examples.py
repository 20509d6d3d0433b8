"""The catalogue's examples, as selections."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from diagnosis import open_requirements
from diagnosis.configurator.bases import Base
from diagnosis.configurator.loaded import LOADED
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import InputError
from diagnosis.formats.bases import read_configuration
from diagnosis.formats.files import read_bytes
from diagnosis.model.changes import Configuration


def _configuration(path: Path, source: ModelSource) -> Configuration:
    return read_configuration(read_bytes(path), path.name, LOADED.get(source).model)


@lru_cache(maxsize=16)
def base(source: ModelSource, title: str) -> Base:
    """The configuration that an example starts from. All sessions share it."""
    entry = source.entry()
    if not entry or title not in entry.bases:
        raise InputError(f'this server has no example "{title}" to take the base from')
    return Base.of(_configuration(entry.bases[title], source), title)


def shared(source: ModelSource, title: str, stored: Base) -> Base:
    """The example's base, which a link can name, if that is still what was stored."""
    with suppress(InputError):
        if (found := base(source, title)) == stored:
            return found
    return stored


def load(selection: Selection, title: str) -> Selection:
    """The example's requirements and base, with the selection's model and settings."""
    source, entry = selection.source, selection.source.entry()
    if not entry or title not in entry.examples:
        raise InputError(f'this model has no example "{title}"')
    if title in entry.bases:
        wanted = _configuration(entry.examples[title], source).settings
        return selection.starting_from(base(source, title)).wanting(wanted)
    found = open_requirements(entry.examples[title], LOADED.get(source).model)
    return selection.starting_from(None).wanting(found.complete(), found.modules)


def first(selection: Selection) -> Selection:
    """What a model opens with: its first example, or no requirements."""
    entry = selection.source.entry()
    if entry and entry.examples:
        return load(selection, next(iter(entry.examples)))
    return replace(selection, items=(), base=None, protected_features=())
