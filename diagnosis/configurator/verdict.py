"""A selection's diagnosis, with explanations worked out as they are asked for."""

import threading
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from diagnosis.api.diagnosing import Result, alternatives, diagnose
from diagnosis.api.explaining import explain, forced
from diagnosis.configurator.selection import Selection
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Requirement

# The app answers a click within this time, with a repair if need be.
CLICK_SECONDS = 4.0
_SENTENCE_RULES = 3


@dataclass(frozen=True)
class Reason:
    """`steps` holds the rules one by one where the sentence only counts them."""

    sentence: str
    steps: tuple[str, ...] = ()
    against: tuple[Requirement, ...] = ()


def reason_for(model: FeatureModel, requirement: Requirement, kept: list[Requirement]) -> Reason:
    try:
        conflict = explain(model, requirement, kept, time_limit=CLICK_SECONDS)
    except StoppedError:
        return Reason("The reason is too intricate to work out in a few seconds.")
    long = len(conflict.rules) > _SENTENCE_RULES
    steps = tuple(str(rule) for rule in conflict.rules) if long else ()
    return Reason(conflict.sentence(_SENTENCE_RULES), steps, conflict.against)


@dataclass(eq=False)
class Verdict:
    """Holds no model, so that a session does not keep one in memory."""

    selection: Selection
    result: Result
    _reasons: dict[int, Reason] = field(default_factory=dict)
    _forced: dict[str, bool | None] = field(default_factory=dict)
    _alternatives: tuple[int, list[tuple[Requirement, ...]]] = (0, [])

    @cached_property
    def given_up(self) -> list[int]:
        """Positions among the wishes."""
        order = self.selection.order
        return sorted(order[position] for position in self.result.positions)

    @cached_property
    def kept(self) -> list[Requirement]:
        lost = set(self.given_up)
        return [r for index, r in enumerate(self.selection.requirements) if index not in lost]

    def repaired(self) -> Selection:
        return self.selection.without(self.result.diagnosis)

    def reason(self, model: FeatureModel, index: int) -> Reason:
        """Why the wish at a position loses, from among the kept wishes that outrank it."""
        if index not in self._reasons:
            order, wanted, lost = (
                self.selection.order,
                self.selection.requirements,
                set(self.given_up),
            )
            above = [wanted[at] for at in order[: order.index(index)] if at not in lost]
            self._reasons[index] = reason_for(model, wanted[index], above)
        return self._reasons[index]

    def forced(self, model: FeatureModel, features: list[str]) -> dict[str, bool]:
        """Which of these features the kept wishes force. One that is merely wished for is not."""
        if new := [name for name in features if name not in self._forced]:
            values = forced(model, self.kept, new, time_limit=CLICK_SECONDS)
            own = {requirement.feature for requirement in self.kept}
            self._forced |= {name: None if name in own else values.get(name) for name in new}
        return {name: value for name in features if (value := self._forced[name]) is not None}

    def alternatives(self, model: FeatureModel, count: int) -> list[tuple[Requirement, ...]]:
        """The best `count` diagnoses that spare the pinned wishes; fewer if there are no more."""
        if count > self._alternatives[0]:
            pinned = [wish.requirement for wish in self.selection.wishes if wish.pinned]
            wanted = self.selection.requirements
            found = alternatives(model, wanted, keep=pinned, time_limit=CLICK_SECONDS)
            self._alternatives = count, list(islice(found, count))
        return self._alternatives[1][:count]


def judge(
    model: FeatureModel,
    selection: Selection,
    time_limit: float = CLICK_SECONDS,
    cancel: threading.Event | None = None,
) -> Verdict:
    chosen = selection.settings
    settings = chosen.algorithm, chosen.lookahead or "best-first", chosen.workers, chosen.max_gcc
    result = diagnose(model, selection.ranked, *settings, time_limit=time_limit, cancel=cancel)
    return Verdict(selection, result)
