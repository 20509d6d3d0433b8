"""The commands `info`, `models` and `download`."""

import json
from argparse import Namespace

from diagnosis import anomalies, catalogue
from diagnosis.catalogue import paper
from diagnosis.commands import terminal
from diagnosis.commands.parser import Commands
from diagnosis.model.wording import counted, listing


def declare(commands: Commands) -> None:
    about = "Print a model's size, and its dead and core features."
    commands.add("info", about, print_info, "model", "json")
    commands.add("models", "List the catalogue and its examples.", print_catalogue)
    commands.add("download", "Fetch the paper's Linux model and requirement sets.", download)


def print_info(arguments: Namespace) -> int:
    model = terminal.open_model(arguments.model)
    with terminal.progress_bar("Analysing") as progress:
        found = anomalies(model, progress=progress)
    sizes = {
        "feature": len(model.choices),
        "constraint": len(model.constraints),
        "clause": len(model.cnf.clauses),
    }
    lists = {"dead": found.dead, "core": found.core, "false_optional": found.false_optional}
    if arguments.json:
        counts = {f"{noun}s": number for noun, number in sizes.items()}
        notices = {"not_enforced": model.not_enforced}
        print(
            json.dumps({"model": model.source, "format": model.format} | counts | lists | notices)
        )
        return 0
    print(f"{model.source} ({model.format})")
    print(", ".join(counted(number, noun) for noun, number in sizes.items()))
    for kind, names in lists.items():
        title = kind.replace("_", "-").capitalize()
        print(f"{title} features ({len(names):,}): {listing(names, longest=12) or 'none'}")
    terminal.print_not_enforced(model)
    return 0


def print_catalogue(arguments: Namespace) -> int:
    for entry in catalogue.entries().values():
        absent = "" if entry.complete else ' Fetch it with "fastdiagp download".'
        print(f"{entry.name}: {entry.about}{absent}")
        for path in list(entry.examples.values())[:4]:
            print(f"    {path}")
    return 0


def download(arguments: Namespace) -> int:
    with terminal.progress_bar("Downloading", logged=True) as progress:
        catalogue.download(progress)
    print(f"{paper.NAME} is ready: {catalogue.entries()[paper.NAME].require()}")
    return 0
