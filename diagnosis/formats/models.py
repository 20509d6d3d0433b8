"""Recognises a model by its content, picks it from a set of files, and reads it."""

import gc
import posixpath
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import TypeAlias

from diagnosis.errors import InputError
from diagnosis.formats import dimacs, featureide, sxfm
from diagnosis.formats.decoding import decode
from diagnosis.formats.files import is_clutter, read_bytes, too_large, unpack
from diagnosis.formats.uvl.document import parse_document
from diagnosis.formats.uvl.imports import Find, relative_path
from diagnosis.formats.uvl.reader import read_uvl
from diagnosis.formats.xml_events import root_tag
from diagnosis.model import FeatureModel, limits
from diagnosis.model.wording import listing

# Told the share of the work that is done, from 0 to 1.
Progress: TypeAlias = Callable[[float], None]

_UVL = re.compile(r"^[ \t]*(?:features|imports|namespace[ \t].*)[ \t]*(?:/[/*]|$)", re.MULTILINE)
_READERS = {"featureide": featureide.read_featureide, "sxfm": sxfm.read_sxfm}


def sniff(text: str, file: str) -> str:
    """The model format's key, or "" if the text is no model."""
    if re.match(r"\s*<", text):
        tag = root_tag(text, file)
        return "featureide" if tag in featureide.ROOTS else "sxfm" if tag == sxfm.ROOT else ""
    if _UVL.search(text):
        return "uvl"
    if dimacs.HEADER.search(text):
        return "dimacs"
    # The UVL reader can say which line is wrong.
    return "uvl" if file.endswith(".uvl") and text.strip() else ""


def read_model(files: Mapping[str, bytes], progress: Progress | None = None) -> FeatureModel:
    """Read the one model in these files and archives. Imports come from among them."""
    for name, data in files.items():
        if len(data) > limits.FILE_BYTES:
            raise too_large("the file is", limits.FILE_BYTES, name)
    texts = _model_texts(unpack(files), next(iter(files), ""))

    def find(importer: str, path: str) -> tuple[str, str] | None:
        name = posixpath.join(posixpath.dirname(importer), path)
        if name not in texts:  # A browser uploads files without their folders.
            name = posixpath.basename(path)
        return (name, texts[name]) if name in texts else None

    main = _main_file(texts, find)
    return _read(texts[main], main, find, progress)


def read_model_file(path: Path, progress: Progress | None = None) -> FeatureModel:
    """Read a file, an archive or a folder of UVL. Imports never leave the model's folder."""
    if path.is_dir():
        return read_model(_uvl_files(path), progress)
    data = read_bytes(path)
    files = unpack({path.name: data})
    if data.startswith(b"PK") or len(files) > 1:
        return read_model(files, progress)
    ((name, data),) = files.items()

    def find(importer: str, relative: str) -> tuple[str, str] | None:
        name = posixpath.join(posixpath.dirname(importer), relative)
        if not _is_file_within(path.parent / name, path.parent):
            return None
        return name, decode(read_bytes(path.parent / name), name)

    return _read(decode(data, name), name, find, progress)


def _is_file_within(path: Path, folder: Path) -> bool:
    try:
        return path.is_file() and path.resolve().is_relative_to(folder.resolve())
    except OSError:
        return False


def _uvl_files(folder: Path) -> dict[str, bytes]:
    paths = sorted(path for path in folder.rglob("*.uvl") if _is_file_within(path, folder))
    if not 0 < len(paths) <= limits.FILES:
        raise InputError(f"the folder must hold 1 to {limits.FILES:,} .uvl files", str(folder))
    if sum(path.stat().st_size for path in paths) > limits.UNPACKED_BYTES:
        raise too_large("the folder is", limits.UNPACKED_BYTES, str(folder))
    names = {path.relative_to(folder).as_posix(): path for path in paths}
    return {n: read_bytes(path) for n, path in names.items() if not is_clutter(PurePosixPath(n))}


def _model_texts(files: Mapping[str, bytes], origin: str) -> dict[str, str]:
    if len(files) == 1:
        return {name: decode(data, name) for name, data in files.items()}
    texts, refusal = {}, InputError("none of the files is a feature model", origin)
    for name, data in files.items():
        try:
            if sniff(text := decode(data, name), name):
                texts[name] = text
        except InputError as error:  # Pictures and the like may lie beside a model.
            if name.endswith((".uvl", ".xml", ".dimacs", ".cnf")):
                refusal = error
    if not texts:
        raise refusal
    return texts


def _main_file(texts: Mapping[str, str], find: Find) -> str:
    """The model that no other imports."""
    if len(texts) == 1:
        return next(iter(texts))
    imported = {
        found[0]
        for name, text in texts.items()
        if sniff(text, name) == "uvl"
        for entry in parse_document(text, name).imports
        if (found := find(name, relative_path(entry.path)))
    }
    mains = [name for name in texts if name not in imported]
    if len(mains) > 1:
        cause = f"there are several models here: {listing(mains)}. Supply one, with its imports"
        raise InputError(cause)
    return (mains or list(texts))[0]  # Without a main file, reading any one reports the cycle.


def _read(text: str, file: str, find: Find, progress: Progress | None) -> FeatureModel:
    def reading(share: float) -> None:
        if progress:
            progress(0.8 * share)

    kind = sniff(text, file)
    if not kind:
        what = "this is no feature model in UVL, FeatureIDE XML, SXFM or DIMACS"
        raise InputError(what if text.strip() else "the file is empty", file)
    with _without_collection():
        if kind == "uvl":
            model = read_uvl(text, file, find, reading)
        else:
            model = _READERS.get(kind, dimacs.read_dimacs)(text, file, reading)
        reading(1)
        _ = model.cnf
    return model


@contextmanager
def _without_collection() -> Iterator[None]:
    """A large model is millions of objects without cycles; scanning them doubles its load time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
