"""The catalogue's entries: the bundled models, the paper's, and those in the user's folders."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from diagnosis.catalogue import paper
from diagnosis.catalogue.folders import model_files
from diagnosis.errors import DownloadError
from diagnosis.paths import MODELS


@dataclass(frozen=True)
class Entry:
    """`path` is None until the model is downloaded. `examples` maps titles to requirement files;
    `complete` is false while some of them are still to be downloaded. `bases` maps the titles of
    the examples that change a configuration to the file of that configuration."""

    name: str
    title: str
    about: str
    path: Path | None
    examples: Mapping[str, Path] = field(default_factory=dict)
    complete: bool = True
    bases: Mapping[str, Path] = field(default_factory=dict)

    def require(self) -> Path:
        if self.path is None:
            cause = (
                f'not on this machine yet; "fastdiagp download" fetches it. {paper.HOW_TO_SUPPLY}'
            )
            raise DownloadError(cause, self.name)
        return self.path


@cache
def _bundled() -> dict[str, Entry]:
    import tomllib  # Importing it would slow down every start.

    described = tomllib.loads((MODELS / "catalogue.toml").read_text(encoding="utf-8"))
    return {
        name: Entry(
            name,
            item["title"],
            item["about"],
            MODELS / item["file"],
            _example_files(item["examples"]),
            bases=_example_files(item.get("bases", {})),
        )
        for name, item in described.items()
    }


def _example_files(names: Mapping[str, str]) -> dict[str, Path]:
    return {title: MODELS / "examples" / file for title, file in names.items()}


def _paper() -> Entry:
    files = paper.present()
    examples = {}
    for name, path in files.items():
        if match := re.fullmatch(r"prod_(\d+)_(\d+)\.cnf", name):
            examples[f"Diagnosis of {match[1]}, set {match[2]}"] = path
    return Entry(
        paper.NAME,
        "Linux 2.6.33 (the paper's)",
        "The 6,467 features and 50 requirement sets of the experiment by Le et al. (MIT licence).",
        files.get(paper.MODEL_FILE),
        examples,
        complete=len(files) == len(paper.manifest()),
    )


def entries() -> dict[str, Entry]:
    """A file in a user's folder goes by its stem, or by its whole name if the stem is taken."""
    found = _bundled() | {paper.NAME: (published := _paper())}
    theirs = {file.name for file in paper.manifest()} - {paper.MODEL_FILE}
    files = [path for path in model_files() if path != published.path and path.name not in theirs]
    stems = Counter(path.stem for path in files)
    for path in files:
        name = path.name if stems[path.stem] > 1 or path.stem in found else path.stem
        name = f"{path.parent.name}/{name}" if name in found else name
        found.setdefault(name, Entry(name, name, f"From the folder {path.parent.name}.", path))
    return found
