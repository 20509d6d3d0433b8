"""A selection as the query of a URL. docs/stored.md describes the format and its versions."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import TypeAlias
from urllib.parse import urlencode

from diagnosis.configurator import examples, packing
from diagnosis.configurator.bases import Base
from diagnosis.configurator.selection import Selection, Settings, Wish
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import InputError
from diagnosis.model import Requirement, limits

Query: TypeAlias = dict[str, list[str]]

VERSION = 2
PARAMETERS = ("v", "model", "r", "z", "base", "b", "keep", *asdict(Settings()))

# Servers and mail programs commonly cut a URL at 8 kB.
_LONGEST = 7_800
_READABLE = 600
# The signs before a name: pinned, not wanted, a kernel module, and "=VALUE follows the name".
_WISH = {
    "1": re.compile(r"(\*?)(-?)(\.?)()~?(.*)", re.DOTALL),
    "2": re.compile(r"(\*?)(-?)(\.?)(:?)~?(.*)", re.DOTALL),
}


def _word(wish: Wish) -> str:
    name, value = wish.requirement.feature, "" if wish.module else wish.value
    signs = "*" * wish.pinned + "-" * (not wish.requirement.selected) + "." * wish.module
    guarded = "~" * name.startswith(("*", "-", ".", ":", "~")) + name
    return f"{signs}:{guarded}={value}" if value else signs + guarded


def _wish(match: re.Match[str]) -> Wish:
    pinned, refused, module, valued, name = match.groups()
    name, _, value = name.partition("=") if valued else (name, "", "m" * bool(module))
    if "\n" in value:
        raise InputError(f'its value for "{name}" has several lines')
    return Wish.of(Requirement(name, not refused), value, pinned=bool(pinned))


def choices(selection: Selection) -> Query:
    """All but the model and the base, at any length."""
    query = {"v": [str(VERSION)]}
    words = [_word(wish) for wish in selection.wishes]
    if len(words) < _READABLE and len(urlencode({"r": words}, doseq=True)) <= _READABLE:
        query |= {"r": words} if words else {}
    else:
        query["z"] = [packing.pack("\n".join(words))]
    if selection.held:
        query["keep"] = list(selection.held)
    for name, value in asdict(selection.settings).items():
        if value is not None:
            query[name] = [str(value)]
    return query


def to_query(selection: Selection, chosen: Query | None = None) -> Query | None:
    """None if a link cannot carry the selection: its model is uploaded, or it is too long.

    `chosen` saves working out `choices` again.
    """
    if selection.source.digest:
        return None
    query = {"v": [], "model": [selection.source.name]} | (chosen or choices(selection))
    if base := selection.base:
        query |= {"base": [base.example]} if base.example else {"b": [base.packed]}
    if sum(len(value) for values in query.values() for value in values) > _LONGEST:
        return None
    return query if len(urlencode(query, doseq=True)) <= _LONGEST else None


def _one(query: Mapping[str, Sequence[str]], name: str) -> str | None:
    return query[name][-1] if query.get(name) else None


def _version(query: Mapping[str, Sequence[str]]) -> str:
    if (version := _one(query, "v") or "1") not in _WISH:
        raise InputError(f"it has format version {version}, which takes a newer FastDiagP")
    return version


def from_query(query: Mapping[str, Sequence[str]]) -> Selection:
    _version(query)
    if not (name := _one(query, "model")):
        raise InputError("it names no model")
    source, base = catalogue_model(name), None
    if title := _one(query, "base"):
        base = examples.base(source, title)
    elif packed := _one(query, "b"):
        base = unpack_base(packed)
    return from_choices(query, source, base)


def catalogue_model(name: str) -> ModelSource:
    if not (source := ModelSource(name)).entry():
        raise InputError(f'its model "{name}" is not in this server\'s catalogue')
    return source


def from_choices(
    query: Mapping[str, Sequence[str]], source: ModelSource, base: Base | None
) -> Selection:
    def number(name: str) -> int | None:
        if (text := _one(query, name)) is not None and not re.fullmatch("[0-9]{1,9}", text):
            raise InputError(f'its {name} is "{text}", which is no number')
        return None if text is None else int(text)

    pattern = _WISH[_version(query)]
    words = _unpack_words(packed) if (packed := _one(query, "z")) else query.get("r", ())
    wishes = tuple(_wish(match) for word in words if (match := pattern.fullmatch(word)))
    algorithm, lookahead = _one(query, "algorithm"), _one(query, "lookahead")
    settings = Settings(algorithm, lookahead, number("workers"), number("max_gcc"))
    return Selection(source, wishes, settings, base, tuple(query.get("keep", ())) if base else ())


def _unpack_words(packed: str) -> list[str]:
    try:
        data = packing.unpack(packed, limits.REQUIREMENT_BYTES)
        if data.count(b"\n") < limits.REQUIREMENTS:
            return data.decode().split("\n")
    except ValueError:
        pass
    raise InputError("its list of requirements is damaged or cut off")


def unpack_base(packed: str) -> Base:
    try:
        return Base.from_document(json.loads(packing.unpack(packed, 2 * limits.REQUIREMENT_BYTES)))
    except (ValueError, RecursionError) as error:
        raise InputError("its base configuration is damaged or cut off") from error
