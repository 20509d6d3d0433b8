"""The inspector's script and style sheet."""

from functools import cache
from pathlib import Path

from diagnosis.ui import es_modules

_FOLDER = Path(__file__).parent


def script() -> str:
    return es_modules.script(_FOLDER / "js" / "main.js")


@cache
def early_keys() -> str:
    return (_FOLDER / "js" / "early_keys.js").read_text(encoding="utf-8")


@cache
def css() -> str:
    names = "frame.css", "panes.css", "drawings.css"
    return "\n".join((_FOLDER / "css" / name).read_text(encoding="utf-8") for name in names)
