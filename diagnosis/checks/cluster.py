"""Runs a command's checks on a Dask cluster. Each check is one task, with a Launcher of its own."""

import threading
import uuid
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from time import monotonic
from typing import Any

from diagnosis.checks.launcher import Exit, Launcher, run_folder
from diagnosis.errors import FastDiagPError, InputError, WorkerError

_CONNECTING_SECONDS = 10
# An interrupted task that does not answer within this time has no worker to run on.
_ENDING_SECONDS = 3.0
_WATCHING_SECONDS = 0.5


def _distributed() -> Any:
    """Dask is optional, and slow to import."""
    try:
        return import_module("distributed")
    except ImportError as error:
        raise InputError("a cluster needs Dask, which is the extra fastdiagp[dask]") from error


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at this address."""
    dask = _distributed()
    try:
        client = dask.Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f'no Dask scheduler answers at "{address}": {error}') from error
    with client:
        yield client


class ClusterLauncher:
    """Does what a `Launcher` does, on whichever of the cluster's workers is free.

    The command runs in our current directory if that machine has it, and otherwise in the Dask
    worker's. If the Dask worker dies, its guard cleans up, and Dask runs the check elsewhere.
    """

    def __init__(self, client: Any, arguments: Sequence[str], name: str, worker: int) -> None:
        self._client = client
        self._task = partial(_task, arguments, name, worker, str(Path.cwd()))
        self._changed = threading.Event()
        self._interrupted = False

    def run(self, data: bytes, time_limit: float | None = None) -> Exit | None:
        if self._interrupted:
            return None
        try:
            return self._submit(data, time_limit)
        except FastDiagPError:
            raise
        except Exception as error:
            raise WorkerError(f"the cluster failed: {type(error).__name__}: {error}") from error

    def interrupt(self) -> None:
        self._interrupted = True
        self._changed.set()

    def resume(self) -> None:
        self._interrupted = False

    def _submit(self, data: bytes, time_limit: float | None) -> Exit | None:
        key = f"fastdiagp-check-{uuid.uuid4().hex}"
        needless = _distributed().Event(key, self._client)
        changed = self._changed = threading.Event()
        future = self._client.submit(partial(self._task, data, time_limit, key), key=key)
        future.add_done_callback(lambda _: changed.set())
        try:
            while not (future.done() or self._interrupted):
                changed.wait(_WATCHING_SECONDS)
            if not future.done():
                needless.set()
                deadline = monotonic() + _ENDING_SECONDS
                while not future.done() and monotonic() < deadline:
                    changed.wait(_WATCHING_SECONDS)
                    changed.clear()
                needless.clear()
            ended: Exit | FastDiagPError | None = future.result() if future.done() else None
        finally:
            future.release()
        if isinstance(ended, FastDiagPError):
            raise ended
        if ended is None and not self._interrupted:
            raise WorkerError("the cluster cancelled the check")
        return ended


def _task(
    arguments: Sequence[str],
    name: str,
    worker: int,
    cwd: str,
    data: bytes,
    time_limit: float | None,
    key: str,
) -> Exit | FastDiagPError | None:
    """Runs on the cluster. Our errors are returned, since Dask would log one that is raised."""
    dask = _distributed()
    needless = dask.Event(key, dask.get_client())
    tasks, done = dask.get_worker().state.tasks, threading.Event()

    def watch(launcher: Launcher) -> None:
        """Dask marks the task as cancelled when the client has gone, but lets it run on."""
        with suppress(Exception):  # Without a scheduler, nobody waits for the outcome either.
            while not (done.is_set() or needless.wait(_WATCHING_SECONDS)):
                if tasks[key].state == "cancelled":
                    break
        launcher.interrupt()

    if needless.is_set():
        return None
    there = cwd if Path(cwd).is_dir() else None
    try:
        with (
            run_folder() as top,
            closing(Launcher(arguments, name, top, worker, there)) as launcher,
        ):
            threading.Thread(target=watch, args=(launcher,), daemon=True).start()
            return launcher.run(data, time_limit)
    except FastDiagPError as error:
        return error
    finally:
        done.set()
