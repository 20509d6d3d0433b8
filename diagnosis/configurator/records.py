"""A selection as the browser stores it. docs/stored.md describes the format and its versions.

A record changes with every click, so an uploaded model, a base and the model's tests lie beside it
as blobs, which are named by their digests and stored once.
"""

import hashlib
import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

from diagnosis.configurator import compression, examples, links
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import InputError
from diagnosis.model import limits
from diagnosis.model.wording import counted, listing

Record: TypeAlias = dict[str, Any]

VERSION = 2

_NAMED = 4


def summary(selection: Selection) -> str:
    """The selection in one line, for a list of several."""
    items = selection.items
    text = listing([str(item.plain) for item in items[:_NAMED]]) or "No requirements"
    if len(items) > _NAMED:
        first = ", ".join(str(item.plain) for item in items[: _NAMED - 1])
        text = f"{counted(len(items), 'requirement')}: {first}, …"
    if selection.base:
        text += f"; starting from {selection.base.source}"
    return text + "; with tests" * bool(selection.tests)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def to_record(selection: Selection, chosen: links.Query | None = None) -> Record:
    """`chosen` saves working out `links.choices` again."""
    source, base = selection.source, selection.base
    content = {
        "model": source.id,
        "choices": chosen or links.choices(selection),
        "files": source.digest,
        "base": base.digest if base else "",
        "example": base.example if base else "",
    }
    if selection.tests:  # Without tests, a selection has the same digest as in version 1.
        content["tests"] = _digest(selection.tests)
    digest = _digest(json.dumps(content))[:8]
    about = {"name": source.name, "summary": summary(selection), "digest": digest}
    return {"version": VERSION, **content, **about}


def blobs(selection: Selection) -> dict[str, Callable[[], str]]:
    """The blobs that the selection's record names, each made when it is called for."""
    source, base = selection.source, selection.base
    found: dict[str, Callable[[], str]] = {}
    if source.digest:
        found[source.digest] = lambda: json.dumps(
            {name: compression.spell(data) for name, data in source.packed.items()}
        )
    if base:
        found[base.digest] = lambda: base.packed
    if tests := selection.tests:
        found[_digest(tests)] = lambda: links.pack_tests(tests)
    return found


def from_record(record: object, stored: object) -> Selection:
    """`stored` maps digests to blobs."""
    match record, stored:
        case {"version": int(version)}, _ if version > VERSION:
            raise InputError(f"it has format version {version}, which takes a newer FastDiagP")
        case {
            "model": str(model),
            "choices": dict(chosen),
            "files": str(files),
            "base": str(digest),
            "example": str(example),
            **rest,
        }, dict(texts) if all(map(_is_words, chosen.values())):
            source = _source(_blob(texts, files)) if files else links.catalogue_model(model)
            base = links.unpack_base(_blob(texts, digest)) if digest else None
            if base and example:
                base = examples.shared(source, example, base)
            tests = links.unpack_tests(_blob(texts, str(rest["tests"]))) if "tests" in rest else ""
            return replace(links.from_choices(chosen, source, base), tests=tests)
    raise InputError("it is damaged")


def _is_words(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(word, str) for word in value)


def _blob(stored: dict[str, object], digest: str) -> str:
    if not isinstance(text := stored.get(digest), str):
        raise InputError("its model, its base or its list of tests is missing")
    return text


def _source(blob: str) -> ModelSource:
    """The digest is worked out anew: sessions share models by it."""
    files, room = {}, limits.UNPACKED_BYTES
    try:
        for name, packed in json.loads(blob).items():
            files[name] = compression.unpack(packed, room)
            room -= len(files[name])
    except (AttributeError, TypeError, ValueError, RecursionError):
        files = {}
    if not files:
        raise InputError("its model is damaged")
    return ModelSource.uploaded(files)
