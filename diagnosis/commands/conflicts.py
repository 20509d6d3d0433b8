"""The commands `quickxplain` and `hsdag`."""

import json
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress

from diagnosis import ConflictResult, HittingSets, explain, hsdag, quickxplain
from diagnosis.algorithms.registry import FOR_ALL_DIAGNOSES, FOR_CONFLICTS
from diagnosis.commands import runs, terminal
from diagnosis.commands.parser import Commands, positive
from diagnosis.errors import StoppedError
from diagnosis.formats.requirements.writers import as_json_list
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.wording import counted


def declare(commands: Commands) -> None:
    about = "Print the preferred minimal conflict."
    command = commands.add("quickxplain", about, print_conflict, "model", "list", "json", "limit")
    runs.add_worker_flags(command, FOR_CONFLICTS, "1, or the cores with --solver")
    runs.add_solver_flag(command)
    runs.add_trace_flags(command)

    about = "Print the minimal diagnoses, fewest requirements first."
    command = commands.add("hsdag", about, print_hitting_sets, "model", "list", "json", "limit")
    command.add_argument("--limit", type=positive, metavar="N", help="stop at N diagnoses")
    runs.add_worker_flags(command, FOR_ALL_DIAGNOSES, "1")
    runs.add_trace_flags(command)


def print_conflict(arguments: Namespace) -> int:
    model = terminal.open_model(arguments.model)
    wanted = terminal.open_list(arguments.requirements, model, arguments)
    with terminal.cancelled_by_ctrl_c() as cancel:
        result = quickxplain(
            model,
            wanted,
            arguments.lookahead,
            arguments.workers,
            arguments.max_gcc,
            time_limit=arguments.time_limit,
            cancel=cancel,
            trace=runs.wants_trace(arguments),
            solver=arguments.solver,
        )
    runs.write_run(result.trace, arguments, model)
    if arguments.json:
        conflict = as_json_list(result.conflict)
        answer: dict[str, object] = {"conflict": conflict}
        if result.stopped:  # A script must not take a set that merely fails for the conflict.
            answer = {"conflict": None, "failing": conflict}
        _print_json(answer, result, wanted)
    else:
        _print_conflict(model, wanted, result)
        runs.print_work(result.checks, result.seconds, result.algorithm)
        terminal.print_not_enforced(model)
    return 3 if result.stopped else 0


def _print_conflict(model: FeatureModel, wanted: list[Requirement], result: ConflictResult) -> None:
    share = f"{len(result.conflict):,} of {counted(len(wanted), 'requirement')}"
    if result.stopped and result.conflict:
        print(f"Stopped ({result.stopped}). A conflict, not yet minimal, has {share}:")
    elif result.stopped:
        print(f"Stopped ({result.stopped}) before the first check had ended.")
    elif result.conflict:
        print(f"The preferred conflict has {share}:")
    else:
        print(f"No conflict: {counted(len(wanted), 'requirement')} can be kept.")
    for item in result.conflict:
        print(f"  {item}")
    if result.conflict and result.minimal:
        *others, last = result.conflict
        with suppress(StoppedError):
            print(explain(model, last, others, time_limit=terminal.EXPLAINING_SECONDS).sentence(12))


def print_hitting_sets(arguments: Namespace) -> int:
    model = terminal.open_model(arguments.model)
    wanted = terminal.open_list(arguments.requirements, model, arguments)
    with terminal.cancelled_by_ctrl_c() as cancel:
        result = hsdag(
            model,
            wanted,
            arguments.limit,
            lookahead=arguments.lookahead,
            workers=arguments.workers,
            max_gcc=arguments.max_gcc,
            time_limit=arguments.time_limit,
            cancel=cancel,
            trace=runs.wants_trace(arguments),
        )
    runs.write_run(result.trace, arguments, model)
    if arguments.json:
        answer: dict[str, object] = {
            "diagnoses": [*map(as_json_list, result.diagnoses)],
            "conflicts": [*map(as_json_list, result.conflicts)],
            "complete": result.complete,
        }
        _print_json(answer, result, wanted)
    else:
        _print_sets("Minimal diagnoses, fewest requirements first:", result.diagnoses)
        _print_sets("The conflicts that were found:", result.conflicts)
        if not result.complete:
            reason = result.stopped or f"--limit {arguments.limit}"
            more = "There may be more diagnoses, but no smaller ones."
            outlook = more if result.diagnoses else "It found no diagnosis."
            print(f"Stopped early ({reason}). {outlook}")
        elif not result.diagnoses:
            print(f"No conflict: {counted(len(wanted), 'requirement')} can be kept.")
        runs.print_work(result.checks, result.seconds, FOR_ALL_DIAGNOSES.name)
        terminal.print_not_enforced(model)
    return 3 if result.stopped else 0


def _print_sets(title: str, found: Sequence[Sequence[Requirement]]) -> None:
    if found:
        print(title)
    for number, members in enumerate(found, 1):
        print(f"  {number}. {', '.join(map(str, members))}")


def _print_json(
    answer: dict[str, object], result: ConflictResult | HittingSets, wanted: list[Requirement]
) -> None:
    answer |= {"checks": result.checks, "seconds": result.seconds}
    remarks = {"stopped": result.stopped, "not_enforced": result.not_enforced}
    answer |= {key: remark for key, remark in remarks.items() if remark}
    print(json.dumps(answer | {"requirements": as_json_list(wanted)}))
