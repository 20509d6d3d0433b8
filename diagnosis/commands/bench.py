"""The command `bench`."""

from argparse import Namespace
from pathlib import Path

from diagnosis import catalogue, load_requirements
from diagnosis.algorithms import registry
from diagnosis.bench import study
from diagnosis.bench.authors import authors_setup
from diagnosis.catalogue import paper
from diagnosis.commands import runs, terminal
from diagnosis.commands.parser import Commands, numbers, positive
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Requirement


def declare(commands: Commands) -> None:
    about = "Repeat the paper's experiment."
    command = commands.add("bench", about, run_study, "model", "limit")
    add, lookaheads = command.add_argument, registry.lookaheads(registry.DEFAULT)
    add("--lookahead", choices=lookaheads, default=registry.DEFAULT_LOOKAHEAD.name)
    runs.add_solver_flag(command)
    add(
        "sets", nargs="?", type=Path, metavar="FOLDER", help="requirement lists; default: generated"
    )
    add("--workers", type=numbers, metavar="N,...", help="default: up to this machine's cores")
    add("--simulate", type=numbers, default=[], metavar="N,...", help="workers in virtual time")
    add("--repeats", type=positive, default=3, metavar="N")
    add("--sizes", type=numbers, metavar="N,...", help="diagnosis sizes to generate")
    add("--each", type=positive, default=5, metavar="N", help="generated sets a size")
    add("--count", type=positive, default=100, metavar="N", help="requirements a generated set")
    add("--seed", type=int, default=1)
    add("--authors", action="store_true", help="make the model's clauses candidates too")
    add("--csv", type=Path, metavar="FILE", help="write every run, for the Timing page")


def _problems(arguments: Namespace, model: FeatureModel) -> dict[str, list[Requirement]]:
    if arguments.sets:
        return study.problems_in(arguments.sets, model)
    if arguments.model == paper.NAME and not arguments.sizes:
        paths = catalogue.entries()[paper.NAME].examples.values()
        if paths:
            return {path.name: load_requirements(path, model) for path in paths}
    sizes = arguments.sizes or [
        n for n in (1, 2, 4, 8, 16) if n == 1 or 3 * n <= len(model.choices)
    ]
    return study.generated_problems(model, sizes, arguments.each, arguments.count, arguments.seed)


def run_study(arguments: Namespace) -> int:
    from diagnosis.bench import results  # Importing pandas would slow down the other commands.

    model = terminal.open_model(arguments.model)
    problems = _problems(arguments, model)
    notices = model
    if arguments.authors:
        model, problems = authors_setup(model, problems)
    plan = study.Study(
        model,
        problems,
        arguments.workers or study.measurable_workers(),
        arguments.simulate,
        arguments.lookahead,
        arguments.repeats,
        arguments.time_limit,
        solver=arguments.solver,
    )
    if arguments.csv:  # Fail now rather than after the work.
        terminal.write_file(arguments.csv, results.write_runs([]))
    found: list[study.Run] = []
    stopped = ""
    with (
        terminal.cancelled_by_ctrl_c() as cancel,
        terminal.progress_bar(f"Running {len(problems)} sets", logged=True) as progress,
    ):
        try:
            found += plan.runs(progress, cancel)
        except StoppedError as error:
            stopped = error.reason
    if arguments.csv:
        terminal.write_file(arguments.csv, results.write_runs(found))
    if found:
        print(results.for_people(results.summarise(found)).to_string(index=False))
    if stopped:
        print(f"Stopped ({stopped}) after {len(found)} runs.")
    terminal.print_not_enforced(notices)
    return 3 if stopped else 0
