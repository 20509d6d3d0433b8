"""Gets bytes from files and archives, within the limits."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Mapping
from lzma import LZMAError
from pathlib import Path, PurePosixPath

from diagnosis.errors import InputError
from diagnosis.model import limits

_NESTED_ARCHIVES = 2
_DAMAGED = (zipfile.BadZipFile, zlib.error, LZMAError, EOFError, OSError, ValueError)


def too_large(what: str, limit: int, file: str) -> InputError:
    return InputError(f"{what} larger than the limit of {limit // 2**20} MB", file)


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        if path.stat().st_size <= limit:
            with path.open("rb") as stream:
                # A pipe reports no size.
                data = stream.read() if path.is_file() else stream.read(limit + 1)
            if len(data) <= limit:
                return data
    except (OSError, ValueError) as error:  # A path with a zero byte is a ValueError.
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read: {cause}", str(path)) from error
    raise too_large("the file is", limit, str(path))


def unpack(files: Mapping[str, bytes], limit: int = limits.UNPACKED_BYTES) -> dict[str, bytes]:
    """The files, with each .zip and .gz replaced by what it holds. Nothing touches the disk."""
    found: dict[str, bytes] = {}
    todo = [(name, data, 0) for name, data in reversed(list(files.items()))]
    room = limit
    while todo:
        name, data, depth = todo.pop()
        if not data.startswith((b"PK\3\4", b"PK\5\6", b"\x1f\x8b")):
            if found.setdefault(name, data) != data:
                raise InputError("two different files have this name", name)
            continue
        if depth >= _NESTED_ARCHIVES:
            raise InputError("archives are nested too deeply; unpack the file first", name)
        try:
            inner = (_unzip if data.startswith(b"PK") else _gunzip)(name, data, room)
        except InputError:
            raise
        except _DAMAGED as error:
            raise InputError(f"the archive is damaged or incomplete ({error})", name) from error
        except RuntimeError as error:
            cause = "the archive is encrypted or uses an unusual compression; unpack it first"
            raise InputError(cause, name) from error
        if inner is None:
            raise too_large("unpacked, the file is", limit, name)
        room -= sum(map(len, inner.values()))
        todo += [(member, content, depth + 1) for member, content in reversed(inner.items())]
        if len(found) + len(todo) > limits.FILES:
            raise _too_many(name)
    return found


def _too_many(name: str) -> InputError:
    return InputError(f"more than the limit of {limits.FILES:,} files", name)


def gunzip(data: bytes, room: int) -> bytes | None:
    """None if the content is larger than `room`."""
    chunks = []
    with gzip.open(io.BytesIO(data)) as stream:
        while chunk := stream.read(2**22):
            room -= len(chunk)
            if room < 0:
                return None
            chunks.append(chunk)
    return b"".join(chunks)


def _gunzip(name: str, data: bytes, room: int) -> dict[str, bytes] | None:
    content = gunzip(data, min(room, limits.FILE_BYTES))
    if content is None and room > limits.FILE_BYTES:
        raise too_large("unpacked, the file is", limits.FILE_BYTES, name)
    return None if content is None else {name.removesuffix(".gz"): content}


def _unzip(name: str, data: bytes, room: int) -> dict[str, bytes] | None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {
            path.as_posix(): member
            for member in archive.infolist()
            if member.filename and not member.is_dir()
            if not is_clutter(path := PurePosixPath(member.filename.replace("\\", "/")))
        }
        if len(members) > limits.FILES:
            raise _too_many(name)
        if "[Content_Types].xml" in members or "mimetype" in members:
            raise InputError("this is an office document, which cannot be read here", name)
        if not members:
            raise InputError("the archive is empty", name)
        if sum(member.file_size for member in members.values()) > room:
            return None
        unpacked = {}
        for path_name, member in members.items():
            if member.file_size > limits.FILE_BYTES:
                raise too_large(f"unpacked, {path_name} is", limits.FILE_BYTES, name)
            with archive.open(member) as stream:
                unpacked[path_name] = stream.read(member.file_size + 1)
        return unpacked


def is_clutter(path: PurePosixPath) -> bool:
    """Files that operating systems add to folders and archives."""
    return "__MACOSX" in path.parts or path.name.startswith("._") or path.name == ".DS_Store"
