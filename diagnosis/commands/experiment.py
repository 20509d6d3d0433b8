"""The command `bench`."""

from argparse import Namespace

from diagnosis import catalogue
from diagnosis.api.loading import load_requirements
from diagnosis.bench import study
from diagnosis.bench.authors import authors_setup
from diagnosis.catalogue import paper
from diagnosis.commands import terminal
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Requirement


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
    )
    if arguments.csv:  # Fail now rather than after the work.
        terminal.write_file(arguments.csv, results.write_runs([]))
    runs: list[study.Run] = []
    stopped = ""
    with (
        terminal.cancelled_by_ctrl_c() as cancel,
        terminal.progress_bar(f"Running {len(problems)} sets", logged=True) as progress,
    ):
        try:
            runs += plan.runs(progress, cancel)
        except StoppedError as error:
            stopped = error.reason
    if arguments.csv:
        terminal.write_file(arguments.csv, results.write_runs(runs))
    if runs:
        print(results.for_people(results.summarise(runs)).to_string(index=False))
    if stopped:
        print(f"Stopped ({stopped}) after {len(runs)} runs.")
    terminal.print_not_enforced(notices)
    return 3 if stopped else 0
