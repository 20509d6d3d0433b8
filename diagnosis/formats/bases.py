"""Reads a base: the configuration from which `change` starts."""

from diagnosis.formats.requirements import ListMapping, read_requirements
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.changes import Configuration


def read_configuration(
    data: bytes, file: str, model: FeatureModel, mapping: ListMapping | None = None
) -> Configuration:
    """From the model's own format or from any list. Unknown names are kept."""
    if own := model.kind.read(data, file):
        return own
    found = read_requirements(data, file, model, mapping, whole=True)
    strange = (Requirement(unknown.name) for unknown in found.unknown)
    return Configuration((*found.requirements, *strange), file, notes=found.notes)
