"""The folders that FASTDIAGP_MODELS names, and the model files in them."""

import os
import re
from contextlib import suppress
from pathlib import Path

from diagnosis.formats.recognition import SUFFIXES
from diagnosis.paths import expanded

# Lists and other documents have these endings too, so the start of the file decides.
_MARKS = {
    ".xml": re.compile(rb"<(?:\w+:)?(?:(?:extended)?featureModel|feature[_-]model)\b", re.I),
    ".json": re.compile(rb'"(?:relations|card_min|optional)"\s*:|"tree"\s*:\s*\{\s*"id"'),
}


def folders() -> list[Path]:
    named = os.environ.get("FASTDIAGP_MODELS", "").split(os.pathsep)
    return [expanded(name) for name in named if name]


def model_files() -> list[Path]:
    found = []
    for folder in folders():
        with suppress(OSError):
            found += sorted(path for path in folder.iterdir() if _looks_like_a_model(path))
    return found


def _looks_like_a_model(path: Path) -> bool:
    suffix = path.suffix.lower()
    try:
        if suffix not in SUFFIXES or path.name.startswith(".") or not path.is_file():
            return False
        if suffix not in _MARKS:
            return True
        with path.open("rb") as stream:
            return bool(_MARKS[suffix].search(stream.read(20_000).replace(b"\0", b"")))
    except OSError:
        return False


def natural_order(path: Path) -> str:
    """A sort key that puts set 2 before set 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name)
