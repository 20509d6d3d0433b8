"""Reads the base and the wishes of `change`."""

import os
import re
from pathlib import Path

from diagnosis.errors import InputError
from diagnosis.formats import ListMapping, read_requirements
from diagnosis.formats.files import read_bytes
from diagnosis.model import FeatureModel, Requirement, limits
from diagnosis.model.changes import Configuration

_KERNEL_LINE = re.compile(rb"^CONFIG_\w+=", re.MULTILINE)


def read_kernel_lines(data: bytes, file: str, model: FeatureModel) -> Configuration | None:
    """A .config or fragment with its values, or None for another kind of model or of list."""
    if not model.kconfig_data:
        return None
    from diagnosis.kconfig import read_config  # Only kernels need it, and it is slow to import.

    try:
        return read_config(data, file)
    except InputError:
        if _KERNEL_LINE.search(data):
            raise
        return None


def read_configuration(
    data: bytes, file: str, model: FeatureModel, mapping: ListMapping | None = None
) -> Configuration:
    """A base for `change`, from a kernel's .config or any list. Unknown names are kept."""
    if lines := read_kernel_lines(data, file, model):
        return lines
    found = read_requirements(data, file, model, mapping, whole=True)
    strange = (Requirement(unknown.name) for unknown in found.unknown)
    return Configuration((*found.requirements, *strange), file, notes=found.notes)


def load_configuration(
    path: str | os.PathLike[str], model: FeatureModel, *, mapping: ListMapping | None = None
) -> Configuration:
    """`read_configuration` for a file. A kernel fragment's `settings` serve as wishes, too."""
    data = read_bytes(Path(path), limits.REQUIREMENT_BYTES)
    return read_configuration(data, str(path), model, mapping)
