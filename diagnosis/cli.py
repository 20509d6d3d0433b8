"""The `fastdiagp` command: it runs one of diagnosis.commands, and reports its errors."""

import io
import os
import sys
from collections.abc import Sequence

from diagnosis.commands import all_commands
from diagnosis.commands.abbreviations import expand
from diagnosis.errors import FastDiagPError, InputError, StoppedError, UnknownFeatureError


def main(argv: Sequence[str] | None = None) -> int:
    """0: an answer. 1: a solver failed. 2: bad input. 3: stopped before the preferred answer."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = all_commands().parser.parse_args(expand(sys.argv[1:] if argv is None else argv))
    try:
        status: int = arguments.run(arguments)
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
