"""Editing a model as UVL. The model changes only when the text is good."""

from dataclasses import replace

import streamlit as st

from diagnosis.configurator.shelf import SHELF, Shelved
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import FastDiagPError, InputError
from diagnosis.formats import write_uvl
from diagnosis.formats.decoding import decode
from diagnosis.formats.files import read_bytes, unpack
from diagnosis.ui import look, opening, session

# In features and clauses. Beyond it, a browser's text box is too slow to type in.
_EDITABLE = 20_000
_PRIMER = """
- Indent a group under a feature: `mandatory`, `optional`, `or`, `alternative` or `[1..2]`.
- Indent its features under the group. A name with spaces needs "double quotes".
- Constraints use `!` not, `&` and, `|` or, `=>` requires, and `<=>` exactly when.
"""


def _text(shelved: Shelved, source: ModelSource) -> str:
    """The UVL as its author wrote it, if that is one self-contained file."""
    entry = source.entry()
    files = unpack({"": read_bytes(entry.require())} if entry else source.files)
    if shelved.model.format == "UVL" and len(files) == 1:
        text = decode(next(iter(files.values())), source.name)
        if not any(line.strip().startswith("imports") for line in text.split("\n")):
            return text
    return write_uvl(shelved.model)


def editor(shelved: Shelved) -> None:
    if shelved.weight > _EDITABLE:
        look.empty(
            "This model is too large to edit here", "Download it as UVL, edit it, and upload it."
        )
        return
    selection = session.current().selection
    original = _text(shelved, selection.source)
    sheet, margin = st.columns([0.58, 0.42], gap="medium")
    with sheet, st.form("edit", border=False):
        key = f"uvl {shelved.key}"
        text = st.text_area("The model in UVL", original, 380, key=key, persist_state="session")
        applied = st.form_submit_button("Apply", type="primary", icon=":material/check:")
    name = look.file_stem(shelved.model).removesuffix("-edited") + "-edited.uvl"
    source = ModelSource.uploaded({name: text.encode()})
    with margin:
        good = text == original or _is_good(source, text)
        st.markdown(_PRIMER)
    if applied and good and text != original:
        opening.request(replace(selection, source=source))
        st.rerun()


def _is_good(source: ModelSource, text: str) -> bool:
    """Shows the error, and the lines around it, if it is not."""
    try:
        SHELF.get(source)
    except FastDiagPError as error:
        look.note(f"{error}. The last good model stays in use.", "error")
        if isinstance(error, InputError) and error.line:
            lines = list(enumerate(text.split("\n"), 1))[max(0, error.line - 3) : error.line + 2]
            marked = (f"{'>' if n == error.line else ' '} {n:>4}  {line}" for n, line in lines)
            st.code("\n".join(marked), language=None)
        return False
    return True
