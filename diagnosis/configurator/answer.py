"""The answer to a selection: its diagnosis, and on demand its reasons, alternatives and product."""

import secrets
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any, TypeVar

from diagnosis import Result, alternatives, change, diagnose, explain, explain_all, forced, product
from diagnosis.algorithms import registry
from diagnosis.configurator.selection import Selection
from diagnosis.errors import FastDiagPError, StoppedError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.changes import Change, Changes
from diagnosis.model.reasons import Reason, brief, reason_of
from diagnosis.solving import Stop

T = TypeVar("T")

# All the work that one click sets off ends within this time.
CLICK_SECONDS = 4.0
NO_TIME = Reason("There was no time to work out the reason.")


@dataclass(eq=False)
class Answer:
    """A selection's diagnosis. An `index` is a requirement's position in the selection.

    `unchecked` maps each requirement that is neither kept nor given up to a word for the cause,
    such as "unknown"; `result` leaves those out. With a base, `changes` is what to change in it.
    `failure` is the error that prevented a diagnosis, and then all requirements are unchecked.
    `errors` are those met later, while working out a reason, a product or the like.
    """

    selection: Selection
    result: Result
    unchecked: dict[int, str] = field(default_factory=dict)
    changes: Changes | None = None
    failure: str = ""
    errors: list[str] = field(default_factory=list)
    revision: str = field(default_factory=lambda: secrets.token_hex(4))
    _forced: dict[str, bool | None] = field(default_factory=dict)
    _remembered: dict[Hashable, Any] = field(default_factory=dict)

    @cached_property
    def order(self) -> list[int]:
        """The requirements that were checked, in the order in which they win."""
        return [index for index in self.selection.order if index not in self.unchecked]

    @cached_property
    def given_up(self) -> list[int]:
        return sorted(self.order[position] for position in self.result.positions)

    @cached_property
    def kept(self) -> list[Requirement]:
        out = {*self.given_up, *self.unchecked}
        return [r for index, r in enumerate(self.selection.requirements) if index not in out]

    @cached_property
    def protected(self) -> list[Requirement]:
        """The base's protected features, each with the value that it must keep."""
        names = self.selection.protected_features
        return [Requirement(n, self.values[n].selected) for n in names if n in self.values]

    @cached_property
    def values(self) -> dict[str, Requirement]:
        """With a base: what each feature comes to."""
        return {item.feature: item for item in self.changes.product} if self.changes else {}

    @cached_property
    def changed(self) -> dict[str, Change]:
        items = (*self.changes.changes, *self.changes.follows) if self.changes else ()
        return {item.feature: item for item in items}

    def repaired(self) -> Selection:
        return self.selection.without([self.selection.items[at].exact for at in self.given_up])

    def remember(self, key: Hashable, stop: Stop, work: Callable[[], T]) -> T | None:
        """Does the work once. None means that it failed or ran out of time; it is then left until
        `try_again`, or every later look at the page would wait for it too."""
        if key not in self._remembered:
            try:
                stop.check()
                found: T | None = work()
            except StoppedError:
                found = None
            except FastDiagPError as error:
                found = None
                self.errors.append(str(error))
            if stop.reason() == "cancelled":
                return found
            self._remembered[key] = found
        found = self._remembered.get(key)
        return found

    def try_again(self) -> None:
        self._remembered = {k: v for k, v in self._remembered.items() if v is not None}

    def take_reasons(self, earlier: "Answer") -> None:
        """Takes over the reasons of an earlier answer on the same model that still hold, so that
        a click neither works them out again nor rewords them."""
        if self.changes or earlier.changes:
            return
        known = {
            earlier.selection.items[index].plain: reason
            for index in earlier.given_up
            if (reason := earlier._remembered.get(("reason", index)))
        }
        lost, above = set(self.given_up), set()
        for index in self.order if known else ():
            requirement = self.selection.items[index].plain
            if index not in lost:
                above.add(requirement)
            elif (reason := known.get(requirement)) and above.issuperset(reason.against):
                self._remembered["reason", index] = reason

    def _reason(self, key: Hashable, stop: Stop, work: Callable[[], Reason]) -> Reason:
        return self.remember(("reason", key), stop, lambda: brief(work())) or NO_TIME

    def reasons(self, model: FeatureModel, indices: Sequence[int], stop: Stop) -> list[Reason]:
        """Why these requirements are given up, from among the kept ones that outrank each."""
        items = self.selection.items
        if self.changes:
            return [self.why_changed(items[index].exact, stop) for index in indices]
        if new := [index for index in indices if ("reason", index) not in self._remembered]:
            wanted = [items[index].plain for index in self.order]
            places, lost = [self.order.index(index) for index in new], self.result.positions
            try:
                conflicts = explain_all(model, wanted, places, given_up=lost, cancel=stop)
            except FastDiagPError as error:
                conflicts = {}
                self.errors.append(str(error))
            for index, place in zip(new, places, strict=True):
                if place in conflicts:
                    self._remembered["reason", index] = brief(reason_of(conflicts[place]))
                elif stop.reason() != "cancelled":
                    self._remembered["reason", index] = None
        return [self._remembered.get(("reason", index)) or NO_TIME for index in indices]

    def why_changed(self, item: Change | Requirement, stop: Stop) -> Reason:
        changes = self.changes
        assert changes
        return self._reason(item, stop, lambda: changes.reason(item))

    def why_forced(self, model: FeatureModel, value: Requirement, stop: Stop) -> Reason:
        opposite = Requirement(value.feature, not value.selected)
        return self._reason(
            value, stop, lambda: reason_of(explain(model, opposite, self.kept, cancel=stop))
        )

    def forced(
        self, model: FeatureModel, features: Sequence[str], stop: Stop | None = None
    ) -> dict[str, bool]:
        """Which of these features the kept requirements force. One that is merely asked for is
        not. Raises StoppedError."""
        own = {requirement.feature for requirement in self.kept}
        if new := [name for name in features if name not in self._forced and name not in own]:
            values = forced(model, self.kept, new, cancel=stop or Stop(CLICK_SECONDS))
            self._forced |= {name: values.get(name) for name in new}
        return {name: value for name in features if (value := self._forced.get(name)) is not None}

    def alternatives(
        self, model: FeatureModel, count: int, order: str, stop: Stop
    ) -> list[tuple[Requirement, ...]]:
        """The first `count` diagnoses in this order that spare what is protected, or all if there
        are fewer. Raises StoppedError."""
        items = self.selection.items
        wanted = [*self.protected, *(items[at].plain for at in sorted(self.order))]
        keep = [*self.protected, *(items[at].plain for at in self.order if items[at].protected)]
        found = alternatives(model, wanted, keep=keep, order=order, cancel=stop)
        return list(islice(found, count))

    def product(self, model: FeatureModel, stop: Stop) -> Sequence[Requirement] | None:
        """The base with its changes, or else a product with nothing needless."""
        if self.changes:
            return self.changes.product
        return self.remember("product", stop, lambda: product(model, self.kept, cancel=stop))


