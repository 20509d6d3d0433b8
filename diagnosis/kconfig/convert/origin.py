"""Tells from a source tree's files where it starts, what it is, and whose rules it follows."""

import os
import re
from pathlib import Path

from diagnosis.errors import InputError
from diagnosis.kconfig.tree import FOLDERS, KCONFIGLIB, Dialect, Origin
from diagnosis.model import limits
from diagnosis.model.wording import listing

_OTHER_NAMES = {"amd64": "x86_64", "aarch64": "arm64", "riscv64": "riscv", "ppc64le": "powerpc"}
_OTHER_TOP = "src/Kconfig"
_DEEPEST_TOP = 4
_ENTRY = re.compile(r"(?m)^[ \t]*(?:config|menuconfig|mainmenu|choice|o?r?source)\b")


def _text(path: Path) -> str:
    try:
        if not path.is_file():
            return ""
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(limits.FILE_BYTES)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", str(path)) from error


def locate(path: Path, top: str | None) -> tuple[Path, str]:
    """The top folder of the source, and its first Kconfig file relative to that.

    `path` is that folder, or else that file or the folder in which it lies.
    """
    if top:
        if not _text(path / top):
            raise InputError(f'there is no Kconfig file "{top}" here', str(path))
        return path, top
    if _text(path / "Kconfig"):
        path /= "Kconfig"
    elif _text(path / _OTHER_TOP):
        return path, _OTHER_TOP
    elif not _ENTRY.search(_text(path)):
        raise InputError(_without_kconfig(path), str(path))
    # `source` names files from the top folder, which shows how far up that is.
    sourced = re.findall(r'(?m)^\s*o?source\s+"?([^"\s$*?/][^"\s$*?]*)', _text(path))
    folders = [path.parent]
    for folder in Path(os.path.abspath(path)).parents[1:_DEEPEST_TOP]:  # noqa: PTH100 (keeps links)
        if path.name == "Kconfig" and (folder / "Kconfig").is_file():
            break  # This file is a part of that tree.
        folders.append(folder)
    root = max(folders, key=lambda one: sum(os.path.isfile(one / name) for name in sourced))  # noqa: PTH113
    return root, Path(os.path.relpath(path, root)).as_posix()


def identify(tree: Path, top_file: str, arch: str | None) -> Origin:
    """Refuses an architecture that the tree lacks."""
    top = _text(tree / top_file)
    makefile = _text(tree / "Makefile")
    version = ".".join(re.findall(r"(?m)^(?:VERSION|PATCHLEVEL|SUBLEVEL) = (\d+)", makefile))
    if not re.search(r"\$\(?SRCARCH", top + _text(tree / "arch" / "Kconfig")):
        project = "U-Boot" if "UBOOTVERSION" in top + makefile else ""
        return Origin(project, version)
    folders = sorted(path.parent.name for path in tree.glob("arch/*/Kconfig"))
    if not arch or FOLDERS.get(arch, arch) not in folders:
        known = sorted({*folders, *(name for name in FOLDERS if FOLDERS[name] in folders)})
        cause = f'it has no architecture "{arch}"' if arch else "it needs an architecture (--arch)"
        if _OTHER_NAMES.get(arch or "") in known:
            raise InputError(f"{cause}; the kernel calls it {_OTHER_NAMES[arch or '']}", str(tree))
        raise InputError(f"{cause}; choose {listing(known, 'or', longest=40)}", str(tree))
    return Origin("Linux", version, arch, FOLDERS.get(arch, arch))


def _without_kconfig(tree: Path) -> str:
    if not tree.is_dir():
        return (
            "this is no folder and no Kconfig file; unpack the source first"
            if tree.exists()
            else "no such file or folder"
        )
    top = _text(tree / "Config.in")
    if "BR2_" in top:
        return (
            "Buildroot cannot be converted: its Makefile generates some of its Kconfig files and "
            "looks into the host for others, and the converter runs nothing"
        )
    if "busybox" in top.lower():
        return (
            "BusyBox cannot be converted: a script generates its Config.in files from the C "
            "sources, and the converter runs nothing"
        )
    found = sorted(path.relative_to(tree).as_posix() for path in tree.glob("*/Kconfig"))
    advice = f", or its first file, such as --top {found[0]}" if found else ""
    return f"there is no Kconfig file here; name the top folder of the source{advice}"


def dialect_of(tree: Path, origin: Origin, *, extended: bool) -> Dialect:
    """Stable kernels take changes from newer ones, so the source of `conf` beats the version.

    `extended` says that the files use keywords that only Kconfiglib has.
    """
    folder = tree / "scripts" / "kconfig"
    symbols, reading = _text(folder / "symbol.c"), _text(folder / "confdata.c")
    if symbols and reading:
        return Dialect(
            ranked_choices="choice_members" in symbols,
            clamps="sym_string_within_range" not in reading,
            zeroes="symbol_empty" not in symbols,
            weak_imply="sym->implied.tri == yes" not in symbols,
            escapes="strpbrk" in reading,
        )
    if origin.project == "U-Boot":
        return Dialect(False, False, False, False, escapes=False)
    if origin.project != "Linux":
        bundled = any(any(tree.glob("*/" * depth + "kconfiglib.py")) for depth in range(3))
        named = "kconfiglib" in _text(tree / "Makefile").lower()
        return KCONFIGLIB if extended or bundled or named else Dialect(certain=False)
    if not origin.version:
        return Dialect()
    version = tuple(map(int, origin.version.split(".")))
    return Dialect(version >= (6, 11), version >= (6, 8), version >= (6, 8), version >= (5, 7))
