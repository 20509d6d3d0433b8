"""Converts a Kconfig tree to a model file: UVL for `diagnose`, then the data for `change`."""

import gzip
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats import write_uvl
from diagnosis.kconfig.convert.boolean import boolean_model
from diagnosis.kconfig.convert.export import export
from diagnosis.kconfig.convert.origin import dialect_of, identify, locate
from diagnosis.kconfig.convert.source import parse
from diagnosis.kconfig.storage import pack
from diagnosis.kconfig.tree import Tree
from diagnosis.model import FeatureModel


class Converted(NamedTuple):
    tree: Tree
    model: FeatureModel
    # The Kconfig file that was read first.
    top: Path

    @property
    def text(self) -> str:
        origin = self.tree.origin
        licence = " (GPL-2.0-only)" if origin.project == "Linux" else ""
        return f"// Derived from the Kconfig files{licence} of {origin}.\n{write_uvl(self.model)}"

    def save(self, path: Path) -> None:
        """Compressed if the name ends in .gz."""
        data = self.text.encode()
        try:
            path.write_bytes(gzip.compress(data, mtime=0) if path.suffix == ".gz" else data)
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", str(path)) from error


def convert(
    source: str | os.PathLike[str],
    arch: str | None = None,
    *,
    top: str | None = None,
    variables: Mapping[str, str] | None = None,
    prose: bool = True,
) -> Converted:
    """See `convert_kconfig`. Without `prose`, prompts and help texts are left out."""
    path, top = locate(Path(source), top)
    origin = identify(path, top, arch)
    parsed = parse(path, top, origin, variables or {})
    tree = export(parsed, origin, dialect_of(path, origin, extended=parsed.extended), prose=prose)
    if not any(option.has_levels for option in tree.options.values()):
        raise InputError("the tree has no bool or tristate option", str(path))
    root = origin.project or "Configuration"
    while root in tree.options:
        root += "_"
    prompts = {name: option.prompt for name, option in tree.options.items()}
    model = boolean_model(parsed, path.name, root, prompts)
    model = replace(model, kconfig_data=pack(tree), not_enforced=tuple(parsed.skipped))
    return Converted(tree, model, path / top)
