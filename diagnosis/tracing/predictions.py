"""What a student can be asked to foresee in a run, whatever the algorithm.

There are three kinds: which set is asked about next, whether a check holds, and how a call ends.
"""

from collections.abc import Iterator
from random import Random
from typing import Literal, NamedTuple

from diagnosis.algorithms import sets
from diagnosis.algorithms.algorithm import Rerun
from diagnosis.algorithms.sets import EMPTY
from diagnosis.tracing.events import Asked
from diagnosis.tracing.record import OUTCOMES, Check, Trace
from diagnosis.tracing.steps import Spell, Steps
from diagnosis.tracing.trees import call_name

# Only so many checks and calls are asked about, as each check costs a rerun of the algorithm.
MOST = 100
_CHOICES = 4
_OUTCOMES = "Consistent", "Inconsistent"
_PRODUCTS = {True: "Some product has", False: "No product has"}


class Prediction(NamedTuple):
    """It is asked at `step` - 1, as `step` is the first that gives the answer away.

    `right` is a position in `choices`. The prompt, the choices and the reason hold spelt sets.
    A question about an outcome has its `check`.
    """

    step: int
    kind: Literal["set", "outcome", "ending"]
    prompt: str
    choices: tuple[str, ...]
    right: int
    reason: str
    check: Check | None = None


def predictions(trace: Trace, steps: Steps, spell: Spell) -> list[Prediction]:
    """In the order of their steps."""
    found = [*_endings(trace, steps, spell)]
    nodes = {call.lookup: node for node, call in enumerate(trace.calls)}
    for question in trace.events.questions[:MOST]:
        if question.answer is None:
            found += _next_set(trace, steps, spell, question, nodes.get(question.lookup))
    found += _outcomes(trace, steps, spell)
    last = steps.answers[MOST - 1] if len(steps.answers) > MOST else len(steps.all)
    return sorted((each for each in found if each.step <= last), key=lambda each: each.step)


def _has_endings(trace: Trace) -> bool:
    return bool(trace.described.tree and trace.described.tree.endings)


def _outcomes(trace: Trace, steps: Steps, spell: Spell) -> Iterator[Prediction]:
    """Wasted checks are asked about too, or a question would tell that its check will be used.

    How a node of a graph ends already says how its first check does.
    """
    asked = {trace.lookups[each.lookup].check: each for each in trace.events.questions}
    guessed = {
        call.check: call for walk in trace.walks for call in walk.calls if call.effect == "new"
    }
    firsts = (
        {call.lookup for call in trace.calls} if trace.conflicts and _has_endings(trace) else set()
    )
    last = max(steps.answers[:MOST], default=-1)
    for number, (check, at) in enumerate(zip(trace.checks, steps.checks, strict=True)):
        question = asked.get(number)
        if check.outcome is None or (question and (question.answer or question.lookup in firsts)):
            continue
        if at.ended <= last:
            parts = guessed.get(number) or question
            words = spell(parts.c, parts.b) if parts else spell(check.members, EMPTY)
            prompt = f"Is {words} consistent?"
            reason = f"It is {OUTCOMES[check.outcome]}."
            if trace.noun == "requirement":
                reason += f" {_PRODUCTS[check.outcome]} all of these."
            right = int(not check.outcome)
            yield Prediction(at.ended, "outcome", prompt, _OUTCOMES, right, reason, check)


def _next_set(
    trace: Trace, steps: Steps, spell: Spell, question: Asked, node: int | None
) -> list[Prediction]:
    """The wrong choices are what the other answer would have led to, and near misses.

    `node` is the call whose first question this is. A graph does not show how a node's later
    checks come about, so they are left out.
    """
    number = question.lookup
    if not number or (_has_endings(trace) and node is None):
        return []
    right, last = question.b | question.c, trace.checks[trace.lookups[number - 1].check]
    everything = sets.everything(len(trace.requirements))
    instead = None
    if trace.described.needs == "yes or no":
        earlier = (bool(trace.checks[each.check].outcome) for each in trace.lookups[: number - 1])
        before = Rerun(trace.described, everything, tuple(earlier), last.members, EMPTY)
        instead = before.after(not last.outcome)
    outside = sets.without(everything, right)
    candidates = [
        right,
        instead.members if instead else EMPTY,
        question.c,
        right | sets.single(sets.first(outside)) if outside else EMPTY,
        sets.without(right, sets.single(sets.last(right))) if right else EMPTY,
        last.members,
    ]
    choices = list(dict.fromkeys(filter(None, candidates)))[:_CHOICES]
    if right not in choices or len(choices) < 2:
        return []
    Random(number).shuffle(choices)
    if _has_endings(trace) and node is not None:  # It comes after the question on the node's end.
        start = steps.calls[node].entered + 1
        reason = steps.all[start - 1].sentence
    else:
        start = steps.answers[number - 1] + 1
        told = [step.sentence for step in steps.all[start : steps.questions[number]] if step.own]
        reason = " ".join([f"The last check was {OUTCOMES[last.outcome]}.", *told[-3:]])
    words = tuple(spell(sets.without(each, question.b), each & question.b) for each in choices)
    reason += f" So the next check is of {words[choices.index(right)]}."
    prompt = "Which set is asked about next?"
    return [Prediction(start, "set", prompt, words, choices.index(right), reason)]


def _endings(trace: Trace, steps: Steps, spell: Spell) -> Iterator[Prediction]:
    tree = trace.described.tree
    labels = [ending.label for ending in tree.endings if ending.label] if tree else []
    choices = tuple(label.words.capitalize() for label in labels)
    places = {label.words: place for place, label in enumerate(labels)}
    for number, call in enumerate(steps.calls[:MOST]):
        if call.label and call.label.words in places:
            told = [n for n in range(call.entered, call.returned) if steps.all[n].own]
            step = (told[0] if told else call.entered) + 1
            reason = steps.all[call.returned].sentence
            name = call_name(trace, number) if number else "the root"
            own = f"{trace.described.rest} = {spell(trace.calls[number].rho, None)}"
            prompt = f"What happens to {name}, with {own}?"
            yield Prediction(step, "ending", prompt, choices, places[call.label.words], reason)
