"""Parses JSON with errors in our words, and opens our own versioned documents."""

import json
from collections.abc import Callable
from typing import Any

from diagnosis.errors import InputError
from diagnosis.formats.decoding import decode


def parse_json(
    text: str, file: str, objects: Callable[[list[tuple[str, Any]]], Any] | None = None
) -> Any:
    try:
        return json.loads(text, object_pairs_hook=objects)
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is damaged: {error.msg}", file, error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise InputError("the JSON is nested too deeply or holds a huge number", file) from error


def open_document(data: bytes, file: str, kind: str, version: int) -> dict[str, Any]:
    """A `fastdiagp-<kind>` document of at most this version."""
    document = parse_json(decode(data, file), file)
    if not isinstance(document, dict) or document.get("format") != f"fastdiagp-{kind}":
        raise InputError(f"this is no FastDiagP {kind} file", file)
    found = document.get("version")
    if not isinstance(found, int) or found < 1:
        raise InputError('the file is damaged: its "version" is no whole number above 0', file)
    if found > version:
        cause = f"the file has format version {found}, and this FastDiagP reads up to {version}"
        raise InputError(f"{cause}; update it", file)
    return document
