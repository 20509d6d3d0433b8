"""A selection as the query of a URL.

Version 1: `v=1`, `model`, one `r` a wish, and the settings that are not left open. A wish is
its feature's name, after `*` if it is pinned, `-` if it is not wanted and `.` if it is a kernel
module; `~` protects a name that starts with one of these signs. A long list goes into `z`
instead: the same words, one a line, as zlib in URL-safe Base64.
"""

import base64
import re
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from urllib.parse import urlencode

from diagnosis.configurator.selection import Selection, Settings, Wish
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import InputError
from diagnosis.model import Requirement, limits

VERSION = 1

# Servers and mail programs commonly cut a URL at 8 kB.
_LONGEST = 7_500
_READABLE = 600
_WISH = re.compile(r"(\*?)(-?)(\.?)~?(.*)", re.DOTALL)


def _word(wish: Wish) -> str:
    name = wish.requirement.feature
    signs = "*" * wish.pinned + "-" * (not wish.requirement.selected) + "." * wish.module
    return signs + "~" * name.startswith(("*", "-", ".", "~")) + name


def to_query(selection: Selection) -> dict[str, list[str]] | None:
    """None if a link cannot carry the selection: its model is uploaded, or its list too long."""
    if selection.source.digest:
        return None
    query = {"v": [str(VERSION)], "model": [selection.source.name]}
    words = [_word(wish) for wish in selection.wishes]
    if len(words) < _READABLE and len(urlencode({"r": words}, doseq=True)) <= _READABLE:
        query |= {"r": words} if words else {}
    else:
        packed = base64.urlsafe_b64encode(zlib.compress("\n".join(words).encode()))
        if len(packed) > _LONGEST:
            return None
        query["z"] = [packed.decode().rstrip("=")]
    defaults = asdict(Settings())
    for name, value in asdict(selection.settings).items():
        if value != defaults[name]:
            query[name] = [str(value)]
    return query


def from_query(query: Mapping[str, Sequence[str]]) -> Selection:
    def one(name: str) -> str | None:
        return query[name][-1] if query.get(name) else None

    def number(name: str) -> int | None:
        if (text := one(name)) is not None and not re.fullmatch("[0-9]{1,9}", text):
            raise InputError(f'its {name} is "{text}", which is no number')
        return None if text is None else int(text)

    if one("v") not in (None, str(VERSION)):
        raise InputError(f"it has format version {one('v')}, which takes a newer FastDiagP")
    if not (name := one("model")):
        raise InputError("it names no model")
    if not (source := ModelSource(name)).entry():
        raise InputError(f'its model "{name}" is not in this server\'s catalogue')
    wishes = []
    for word in _unpacked(packed) if (packed := one("z")) else query.get("r", ()):
        if match := _WISH.fullmatch(word):
            wishes.append(Wish(Requirement(match[4], not match[2]), bool(match[1]), bool(match[3])))
    algorithm = one("algorithm") or Settings().algorithm
    settings = Settings(algorithm, one("lookahead"), number("workers"), number("max_gcc"))
    return Selection(source, tuple(wishes), settings)


def _unpacked(packed: str) -> list[str]:
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(
            base64.urlsafe_b64decode(packed + "=="), limits.REQUIREMENT_BYTES
        )
        if inflater.eof and data.count(b"\n") < limits.REQUIREMENTS:
            return data.decode().split("\n")
    except (ValueError, zlib.error):
        pass
    raise InputError("its list of requirements is damaged or cut off")
