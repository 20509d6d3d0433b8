"""The commands `diagnose` and `lookahead`."""

import json
from argparse import Namespace
from contextlib import suppress
from itertools import islice

from diagnosis.algorithms import sets
from diagnosis.api.diagnosing import Result, alternatives, diagnose, look_ahead
from diagnosis.api.explaining import explain
from diagnosis.api.loading import open_requirements
from diagnosis.commands import terminal
from diagnosis.errors import StoppedError
from diagnosis.formats.requirements.writers import as_json_list
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.wording import counted
from diagnosis.tracing import write_trace

_EXPLAINED = 50


def _inputs(arguments: Namespace) -> tuple[FeatureModel, list[Requirement]]:
    model = terminal.open_model(arguments.model)
    found = open_requirements(arguments.requirements, model)
    wanted = list(found.requirements) if arguments.ignore_unknown else found.complete()
    for unknown in found.unknown:
        terminal.remark(f"Skipped line {unknown.line}: {unknown}")
    for note in found.notes:
        terminal.remark(f"Note: {note}")
    return model, wanted


def print_diagnosis(arguments: Namespace) -> int:
    model, wanted = _inputs(arguments)
    others: list[tuple[Requirement, ...]] = []
    with terminal.cancelled_by_ctrl_c() as cancel:
        limits = {"time_limit": arguments.time_limit, "cancel": cancel}
        settings = arguments.algorithm, arguments.lookahead, arguments.workers, arguments.max_gcc
        result = diagnose(model, wanted, *settings, **limits, trace=bool(arguments.trace))
        stopped = result.stopped
        if arguments.alternatives and not stopped:
            try:
                others += islice(alternatives(model, wanted, **limits), arguments.alternatives)
            except StoppedError as error:
                stopped = error.reason
                terminal.remark(f"The search for alternatives was stopped ({stopped}).")
    if result.trace:
        terminal.write_file(arguments.trace, write_trace(result.trace))
    if arguments.json:
        answer = _as_json(result)
        if arguments.alternatives:
            answer["alternatives"] = [as_json_list(diagnosis) for diagnosis in others]
        print(json.dumps(answer))
    else:
        _print_result(model, wanted, result)
        if others:
            print("\nDiagnoses in preference order:")
        for number, diagnosis in enumerate(others, 1):
            print(f"  {number}. {', '.join(map(str, diagnosis))}")
        terminal.print_not_enforced(model)
    return 3 if stopped else 0


def _as_json(result: Result) -> dict[str, object]:
    answer: dict[str, object] = {
        "consistent": result.consistent,
        "diagnosis": as_json_list(result.diagnosis),
        "checks": result.checks,
        "seconds": result.seconds,
    }
    if result.stopped:  # A script that reads only "diagnosis" must not mistake a repair for it.
        answer |= {"repair": answer["diagnosis"], "diagnosis": None, "stopped": result.stopped}
    if result.not_enforced:
        answer["not_enforced"] = result.not_enforced
    return answer


def _print_result(model: FeatureModel, wanted: list[Requirement], result: Result) -> None:
    share = f"{len(result.diagnosis):,} of {counted(len(wanted), 'requirement')}"
    if result.stopped:
        print(f"Stopped ({result.stopped}). A valid repair, not yet minimal, gives up {share}:")
    elif result.consistent:
        print(f"No conflict: {counted(len(wanted), 'requirement')} can be kept.")
    else:
        print(f"The requirements conflict. The preferred diagnosis gives up {share}:")
    lost = set(result.positions)
    for number, position in enumerate(result.positions):
        print(f"  {wanted[position]}")
        if result.minimal and number < _EXPLAINED:
            kept = [item for index, item in enumerate(wanted[:position]) if index not in lost]
            with suppress(StoppedError):
                print(f"      {explain(model, wanted[position], kept, time_limit=2).sentence(12)}")
    print(f"{counted(result.checks, 'check')} in {1000 * result.seconds:.2f} ms.")


def print_look_ahead(arguments: Namespace) -> int:
    model, wanted = _inputs(arguments)
    calls = [call for call in look_ahead(len(wanted), arguments.max_gcc) if call.effect != "cut"]
    checks = [sets.pick(wanted, call.b | call.c) for call in calls]
    if arguments.json:
        nodes = [
            {"id": call.id, "check": as_json_list(check), "new": call.effect == "new"}
            for call, check in zip(calls, checks, strict=True)
        ]
        notices = {"not_enforced": model.not_enforced} if model.not_enforced else {}
        print(json.dumps({"nodes": nodes, **notices}))
        return 0
    for call, check in zip(calls, checks, strict=True):
        remarks = [f"case {call.case}"] * bool(call.case) + ["in the table"] * (
            call.effect != "new"
        )
        line = f"{'  ' * call.id.count('.')}{call.id}  {{{', '.join(map(str, check))}}}"
        print(f"{line}  ({', '.join(remarks)})" if remarks else line)
    terminal.print_not_enforced(model)
    return 0
