"""What each command does. A command takes its parsed arguments and returns the exit status."""

from argparse import Namespace
from collections.abc import Callable

from diagnosis.commands import answers, experiment, models, serving

ALL: dict[str, Callable[[Namespace], int]] = {
    "app": serving.serve,
    "diagnose": answers.print_diagnosis,
    "lookahead": answers.print_look_ahead,
    "info": models.print_info,
    "models": models.print_catalogue,
    "download": models.download,
    "bench": experiment.run_study,
}
