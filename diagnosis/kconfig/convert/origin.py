"""Tells from a source tree's files what it is, and which dialect its `conf` speaks."""

import re
from pathlib import Path

from diagnosis.errors import InputError
from diagnosis.kconfig.tree import FOLDERS, Dialect, Origin
from diagnosis.model.wording import listing

_OTHER_NAMES = {"amd64": "x86_64", "aarch64": "arm64", "riscv64": "riscv", "ppc64le": "powerpc"}


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", str(path)) from error


def identify(tree: Path, arch: str | None) -> Origin:
    """Refuses a tree that cannot be converted, and an architecture that it lacks."""
    top = _text(tree / "Kconfig")
    if not top:
        raise InputError(_without_kconfig(tree), str(tree))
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
            "this is not a folder; unpack the source first" if tree.exists() else "no such folder"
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
    return "there is no Kconfig file here; name the top folder of the source"


def dialect_of(tree: Path, origin: Origin) -> Dialect:
    """Stable kernels take changes from newer ones, so the source of `conf` beats the version."""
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
        return Dialect(*[False] * len(Dialect._fields))
    if origin.project != "Linux" or not origin.version:
        return Dialect()
    version = tuple(map(int, origin.version.split(".")))
    return Dialect(version >= (6, 11), version >= (6, 8), version >= (6, 8), version >= (5, 7))
