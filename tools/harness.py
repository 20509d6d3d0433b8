"""Starts the app and a browser on this machine, for tests, benchmarks and screenshots."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
CORPUS = Path(os.environ.get("FASTDIAGP_CORPUS") or ROOT.parent / "shared" / "corpus").absolute()

_QUIET_CHROMIUM = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
)


class Server(NamedTuple):
    url: str
    pid: int


def chromium_path() -> str | None:
    names = "chromium", "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET_CHROMIUM)
        yield browser
        browser.close()


@contextmanager
def serve(
    environment: Mapping[str, str] | None = None,
    command: Sequence[str] = (sys.executable, "-m", "diagnosis", "app", "--headless", "--port"),
    folder: Path = ROOT,
) -> Iterator[Server]:
    """Runs the command with a free port after it. The server has had no request yet."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    variables = {**os.environ, **(environment or {})}
    process = subprocess.Popen(
        [*command, str(port)], cwd=folder, env=variables, stdout=subprocess.DEVNULL
    )
    try:
        deadline = time.monotonic() + 60
        while not _listens(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("the app did not start")
            time.sleep(0.1)
        yield Server(f"http://127.0.0.1:{port}", process.pid)
    finally:
        process.kill()
        process.wait()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
