"""The diagram's script and style sheet."""

from functools import cache
from pathlib import Path

from diagnosis.ui import es_modules

_FOLDER = Path(__file__).parent


def script() -> str:
    return es_modules.script(_FOLDER / "js" / "main.js")


@cache
def css() -> str:
    return (_FOLDER / "diagram.css").read_text(encoding="utf-8")
