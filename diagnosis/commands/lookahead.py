"""The command `lookahead`."""

import json
from argparse import Namespace

from diagnosis.algorithms import sets
from diagnosis.commands import terminal
from diagnosis.commands.parser import Commands, positive
from diagnosis.formats.requirements.writers import as_json_list
from diagnosis.tracing.recorder import published_look_ahead


def declare(commands: Commands) -> None:
    about = "Print the tree of one call of the paper's LookAhead."
    add = commands.add("lookahead", about, print_look_ahead, "model", "list", "json").add_argument
    add("--max-gcc", type=positive, default=10, metavar="N", help="default: 10")


def print_look_ahead(arguments: Namespace) -> int:
    model = terminal.open_model(arguments.model)
    wanted = terminal.open_list(arguments.requirements, model, arguments)
    walk = published_look_ahead(len(wanted), arguments.max_gcc)
    calls = [call for call in walk if call.effect != "cut"]
    checks = [sets.pick(wanted, call.b | call.c) for call in calls]
    if arguments.json:
        nodes = [
            {"id": call.id, "check": as_json_list(check), "new": call.effect == "new"}
            for call, check in zip(calls, checks, strict=True)
        ]
        notices = {"not_enforced": model.not_enforced} if model.not_enforced else {}
        print(json.dumps({"nodes": nodes, "requirements": as_json_list(wanted), **notices}))
        return 0
    for call, check in zip(calls, checks, strict=True):
        remarks = [f"case {call.case}"] * bool(call.case) + ["in the table"] * (
            call.effect != "new"
        )
        line = f"{'  ' * call.id.count('.')}{call.id}  {{{', '.join(map(str, check))}}}"
        print(f"{line}  ({', '.join(remarks)})" if remarks else line)
    terminal.print_not_enforced(model)
    return 0
