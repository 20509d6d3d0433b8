"""The command `try`."""

import json
import os
import signal
import threading
from argparse import PARSER, Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from time import perf_counter

from diagnosis import ConflictResult, Result
from diagnosis.algorithms import registry, sets
from diagnosis.api.any_check import run_with
from diagnosis.checks.cluster import connected
from diagnosis.checks.command import ON_TIMEOUT, Command, as_lines, read_items
from diagnosis.checks.outcomes import Outcomes
from diagnosis.checks.workers import spell
from diagnosis.commands import runs, terminal
from diagnosis.commands.board import Board
from diagnosis.commands.parser import Commands
from diagnosis.errors import InputError
from diagnosis.formats.files import read_bytes
from diagnosis.model.wording import counted
from diagnosis.solving import Stop

_HELP = """{} in COMMAND is a file with a subset of the items; without {}, the subset comes on
standard input. {scratch} is a folder for the check alone, and {worker} its worker's number. Exit
status 0 means that the subset holds, and 1 to 124 that it fails."""


def declare(commands: Commands) -> None:
    about = "Print which lines of a file must go so that a command succeeds."
    command = commands.add("try", about, try_items, "json")
    command.usage, command.epilog = "%(prog)s ITEMS [OPTIONS] -- COMMAND ...", _HELP
    add = command.add_argument
    add("items", type=Path, metavar="ITEMS", help="one item a line, most important first")
    # Any other `nargs` would drop a "--" that belongs to the command.
    add("check", nargs=PARSER, metavar="COMMAND", help="the check; no shell runs it")
    add("--conflict", action="store_true", help="print a minimal set that fails together")
    add("--output", type=Path, metavar="FILE", help="write the kept items, or the conflict")
    runs.add_worker_flags(command, registry.DEFAULT, "one for each core")
    add("--check-limit", type=float, metavar="SECONDS", help="of one check; default: none")
    add("--on-timeout", choices=ON_TIMEOUT, default="error", help="what passing that counts as")
    add("--time-limit", type=float, metavar="SECONDS", help="of the whole run; default: none")
    add("--journal", type=Path, metavar="FILE", help="keep the outcomes, and go on from them")
    add("--cluster", metavar="ADDRESS", help="of a Dask scheduler, to run the checks on")
    runs.add_trace_flags(command)


def try_items(arguments: Namespace) -> int:
    items = read_items(read_bytes(arguments.items), str(arguments.items))
    command = Command(
        arguments.check[arguments.check[0] == "--" :],
        name=arguments.items.name,
        time_limit=arguments.check_limit,
        on_timeout=arguments.on_timeout,
        journal=arguments.journal,
    )
    _check_files(arguments)
    algorithm = registry.FOR_CONFLICTS if arguments.conflict else registry.DEFAULT
    board = Board(algorithm, [*map(_readable, items)])
    with ExitStack() as stack:
        executor = None
        if arguments.cluster is not None:
            executor = stack.enter_context(connected(arguments.cluster)).get_executor()
        cancel = stack.enter_context(terminal.cancelled_by_ctrl_c())
        _cancel_on_termination(cancel, stack)
        stack.enter_context(board.shown())
        start, stop = perf_counter(), Stop(arguments.time_limit, cancel)
        way = executor, arguments.lookahead, arguments.workers, arguments.max_gcc, stop
        traced = runs.wants_trace(arguments)
        finished = run_with(algorithm, command, items, *way, traced, board.watch)
        seconds = perf_counter() - start
    result = finished.conflict() if arguments.conflict else finished.diagnosis()
    outcomes = board.outcomes
    assert outcomes
    if arguments.json:
        print(json.dumps(_as_json(result, items, outcomes, seconds)))
    else:
        _print_answer(result, items)
    _print_work(outcomes, seconds, arguments, stopped=bool(result.stopped))
    if arguments.output:
        _write_answer(result, items, outcomes, arguments.output)
    runs.write_run(result.trace, arguments)
    return 0 if result.minimal else 3


def _cancel_on_termination(cancel: threading.Event, stack: ExitStack) -> None:
    """`kill` and a closed terminal then act like Ctrl-C, unless `nohup` has said otherwise."""
    if threading.current_thread() is threading.main_thread():
        for number in {signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)}:
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, lambda *_: cancel.set())
                stack.callback(signal.signal, number, signal.SIG_DFL)


