"""Recognises a model by its content, picks it from a set of files, and reads it."""

import os
import posixpath
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import TypeAlias

from diagnosis.errors import InputError
from diagnosis.formats import afm, dimacs, fama, featureide, flamapy, glencoe, recognition, sxfm
from diagnosis.formats.decoding import decode_with_note
from diagnosis.formats.files import is_clutter, read_bytes, too_large, unpack
from diagnosis.formats.garbage import without_collection
from diagnosis.formats.recognition import FORMATS, UVL, foreign_format, sniff
from diagnosis.formats.sizes import Census
from diagnosis.formats.uvl.document import parse_document
from diagnosis.formats.uvl.imports import Find, relative_path
from diagnosis.formats.uvl.reader import read_uvl
from diagnosis.model import FeatureModel, limits
from diagnosis.model.wording import listing

# Told the share of the work that is done, from 0 to 1.
Progress: TypeAlias = Callable[[float], None]

_LONGEST_CAUSE = 2_000
_READERS = {
    recognition.FEATUREIDE: featureide.read_featureide,
    recognition.SXFM: sxfm.read_sxfm,
    recognition.FAMA: fama.read_fama,
    recognition.AFM: afm.read_afm,
    recognition.GLENCOE: glencoe.read_glencoe,
    recognition.FLAMAPY: flamapy.read_flamapy,
    recognition.DIMACS: dimacs.read_dimacs,
}


class _Texts:
    """The files of one model, decoded, recognised and found to be within the limits."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}
        self.formats: dict[str, str] = {}
        self.notes: list[str] = []
        self._census = Census()

    def add(self, name: str, data: bytes, *, imported: bool = False) -> None:
        if name not in self.texts:
            text, note = decode_with_note(data, name)
            self.admit(name, text, UVL if imported else sniff(text, name), note)

    def admit(self, name: str, text: str, kind: str, note: str) -> None:
        if not kind:
            if not text or text.isspace():
                raise InputError("the file is empty", name)
            what = f"this is no feature model in {', '.join(FORMATS[:-1])} or {FORMATS[-1]}"
            raise InputError(foreign_format(text, name) or what, name)
        self._census.admit(text, kind, name)
        self.texts[name], self.formats[name] = text, kind
        self.notes += [note] if note else []


def read_model(files: Mapping[str, bytes], progress: Progress | None = None) -> FeatureModel:
    """Read the one model in these files and archives. Imports come from among them."""
    origin = next(iter(files), "")
    for name, data in files.items():
        if len(data) > limits.FILE_BYTES:
            raise too_large("the file is", limits.FILE_BYTES, name)
    return _guarded(lambda: _read_among(unpack(files), origin, progress), origin)


def read_model_file(path: Path, progress: Progress | None = None) -> FeatureModel:
    """Read a file, an archive or a folder of UVL. Imports never leave the model's folder."""
    if os.path.isdir(path):  # noqa: PTH112 (never raises)
        return read_model(_uvl_files(path), progress)
    return _guarded(lambda: _read_in_folder(path, progress), path.name)


def _guarded(read: Callable[[], FeatureModel], file: str) -> FeatureModel:
    """Keeps errors short, as they quote the file, and turns a lack of memory into one."""
    try:
        with suppress(MemoryError), without_collection():
            return read()
    except InputError as error:
        if len(cause := error.cause) <= _LONGEST_CAUSE:
            raise
        raise InputError(f"{cause[:200]} … {cause[-200:]}", error.file, error.line) from None
    # Only here has the traceback let go of what was read.
    raise InputError("the model is too large for the memory that is free here", file)


def _read_among(files: Mapping[str, bytes], origin: str, progress: Progress | None) -> FeatureModel:
    found = _model_texts(files, origin)

    def find(importer: str, path: str) -> tuple[str, str] | None:
        name = posixpath.join(posixpath.dirname(importer), path)
        if name not in found.texts:  # A browser uploads files without their folders.
            name = posixpath.basename(path)
        return (name, found.texts[name]) if name in found.texts else None

    return _read(found, _main_file(found, find), find, progress)


def _read_in_folder(path: Path, progress: Progress | None) -> FeatureModel:
    data = read_bytes(path)
    files = unpack({path.name: data})
    if data.startswith(b"PK") or len(files) > 1:
        return _read_among(files, path.name, progress)
    found = _Texts()
    found.add(main := next(iter(files)), files[main])
    del data, files

    def find(importer: str, relative: str) -> tuple[str, str] | None:
        name = posixpath.join(posixpath.dirname(importer), relative)
        if not _is_file_within(path.parent / name, path.parent):
            return None
        found.add(name, read_bytes(path.parent / name), imported=True)
        return name, found.texts[name]

    return _read(found, main, find, progress)


def _is_file_within(path: Path, folder: Path) -> bool:
    try:
        return path.is_file() and path.resolve().is_relative_to(folder.resolve())
    except (OSError, ValueError):
        return False


def _uvl_files(folder: Path) -> dict[str, bytes]:
    paths = sorted(path for path in folder.rglob("*.uvl") if _is_file_within(path, folder))
    if not 0 < len(paths) <= limits.FILES:
        raise InputError(f"the folder must hold 1 to {limits.FILES:,} .uvl files", str(folder))
    if sum(path.stat().st_size for path in paths) > limits.UNPACKED_BYTES:
        raise too_large("the folder is", limits.UNPACKED_BYTES, str(folder))
    names = {path.relative_to(folder).as_posix(): path for path in paths}
    return {n: read_bytes(path) for n, path in names.items() if not is_clutter(PurePosixPath(n))}


def _model_texts(files: Mapping[str, bytes], origin: str) -> _Texts:
    found, refusal = _Texts(), InputError("none of the files is a feature model", origin)
    if len(files) == 1:
        found.add(*next(iter(files.items())))
        return found
    for name, data in files.items():
        try:
            text, note = decode_with_note(data, name)
            kind = sniff(text, name)
        except InputError as error:  # Pictures and the like may lie beside a model.
            refusal = error if name.lower().endswith(recognition.SUFFIXES) else refusal
            continue
        if kind:
            found.admit(name, text, kind, note)
        elif cause := foreign_format(text, name):
            refusal = InputError(cause, name)
    if not found.texts:
        raise refusal
    return found


def _main_file(found: _Texts, find: Find) -> str:
    """The model that no other imports."""
    texts = found.texts
    if len(texts) == 1:
        return next(iter(texts))
    imported = {
        file[0]
        for name, text in texts.items()
        if found.formats[name] == UVL
        for entry in parse_document(text, name).imports
        if (file := find(name, relative_path(entry.path)))
    }
    mains = [name for name in texts if name not in imported]
    if len(mains) > 1:
        cause = f"there are several models here: {listing(mains)}. Supply one, with its imports"
        raise InputError(cause)
    return (mains or list(texts))[0]  # Without a main file, reading any one reports the cycle.


def _read(found: _Texts, file: str, find: Find, progress: Progress | None) -> FeatureModel:
    def reading(share: float) -> None:
        if progress:
            progress(0.8 * share)

    text, kind = found.texts[file], found.formats[file]
    if kind == UVL:
        model = read_uvl(text, file, find, reading)
    else:
        model = _READERS[kind](text, file, reading)
    if found.notes:
        model = replace(model, notes=(*found.notes, *model.notes))
    reading(1)
    _ = model.cnf
    return model
