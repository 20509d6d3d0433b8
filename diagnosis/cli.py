"""The `fastdiagp` command: its arguments and exit status. diagnosis.commands does the work."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from diagnosis import commands
from diagnosis.algorithms.fastdiagp import LOOKAHEADS
from diagnosis.api.settings import ALGORITHMS, DEFAULT_LOOKAHEAD, LONG_LIST
from diagnosis.commands.mapping import add_mapping_flags
from diagnosis.errors import FastDiagPError, InputError, StoppedError, UnknownFeatureError
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT


def _positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and text.strip("0")):
        raise argparse.ArgumentTypeError(f"{text!r} is no whole number above 0")
    return min(int(text.lstrip("0")[:20]), sys.maxsize)


def _numbers(text: str) -> list[int]:
    return [_positive(part.strip()) for part in text.split(",")]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "fastdiagp", description="Find the preferred way out of conflicting requirements."
    )
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, about: str, *inputs: str) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(name, help=about, description=about)
        if "model" in inputs:
            sub.add_argument("model", metavar="MODEL", help="a catalogue name or a file")
        if "list" in inputs:
            sub.add_argument("requirements", metavar="REQUIREMENTS", help="most important first")
        if "base" in inputs:
            sub.add_argument("base", metavar="BASE", help="the configuration to start from")
            sub.add_argument("wishes", metavar="WISHES", nargs="+", help="most important first")
        if "list" in inputs or "base" in inputs:
            sub.add_argument("--ignore-unknown", action="store_true", help="skip unknown names")
            add_mapping_flags(sub)
        if "json" in inputs:
            sub.add_argument("--json", action="store_true", help="print JSON")
        if "limit" in inputs:
            sub.add_argument(
                "--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS"
            )
        return sub

    add = command("app", "Serve the app.").add_argument
    add("--port", type=_positive, metavar="N", help="default: 8501, or the next free one")
    add("--host", default="127.0.0.1", metavar="H", help="default: this machine only")
    add("--headless", action="store_true", help="open no browser")

    diagnose = command(
        "diagnose", "Print the preferred diagnosis.", "model", "list", "json", "limit"
    )
    add = diagnose.add_argument
    default = f"default: fastdiagp, or ordered above {LONG_LIST} requirements"
    add("--algorithm", choices=ALGORITHMS, help=default)
    add("--lookahead", choices=LOOKAHEADS, help=f"default: {DEFAULT_LOOKAHEAD}")
    add("--workers", type=_positive, metavar="N", help="default: by the cost of a check")
    add("--max-gcc", type=_positive, metavar="N", help="checks a look-ahead may add")
    add("--alternatives", type=_positive, metavar="N", help="print the best N diagnoses")
    add("--trace", type=Path, metavar="FILE", help="write the run's trace, for the app")
    add("--html", type=Path, metavar="FILE", help="write the run as a page that steps offline")
    add = diagnose.add_mutually_exclusive_group().add_argument
    add("--minimize", metavar="ATTRIBUTE", help="print the product with the lowest total")
    add("--maximize", metavar="ATTRIBUTE", help="print the product with the highest total")

    about = "Print what to change in a configuration so that the wishes hold."
    add = command("change", about, "model", "base", "json", "limit").add_argument
    add("--keep", action="append", default=[], metavar="FEATURE", help="leave it as in BASE")
    add("--output", type=Path, metavar="FILE", help="write the product, or a kernel's fragment")

    add = command("kconfig", "Convert a Kconfig tree into a model.").add_argument
    add("tree", type=Path, metavar="TREE", help="the top folder of the source")
    add("--arch", metavar="ARCH", help="as for make, such as x86_64 or arm64")
    add("--output", type=Path, metavar="FILE", required=True)

    about = "Print the tree of one call of the paper's LookAhead."
    add = command("lookahead", about, "model", "list", "json").add_argument
    add("--max-gcc", type=_positive, default=10, metavar="N", help="default: 10")

    command("info", "Print a model's size, and its dead and core features.", "model", "json")
    command("models", "List the catalogue and its examples.")
    command("download", "Fetch the paper's Linux model and requirement sets.")

    add = command("bench", "Repeat the paper's experiment.", "model", "limit").add_argument
    add("--lookahead", choices=LOOKAHEADS, default=DEFAULT_LOOKAHEAD)
    add(
        "sets", nargs="?", type=Path, metavar="FOLDER", help="requirement lists; default: generated"
    )
    add("--workers", type=_numbers, metavar="N,...", help="default: up to this machine's cores")
    add("--simulate", type=_numbers, default=[], metavar="N,...", help="workers in virtual time")
    add("--repeats", type=_positive, default=3, metavar="N")
    add("--sizes", type=_numbers, metavar="N,...", help="diagnosis sizes to generate")
    add("--each", type=_positive, default=5, metavar="N", help="generated sets a size")
    add("--count", type=_positive, default=100, metavar="N", help="requirements a generated set")
    add("--seed", type=int, default=1)
    add("--authors", action="store_true", help="make the model's clauses candidates too")
    add("--csv", type=Path, metavar="FILE", help="write every run, for the Timing page")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """0: an answer. 1: a solver failed. 2: bad input. 3: stopped before the preferred answer."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = _parser().parse_args(argv)
    try:
        status = commands.ALL[arguments.command](arguments)
        sys.stdout.flush()
    except FastDiagPError as error:
        skippable = isinstance(error, UnknownFeatureError) and "ignore_unknown" in arguments
        hint = ". To go on without unknown features, add --ignore-unknown" if skippable else ""
        print(f"fastdiagp: {error}{hint}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 3 if isinstance(error, StoppedError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
