"""The command `change`."""

import json
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from diagnosis import change, load_configuration
from diagnosis.commands import terminal
from diagnosis.commands.parser import Commands
from diagnosis.errors import InputError, StoppedError
from diagnosis.formats import MappingError
from diagnosis.formats.files import read_bytes
from diagnosis.formats.requirements.writers import as_json_list, summary, writers
from diagnosis.model import FeatureModel, Requirement, limits
from diagnosis.model.changes import Change, Changes, Configuration
from diagnosis.model.reasons import Reason
from diagnosis.model.wording import counted
from diagnosis.solving import Stop


def declare(commands: Commands) -> None:
    about = "Print what to change in a configuration so that the requirements hold."
    command = commands.add("change", about, print_changes, "model", "mapping", "json", "limit")
    add = command.add_argument
    add("base", metavar="BASE", help="the configuration to start from")
    add("lists", metavar="LIST", nargs="+", help="most important first")
    add("--keep", action="append", default=[], metavar="FEATURE", help="leave it as in BASE")
    add("--output", type=Path, metavar="FILE", help="write the product, or a fragment for BASE")


def print_changes(arguments: Namespace) -> int:
    model = terminal.open_model(arguments.model)
    base = _base(arguments.base, model)
    wanted = [item for path in arguments.lists for item in _requirements(path, model, arguments)]
    if arguments.output:
        _spare_the_inputs(arguments.output, [arguments.base, *arguments.lists], model)
    with terminal.cancelled_by_ctrl_c() as cancel:
        found = change(
            model, base, wanted, keep=arguments.keep, time_limit=arguments.time_limit, cancel=cancel
        )
    for warning in found.warnings:
        terminal.remark(f"Warning: {warning}")
    if arguments.output:
        terminal.write_file(arguments.output, _output(model, base, found, arguments.output))
    if arguments.json:
        print(json.dumps(_as_json(found, wanted)))
    else:
        _print(model, found)
        terminal.print_not_enforced(model)
    return 0


def _base(path: str, model: FeatureModel) -> Configuration:
    try:
        return load_configuration(path, model)
    except MappingError as error:  # The flags that it names are for the requirements.
        cause = f"{error.question}. Save the base as a plain list of names and yes or no"
        raise InputError(cause, error.file, error.line) from error


def _requirements(path: str, model: FeatureModel, arguments: Namespace) -> Sequence[Requirement]:
    if model.kind.has_values:
        data = read_bytes(Path(path), limits.REQUIREMENT_BYTES)
        if own := model.kind.read(data, path):
            terminal.remark(summary(own.settings))
            return own.settings
    return terminal.open_list(path, model, arguments)


def _spare_the_inputs(output: Path, inputs: Sequence[str], model: FeatureModel) -> None:
    """A fragment in place of its base would lose the base."""
    if model.kind.has_values and output.exists() and any(map(output.samefile, inputs)):
        raise InputError("the fragment would replace this input; name another file", str(output))


def _output(model: FeatureModel, base: Configuration, found: Changes, path: Path) -> str:
    for writer in model.kind.result_writers(base, found).get("changes", {}).values():
        return writer.write(model, found.product)
    by_suffix = {f".{writer.suffix}": writer for writer in writers(model).values()}
    return by_suffix.get(path.suffix.lower(), by_suffix[".csv"]).write(model, found.product)


def _reasons(found: Changes) -> dict[Requirement | Change, Reason]:
    """For the first of each part, as far as the time goes."""
    stop, most = Stop(terminal.EXPLAINING_SECONDS), terminal.EXPLAINED
    items: list[Requirement | Change] = [*found.diagnosis[:most]]
    items += *found.changes[:most], *found.follows[:most]
    reasons = {}
    for item in items:
        with suppress(StoppedError):
            stop.check()
            reasons[item] = found.reason(item)
    return reasons


def _as_json(found: Changes, wanted: Sequence[Requirement]) -> dict[str, object]:
    def entry(item: Requirement | Change) -> dict[str, object]:
        values = {key: getattr(item, key, "") for key in ("value", "before")}
        stated = {key: value for key, value in values.items() if value}
        return {"feature": item.feature, "selected": item.selected, **stated}

    reasons, last = _reasons(found), {item.feature: item for item in wanted}
    # A script that reads only "diagnosis" must not take an unknown requirement for a met one.
    unknown = [entry(last[name]) | {"unknown": True} for name in dict.fromkeys(found.unknown)]
    parts = {"diagnosis": found.diagnosis, "changes": found.changes, "follows": found.follows}
    answer: dict[str, object] = {
        "diagnosis": [*map(entry, found.diagnosis), *unknown],
        "changes": [*map(entry, found.changes)],
        "follows": [*map(entry, found.follows)],
        "reasons": {
            part: [reasons[item].sentence if item in reasons else None for item in items]
            for part, items in parts.items()
        },
        "requirements": as_json_list(wanted),
        "warnings": found.warnings,
        "seconds": found.seconds,
    }
    if found.not_enforced:
        answer["not_enforced"] = found.not_enforced
    return answer


def _print(model: FeatureModel, found: Changes) -> None:
    reasons = _reasons(found)

    def section(title: str, items: Sequence[Requirement | Change]) -> None:
        if items:
            print(f"\n{title} ({len(items):,}):")
        for item in items:
            print(f"  {_line(item)}")
            if reason := reasons.get(item):
                print(f"      {reason.sentence}")
                for step in reason.steps[:12] if reason.summary else ():
                    print(f"        {step}")

    verdicts = [
        f"{counted(len(items), 'requirement')} cannot {verb}."
        for items, verb in ((found.diagnosis, "hold"), (found.unknown, "be checked"))
        if items
    ]
    nothing = "" if found.changes or found.follows else " Nothing needs to change."
    print((" ".join(verdicts) or "Every requirement can hold.") + nothing)
    section("Cannot hold", found.diagnosis)
    section("Unknown to the model", [Requirement(name) for name in found.unknown])
    section("Set", found.changes)
    section("Follows", found.follows)


def _line(item: Requirement | Change) -> str:
    value, before = getattr(item, "value", ""), getattr(item, "before", "")
    if not value:
        return f"{item.feature} is unset  (was {before})" if before else str(item)
    return f"{item.feature}={value}" + (f"  (was {before})" if before and before != value else "")
