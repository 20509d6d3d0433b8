"""Requirement lists in the forms that tools and people write.

A file is read in five steps. A step that finds two readings raises a MappingError, which names
the field of the ListMapping that decides between them.

1. `sources` recognises the format, and turns the file into rows and columns.
2. `layout` finds the titles and headings, and `parts` the sheets or sections with the list.
3. `columns` says which columns hold the name, the value and the priority.
4. `entries` gives each feature its value and every other word that stands above or beside it.
5. `labels` accounts for those words, `values` reads yes and no, and `ranks` finds the order.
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
