"""The boxes that show a file's mapping, and change it."""

from collections.abc import Mapping

import streamlit as st

from diagnosis.configurator.imports import Import
from diagnosis.formats.requirements import MappingError
from diagnosis.formats.requirements.columns import Columns
from diagnosis.formats.requirements.mapping import ALL, HEADINGS, NONE
from diagnosis.ui import widgets

_LABELS = {
    "sheet": "Part",
    "row": "Row",
    "name": "Features",
    "value": "Wanted",
    "rank": "Priority",
    "first": "Most important",
    "yes": "Listed or yes means",
    "cross": "A cross means",
    "blank": "Blank means",
}
_NO_COLUMN = {
    "value": {NONE: "All listed"},
    "rank": {NONE: "Order of rows", HEADINGS: "As titles and comments say"},
}
_MEANINGS = {
    "first": {"lowest": "Lowest number", "highest": "Highest number"},
    "yes": {"wanted": "Wanted", "unwanted": "Not wanted"},
    "cross": {"yes": "Yes", "no": "No"},
    "blank": {"open": "No preference", "unwanted": "Not wanted"},
}


def show(draft: Import, file: str) -> None:
    boxes = _Boxes(draft, file)
    reading = boxes.reading
    with st.container(horizontal=True, gap="small", key="importing-mapping"):
        if len(reading.parts) > 1:
            boxes.part()
        if reading.columns:
            boxes.columns(reading.columns[0])
        boxes.questions()
        boxes.meanings()


class _Boxes:
    def __init__(self, draft: Import, file: str) -> None:
        self._draft, self._file = draft, file
        self.reading = draft.preview(file).reading
        self._mapping, self._questions = draft.mappings[file], draft.questions[file]
        error = self.reading.error
        self._asked = error.field if isinstance(error, MappingError) else ""
        self._shown: set[str] = set()

    def _box(self, field: str, options: Mapping[str, str], value: str | None) -> None:
        """The box that the reader asks about is empty, and marked."""
        asked = self._asked == field or (field == "sheet" and not self.reading.chosen)
        if question := self._questions.get(field):
            worded = _NO_COLUMN.get(field, {})
            options = {text: worded.get(text, text) for text in question.candidates} | {**options}

        def changed(answer: str | None) -> None:
            self._draft.remap(self._file, field, answer)

        self._shown.add(field)
        st.selectbox(
            "Sheet" if field == "sheet" and self.reading.sheets else _LABELS[field],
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
        self._box("sheet", {part: part for part in parts} | {ALL: "All"}, value)

    def columns(self, columns: Columns) -> None:
        """A plain list has nothing to map, but for the numbers before its items."""
        table, labels = columns.table, {label: label for label in columns.labels}
        if table.across:
            del labels[columns.labels[0]]
            self._box("row", labels, columns.label("value"))
        elif not table.plain:
            self._box("name", labels, columns.label("name"))
            self._box("value", labels | _NO_COLUMN["value"], columns.label("value"))
        if self._draft.use != "base" and (len(columns.labels) > 2 or not table.plain):
            rank = HEADINGS if self._mapping.rank == HEADINGS else columns.label("rank")
            self._box("rank", labels | {NONE: _NO_COLUMN["rank"][NONE]}, rank)

    def questions(self) -> None:
        """A box for each question that has none yet."""
        for field in self._questions:
            if field == "unwanted":
                self._unwanted()
            elif field not in self._shown | _MEANINGS.keys() and field not in self._picked:
                self._box(field, {}, getattr(self._mapping, field))

    @property
    def _picked(self) -> tuple[str, ...]:
        """The box of parts also answers for rows that are lists of their own."""
        return ("row",) if "sheet" in self._shown else ()

    def _unwanted(self) -> None:
        def changed(texts: list[str]) -> None:
            answer = [NONE] if texts[-1:] == [NONE] else [text for text in texts if text != NONE]
            self._draft.remap(self._file, "unwanted", answer or None)

        given = list(self._mapping.unwanted or ())
        st.multiselect(
            "Means not wanted",
            self._questions["unwanted"].candidates,
            format_func=lambda text: "None of them" if text == NONE else text,
            placeholder="Choose",
            width=300,
            **widgets.controlled(f"{'import' if given else 'asked'}_unwanted", given, changed),
        )

    def meanings(self) -> None:
        for field, options in _MEANINGS.items():
            value = getattr(self.reading, field) or getattr(self._mapping, field)
            answered = field == "yes" and "unwanted" in self._questions
            if (value or self._asked == field) and not answered:
                self._box(field, options, value)
