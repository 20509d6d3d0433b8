"""The command `diagnose`."""

import json
from argparse import Namespace
from itertools import islice

from diagnosis import Best, Result, alternatives, best_product, diagnose, explain_all
from diagnosis.algorithms import registry
from diagnosis.algorithms.setup import LONG_LIST
from diagnosis.commands import runs, terminal
from diagnosis.commands.parser import Commands, positive
from diagnosis.errors import StoppedError
from diagnosis.formats.requirements.writers import as_json_list
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.wording import counted
from diagnosis.queries.alternatives import ORDERS


def declare(commands: Commands) -> None:
    about = "Print the preferred diagnosis."
    command = commands.add("diagnose", about, print_diagnosis, "model", "list", "json", "limit")
    add = command.add_argument
    default = (
        f"{registry.DEFAULT.name}, or {registry.FOR_LONG_LISTS.name} above {LONG_LIST} requirements"
    )
    add("--algorithm", choices=registry.algorithms("diagnosis"), help=f"default: {default}")
    runs.add_worker_flags(command, registry.DEFAULT, "by the cost of a check")
    runs.add_solver_flag(command)
    add("--alternatives", type=positive, metavar="N", help="print the best N diagnoses")
    add("--order", choices=ORDERS, default="priority", help="of the alternatives")
    runs.add_trace_flags(command)
    add = command.add_mutually_exclusive_group().add_argument
    add("--minimize", metavar="ATTRIBUTE", help="print the product with the lowest total")
    add("--maximize", metavar="ATTRIBUTE", help="print the product with the highest total")


def print_diagnosis(arguments: Namespace) -> int:
    model = terminal.open_model(arguments.model)
    wanted = terminal.open_list(arguments.requirements, model, arguments)
    attribute = arguments.maximize if arguments.minimize is None else arguments.minimize
    if attribute is not None:
        model.attribute(attribute)  # Fail now rather than after the work.
    others: list[tuple[Requirement, ...]] = []
    best = None
    with terminal.cancelled_by_ctrl_c() as cancel:
        limits = {"time_limit": arguments.time_limit, "cancel": cancel}
        settings = arguments.algorithm, arguments.lookahead, arguments.workers, arguments.max_gcc
        traced, solver = runs.wants_trace(arguments), arguments.solver
        result = diagnose(model, wanted, *settings, **limits, trace=traced, solver=solver)
        stopped = result.stopped
        try:
            if attribute is not None and not stopped:
                lost = set(result.positions)
                kept = [item for position, item in enumerate(wanted) if position not in lost]
                highest = arguments.minimize is None
                best = best_product(model, kept, attribute, maximize=highest, **limits)
            if arguments.alternatives and not stopped:
                found = alternatives(model, wanted, order=arguments.order, **limits)
                others += islice(found, arguments.alternatives)
        except StoppedError as error:
            stopped = error.reason
            goal = "the best product" if attribute is not None and not best else "alternatives"
            terminal.remark(f"The search for {goal} was stopped ({stopped}).")
    runs.write_run(result.trace, arguments, model)
    if arguments.json:
        answer = _as_json(result, best) | {"requirements": as_json_list(wanted)}
        if arguments.alternatives:
            answer["alternatives"] = [as_json_list(diagnosis) for diagnosis in others]
        print(json.dumps(answer))
    else:
        _print_result(model, wanted, result)
        if best:
            _print_best(model, best, highest=arguments.minimize is None)
        if others:
            order = (
                "in preference order" if arguments.order == "priority" else "with the fewest first"
            )
            print(f"\nDiagnoses {order}:")
        for number, diagnosis in enumerate(others, 1):
            print(f"  {number}. {', '.join(map(str, diagnosis))}")
        terminal.print_not_enforced(model)
    return 3 if stopped or (best and not best.proven) else 0


def _as_json(result: Result, best: Best | None) -> dict[str, object]:
    answer: dict[str, object] = {
        "consistent": result.consistent,
        "diagnosis": as_json_list(result.diagnosis),
        "checks": result.checks,
        "seconds": result.seconds,
        "algorithm": result.algorithm,
    }
    if result.stopped:  # A script that reads only "diagnosis" must not mistake a repair for it.
        answer |= {"repair": answer["diagnosis"], "diagnosis": None, "stopped": result.stopped}
    if best:
        answer["best"] = {
            "attribute": best.attribute,
            "total": float(best.total),
            "product": as_json_list(best.product),
            **({} if best.proven else {"proven": False}),
        }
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
    explained = result.positions[: terminal.EXPLAINED] if result.minimal else ()
    conflicts = explain_all(
        model, wanted, explained, given_up=result.positions, time_limit=terminal.EXPLAINING_SECONDS
    )
    for position in result.positions:
        print(f"  {wanted[position]}")
        if position in conflicts:
            print(f"      {conflicts[position].sentence(12)}")
    runs.print_work(result.checks, result.seconds, result.algorithm)


def _print_best(model: FeatureModel, best: Best, *, highest: bool) -> None:
    attribute = model.attribute(best.attribute)
    end = "highest" if highest else "lowest"
    doubt = "" if best.proven else " found so far"
    print(f"\nThe {end} {attribute.name}{doubt} is {attribute.words(best.total)}, with:")
    for item in best.product:
        if item.selected:
            value = attribute.values.get(model.names.numbers[item.feature])
            print(f"  {item.feature}" + (f"  ({attribute.words(value)})" if value else ""))
