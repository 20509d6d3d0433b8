"""What totals, counts and reasons need of a model beyond its CNF, and a memory for answers."""

import threading
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from diagnosis.errors import InputError, StoppedError
from diagnosis.model.bounds import Bound
from diagnosis.model.cnf import Cnf, encode
from diagnosis.model.feature_model import FeatureModel
from diagnosis.model.parts import Requirement
from diagnosis.model.sums import Tree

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


def values_within(model: FeatureModel, attribute: str, within: str) -> Mapping[int, Decimal]:
    """An attribute's values by feature number, in the subtree of `within` or, without one, all."""
    values = model.attribute(attribute).values
    if not within:
        return values
    return {n: values[n] for n in model.tree.subtree(model.names.numbers[within]) if n in values}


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


_separable = Memo[Cnf](1)


def separable_cnf(model: FeatureModel) -> Cnf:
    """A CNF in which the clauses of any subset of the rules mean exactly those rules.

    `model.cnf` encodes a sum on the assumption that the tree holds, which is smaller and quicker.
    A reason leaves out most rules of the tree, so here sums are encoded without their help.
    """
    model = model.plain
    if not model.comparisons:
        return model.cnf
    if known := _separable.get(model, ()):
        return known
    flat = Tree(model.features, (), 0)
    try:
        cnf = encode(len(model.features), model.rules, model.comparisons, flat)
    except InputError:  # The model itself is within the limit of clauses, and stays usable.
        raise StoppedError("the sums are too large to explain") from None
    return _separable.put(model, (), cnf)
