"""The first release's names for what is in `answer` and `reasons`."""

import threading

from diagnosis.configurator.answer import Answer, answer_to
from diagnosis.configurator.reasons import CLICK_SECONDS, reason_for
from diagnosis.configurator.selection import Selection
from diagnosis.model import FeatureModel
from diagnosis.model.changes import Reason
from diagnosis.solving import Stop

__all__ = ["CLICK_SECONDS", "Reason", "Verdict", "judge", "reason_for"]

Verdict = Answer


def judge(
    model: FeatureModel,
    selection: Selection,
    time_limit: float = CLICK_SECONDS,
    cancel: threading.Event | None = None,
) -> Answer:
    return answer_to(model, selection, Stop(time_limit, cancel))
