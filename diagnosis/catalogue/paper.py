"""The paper's Linux model and its 50 requirement sets, which are fetched only on request."""

import hashlib
import os
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from diagnosis.catalogue.folders import folders
from diagnosis.errors import DownloadError
from diagnosis.paths import MODELS, cache_root, write_whole

NAME = "linux-2.6.33"
MODEL_FILE = "linux-2.6.33.3.xml"
REPOSITORY = "AIG-ist-tugraz/FastDiagP"
COMMIT = "ea5e5276cee61d4799f5ace6e6e70a5ae029ff15"
HOW_TO_SUPPLY = (
    f"To supply the files yourself, copy data/{MODEL_FILE} and data/linux/prod_*.cnf from the "
    f"GitHub repository {REPOSITORY} (commit {COMMIT[:7]}) into a folder, and name that folder "
    "in the environment variable FASTDIAGP_MODELS"
)

_TIMEOUT_SECONDS = 20


class File(NamedTuple):
    """`path` is the file's place under the repository's data folder."""

    path: str
    size: int
    sha256: str

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


@cache
def manifest() -> tuple[File, ...]:
    lines = (MODELS / f"{NAME}.sha256").read_text(encoding="utf-8").splitlines()
    return tuple(File(path, int(size), digest) for digest, size, path in map(str.split, lines))


def cache_folder() -> Path:
    return cache_root() / NAME


@lru_cache(maxsize=512)
def _digest(path: Path, changed: int) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _is_intact(path: Path, file: File) -> bool:
    try:
        status = path.stat()
        return status.st_size == file.size and _digest(path, status.st_mtime_ns) == file.sha256
    except OSError:
        return False


def present() -> dict[str, Path]:
    """The intact files on this machine, by name. A folder may be a clone of the repository."""
    # Unlike `Path.is_dir`, this does not raise below a folder that cannot be entered.
    places = list(filter(os.path.isdir, (*folders(), cache_folder())))
    found = {}
    for file in manifest():
        candidates = (p / n for p in places for n in (file.name, file.path, f"data/{file.path}"))
        if path := next((path for path in candidates if _is_intact(path, file)), None):
            found[file.name] = path
    return found


def download(progress: Callable[[float], None] = lambda share: None) -> None:
    """Fetch the missing files. Each is kept once its checksum fits, so a retry goes on."""
    import http.client  # Importing these would slow down every start.
    import urllib.error
    import urllib.request

    base = os.environ.get("FASTDIAGP_PAPER_URL")
    base = base or f"https://raw.githubusercontent.com/{REPOSITORY}/{COMMIT}/data"
    have = present()
    missing = [file for file in manifest() if file.name not in have]
    total, done = sum(file.size for file in missing), 0
    for file in missing:
        data = b""
        try:
            url = f"{base.rstrip('/')}/{file.path}"
            with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
                while len(data) <= file.size and (chunk := response.read(2**16)):
                    data += chunk
                    progress(min(1.0, (done + len(data)) / total))
        except urllib.error.HTTPError as error:
            raise _failure(f"the server answered {error.code} {error.reason}", file) from error
        except (OSError, ValueError, http.client.HTTPException) as error:
            if not data:
                reason = getattr(error, "reason", error)
                cause = f"the server cannot be reached, so this machine may be offline ({reason})"
                raise _failure(cause, file) from error
        if len(data) < file.size:
            raise _failure("the download was interrupted; try again to go on", file)
        if hashlib.sha256(data).hexdigest() != file.sha256:
            raise _failure("the download has the wrong SHA-256 checksum and was discarded", file)
        _store(file, data)
        done += file.size


def _failure(cause: str, file: File) -> DownloadError:
    return DownloadError(f"{cause}. {HOW_TO_SUPPLY}", file.name)


def _store(file: File, data: bytes) -> None:
    folder = cache_folder()
    try:
        write_whole(folder / file.name, data)
    except OSError as error:
        raise _failure(f"it cannot be saved in {folder} ({error.strerror})", file) from error
