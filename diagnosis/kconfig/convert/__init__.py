"""Converts a Kconfig tree to a model file: UVL for `diagnose`, then the data for `change`."""

import gzip
import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats import write_uvl
from diagnosis.formats.uvl.reader import KCONFIG_DATA
from diagnosis.kconfig.convert.boolean import boolean_model
from diagnosis.kconfig.convert.export import export
from diagnosis.kconfig.convert.origin import dialect_of, identify
from diagnosis.kconfig.convert.source import parse
from diagnosis.kconfig.storage import pack
from diagnosis.kconfig.tree import Tree
from diagnosis.model import FeatureModel


class Converted(NamedTuple):
    tree: Tree
    model: FeatureModel

    @property
    def text(self) -> str:
        origin = self.tree.origin
        licence = " (GPL-2.0-only)" if origin.project == "Linux" else ""
        header = f"// Derived from the Kconfig files{licence} of {origin}.\n"
        features = write_uvl(replace(self.model, kconfig_data="")).rstrip()
        return f"{header}{features}{KCONFIG_DATA}{self.model.kconfig_data}\n"

    def save(self, path: Path) -> None:
        """Compressed if the name ends in .gz."""
        data = self.text.encode()
        try:
            path.write_bytes(gzip.compress(data, mtime=0) if path.suffix == ".gz" else data)
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", str(path)) from error


def convert(
    folder: str | os.PathLike[str], arch: str | None = None, *, prose: bool = True
) -> Converted:
    """Runs nothing from the tree. Without `prose`, prompts and help texts are left out.

    `os.environ` is replaced while the files are parsed, so no other thread should need it then.
    """
    path = Path(folder)
    origin = identify(path, arch)
    source = parse(path, origin)
    tree = export(source, origin, dialect_of(path, origin), prose=prose)
    if not any(option.has_levels for option in tree.options.values()):
        raise InputError("the tree has no bool or tristate option", str(path))
    root = origin.project or "Configuration"
    while root in tree.options:
        root += "_"
    prompts = {name: option.prompt for name, option in tree.options.items()}
    model = boolean_model(source, path.name, root, prompts)
    return Converted(tree, replace(model, kconfig_data=pack(tree)))
