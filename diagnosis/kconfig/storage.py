"""Stores a Tree in a model file: a version, a space, and then JSON, deflated and in Base64.

Version 2 adds `kconfiglib` and `certain` to the dialect.
"""

import base64
import json
import threading
import weakref
import zlib
from typing import Any

from diagnosis.errors import InputError
from diagnosis.kconfig.tree import Definition, Dialect, Option, Origin, Tree
from diagnosis.model import FeatureModel, limits

VERSION = 2

_trees: weakref.WeakKeyDictionary[FeatureModel, Tree] = weakref.WeakKeyDictionary()
_loading = threading.Lock()


def pack(tree: Tree) -> str:
    numbers = {name: index for index, name in enumerate(tree.entries)}
    document = {
        "origin": tree.origin._asdict(),
        "dialect": tree.dialect._asdict(),
        "entries": [_row(entry) for entry in tree.entries.values()],
        "order": [numbers[entry.name] for entry in tree.order],
    }
    packed = zlib.compress(json.dumps(document, separators=(",", ":")).encode(), 9)
    return f"{VERSION} {base64.b64encode(packed).decode()}"


def _row(entry: Option) -> list[Any]:
    definitions = [_trimmed([*d], [None, [], [], [], []]) for d in entry.definitions]
    row: list[Any] = [entry.name, entry.kind, definitions, entry.prompt, entry.help, entry.role]
    row += entry.choice, [*entry.members], entry.optional
    return _trimmed(row, ["", "", "option", "", [], False])


def _trimmed(row: list[Any], defaults: list[Any]) -> list[Any]:
    """Without the last fields, as far as they have their defaults."""
    while defaults and row[-1] == defaults.pop():
        row.pop()
    return row


def unpack(data: str, file: str) -> Tree:
    version, _, packed = data.partition(" ")
    if version.isdecimal() and version not in ("1", str(VERSION)):
        cause = (
            f"its Kconfig data has version {version[:9]}, and this release reads up to {VERSION}"
        )
        raise InputError(f"{cause}; update FastDiagP, or convert the tree again", file)
    try:
        stream = zlib.decompressobj()
        text = stream.decompress(base64.b64decode(packed), limits.UNPACKED_BYTES)
        if not stream.eof:
            raise ValueError("incomplete")
        document = json.loads(text)
        entries = [
            Option(name, kind, [Definition(*row) for row in definitions], *rest)
            for name, kind, definitions, *rest in document["entries"]
        ]
        origin, dialect = Origin(**document["origin"]), Dialect(**document["dialect"])
        if version == "1":  # It gave the default dialect to any tree that it did not know.
            dialect = dialect._replace(certain=bool(origin.project) or dialect != Dialect())
        return Tree(origin, dialect, entries, document["order"])
    except (ValueError, TypeError, LookupError, RecursionError, zlib.error) as error:
        raise InputError("its Kconfig data is damaged; convert the tree again", file) from error


def tree_of(model: FeatureModel) -> Tree:
    """Unpacked on first use, and kept for as long as the model lives."""
    if not model.kconfig_data:
        cause = 'this model has no Kconfig data; "fastdiagp kconfig" makes one that has'
        raise InputError(cause, model.source)
    if model not in _trees:
        with _loading:
            if model not in _trees:
                _trees[model] = unpack(model.kconfig_data, model.source)
    return _trees[model]
