"""Editing a model as UVL. The model changes only when the text is good.

The draft lives in the browser; see editor.js. It comes here to be checked or applied.
"""

from pathlib import Path

import streamlit as st

from diagnosis.configurator import storage
from diagnosis.configurator.loaded import LOADED, LoadedModel
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import FastDiagPError, InputError
from diagnosis.formats import read_model, write_uvl
from diagnosis.formats.decoding import decode
from diagnosis.formats.files import read_bytes, unpack
from diagnosis.ui import es_modules, look, opening, session, visitor

_KEY = "editor"
_HERE = Path(__file__).parent
# In features and clauses. Beyond it, a browser's text box is too slow to type in.
_EDITABLE = 20_000
_PRIMER = """
- Indent a group under a feature: `mandatory`, `optional`, `or`, `alternative` or `[1..2]`.
- Indent its features under the group. A name with spaces needs "double quotes".
- Numbers go in braces after the name: `GPS {Price 40}`.
- Constraints use `!` not, `&` and, `|` or, `=>` requires, and `<=>` exactly when.

`Tab` and `Shift+Tab` indent; `Esc`, then `Tab`, leaves the editor. `Ctrl+Enter` applies.
"""


def _text(loaded: LoadedModel, source: ModelSource) -> str:
    """The UVL as its author wrote it, if that is one self-contained file."""
    entry = source.entry()
    files = unpack({"": read_bytes(entry.require())} if entry else source.files)
    if loaded.model.format == "UVL" and len(files) == 1:
        text = decode(next(iter(files.values())), source.name)
        if not any(line.strip().startswith("imports") for line in text.split("\n")):
            return text.replace("\r\n", "\n").replace("\r", "\n")
    return write_uvl(loaded.model)


def editor(loaded: LoadedModel) -> None:
    if loaded.weight > _EDITABLE:
        look.empty(
            "This model is too large to edit here", "Download it as UVL, edit it, and upload it."
        )
        return
    state = session.current()
    source = state.selection.source
    message = st.session_state.get("draft")
    verdict = None
    if message and message["model"] == source.id:
        verdict = state.memo("draft", message["id"], lambda: _judge(loaded, message))
    data = {
        "model": source.id,
        "name": source.name,
        "slot": storage.slot(source.id),
        "original": state.memo("uvl", loaded.key, lambda: _text(loaded, source)),
        "verdict": verdict,
    }
    component = st.components.v2.component(
        "fastdiagp_editor",
        html=(_HERE / "editor.html").read_text(encoding="utf-8"),
        css=look.shared_css() + (_HERE / "editor.css").read_text(encoding="utf-8"),
        js=es_modules.script(_HERE / "editor.js"),
    )
    sheet, margin = st.columns([0.66, 0.34], gap="medium")
    with sheet:
        component(key=_KEY, data=data, on_draft_change=_on_draft)
    margin.markdown(_PRIMER)
    if opening.requested():
        st.rerun()


def _on_draft() -> None:
    match st.session_state[_KEY].get("draft"):
        case {"id": str(), "model": str(), "text": str(), "apply": bool()} as message:
            st.session_state["draft"] = message


def _judge(loaded: LoadedModel, message: dict[str, str]) -> dict[str, object]:
    """A check only reads the text. To be applied, the model must also have a product."""
    name = look.file_stem(loaded.model).removesuffix("-edited") + opening.EDITED
    files = {name: message["text"].encode(errors="replace")}
    try:
        if message["apply"]:
            LOADED.get(source := ModelSource.uploaded(files), cancel=visitor.left())
            opening.request_edit(source)
        else:
            read_model(files)
    except FastDiagPError as error:
        cause, line = (error.cause, error.line) if isinstance(error, InputError) else (error, 0)
        return {"id": message["id"], "error": str(cause), "line": line}
    return {"id": message["id"], "error": "", "line": 0}
