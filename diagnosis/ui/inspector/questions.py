"""What predict mode shows: a run's questions, and what its model adds to them.

With the model, the student sees its rules, and a wrong guess about a check is met with the rules
that the set breaks, or with a product that has it.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import Set
from diagnosis.api.diagnoses import quickxplain
from diagnosis.api.reasons import Conflict, explain, product
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Requirement, Rule
from diagnosis.model.formula import literals
from diagnosis.model.wording import counted, listing
from diagnosis.solving import Stop
from diagnosis.tracing import Trace
from diagnosis.tracing.predictions import MOST, Prediction, predictions
from diagnosis.tracing.steps import Spell, Steps

# Reasons are worked out with every run that is shown, so those of a large model get little time.
_SECONDS, _SECONDS_IF_LARGE = 10.0, 0.1
_MOST_FEATURES, _MOST_CLAUSES = 400, 5000
_RULES_IN_A_REASON = 6
_FEATURES_IN_A_PRODUCT = 40
# The rules that are most often the cause of a conflict come first.
_KINDS = "constraint", "at most", "at least", "mandatory", "child"


def describe(
    trace: Trace, steps: Steps, spell: Spell, model: FeatureModel | None
) -> dict[str, Any]:
    asked = predictions(trace, steps, spell)
    fields = "step", "prompt", "choices", "right", "reason"
    quiz = {name: [getattr(question, name) for question in asked] for name in fields}
    causes = _Causes(trace, model)
    rules, note = _rules(model) if model and asked else ([], "")
    return {
        "quiz": quiz | {"cause": [*map(causes.of, asked)]},
        "questionsCut": max(len(trace.lookups), len(trace.calls)) > MOST,
        "rules": rules,
        "rulesNote": note,
    }


def _is_large(model: FeatureModel) -> bool:
    return len(model.features) > _MOST_FEATURES or len(model.cnf.clauses) > _MOST_CLAUSES


def _rules(model: FeatureModel) -> tuple[list[str], str]:
    """Without those that hold in any case: that the root is there, and that a feature is in it."""
    if _is_large(model):
        return [], (
            f"With {len(model.features):,} features, this model has too many rules to list. "
            "Judge a check by the names and by the earlier checks."
        )

    def says_something(rule: Rule) -> bool:
        of_root = rule.kind == "child" and model.root in literals(rule.formula)
        return rule.kind in _KINDS and not of_root

    rules = sorted(filter(says_something, model.rules), key=lambda rule: _KINDS.index(rule.kind))
    root = [rule for rule in model.rules if rule.kind == "root"]
    return [rule.words(longest=20) for rule in (*rules, *root)], ""


def _conflicting(requirements: Sequence[Requirement]) -> str:
    names = listing([f"“{each}”" for each in requirements])
    return f"{names} conflict" if len(requirements) > 1 else f"{names} can never hold"


def _with_rules(conflict: Conflict) -> str:
    start = _conflicting([*conflict.against, conflict.requirement])
    if conflict.overrun or not conflict.rules:
        return f"{start}. {conflict.sentence()}"
    rules = [rule.words(opening=False) for rule in conflict.rules[:_RULES_IN_A_REASON]]
    if more := len(conflict.rules) - len(rules):
        rules.append(f"and {counted(more, 'more rule')}")
    return f"{start}: {'; '.join(rules)}."


class _Causes:
    """Says why checks hold or fail: from the model while there is time, or else from the run."""

    def __init__(self, trace: Trace, model: FeatureModel | None) -> None:
        self._trace, self._requirements, self._model = trace, trace.requirements, model
        ended = {check.members: check.outcome for check in trace.checks}
        self._failed = sorted((each for each in ended if ended[each] is False), key=sets.size)
        self._conflicts: dict[Set, str] = {}
        self._stop = Stop(_SECONDS_IF_LARGE if model and _is_large(model) else _SECONDS)

    def of(self, question: Prediction) -> str:
        if not (check := question.check):
            return ""
        if self._model:
            with suppress(StoppedError):
                why = self._product if check.outcome else self._conflict
                if words := why(self._model, check.members):
                    return words
        return "" if check.outcome else self._smaller(check.members)

    def _smaller(self, members: Set) -> str:
        part = next(each for each in self._failed if sets.contains(members, each))
        return "" if part == members else f"Its part {self._trace.spell(part)} already fails."

    def _product(self, model: FeatureModel, members: Set) -> str:
        if len(model.features) > _FEATURES_IN_A_PRODUCT:
            return ""
        found = product(model, sets.pick(self._requirements, members), cancel=self._stop)
        names = [each.feature for each in found if each.selected]
        return f"One has just {listing(names, longest=_FEATURES_IN_A_PRODUCT)}."

    def _conflict(self, model: FeatureModel, members: Set) -> str:
        for conflict, words in self._conflicts.items():
            if sets.contains(members, conflict):
                return words
        self._stop.check()
        found = quickxplain(model, sets.pick(self._requirements, members), cancel=self._stop)
        if found.stopped or not found.conflict:
            return ""
        *others, last = found.conflict
        if _is_large(model):  # Finding the rules would take several times as long.
            words = f"{_conflicting(found.conflict)}."
        else:
            words = _with_rules(explain(model, last, others, cancel=self._stop))
        positions = sets.positions(members)
        self._conflicts[sets.of(positions[at] for at in found.positions)] = words
        return words
