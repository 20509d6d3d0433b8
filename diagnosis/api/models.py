"""Loads models, requirements and bases from the catalogue and from files."""

import difflib
import os
from collections.abc import Mapping
from pathlib import Path

from diagnosis import catalogue
from diagnosis.errors import InputError
from diagnosis.formats import ListMapping, RequirementList, read_requirements
from diagnosis.formats.bases import read_configuration
from diagnosis.formats.cache import read_model_cached
from diagnosis.formats.files import read_bytes
from diagnosis.formats.models import Progress
from diagnosis.kconfig.kinds import BooleanKernel, Kernel
from diagnosis.model import FeatureModel, Requirement, kinds, limits
from diagnosis.model.changes import Configuration

kinds.register(BooleanKernel, Kernel)


def load_model(source: str | os.PathLike[str], progress: Progress | None = None) -> FeatureModel:
    """A model by its catalogue name, or from a file, an archive or a folder of UVL files."""
    path = Path(source)
    if isinstance(source, str) and not os.path.isfile(path):  # noqa: PTH113 (never raises)
        entries = catalogue.entries()
        if source in entries:
            path = entries[source].require()
        elif not source or not os.path.exists(path):  # noqa: PTH110
            names = difflib.get_close_matches(source, entries) or list(entries)[:10]
            cause = f"no such file or catalogue model; the catalogue has {', '.join(names)}"
            raise InputError(cause, source)
    return read_model_cached(path, progress)


def convert_kconfig(
    tree: str | os.PathLike[str],
    arch: str | None = None,
    *,
    top: str | None = None,
    variables: Mapping[str, str] | None = None,
) -> FeatureModel:
    """The model of a Kconfig tree, which `write_uvl` can save. Nothing from the tree is run.

    `top` is its first Kconfig file, and `variables` are those that the files read. An optional
    file whose name needs another variable is left out, and `not_enforced` says so.
    `os.environ` is replaced while the files are parsed, so no other thread should need it then.
    """
    from diagnosis.kconfig.convert import convert  # Kconfiglib is slow to import.

    return convert(tree, arch, top=top, variables=variables).model


def open_requirements(
    path: str | os.PathLike[str], model: FeatureModel, mapping: ListMapping | None = None
) -> RequirementList:
    """A requirement list, with its unknown names and the reader's notes.

    `mapping` says which columns hold what, where the file has several readings.
    """
    return read_requirements(
        read_bytes(Path(path), limits.REQUIREMENT_BYTES), str(path), model, mapping
    )


def load_requirements(
    path: str | os.PathLike[str],
    model: FeatureModel,
    *,
    ignore_unknown: bool = False,
    mapping: ListMapping | None = None,
) -> list[Requirement]:
    """The requirements in a file, most important first."""
    found = open_requirements(path, model, mapping)
    return list(found.requirements) if ignore_unknown else found.complete()


def load_configuration(
    path: str | os.PathLike[str], model: FeatureModel, *, mapping: ListMapping | None = None
) -> Configuration:
    """A base for `change`. Unknown names are kept, and `settings` can serve as requirements."""
    data = read_bytes(Path(path), limits.REQUIREMENT_BYTES)
    return read_configuration(data, str(path), model, mapping)
