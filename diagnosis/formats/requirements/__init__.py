"""Requirement lists in the forms that tools and people write. The order is the priority."""

from diagnosis.formats.requirements.mapping import ListMapping, MappingError
from diagnosis.formats.requirements.reader import RequirementList, read_requirements

__all__ = ["ListMapping", "MappingError", "RequirementList", "read_requirements"]
