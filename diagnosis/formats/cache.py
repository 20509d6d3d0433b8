"""Keeps large models in the cache folder, so that the next process need not parse them again.

An entry is named by a hash of the model's file and of the code that reads it, so none is ever
stale. It starts with a checksum, so a damaged one is passed over and written again.
"""

import hashlib
import os
import re
import sys
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

from diagnosis import paths
from diagnosis.formats.decoding import decode
from diagnosis.formats.files import read_bytes, unpack
from diagnosis.formats.garbage import without_collection
from diagnosis.formats.models import Progress, read_model_file
from diagnosis.formats.snapshot import read_snapshot, write_snapshot
from diagnosis.model import FeatureModel

_FOLDER = "parsed"
# A smaller file is read in no time, and a larger one would crowd the folder.
_FILE_BYTES = range(32 * 2**10, 64 * 2**20)
_FOLDER_BYTES = 256 * 2**20
_IMPORTS = re.compile(r"imports[ \t]*(?:/[/*]|[\r\n])")


def read_model_cached(path: Path, progress: Progress | None = None) -> FeatureModel:
    """What `read_model_file` gives. Folders, pipes and UVL files with imports are not cached."""
    if not _is_worth_caching(path):
        return read_model_file(path, progress)
    data = read_bytes(path)
    digest = hashlib.sha256(_code() + os.fsencode(path.name) + b"\0" + data).hexdigest()
    name = f"{_FOLDER}/{digest}"
    if model := _restore(name):
        return model
    model = read_model_file(path, progress)
    if read_bytes(path) == data and not _may_import(path.name, data):
        _store(name, model)
    return model


def _is_worth_caching(path: Path) -> bool:
    try:
        return path.is_file() and path.stat().st_size in _FILE_BYTES and bool(_code())
    except (OSError, ValueError):
        return False


@cache
def _code() -> bytes:
    """A hash of all that decides what a file means, or nothing if the sources are not at hand."""
    package = Path(paths.__file__).parent
    files = sorted(file for part in ("model", "formats") for file in (package / part).rglob("*.py"))
    sources = b"".join(map(Path.read_bytes, files))
    return sources and hashlib.sha256(sys.version.encode() + sources).digest()


def _may_import(name: str, data: bytes) -> bool:
    if data.startswith(b"PK"):
        return False
    files = unpack({name: data})
    return len(files) == 1 and any(_IMPORTS.search(decode(files[file], file)) for file in files)


def _checksum(name: str, snapshot: bytes) -> bytes:
    return b"%08x" % zlib.crc32(snapshot, zlib.crc32(name.encode()))


def _restore(name: str) -> FeatureModel | None:
    checksum, _, snapshot = (paths.read_cached(name) or b"").partition(b"\n")
    if checksum != _checksum(name, snapshot):
        return None
    with suppress(OSError):
        os.utime(paths.cache_root() / name)
    with suppress(ValueError, TypeError, LookupError), without_collection():
        return read_snapshot(snapshot)
    return None


def _store(name: str, model: FeatureModel) -> None:
    """Afterwards the least recently used entries go, until the folder is within its size."""
    try:
        with without_collection():
            snapshot = write_snapshot(model)
    except ValueError:  # A number with more digits than Python will print.
        return
    paths.write_cached(name, _checksum(name, snapshot) + b"\n" + snapshot)
    with suppress(OSError):
        entries = [(file.stat(), file) for file in (paths.cache_root() / _FOLDER).iterdir()]
        used = 0
        for status, file in sorted(entries, key=lambda entry: -entry[0].st_mtime):
            used += status.st_size
            if used > _FOLDER_BYTES:
                file.unlink()
