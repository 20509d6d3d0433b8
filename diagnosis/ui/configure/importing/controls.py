"""The boxes that show a file's mapping, and change it."""

from collections.abc import Mapping

import streamlit as st

from diagnosis.configurator.importing import Import
from diagnosis.formats.requirements import MappingError
from diagnosis.formats.requirements.columns import Columns
from diagnosis.formats.requirements.mapping import ALL, NONE
from diagnosis.ui import widgets

_FIRST = {"lowest": "Lowest number", "highest": "Highest number"}
_YES = {"wanted": "Wanted", "unwanted": "Not wanted"}
_BLANK = {"open": "No preference", "unwanted": "Not wanted"}


def show(draft: Import, file: str) -> None:
    boxes = _Boxes(draft, file)
    reading = boxes.reading
    with st.container(horizontal=True, gap="small", key="importing-mapping"):
        if len(reading.parts) > 1:
            boxes.part()
        if reading.columns:
            boxes.columns(reading.columns[0])
            boxes.meanings()


class _Boxes:
    def __init__(self, draft: Import, file: str) -> None:
        self._draft, self._file = draft, file
        self._mapping = draft.mappings[file]
        self.reading = draft.preview(file).reading
        error = self.reading.error
        self._asked = error.field if isinstance(error, MappingError) else ""

    def _box(self, label: str, field: str, options: Mapping[str, str], value: str | None) -> None:
        """The box that the reader asks about is empty, and marked."""
        asked = self._asked == field or (field == "sheet" and not self.reading.chosen)

        def changed(answer: str | None) -> None:
            self._draft.remap(self._file, field, answer)

        st.selectbox(
            label,
            options,
            index=None if asked or value is None else 0,  # With None, a box can be cleared.
            format_func=options.__getitem__,
            placeholder="Choose",
            width=170,
            **widgets.controlled(
                f"{'asked' if asked else 'import'}_{field}", None if asked else value, changed
            ),
        )

    def part(self) -> None:
        parts, chosen = self.reading.parts, self.reading.chosen
        value = None if not chosen else parts[chosen[0]] if len(chosen) == 1 else ALL
        label = "Sheet" if self.reading.sheets else "Part"
        self._box(label, "sheet", {part: part for part in parts} | {ALL: "All"}, value)

    def columns(self, columns: Columns) -> None:
        """A plain list has nothing to map, but for the numbers before its items."""
        table, labels = columns.table, {label: label for label in columns.labels}
        if table.across:
            del labels[columns.labels[0]]
            self._box("Row", "row", labels, columns.label("value"))
        elif not table.plain:
            self._box("Features", "name", labels, columns.label("name"))
            self._box("Wanted", "value", labels | {NONE: "All listed"}, columns.label("value"))
        given = self._asked == "rank" or self._mapping.rank is not None
        if self._draft.use != "base" and (given or len(columns.labels) > 2 or not table.plain):
            self._box("Priority", "rank", labels | {NONE: "Order of rows"}, columns.label("rank"))

    def meanings(self) -> None:
        reading = self.reading
        if reading.first or self._asked == "first":
            self._box("Most important", "first", _FIRST, reading.first)
        if reading.yes or self._asked == "yes":
            self._box("Listed or yes means", "yes", _YES, reading.yes)
        if reading.blank:
            self._box("Blank means", "blank", _BLANK, reading.blank)
