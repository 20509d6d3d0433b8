"""Starts the app and a browser on this machine, for tests, benchmarks and screenshots."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
CORPUS = Path(os.environ.get("FASTDIAGP_CORPUS") or ROOT.parent / "shared" / "corpus").absolute()

_QUIET_CHROMIUM = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
    "--font-render-hinting=none",  # The headless shell would space letters unevenly.
)


class Server:
    """The app in a process of its own, which `start` and `stop` may repeat at one address."""

    def __init__(self, command: Sequence[str], folder: Path, variables: Mapping[str, str]) -> None:
        self._command, self._folder, self._variables = command, folder, variables
        self._process: subprocess.Popen[bytes] | None = None
        # A socket that is bound but not listening keeps the port from parallel tests' servers.
        # Only Linux lets the app bind beside it.
        self._claim = socket.socket()
        self._claim.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._claim.bind(("127.0.0.1", 0))
        self._port: int = self._claim.getsockname()[1]
        if sys.platform != "linux":
            self._claim.close()
        self.url = f"http://127.0.0.1:{self._port}"
        self.pid = 0

    def start(self) -> None:
        command = [*self._command, str(self._port)]
        self._process = subprocess.Popen(
            command, cwd=self._folder, env=self._variables, stdout=subprocess.DEVNULL
        )
        self.pid = self._process.pid
        deadline = time.monotonic() + 60
        while not _listens(self._port):
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("the app did not start")
            time.sleep(0.1)

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()

    def close(self) -> None:
        self.stop()
        self._claim.close()


def chromium_path() -> str | None:
    names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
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
    with closing(Server(command, folder, {**os.environ, **(environment or {})})) as server:
        server.start()
        yield server


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
