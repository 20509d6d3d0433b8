"""What each command does. A command takes its parsed arguments and returns the exit status."""

from argparse import Namespace
from collections.abc import Callable

from diagnosis.commands import (
    answers,
    changing,
    experiment,
    kconfig,
    looking_ahead,
    models,
    serving,
)

ALL: dict[str, Callable[[Namespace], int]] = {
    "app": serving.serve,
    "diagnose": answers.print_diagnosis,
    "change": changing.print_changes,
    "kconfig": kconfig.convert_tree,
    "lookahead": looking_ahead.print_look_ahead,
    "info": models.print_info,
    "models": models.print_catalogue,
    "download": models.download,
    "bench": experiment.run_study,
}
