"""The command `debug`."""

import json
import os
import shlex
from argparse import Namespace
from pathlib import Path

from diagnosis import catalogue
from diagnosis.algorithms import registry
from diagnosis.api.repairs import algorithms, debug
from diagnosis.commands import runs, terminal
from diagnosis.commands.parser import Commands
from diagnosis.debugging.changes import Drop
from diagnosis.debugging.output import file_text
from diagnosis.debugging.results import Repair
from diagnosis.debugging.uvl_edits import constraint_texts
from diagnosis.errors import InputError
from diagnosis.model.wording import counted
from diagnosis.solving import Stop

TESTS_FAIL = 4
_STEPS_SHOWN = 12


def declare(commands: Commands) -> None:
    about = "Run a model's tests, and print the preferred repair of the model."
    command = commands.add("debug", about, print_repair, "model", "json", "limit")
    add = command.add_argument
    default = "default: the model has a product, and no feature is dead"
    # With nargs="?", Python 3.11 would refuse a file that follows a flag.
    add("tests", metavar="[TESTS]", help=f"one test a line; {default}").required = False
    add("--output", type=Path, metavar="FILE", help="write the repaired model")
    protect = 'protect a rule, by the name that the answer gives it, or the whole "tree"'
    add("--keep", action="append", default=[], metavar="RULE", help=protect)
    add("--strict", action="store_true", help=f"exit with {TESTS_FAIL} if a test fails")
    add("--no-reasons", action="store_true", help="leave out why each test fails")
    default = f"default: by cores, or {registry.SEQUENTIAL.name} for a trace"
    add("--algorithm", choices=algorithms(), help=default)
    runs.add_trace_flags(command)


def print_repair(arguments: Namespace) -> int:
    output, tests = arguments.output, arguments.tests
    if output and tests and output.resolve() == Path(tests).resolve():
        raise InputError("--output would overwrite the tests; name another file", tests)
    model = terminal.open_model(arguments.model)
    with terminal.cancelled_by_ctrl_c() as cancel:
        repair = debug(
            model,
            arguments.tests,
            arguments.algorithm,
            keep=arguments.keep,
            reasons=0 if arguments.no_reasons else None,
            time_limit=arguments.time_limit,
            cancel=cancel,
            trace=runs.wants_trace(arguments),
        )
        if arguments.output and repair.stopped:
            terminal.remark(f"{arguments.output} is not written, as the repair is not known.")
        elif arguments.output:
            _write(repair, arguments.model, arguments.output, Stop(arguments.time_limit, cancel))
    runs.write_run(repair.trace, arguments)
    if arguments.json:
        print(json.dumps(_as_json(repair)))
    else:
        _print_tests(repair)
        if (missing := len(repair.failing) - len(repair.reasons)) and not arguments.no_reasons:
            print(f"There was no time for {counted(missing, 'reason')}.")
        _print_repair(repair)
        terminal.print_not_enforced(model)
    return 3 if repair.stopped else TESTS_FAIL if arguments.strict and repair.failing else 0


def _write(repair: Repair, source: str, output: Path, stop: Stop) -> None:
    entry = None if os.path.exists(source) else catalogue.entries().get(source)  # noqa: PTH110
    text, note = file_text(repair, entry.require() if entry else Path(source), output, stop)
    terminal.write_file(output, text)
    if note:
        terminal.remark(f"Note: {output} {note}.")


def _as_json(repair: Repair) -> dict[str, object]:
    added = zip(repair.added, constraint_texts(repair), strict=True)
    answer: dict[str, object] = {
        "tests": len(repair.tests),
        "failing": repair.failing,
        "impossible": repair.impossible,
        "diagnosis": [_rule_as_json(drop) for drop in repair.drops],
        "added": [{"test": number, "text": text} for number, text in added],
        "reasons": [
            {"test": number, "text": failure.test.text, "reason": str(failure)}
            for number, failure in repair.reasons.items()
        ],
        "checks": repair.checks,
        "seconds": repair.seconds,
        "algorithm": repair.algorithm,
    }
    if repair.void:
        answer["void"] = True
    if repair.stopped:
        answer |= dict.fromkeys(("impossible", "diagnosis", "added"))
        answer["stopped"] = repair.stopped
    if repair.original.not_enforced:
        answer["not_enforced"] = repair.original.not_enforced
    return answer


def _rule_as_json(drop: Drop) -> dict[str, object]:
    rule = drop.rule
    shared = {"kind": rule.kind, "rule": rule.words(longest=1_000), "name": drop.name}
    if drop.constraint:
        return {"constraint": drop.constraint, **shared, "line": rule.line}
    return {**shared, "change": drop.change}


def _print_tests(repair: Repair) -> None:
    tests, failing = counted(len(repair.tests), "test"), len(repair.failing)
    if repair.suite.by_default:
        print("The tests are that the model has a product and that no feature is dead.")
    if repair.void:
        print("The model has no product.")
    if not failing:
        print(f"{tests}, and none fails.")
        return
    print(f"{failing:,} of {tests} {'fails' if failing == 1 else 'fail'}:")
    impossible = set(repair.impossible)
    for test in map(repair.test, repair.listed):
        place = f" (line {test.line})" if test.line not in (0, test.number) else ""
        print(f"  {test.number}. {test}{place}{' [impossible]' * (test.number in impossible)}")
        if failure := repair.reasons.get(test.number):
            steps = failure.reason.steps
            print(f"      {failure if len(steps) <= _STEPS_SHOWN else failure.reason.sentence}")


def _print_repair(repair: Repair) -> None:
    if repair.stopped:
        print(f"Stopped ({repair.stopped}) before the repair was found.")
    if repair.drops:
        print(f"The preferred repair drops {counted(len(repair.drops), 'rule')}:")
    for drop in repair.drops:
        line = f", line {drop.rule.line}" if drop.rule.line else ""
        print(f"  {drop.rule} ({drop.change or f'constraint {drop.constraint}{line}'})")
        print(f"      To protect it: --keep {shlex.quote(drop.name)}")
    if repair.added:
        start = "It" if repair.drops else "The repair"
        print(f"{start} adds {counted(len(repair.added), 'constraint')}:")
    for number, text in zip(repair.added, constraint_texts(repair), strict=True):
        print(f"  {text} (for test {number})")
    if repair.impossible:
        print(f"No repair can mend the {counted(len(repair.impossible), 'impossible test')}.")
