"""The Edit tab, in which a model is edited as UVL. The model changes only when the text is good.

The draft lives in the browser; see editor.js. It comes here to be checked or applied.
"""

import re
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from diagnosis import anomalies
from diagnosis.configurator import storage
from diagnosis.configurator.loaded import LOADED, LoadedModel
from diagnosis.configurator.sources import ModelSource
from diagnosis.debugging.review import Mark, review
from diagnosis.errors import FastDiagPError, InputError
from diagnosis.formats import read_model, write_uvl
from diagnosis.formats.decoding import decode
from diagnosis.formats.files import read_bytes, unpack
from diagnosis.model import FeatureModel
from diagnosis.model.wording import capitalised, counted
from diagnosis.solving import Stop, release
from diagnosis.ui import es_modules, loader, look, session, visitor

_KEY = "editor"
_HERE = Path(__file__).parent
# In features and clauses. Beyond it, a browser's text box is too slow to type in.
_EDITABLE = 20_000
# For all the marks of one draft.
_SECONDS = 3


def text_component(name: str) -> Callable[..., Any]:
    """The component that NAME.js draws around a sheet of text."""
    return st.components.v2.component(
        f"fastdiagp_{name}",
        html=f'<div class="{name}"></div>',
        css=look.shared_css() + (_HERE / "editor.css").read_text(encoding="utf-8"),
        js=es_modules.script(_HERE / f"{name}.js"),
    )


def as_data(mark: Mark) -> dict[str, object]:
    """A mark as sheet.js takes it."""
    return mark._asdict() | {"reason": mark.reason.sentence, "steps": mark.reason.steps}


def files_of(source: ModelSource) -> dict[str, bytes]:
    entry = source.entry()
    return unpack({entry.require().name: read_bytes(entry.require())} if entry else source.files)


def edited_name(model: FeatureModel) -> str:
    return look.file_stem(model).removesuffix("-edited") + loader.EDITED


def _draft_name(model: FeatureModel, draft: FeatureModel) -> str:
    """A draft with another root is another model, and is named after that root."""
    root = draft.feature(draft.root).name if draft.root else ""
    if not root or not model.root or root == model.feature(model.root).name:
        return edited_name(model)
    return re.sub(r"[^\w-]+", "_", root)[:60] + loader.EDITED


def _text(model: FeatureModel, source: ModelSource) -> str:
    """The UVL as its author wrote it, if that is one self-contained file."""
    if model.format == "UVL" and len(files := files_of(source)) == 1:
        text = decode(next(iter(files.values())), source.name)
        if not any(line.strip().startswith("imports") for line in text.split("\n")):
            return text
    return write_uvl(model)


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
        "original": state.memo("uvl", loaded.key, lambda: _text(loaded.model, source)),
        "verdict": verdict,
    }
    text_component("editor")(key=_KEY, data=data, on_draft_change=_on_draft)
    if loader.requested():
        st.rerun()


def _on_draft() -> None:
    match st.session_state[_KEY].get("draft"):
        case {"id": str(), "model": str(), "text": str(), "apply": bool()} as message:
            earlier = st.session_state.get("draft")
            if not earlier or earlier["id"] != message["id"]:
                if earlier:
                    earlier["outdated"].set()
                st.session_state["draft"] = {**message, "outdated": visitor.left()}


def _judge(loaded: LoadedModel, message: dict[str, Any]) -> dict[str, object]:
    """A draft is applied only if it reads and has a product. See `Verdict` in editor.js."""
    text = message["text"].encode(errors="replace")
    try:
        draft = read_model({edited_name(loaded.model): text})
        if message["apply"]:
            source = ModelSource.uploaded({_draft_name(loaded.model, draft): text})
            if not LOADED.get(source, cancel=visitor.left()).void:
                loader.request_edit(source)
                return {"id": message["id"], "error": "", "summary": "", "marks": []}
        return {"id": message["id"], **_reviewed(draft, message["outdated"])}
    except FastDiagPError as error:
        cause, line = (error.cause, error.line) if isinstance(error, InputError) else (error, 0)
        title = capitalised(str(cause))
        marks = [as_data(Mark("error", title, (line,)))] if line else []
        fault = f"Line {line}: {cause}." if line else f"{title}."
        return {"id": message["id"], "error": fault, "summary": "", "marks": marks}


def _reviewed(model: FeatureModel, outdated: threading.Event) -> dict[str, object]:
    stop, tests = Stop(_SECONDS, outdated), session.current().selection.tests
    found = review(model, tests, lambda: anomalies(model, cancel=stop), stop)
    release(model)
    total = len(found.marks) + found.more
    parts = [f"{counted(total, 'finding')}."] if total else []
    if found.more:
        parts.append(f"The first {len(found.marks)} are marked.")
    if not found.complete:
        parts.append(f"Not everything could be checked in {_SECONDS} seconds.")
    return {
        "error": "The draft has no product." if found.void else "",
        "summary": " ".join(parts),
        "marks": list(map(as_data, found.marks)),
    }
