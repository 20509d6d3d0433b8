"""What to change in a configuration so that some wishes hold."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import TypeAlias
from weakref import WeakKeyDictionary

from diagnosis.algorithms.changing import choices, differences, fewer_changes, implied, ranked
from diagnosis.algorithms.ordered import Preferred, ordered
from diagnosis.api.change_reasons import ChangeReasons
from diagnosis.api.engines import ready_engine
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.changes import Change, Changes, Configuration
from diagnosis.model.wording import counted, listing
from diagnosis.solving import Engine, Stop
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel

_Search: TypeAlias = Callable[..., Changes]

_BASES = 6
_searches: WeakKeyDictionary[FeatureModel, list[tuple[Configuration, _Search]]] = (
    WeakKeyDictionary()
)
_lock = threading.Lock()


def change(
    model: FeatureModel,
    base: Configuration | Iterable[Requirement],
    wishes: Iterable[Requirement],
    *,
    keep: Iterable[str] = (),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> Changes:
    """The changes that take `base` to a valid product with the wishes, most important first.

    The base ranks below every wish, and no change can be left out. The features named in `keep`
    stay as the base has them, whatever is wished. A feature that the base does not mention is
    off, unless the rest of the base needs it. Raises StoppedError at the time limit.

    >>> from diagnosis import load_model
    >>> mine = [Requirement("Wifi"), Requirement("Analog")]
    >>> found = change(load_model("smartwatch"), mine, [Requirement("Camera")])
    >>> [str(item) for item in found.changes], [str(item) for item in found.follows]
    (['Camera: on'], ['Analog: off', 'High Resolution: on'])
    """
    began, stop = perf_counter(), Stop(time_limit, cancel)
    if not isinstance(base, Configuration):
        base = Configuration(tuple(base))
    found = _search_from(model.plain, base, stop)(model, list(wishes), list(keep), stop)
    return replace(found, seconds=perf_counter() - began)


def _search_from(model: FeatureModel, base: Configuration, stop: Stop) -> _Search:
    """Working out a base takes longer than most changes, so a model keeps its last few."""
    with _lock:
        recent = _searches.setdefault(model, [])
        same = (search for other, search in recent if other is base)
        equal = (search for other, search in recent if other == base)
        search = next(same, None) or next(equal, None)
    search = (
        search or model.kind.search_from(base) or partial(_change, *_completed(model, base, stop))
    )
    with _lock:
        recent[:] = [(base, search), *(one for one in recent if one[1] is not search)][:_BASES]
    return search


def _change(
    start: list[int],
    amiss: list[str],
    model: FeatureModel,
    wishes: list[Requirement],
    keep: list[str],
    stop: Stop,
) -> Changes:
    places = [at for at, wish in enumerate(wishes) if _known(model, wish.feature)]
    unknown = tuple(wishes[at].feature for at in sorted(set(range(len(wishes))) - set(places)))
    warnings = [*amiss, *filter(None, [model.kind.labels.change_warning])]
    if unknown:
        count = counted(len(unknown), "wish names", "wishes name")
        warnings.append(f"{count} no feature of the model: {listing(unknown, longest=4)}.")

    model = model.including(wishes[at] for at in places)
    engine = ready_engine(model, stop)
    named = set(model.literals(map(Requirement, keep)))
    held = [literal for literal in start if abs(literal) in named]
    asked = [*held, *model.literals(wishes[at] for at in places)]
    first = _preferred(engine, [*asked, *ranked(start)], stop)
    lost = {at for at in first.positions if at < len(asked)}
    given = list(dict.fromkeys(lit for at, lit in enumerate(asked) if at not in lost))
    if freed := [model.feature(abs(held[at])).name for at in sorted(lost) if at < len(held)]:
        warnings.append(f"The model does not allow {listing(freed)} to stay as in the base.")

    def nearest(literals: Sequence[int]) -> list[int]:
        return _preferred(engine, literals, stop).solution

    def to_choose(changed: list[int]) -> list[int]:
        with engine.borrow(1, stop) as (solver,):
            return choices(solver, given, changed, stop)

    changed = differences(start, first.solution)
    chosen = to_choose(changed)
    if (fewer := fewer_changes(nearest, given, start, changed, chosen)) != changed:
        changed, chosen = fewer, to_choose(fewer)

    def named_change(literal: int) -> Change:
        return Change(model.feature(abs(literal)).name, literal > 0)

    moved = set(changed)
    to_set = dict.fromkeys([*(literal for literal in given if literal in moved), *chosen])
    follows = sorted((lit for lit in changed if lit not in to_set), key=lambda lit: lit > 0)
    product = [-literal if -literal in moved else literal for literal in start]
    positions = tuple(places[at - len(held)] for at in sorted(lost) if at >= len(held))
    unchanged = [literal for literal in start if -literal not in moved]
    return Changes(
        diagnosis=tuple(wishes[at] for at in positions),
        positions=positions,
        changes=tuple(map(named_change, to_set)),
        follows=tuple(map(named_change, follows)),
        product=tuple(map(model.requirement, product)),
        reason=ChangeReasons(model, asked, given, held, chosen, unchanged),
        unknown=unknown,
        warnings=tuple(warnings),
        not_enforced=model.not_enforced,
    )


def _known(model: FeatureModel, name: str) -> bool:
    """Raises InputError for a faulty bound."""
    return bool(model.names.find(name) or model.bound(name))


def _preferred(engine: Engine, literals: Sequence[int], stop: Stop) -> Preferred:
    found = ordered(engine, literals, stop)
    assert found is not None  # A ready engine has a product.
    return found


def _completed(model: FeatureModel, base: Configuration, stop: Stop) -> tuple[list[int], list[str]]:
    """The base as a literal for each feature, in the model's order, and what is amiss with it."""
    model, stated, strange = model.plain, {}, []
    numbers = model.names.numbers
    for item in base.settings:
        if name := item.feature if item.feature in numbers else model.names.find(item.feature):
            stated[numbers[name]] = numbers[name] if item.selected else -numbers[name]
        else:
            strange.append(item.feature)
    warnings = [*base.notes]
    if strange:
        count = counted(len(strange), "name")
        warnings.append(
            f"The base has {count} that the model lacks: {listing(strange, longest=4)}."
        )

    engine = ready_engine(model, stop)
    every = [feature.number for feature in model.choices]
    if silent := [number for number in every if number not in stated]:
        needed = implied(engine, ranked(list(stated.values())), silent, stop)
        stated |= {number: number if number in needed else -number for number in silent}
    literals = [stated[number] for number in every]
    with engine.borrow(1, stop) as (solver,):
        if not solver.solve(literals, stop):
            warnings.append("The base is not a valid product, so some changes only make it one.")
    return literals, warnings
