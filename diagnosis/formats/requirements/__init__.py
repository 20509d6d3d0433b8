"""Requirement lists in the forms that tools and people write.

Every file becomes rows and columns (`sources`, `layout`). One mapping then says which part of the
file is the list (`parts`) and which columns hold the name, the value and the rank (`columns`).
It is inferred where only one reading makes sense, and asked for otherwise.
"""

from diagnosis.formats.requirements.mapping import ListMapping, MappingError, ModelGivenError
from diagnosis.formats.requirements.reader import (
    Reading,
    RequirementList,
    examine,
    read_requirements,
)

__all__ = [
    "ListMapping",
    "MappingError",
    "ModelGivenError",
    "Reading",
    "RequirementList",
    "examine",
    "read_requirements",
]
