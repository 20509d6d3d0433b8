"""The folders that FASTDIAGP_MODELS names, and the model files in them."""

import os
import re
from pathlib import Path

_SUFFIXES = (".uvl", ".xml", ".sxfm", ".dimacs", ".cnf", ".zip", ".gz")
_MODEL_XML = re.compile(rb"<(?:featureModel|extendedFeatureModel|feature_model)\b")


def folders() -> list[Path]:
    named = os.environ.get("FASTDIAGP_MODELS", "").split(os.pathsep)
    return [Path(name).expanduser().absolute() for name in named if name]


def model_files() -> list[Path]:
    found = []
    for folder in folders():
        try:
            found += sorted(path for path in folder.iterdir() if _looks_like_a_model(path))
        except OSError:
            continue
    return found


def _looks_like_a_model(path: Path) -> bool:
    if path.suffix.lower() not in _SUFFIXES or path.name.startswith(".") or not path.is_file():
        return False
    if path.suffix.lower() != ".xml":
        return True
    with path.open("rb") as stream:
        return bool(_MODEL_XML.search(stream.read(20_000).replace(b"\0", b"")))


def natural_order(path: Path) -> str:
    """A sort key that puts set 2 before set 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name)
