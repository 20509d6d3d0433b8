"""The command `count`."""

import json
from argparse import Namespace
from fractions import Fraction

from diagnosis.api.analysis import Count, count, share
from diagnosis.commands import terminal
from diagnosis.commands.parser import Commands, positive
from diagnosis.counting import DEFAULT_MEMORY_LIMIT, NotCountedError
from diagnosis.counting.wording import percentage
from diagnosis.formats.requirements.writers import as_json_list
from diagnosis.model import Requirement
from diagnosis.model.wording import capitalised, counted, listing


def declare(commands: Commands) -> None:
    about = "Print the exact number of products."
    command = commands.add("count", about, print_count, "model", "mapping", "json", "limit")
    add = command.add_argument
    # With nargs="?", Python 3.11 would refuse a list that follows a flag.
    about = "count only the products that have the kept requirements"
    add("requirements", metavar="[REQUIREMENTS]", help=about).required = False
    add("--share", metavar="FEATURE", help="also print the share of them that have this feature")
    add("--memory-limit", type=positive, default=DEFAULT_MEMORY_LIMIT, metavar="MB")


def print_count(arguments: Namespace) -> int:
    model = terminal.open_model(arguments.model)
    path, feature = arguments.requirements, arguments.share
    wanted = [] if path is None else terminal.open_list(path, model, arguments)
    if feature is not None:
        asked = [Requirement(feature)]
        model.including(asked).literals(asked)  # Fail now rather than after the work.
    found, part, stopped = None, None, None
    with terminal.cancelled_by_ctrl_c() as cancel:
        limits = {"time_limit": arguments.time_limit, "memory_limit": arguments.memory_limit}
        try:
            found = count(model, wanted, **limits, cancel=cancel)
            if feature is not None and found.products:
                part = share(model, feature, wanted, **limits, cancel=cancel)
        except NotCountedError as error:
            stopped = error
    if arguments.json:
        read = {} if path is None else {"requirements": as_json_list(wanted)}
        print(json.dumps(_as_json(found, part, stopped, model.not_enforced) | read))
    else:
        if found:
            _print_products(found, len(wanted))
        if part is not None:
            print(f"Of these products, {percentage(part)} have {feature}.")
        if stopped:
            print(f"The {'share was' if found else 'products were'} {stopped}.")
        if found and found.not_enforced:
            print("This count ignores what is not enforced, so the true number may differ.")
        terminal.print_not_enforced(model)
    return 3 if stopped else 0


def _as_json(
    found: Count | None,
    part: Fraction | None,
    stopped: NotCountedError | None,
    not_enforced: tuple[str, ...],
) -> dict[str, object]:
    answer: dict[str, object] = {"products": found.digits if found else None}
    if found and found.given_up:
        answer["diagnosis"] = as_json_list(found.given_up)
    if part is not None:
        answer["share"] = float(part)
    if stopped:
        answer["stopped"] = stopped.reason
    if not_enforced:
        answer["not_enforced"] = not_enforced
    return answer


def _print_products(found: Count, requirements: int) -> None:
    products = f"{found} {'product' if found.products == 1 else 'products'}"
    kept = counted(requirements - len(found.given_up), "kept requirement")
    products = capitalised(products)
    print(f"{products} with {kept}." if requirements and found.products else f"{products}.")
    if str(found).replace(",", "") != found.digits:
        print(f"Exactly: {found.digits}")
    if found.given_up:
        print(f"Given up: {listing(list(map(str, found.given_up)), longest=20)}.")
