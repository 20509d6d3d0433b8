"""What the commands that run an algorithm share: the flags for workers, solvers and traces."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from diagnosis.algorithms import registry
from diagnosis.algorithms.algorithm import Algorithm
from diagnosis.checks.solvers import PYSAT
from diagnosis.commands import terminal
from diagnosis.commands.parser import positive
from diagnosis.model import FeatureModel
from diagnosis.model.wording import counted
from diagnosis.tracing import Trace, write_trace


def add_worker_flags(command: ArgumentParser, algorithm: Algorithm, default_workers: str) -> None:
    add, default = command.add_argument, registry.DEFAULT_LOOKAHEAD.name
    add("--lookahead", choices=registry.lookaheads(algorithm), help=f"default: {default}")
    add("--workers", type=positive, metavar="N", help=f"default: {default_workers}")
    add("--max-gcc", type=positive, metavar="N", help="checks a look-ahead may add")


def add_solver_flag(command: ArgumentParser) -> None:
    about = f'start a new solver for each check: "{PYSAT}", or a command such as "cadical -q {{}}"'
    command.add_argument("--solver", metavar="COMMAND", help=about)


def add_trace_flags(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--trace", type=Path, metavar="FILE", help="write the run's trace, for the app")
    add("--html", type=Path, metavar="FILE", help="write the run as a page that steps offline")


def wants_trace(arguments: Namespace) -> bool:
    return bool(arguments.trace or arguments.html)


def write_run(trace: Trace | None, arguments: Namespace, model: FeatureModel | None = None) -> None:
    """With the `model`, the page can say why a check fails."""
    if trace and arguments.trace:
        terminal.write_file(arguments.trace, write_trace(trace))
    if trace and arguments.html:
        from diagnosis.ui import inspector  # Only this flag needs it.

        terminal.write_file(arguments.html, inspector.page(trace, model))


def print_work(checks: int, seconds: float, algorithm: str) -> None:
    print(f"{counted(checks, 'check')} in {1000 * seconds:.2f} ms, by the algorithm {algorithm}.")
