"""What a student can be asked to foresee in a run, whatever the algorithm.

There are three kinds: which set is asked about next, whether a check holds, and how a call ends.
"""

from collections.abc import Callable, Iterator
from random import Random
from typing import Literal, NamedTuple

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import EMPTY, Set
from diagnosis.tracing.events import Answer, Asked, Events
from diagnosis.tracing.record import OUTCOMES, Trace
from diagnosis.tracing.steps import Spell, Steps

# Only so many checks and calls are asked about, as each check costs a rerun of the algorithm.
MOST = 100
_CHOICES = 4


class Prediction(NamedTuple):
    """It is asked at `step` - 1, as `step` is the first that gives the answer away.

    `right` is a position in `choices`. The prompt, the choices and the reason hold spelt sets.
    """

    step: int
    kind: Literal["set", "outcome", "ending"]
    prompt: str
    choices: tuple[str, ...]
    right: int
    reason: str


def predictions(
    trace: Trace, steps: Steps, spell: Spell, explain: Callable[[Set], str] | None = None
) -> list[Prediction]:
    """In the order of their steps. `explain` may say from the model why a set holds or fails."""
    found = [*_endings(trace, steps)]
    for question in trace.events.questions[:MOST]:
        if question.answer is None:
            found += _next_set(trace, steps, spell, question)
            found.append(_outcome(trace, steps, spell, question, explain))
    return sorted(found, key=lambda prediction: prediction.step)


def _outcome(
    trace: Trace, steps: Steps, spell: Spell, question: Asked, explain: Callable[[Set], str] | None
) -> Prediction:
    number = trace.lookups[question.lookup].check
    check, words = trace.checks[number], spell(question.c, question.b)
    holds = bool(check.outcome)
    reason = (explain and explain(check.members)) or _from_the_run(
        trace, spell, check.members, holds
    )
    choices = "Consistent", "Inconsistent"
    prompt = f"Is {words} consistent?"
    step = steps.checks[number].ended
    return Prediction(
        step, "outcome", prompt, choices, int(not holds), f"It is {OUTCOMES[holds]}. {reason}"
    )


def _from_the_run(trace: Trace, spell: Spell, members: Set, holds: bool) -> str:
    if holds:
        return "The model has a product with all of these."
    if known := next((c for c in trace.conflicts if sets.contains(members, c)), EMPTY):
        return f"No product has all of {spell(known, None)}."
    return "No product of the model has all of these."


def _next_set(trace: Trace, steps: Steps, spell: Spell, question: Asked) -> list[Prediction]:
    """The wrong choices are what the other answer would have led to, and near misses."""
    if not (number := question.lookup):
        return []
    answers, right = trace.answers[:number], question.b | question.c
    last = answers[-1]
    other = [*answers[:-1], Answer(last.members, not last.holds)]
    instead = Events(trace.described, len(trace.requirements), other, trace.limit).unanswered
    everything = sets.everything(len(trace.requirements))
    outside = sets.without(everything, right)
    candidates = [
        right,
        instead.b | instead.c if instead else EMPTY,
        question.c,
        right | sets.single(sets.first(outside)) if outside else EMPTY,
        sets.without(right, sets.single(sets.last(right))) if right else EMPTY,
        last.members,
    ]
    choices = list(dict.fromkeys(filter(None, candidates)))[:_CHOICES]
    if right not in choices or len(choices) < 2:
        return []
    Random(number).shuffle(choices)
    start = _first_giveaway(trace, steps, number)
    between = steps.all[steps.answers[number - 1] + 1 : steps.questions[number]]
    told = [step.sentence for step in between if step.own][-3:]
    reason = " ".join([f"The last check was {OUTCOMES[last.holds]}.", *told])
    reason += f" So the next is of {spell(right, None)}."
    words = tuple(spell(choice, None) for choice in choices)
    prompt = "Which set is asked about next?"
    return [Prediction(start, "set", prompt, words, choices.index(right), reason)]


def _first_giveaway(trace: Trace, steps: Steps, number: int) -> int:
    """The step that shows the next question's sets. In a recursion, that is the first one after
    the last answer. In a graph, the student is first asked how the nodes before it end."""
    after = steps.answers[number - 1] + 1
    tree = trace.described.tree
    if tree and tree.endings:
        pairs = zip(trace.calls, steps.calls, strict=True)
        return next((at.entered for call, at in pairs if call.lookup == number), after)
    return after


def _endings(trace: Trace, steps: Steps) -> Iterator[Prediction]:
    tree = trace.described.tree
    labels = [ending.label for ending in tree.endings if ending.label] if tree else []
    choices = tuple(label.words.capitalize() for label in labels)
    for call in steps.calls[:MOST]:
        if call.label in labels and call.label:
            told = [n for n in range(call.entered, call.returned) if steps.all[n].own]
            step = (told[0] if told else call.entered) + 1
            reason = steps.all[call.returned].sentence
            prompt = "What happens to this node?"
            yield Prediction(step, "ending", prompt, choices, labels.index(call.label), reason)
