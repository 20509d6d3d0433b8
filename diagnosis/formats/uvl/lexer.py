"""Splits UVL into logical lines of tokens. A line goes on while a bracket is open."""

import re
from typing import NamedTuple
from urllib.parse import unquote

from diagnosis.errors import InputError

_WORD = r"[^\W\d][\w#§%?\\';]*"
_TOKEN = re.compile(
    rf"""{_WORD} | \n[^\S\n]* | "[^"\n]*" | '[^'\n]*' | //[^\n]* | /\*(?:.*?\*/|.*)
    | <=> | => | [<>=!]= | \.\. | \d+(?:\.\d+)?\w* | \.\d+ | \S""",
    re.VERBOSE | re.DOTALL,
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_SPECIAL = frozenset("\n/()[]{}")
_PLAIN = re.compile("[A-Za-z][A-Za-z0-9_]*")
_KEYWORDS = {
    *("namespace", "include", "imports", "as", "features", "constraint", "constraints"),
    *("mandatory", "optional", "or", "alternative", "cardinality", "true", "false"),
    *("Boolean", "Integer", "Real", "String", "Arithmetic", "Type"),
    *("sum", "avg", "len", "floor", "ceil"),
}

WORD = re.compile(_WORD)
NUMBER = re.compile(r"\d+(?:\.\d+)?|\.\d+")


class Line(NamedTuple):
    number: int
    indent: int
    tokens: list[str]
    comment: str = ""


def split_lines(text: str, file: str) -> list[Line]:
    lines: list[Line] = []
    tokens: list[str] = []
    brackets: list[tuple[str, int]] = []
    number = first = indent = 0
    comment = ""
    for token in _TOKEN.findall(f"\n{text}\n"):
        start = token[0]
        if start not in _SPECIAL or token == "/":
            tokens.append(token)
        elif start == "\n":
            number += 1
            if not brackets:
                if tokens:
                    lines.append(Line(first, indent, tokens, comment))
                    tokens = []
                first, indent, comment = number, len(token.expandtabs()) - 1, ""
        elif token.startswith("//"):
            comment = token[2:].strip()
        elif start == "/":
            if not token[2:].endswith("*/"):
                raise InputError('the comment opened by "/*" is never closed', file, number)
            number += token.count("\n")
            first = first if tokens else number
        else:
            tokens.append(token)
            if token in _CLOSING:
                brackets.append((token, number))
            elif not brackets:
                raise InputError(f'"{token}" closes no bracket', file, number)
            elif _CLOSING[(opened := brackets.pop())[0]] != token:
                cause = f'"{token}" does not match the "{opened[0]}" on line {opened[1]}'
                raise InputError(cause, file, number)
    if brackets:
        raise InputError(f'"{brackets[-1][0]}" is never closed', file, brackets[-1][1])
    return lines


def name_of(token: str) -> str | None:
    """The name that a token spells, or None if it is no name."""
    if token.startswith('"'):
        return token[1:-1] if len(token) > 2 and "." not in token else None
    return token if WORD.fullmatch(token) else None


def token_of(name: str) -> str:
    """A name without a dot or a double quote, in quotes where any parser needs them."""
    return name if _PLAIN.fullmatch(name) and name not in _KEYWORDS else f'"{name}"'


def not_a_name(token: str) -> str:
    """Why a token cannot stand where a name must."""
    if token in ('"', "'"):
        return f"the quote {token} is never closed"
    if token.startswith('"') and "." in token:
        return f"the name {token} holds a dot, which UVL keeps for imports and attributes"
    if token[:1].isdigit():
        return f'the name {token} starts with a digit, so it needs quotes: "{token}"'
    return f'expected a name, found "{token}"' if token else "a name is missing at the end"


def reference(tokens: list[str], at: int, file: str, line: int) -> tuple[list[str], int]:
    """The dotted name that starts at a position, and the position after it."""
    parts = []
    while True:
        token = tokens[at] if at < len(tokens) else ""
        if (name := name_of(token)) is None:
            raise InputError(not_a_name(token), file, line)
        parts.append(name)
        if tokens[at + 1 : at + 2] != ["."]:
            return parts, at + 1
        at += 2


def quote_string(text: str) -> str:
    """UVL strings have no escapes, so ours are percent signs."""
    return "'" + re.sub("[%'\n\r]", lambda match: f"%{ord(match[0]):02X}", text) + "'"


def string_of(token: str) -> str:
    return re.sub("%(25|27|0A|0D)", lambda match: unquote(match[0]), token[1:-1])
