"""What questions about totals and counts share: one form for their requirements, and a memory
of the latest answers, since every click asks the same questions again."""

import threading
from collections.abc import Hashable, Iterable
from typing import Generic, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from diagnosis.model.bounds import Bound
from diagnosis.model.feature_model import FeatureModel
from diagnosis.model.parts import Requirement

T = TypeVar("T")


class Given(NamedTuple):
    """Requirements that all hold, sorted and without repeats, so that equal lists are equal."""

    literals: tuple[int, ...]
    bounds: tuple[Bound, ...]


def given_by(model: FeatureModel, kept: Iterable[Requirement]) -> Given:
    """A bound that is not wanted becomes its opposite."""
    features, bounds = [], set()
    for requirement in kept:
        if bound := model.bound(requirement.feature):
            bounds.add(bound if requirement.selected else bound.opposite())
        else:
            features.append(requirement)
    return Given(tuple(sorted(set(model.literals(features)))), tuple(sorted(bounds, key=str)))


class Memo(Generic[T]):
    """Keeps the `size` answers of each model that were used last. They go when the model does,
    so they must not refer to it. Safe to share between threads."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._answers: WeakKeyDictionary[FeatureModel, dict[Hashable, T]] = WeakKeyDictionary()
        self._lock = threading.Lock()

    def get(self, model: FeatureModel, question: Hashable) -> T | None:
        with self._lock:
            answers = self._answers.get(model, {})
            if question in answers:
                answers[question] = answers.pop(question)
            return answers.get(question)

    def put(self, model: FeatureModel, question: Hashable, answer: T) -> T:
        with self._lock:
            answers = self._answers.setdefault(model, {})
            answers[question] = answer
            if len(answers) > self._size:
                del answers[next(iter(answers))]
        return answer
