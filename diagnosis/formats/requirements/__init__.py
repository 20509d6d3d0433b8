"""Requirement lists in the forms that tools and people write. The order is the priority."""

from diagnosis.formats.requirements.reader import RequirementList, read_requirements

__all__ = ["RequirementList", "read_requirements"]
