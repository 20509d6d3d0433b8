"""A conflict as one short sentence, which unfolds as a chain of steps."""

from diagnosis import explain
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.reasons import LONGEST_SENTENCE, Reason, brief, reason_of
from diagnosis.solving import Stop

# All the work that one click sets off ends within this time.
CLICK_SECONDS = 4.0
NO_TIME = Reason("There was no time to work out the reason.")

__all__ = ["CLICK_SECONDS", "LONGEST_SENTENCE", "NO_TIME", "brief", "reason_for", "reason_of"]


def reason_for(
    model: FeatureModel, requirement: Requirement, kept: list[Requirement], stop: Stop | None = None
) -> Reason:
    try:
        conflict = explain(model, requirement, kept, cancel=stop or Stop(CLICK_SECONDS))
    except StoppedError:
        return NO_TIME
    return brief(reason_of(conflict))