def _check_files(arguments: Namespace) -> None:
    """Fail now rather than after hours of work, and overwrite none of the user's input."""
    taken = {arguments.items.resolve(): "ITEMS"}
    for flag in "journal", "output", "trace", "html":
        if (path := getattr(arguments, flag)) is None:
            continue
        if (other := taken.setdefault(path.resolve(), f"--{flag}")) != f"--{flag}":
            raise InputError(f"--{flag} would overwrite the file of {other}", str(path))
        writable = path if path.exists() else path.parent
        if path.is_dir() or not path.parent.is_dir() or not os.access(writable, os.W_OK):
            raise InputError(f"--{flag} cannot be written there", str(path))


def _readable(item: str) -> str:
    return item.encode(errors="surrogateescape").decode(errors="backslashreplace")


def _as_json(
    result: Result[str] | ConflictResult[str],
    items: Sequence[str],
    outcomes: Outcomes,
    seconds: float,
) -> dict[str, object]:
    key, unfinished = (
        ("diagnosis", "repair") if isinstance(result, Result) else ("conflict", "failing")
    )
    found = [items[position] for position in result.positions]
    answer: dict[str, object] = {key: found}
    if result.stopped:  # A script that reads only the first key must not take this for the answer.
        answer = {key: None, unfinished: found, "stopped": result.stopped}
    answer |= {"minimal": result.minimal, "consistent": result.consistent}
    if result.contradiction:
        answer["contradiction"] = result.contradiction._asdict()
    if outcomes.timeouts:
        answer["timeouts"] = outcomes.timeouts
    return answer | {"checks": result.checks, "ran": outcomes.ran, "seconds": seconds}


def _print_answer(result: Result[str] | ConflictResult[str], items: Sequence[str]) -> None:
    if result.contradiction:
        holds, fails = ([*map(_readable, each)] for each in result.contradiction)
        if holds == fails:
            print("Two outcomes contradict each other, so the check is not repeatable.")
            print(f"  The same set held once and failed once: {spell(holds, 20)}")
        else:
            added = Counter(holds) - Counter(fails)
            print("Two outcomes contradict each other, so the check is not monotone.")
            print(f"  This set fails: {spell(fails, 20)}")
            print(f"  With these added, it holds: {spell([*added.elements()], 20)}")
    share = f"{len(result.positions):,} of {counted(len(items), 'item')}"
    diagnosis = isinstance(result, Result)
    if result.stopped and not result.checks:
        print(f"Stopped ({result.stopped}) before the whole list had been checked.")
        return
    if result.stopped:
        best = f"repair so far gives up {share}" if diagnosis else f"failing set so far has {share}"
        print(f"Stopped ({result.stopped}), so this is not the answer. The best {best}:")
    elif result.contradiction:
        ending = f"would give up {share}" if diagnosis else f"took {share} for a conflict"
        print(
            f"The answer cannot be trusted. The search {ending}{':' if result.positions else '.'}"
        )
    elif not result.positions:
        print(f"No conflict: {counted(len(items), 'item')} can be kept.")
    elif diagnosis:
        print(f"Give up {share}:")
    elif len(result.positions) == 1:
        print(f"This {share} fails on its own:")
    else:
        print(f"These {share} fail together, and each is needed for that:")
    for position in result.positions:
        print(f"  {_readable(items[position])}")


def _print_work(outcomes: Outcomes, seconds: float, arguments: Namespace, *, stopped: bool) -> None:
    parts = [f"{counted(outcomes.ran, 'check')} in {seconds:,.1f} s"]
    if outcomes.interrupted:
        parts.append(f"{outcomes.interrupted:,} more ended early")
    if outcomes.recalled:
        parts.append(f"the journal had {outcomes.recalled:,}")
    if outcomes.timeouts:
        late = counted(outcomes.timeouts, "timeout")
        parts.append(f'{late} counted as "{arguments.on_timeout}"')
    terminal.remark(f"{'; '.join(parts)}.")
    if stopped and arguments.journal:
        terminal.remark("To go on from the journal, run this again.")


def _write_answer(
    result: Result[str] | ConflictResult[str], items: Sequence[str], outcomes: Outcomes, path: Path
) -> None:
    found, keeping = sets.of(result.positions), isinstance(result, Result)
    chosen = sets.without(sets.everything(len(items)), found) if keeping else found
    passed = outcomes.repeated.get(chosen) is keeping or (result.minimal and not found)
    if result.stopped or not passed:
        terminal.remark(f"{path} was not written, as no answer passed its last check.")
        return
    try:
        path.write_bytes(b"".join(as_lines(sets.pick(items, chosen))))
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from error
