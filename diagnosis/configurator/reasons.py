"""A conflict as one short sentence, which unfolds as a chain of steps."""

from dataclasses import replace
from textwrap import shorten

from diagnosis import Conflict, explain
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.changes import Reason
from diagnosis.model.wording import counted
from diagnosis.solving import Stop

# All the work that one click sets off ends within this time.
CLICK_SECONDS = 4.0
LONGEST_SENTENCE = 140
NO_TIME = Reason("There was no time to work out the reason.")

_SENTENCE_RULES = 2


def _summary(conflict: Conflict) -> str:
    goal, against = conflict.requirement, conflict.against
    effect = "rules out" if goal.selected else "forces"
    if not against:
        return f"Whatever you pick, the model {effect} {goal.feature}."
    sentence = f"{conflict.wishes()}, which {effect} {goal.feature}."
    if len(sentence) <= LONGEST_SENTENCE:
        return sentence
    return f"It cannot hold with {counted(len(against), 'requirement')} that you keep."


def reason_of(conflict: Conflict) -> Reason:
    sentence = conflict.sentence()
    if conflict.overrun:
        # The figures are the last sentence; what leads to them may be a long list.
        start, joint, figures = sentence.rpartition(". With these,")
        if joint and len(sentence) > LONGEST_SENTENCE:
            return Reason(f"With these,{figures}", (f"{start}.",), conflict.against, conflict.rules)
        return Reason(sentence, (), conflict.against, conflict.rules)
    if len(conflict.rules) <= _SENTENCE_RULES and len(sentence) <= LONGEST_SENTENCE:
        return Reason(sentence, (), conflict.against, conflict.rules)
    wishes = [f"{conflict.wishes()}."] if conflict.against else []
    steps = (*wishes, *(f"{rule}." for rule in conflict.rules))
    return Reason(_summary(conflict), steps, conflict.against, conflict.rules)


def brief(reason: Reason) -> Reason:
    """The same reason, with a sentence that is too long moved to the head of its steps."""
    if len(reason.sentence) <= 1.5 * LONGEST_SENTENCE:
        return reason
    sentence = shorten(reason.sentence, LONGEST_SENTENCE, placeholder=" …")
    return replace(reason, sentence=sentence, steps=(reason.sentence, *reason.steps))


def reason_for(
    model: FeatureModel, requirement: Requirement, kept: list[Requirement], stop: Stop | None = None
) -> Reason:
    try:
        conflict = explain(model, requirement, kept, cancel=stop or Stop(CLICK_SECONDS))
    except StoppedError:
        return NO_TIME
    return brief(reason_of(conflict))
