"""Parses JSON with clear errors, and opens the versioned JSON files that FastDiagP writes."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from diagnosis.errors import InputError
from diagnosis.formats.decoding import decode
from diagnosis.model import limits

# Makes an object from its keys and values.
Objects: TypeAlias = Callable[[list[tuple[str, Any]]], Any]

_NEXT = re.compile(r"\s*+(.?)")


def parse_json(text: str, file: str, objects: Objects | None = None) -> Any:
    with _in_our_words(file):
        return json.loads(text, object_pairs_hook=objects)


def parse_deep_json(text: str, file: str, objects: Objects) -> Any:
    """The same for JSON of any depth. Python's parser stops at about 1,000 levels, and a clause
    written as pairs takes two levels for each literal."""
    try:
        return parse_json(text, file, objects)
    except InputError as error:
        if not isinstance(error.__cause__, RecursionError):
            raise
    with _in_our_words(file):
        return _parse_without_recursion(text, objects)


def _parse_without_recursion(text: str, objects: Objects) -> Any:
    scalar = json.JSONDecoder().raw_decode
    # Each open list or object: its closing sign, and its items, or its keys and values in turn.
    stack: list[tuple[str, list[Any]]] = [("", [])]
    at, due = 0, "value"
    while (found := _NEXT.match(text, at)) and (sign := found[1]):
        at, (closing, items) = found.end(), stack[-1]
        keyed = closing == "}" and len(items) % 2 == 0
        if sign == closing and (due == "," or not items):
            stack.pop()
            pairs = zip(items[::2], items[1::2], strict=False)
            stack[-1][1].append(items if sign == "]" else objects(list(pairs)))
            due = ","
        elif due != "value" and sign == due and closing:
            due = "value"
        elif due != "value" or (keyed and sign != '"'):
            raise json.JSONDecodeError(f"Unexpected {sign}", text, at)
        elif sign in "[{":
            stack.append(("]" if sign == "[" else "}", []))
            if len(stack) > 2 * limits.FORMULA_DEPTH + 10:
                raise RecursionError
        else:
            value, at = scalar(text, at - 1)
            items.append(value)
            due = ":" if keyed else ","
    if len(stack) > 1:
        raise json.JSONDecodeError("The text ends too early", text, at)
    return stack[0][1][0]


@contextmanager
def _in_our_words(file: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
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
