"""A selection as a versioned JSON file. An uploaded model travels inside it, gzipped."""

import base64
import gzip
import json
import zlib
from dataclasses import asdict, replace
from typing import Any

from diagnosis.configurator.bases import Base
from diagnosis.configurator.selection import Item, Selection, Settings
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import InputError
from diagnosis.formats.files import gunzip, too_large
from diagnosis.formats.json_text import open_document
from diagnosis.model import Requirement, limits

VERSION = 3
_DEFAULT_OF_VERSION_1 = "fastdiagp"


def is_saved_selection(data: bytes) -> bool:
    return b'"fastdiagp-selection"' in data.replace(b"\0", b"")


def write_selection(selection: Selection) -> str:
    model: dict[str, object] = {"name": selection.source.name}
    if files := selection.source.files:
        model["files"] = {
            name: base64.b64encode(gzip.compress(data, 6, mtime=0)).decode()
            for name, data in files.items()
        }
    document = {
        "format": "fastdiagp-selection",
        "version": VERSION,
        "settings": asdict(selection.settings),
        "requirements": [*map(_written, selection.items)],
        "held": selection.protected_features,
        "tests": selection.tests,
        "model": model,
    }
    text = json.dumps(document, indent=1, ensure_ascii=False)
    # Indented, a kernel's base would take five lines a setting.
    base = selection.base.text if selection.base else "null"
    return text.removesuffix("\n}") + f',\n "base": {base}\n}}\n'


def _written(item: Item) -> dict[str, object]:
    fields = {
        "feature": item.plain.feature,
        "selected": item.plain.selected,
        "keep": item.protected,
    }
    return fields | ({"value": item.value} if item.value else {})


def read_selection(data: bytes, file: str) -> Selection:
    document = open_document(data, file, "selection", VERSION)
    match document:
        case {"model": {"name": str(name)} as model, "requirements": list(items)}:
            try:
                source = _uploaded(model["files"]) if "files" in model else ModelSource(name)
                settings = _settings(document.get("settings", {}))
                if document["version"] == 1 and settings.algorithm == _DEFAULT_OF_VERSION_1:
                    # Version 1 wrote the default down, whether the user had chosen it or not.
                    settings = replace(settings, algorithm=None)
                if len(items) > limits.REQUIREMENTS:
                    raise ValueError(f"more than the limit of {limits.REQUIREMENTS:,} requirements")
                if not isinstance(tests := document.get("tests", ""), str):
                    raise ValueError('its "tests" is no text')
                selection = Selection(source, tuple(map(_read_item, items)), settings, tests=tests)
                if document.get("base") is None:
                    return selection
                base, names = Base.from_document(document["base"]), _names(document.get("held", []))
                return replace(selection, base=base, protected_features=names)
            except (TypeError, ValueError, OSError, EOFError, zlib.error) as error:
                raise InputError(f"the saved selection is damaged: {error}", file) from error
    raise InputError("the saved selection lacks its model or its requirements", file)


def _names(names: object) -> tuple[str, ...]:
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise ValueError('its "held" is no list of names')
    return tuple(names)


def _settings(item: object) -> Settings:
    if not isinstance(item, dict) or not item.keys() <= asdict(Settings()).keys():
        raise ValueError(f"its settings can only be {', '.join(asdict(Settings()))}")
    return Settings(**item)


def _read_item(item: object) -> Item:
    match item:
        case {"feature": str(feature), "selected": bool(selected), **rest}:
            protected, module = (rest.get(key) is True for key in ("keep", "module"))
            value = rest.get("value", "m" * module)
            if isinstance(value, str) and "\n" not in value:
                return Item.of(Requirement(feature, selected), value, protected=protected)
    raise ValueError(f"{str(item)[:80]} is no requirement")


def _uploaded(encoded: Any) -> ModelSource:
    if not isinstance(encoded, dict) or not encoded:
        raise ValueError("its model has no files")
    files, room = {}, limits.UNPACKED_BYTES
    for name, text in encoded.items():
        if (data := gunzip(base64.b64decode(text, validate=True), room)) is None:
            raise too_large("its model is", limits.UNPACKED_BYTES, name)
        files[name], room = data, room - len(data)
    return ModelSource.uploaded(files)
