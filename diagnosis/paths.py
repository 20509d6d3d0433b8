"""Where the app script, the bundled models and the cache are."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

APP_HOME = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
MODELS = APP_HOME / "models"


def cache_root() -> Path:
    """FASTDIAGP_CACHE, or the user's cache folder. It need not exist."""
    if named := os.environ.get("FASTDIAGP_CACHE"):
        return expanded(named)
    from platformdirs import user_cache_path  # Importing it would slow down every start.

    return user_cache_path("fastdiagp")


def expanded(name: str) -> Path:
    """Unlike `Path.expanduser`, this leaves the "~" of an unknown user as it is."""
    return Path(os.path.expanduser(name)).absolute()  # noqa: PTH111


def read_cached(name: str) -> bytes | None:
    """A file of the cache, such as "models/abc", or None if it cannot be read for any reason."""
    try:
        return (cache_root() / name).read_bytes()
    except OSError:
        return None


def write_cached(name: str, data: bytes) -> bool:
    """Whether the file could be kept. Work goes on without the cache, so this never raises."""
    try:
        write_whole(cache_root() / name, data)
    except OSError:
        return False
    return True


def write_whole(path: Path, data: bytes) -> None:
    """Write a file so that no reader ever sees a part of it."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    part = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        part.write_bytes(data)
        part.replace(path)
    finally:
        part.unlink(missing_ok=True)