def answer_to(model: FeatureModel, selection: Selection, stop: Stop) -> Answer:
    """An error becomes the answer's `failure`, so that the user can take back what caused it."""
    try:
        return (_changes_to if selection.base else _diagnosis_of)(model, selection, stop)
    except FastDiagPError as error:
        stopped = error.reason if isinstance(error, StoppedError) else ""
        unchecked = dict.fromkeys(range(len(selection.items)), "unchecked")
        result: Result = Result(None, (), 0, 0.0, stopped=stopped)
        return Answer(selection, result, unchecked, failure=str(error))


def _diagnosis_of(model: FeatureModel, selection: Selection, stop: Stop) -> Answer:
    known, chosen = selection.known(model), selection.settings.for_diagnosis()
    settings = chosen.algorithm, chosen.lookahead, chosen.workers, chosen.max_gcc
    result = diagnose(model, known.ranked, *settings, time_limit=None, cancel=stop)
    if known is selection:
        return Answer(selection, result)
    checked = set(known.items)
    others = (at for at, item in enumerate(selection.items) if item not in checked)
    return Answer(selection, result, dict.fromkeys(others, "unchecked"))


def _changes_to(model: FeatureModel, selection: Selection, stop: Stop) -> Answer:
    assert selection.base
    wanted, order = selection.ranked_exactly, selection.order
    changes = change(
        model,
        selection.base,
        wanted,
        keep=selection.protected_features,
        time_limit=None,
        cancel=stop,
    )
    strange, lost = set(changes.unknown), {order[place] for place in changes.positions}
    replaced = {order[place] for place in changes.replaced}
    unchecked = {}
    for index, item in zip(order, wanted, strict=True):
        if item.feature in strange:
            unchecked[index] = "unknown"
        elif index in replaced:
            unchecked[index] = "replaced"
    checked = (index for index in order if index not in unchecked)
    positions = tuple(place for place, index in enumerate(checked) if index in lost)
    name = registry.FOR_LONG_LISTS.name
    result = Result(not lost, changes.diagnosis, 0, changes.seconds, positions, algorithm=name)
    return Answer(selection, result, unchecked, changes)
