"""Reads and writes models and requirement lists. Formats are recognised by content."""

from diagnosis.formats.dimacs import write_dimacs
from diagnosis.formats.models import read_model, read_model_file
from diagnosis.formats.requirements import (
    ListMapping,
    MappingError,
    RequirementList,
    read_requirements,
)
from diagnosis.formats.uvl.writer import write_uvl

__all__ = [
    "ListMapping",
    "MappingError",
    "RequirementList",
    "read_model",
    "read_model_file",
    "read_requirements",
    "write_dimacs",
    "write_uvl",
]
