"""The text of a repaired model."""

from collections.abc import Callable
from contextlib import suppress

from diagnosis.debugging.results import Repair
from diagnosis.debugging.suite import read_tests
from diagnosis.debugging.uvl_edits import Elsewhere, edit_uvl
from diagnosis.debugging.verdicts import Verdicts
from diagnosis.errors import InputError
from diagnosis.model import FeatureModel
from diagnosis.solving import Stop


def in_own_text(
    repair: Repair, text: str, stop: Stop, read: Callable[[str], FeatureModel]
) -> str | None:
    """The author's UVL with the repair made in it, or None if that text cannot say it.

    That is so if a rule to drop is in an imported file, or if the reader would not enforce a new
    constraint, as within the copies of a feature. To be sure, the tests are run on the model
    that `read` makes of the new text.
    """
    with suppress(Elsewhere, InputError):
        edited = edit_uvl(text, repair)
        model = read(edited)
        # The default tests stand on no line, and name features by numbers that an edit keeps.
        suite = repair.suite
        if any(test.line for test in repair.tests):
            suite = read_tests("\n".join(test.text for test in repair.tests), "", model)
        if set(Verdicts(model, suite, stop).failing) <= set(repair.impossible):
            return edited
    return None
