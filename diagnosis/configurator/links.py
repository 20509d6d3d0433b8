"""A selection as the query of a URL. docs/stored.md describes the format and its versions."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import lru_cache
from typing import TypeAlias, TypeVar
from urllib.parse import urlencode

from diagnosis.configurator import compression, examples
from diagnosis.configurator.bases import Base
from diagnosis.configurator.selection import Item, Selection, Settings
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import InputError
from diagnosis.formats.files import unpack
from diagnosis.model import Requirement, limits

T = TypeVar("T")
Query: TypeAlias = dict[str, list[str]]

VERSION = 3
PARAMETERS = ("v", "model", "r", "z", "base", "b", "keep", *asdict(Settings()), "t", "m")

# The most characters in a query. Servers and mail programs commonly cut a URL at 8 kB.
LONGEST = 7_800
# The most that a model in a link may unpack to, archives inside it included.
MODEL_BYTES = 2**20

# A link names the oldest version that can carry it, so that it also opens on an older server.
_WITHOUT_MODEL_OR_TESTS = "2"
_READABLE = 600
# The signs before a name: protected, not wanted, a kernel module, and "=VALUE follows the name".
_SIGNS = re.compile(r"(\*?)(-?)(\.?)(:?)~?(.*)", re.DOTALL)
_ITEM = {"1": re.compile(r"(\*?)(-?)(\.?)()~?(.*)", re.DOTALL), "2": _SIGNS, "3": _SIGNS}


def _word(item: Item) -> str:
    name, value = item.requirement.feature, "" if item.module else item.value
    signs = "*" * item.protected + "-" * (not item.requirement.selected) + "." * item.module
    guarded = "~" * name.startswith(("*", "-", ".", ":", "~")) + name
    return f"{signs}:{guarded}={value}" if value else signs + guarded


def _read_item(match: re.Match[str]) -> Item:
    protected, refused, module, valued, name = match.groups()
    name, _, value = name.partition("=") if valued else (name, "", "m" * bool(module))
    if "\n" in value:
        raise InputError(f'its value for "{name}" has several lines')
    return Item.of(Requirement(name, not refused), value, protected=bool(protected))


def choices(selection: Selection) -> Query:
    """The parameters for the requirements, protected features and settings, at any length."""
    query = {"v": [_WITHOUT_MODEL_OR_TESTS]}
    words = [_word(item) for item in selection.items]
    if len(words) < _READABLE and len(urlencode({"r": words}, doseq=True)) <= _READABLE:
        query |= {"r": words} if words else {}
    else:
        query["z"] = [compression.pack("\n".join(words))]
    if selection.protected_features:
        query["keep"] = list(selection.protected_features)
    for name, value in asdict(selection.settings).items():
        if value is not None:
            query[name] = [str(value)]
    return query


def to_query(selection: Selection, chosen: Query | None = None) -> Query | None:
    """None if the selection is too large for a link. `chosen` saves working out `choices` again."""
    source = selection.source
    query: Query = {"v": []} if source.digest else {"v": [], "model": [source.name]}
    query |= chosen or choices(selection)
    if base := selection.base:
        query |= {"base": [base.example]} if base.example else {"b": [base.packed]}
    if selection.tests:
        query |= {"v": [str(VERSION)], "t": [pack_tests(selection.tests)]}
    if source.digest:
        if not (packed := _pack_model(source)):
            return None
        # The model goes last, so that a link that is cut off never opens with a shorter list.
        query |= {"v": [str(VERSION)], "m": [packed]}
    if sum(len(value) for values in query.values() for value in values) > LONGEST:
        return None
    return query if len(urlencode(query, doseq=True)) <= LONGEST else None


@lru_cache(maxsize=64)
def pack_tests(tests: str) -> str:
    return compression.pack(tests)


def _pack_model(source: ModelSource) -> str:
    """The files, byte for byte, so that the model has the same digest wherever it is opened.
    Empty if they are too large."""
    if sum(map(len, source.packed.values())) > 4 * LONGEST:
        return ""
    return _pack_small_model(source)


@lru_cache(maxsize=64)
def _pack_small_model(source: ModelSource) -> str:
    files = source.files
    text = json.dumps({name: data.decode(errors="surrogateescape") for name, data in files.items()})
    try:
        unpack(files, MODEL_BYTES)
    except InputError:
        return ""
    return compression.pack(text) if len(text) <= MODEL_BYTES else ""


def _one(query: Mapping[str, Sequence[str]], name: str) -> str | None:
    return query[name][-1] if query.get(name) else None


def _version(query: Mapping[str, Sequence[str]]) -> str:
    if (version := _one(query, "v") or "1") not in _ITEM:
        raise InputError(f"it has format version {version}, which takes a newer FastDiagP")
    return version


def from_query(query: Mapping[str, Sequence[str]]) -> Selection:
    """An InputError says what is wrong in words that follow "This link cannot be restored:"."""
    _version(query)
    if packed := _one(query, "m"):
        source = _unpack("model", packed, MODEL_BYTES, _read_model)
    elif name := _one(query, "model"):
        source = catalogue_model(name)
    else:
        raise InputError("it names no model, and may be cut off")
    base = None
    if title := _one(query, "base"):
        base = examples.base(source, title)
    elif packed := _one(query, "b"):
        base = unpack_base(packed)
    tests = unpack_tests(packed) if (packed := _one(query, "t")) else ""
    return replace(from_choices(query, source, base), tests=tests)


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

    pattern = _ITEM[_version(query)]
    words = _unpack_words(packed) if (packed := _one(query, "z")) else query.get("r", ())
    items = tuple(_read_item(match) for word in words if (match := pattern.fullmatch(word)))
    algorithm, lookahead = _one(query, "algorithm"), _one(query, "lookahead")
    settings = Settings(algorithm, lookahead, number("workers"), number("max_gcc"))
    return Selection(source, items, settings, base, tuple(query.get("keep", ())) if base else ())


def _unpack(what: str, packed: str, limit: int, read: Callable[[str], T]) -> T:
    """`read` gets the text, and raises ValueError if that is not what it should be."""
    try:
        return read(compression.unpack(packed, limit).decode())
    except compression.TooLargeError:
        raise InputError(f"its {what} unpacks to more than {limit // 2**20} MB") from None
    except InputError as error:
        raise InputError(f"its {what} cannot be opened: {error}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"its {what} is damaged or cut off") from error


def _read_model(text: str) -> ModelSource:
    match json.loads(text):
        case dict(texts) if texts and all(isinstance(one, str) for one in texts.values()):
            files = {name: one.encode(errors="surrogateescape") for name, one in texts.items()}
            unpack(files, MODEL_BYTES)
            return ModelSource.uploaded(files)
    raise ValueError("no files")


def _unpack_words(packed: str) -> list[str]:
    text = _unpack("list of requirements", packed, limits.REQUIREMENT_BYTES, str)
    if text.count("\n") >= limits.REQUIREMENTS:
        raise InputError(f"it has more than the limit of {limits.REQUIREMENTS:,} requirements")
    return text.split("\n")


def unpack_base(packed: str) -> Base:
    limit = 2 * limits.REQUIREMENT_BYTES
    return _unpack("base", packed, limit, lambda text: Base.from_document(json.loads(text)))


def unpack_tests(packed: str) -> str:
    return _unpack("list of tests", packed, limits.REQUIREMENT_BYTES, str)
