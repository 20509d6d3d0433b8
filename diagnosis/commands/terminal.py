"""What the commands share: progress, notices and files. Only answers go to standard output."""

import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter

from diagnosis import load_model, open_requirements
from diagnosis.commands.mapping import mapping_from
from diagnosis.errors import InputError
from diagnosis.formats.requirements.writers import summary
from diagnosis.model import FeatureModel, Requirement

# So many reasons are printed, if they are found in this time.
EXPLAINED = 50
EXPLAINING_SECONDS = 10.0


def remark(text: str) -> None:
    print(text, file=sys.stderr)


@contextmanager
def progress_bar(title: str, *, logged: bool = False) -> Iterator[Callable[[float], None]]:
    """On a terminal, a bar once the work proves slow. Elsewhere, tenths if `logged`."""
    start, shown = perf_counter(), -1
    terminal = sys.stderr.isatty()

    def show(share: float) -> None:
        nonlocal shown
        step = int(share * (30 if terminal else 10))
        if step > shown and terminal and perf_counter() - start > 0.3:
            print(f"\r{title} [{'#' * step:<30}] {share:.0%}", end="", file=sys.stderr, flush=True)
            shown = step
        elif step > shown and logged and not terminal:
            remark(f"{title}: {share:.0%}")
            shown = step

    try:
        yield show
    finally:
        if terminal and shown >= 0:
            print("\r" + " " * (len(title) + 40) + "\r", end="", file=sys.stderr)


@contextmanager
def cancelled_by_ctrl_c() -> Iterator[threading.Event]:
    cancel = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield cancel
        return
    previous = signal.signal(signal.SIGINT, lambda *_: cancel.set())
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, previous)


def open_model(source: str) -> FeatureModel:
    with progress_bar("Reading the model") as progress:
        model = load_model(source, progress)
    for note in model.notes:
        remark(f"Note: {note}")
    return model


def open_list(path: str, model: FeatureModel, arguments: Namespace) -> list[Requirement]:
    found = open_requirements(path, model, mapping_from(arguments))
    wanted = list(found.requirements) if arguments.ignore_unknown else found.complete()
    for unknown in found.unknown:
        remark(f"Skipped line {unknown.line}: {unknown}")
    for note in found.notes:
        remark(f"Note: {note}")
    remark(summary(wanted))
    return wanted


def print_not_enforced(model: FeatureModel) -> None:
    for notice in model.not_enforced:
        print(f"Not enforced: {notice}")


def write_file(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from error
