"""Follows a UVL file's imports."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from diagnosis.errors import InputError, MissingImportError
from diagnosis.formats.uvl.document import Document, parse_document
from diagnosis.model import limits

# Given the importing file and a relative path: the imported file's name and text, if it is there.
Find: TypeAlias = Callable[[str, str], tuple[str, str] | None]


@dataclass(frozen=True, eq=False)
class Module:
    """A document with its imports by alias. `size` and `pieces` count the features and the
    tokens of constraints and attributes, an import's as often as it is imported."""

    document: Document
    imports: dict[str, "Module"]
    size: int
    pieces: int


def relative_path(parts: list[str]) -> str:
    return "/".join(parts) + ".uvl"


def load_module(text: str, file: str, find: Find) -> Module:
    loaded: dict[str, Module] = {}

    def load(text: str, chain: list[str]) -> Module:
        document = parse_document(text, chain[-1])
        imports = {}
        for parts, alias, line in document.imports:
            path = relative_path(parts)
            if any(sign in part for part in parts for sign in "/\\:"):
                raise InputError(
                    f'the import "{path}" must name folders with dots', chain[-1], line
                )
            if not (found := find(chain[-1], path)):
                raise MissingImportError(path, chain[-1], line)
            name, imported_text = found
            if name in chain:
                cycle = " → ".join([*chain[chain.index(name) :], name])
                raise InputError(f"the imports are cyclic: {cycle}", chain[-1], line)
            if len(chain) > limits.IMPORT_DEPTH:
                cause = f"imports are nested deeper than the limit of {limits.IMPORT_DEPTH}"
                raise InputError(cause, chain[-1], line)
            if name not in loaded:
                loaded[name] = load(imported_text, [*chain, name])
            imports[alias] = loaded[name]
        size = len(document.features) + sum(module.size - 1 for module in imports.values())
        if size > limits.FEATURES:
            raise InputError(f"more than the limit of {limits.FEATURES:,} features", chain[-1])
        pieces = sum(len(line.tokens) for line in document.constraints)
        pieces += sum(len(value) + 1 for f in document.features for value in f.attributes.values())
        pieces += sum(module.pieces for module in imports.values())
        if pieces > limits.PIECES:
            cause = f"with its imports, more than the limit of {limits.PIECES:,} words and signs"
            raise InputError(cause, chain[-1])
        return Module(document, imports, size, pieces)

    return load(text, [file])
