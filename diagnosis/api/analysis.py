"""Questions about a whole model: its anomalies, its number of products, and random problems."""

import random
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from time import perf_counter

from diagnosis.algorithms.ordered import ordered
from diagnosis.counting import (
    DEFAULT_MEMORY_LIMIT,
    CounterMissingError,
    NotCountedError,
    count_products,
    why_no_counter,
)
from diagnosis.counting.wording import digits, readable
from diagnosis.errors import InputError, StoppedError
from diagnosis.model import FeatureModel, Requirement, Rule
from diagnosis.queries.conflicts import planted_conflicts
from diagnosis.queries.engines import ready_engine, solver_for
from diagnosis.queries.propagation import entailed
from diagnosis.queries.redundancy import redundant
from diagnosis.solving import Stop, engine_of
from diagnosis.solving.stop import DEFAULT_TIME_LIMIT, Cancel


@dataclass(frozen=True)
class Anomalies:
    """`dead` features are in no product and `core` ones in all. A `false_optional` feature is
    drawn as a choice, yet always comes with its parent."""

    dead: tuple[str, ...]
    core: tuple[str, ...]
    false_optional: tuple[str, ...]


def anomalies(
    model: FeatureModel,
    *,
    time_limit: float | None = 600.0,
    progress: Callable[[float], None] = lambda share: None,
    cancel: Cancel = None,
) -> Anomalies:
    """The model's dead, core and false-optional features."""
    stop = Stop(time_limit, cancel)
    with solver_for(model, stop) as solver:
        solver.solve((), stop)
        solution = solver.solution()
        values = [(solution[feature.number - 1],) for feature in model.choices]
        fixed = {lit for (lit,) in entailed(solver, (), values, stop, lambda s: progress(0.7 * s))}
        choices = [
            (-group.parent, member)
            for group in model.groups
            if group.low < len(group.members)
            for member in group.members
            if -member not in fixed and (member in fixed or group.parent not in fixed)
        ]
        tied = entailed(solver, (), choices, stop, lambda share: progress(0.7 + 0.3 * share))
    bound = {member for _, member in tied}
    return Anomalies(
        tuple(feature.name for feature in model.choices if -feature.number in fixed),
        tuple(feature.name for feature in model.choices if feature.number in fixed),
        tuple(feature.name for feature in model.choices if feature.number in bound),
    )


def redundant_constraints(
    model: FeatureModel,
    *,
    time_limit: float | None = 600.0,
    progress: Callable[[float], None] = lambda share: None,
    cancel: Cancel = None,
) -> tuple[Rule, ...]:
    """Constraints that can be deleted, all together, without allowing one more product.

    Afterwards no other can. Of two that say the same, the later one is named.
    """
    stop = Stop(time_limit, cancel)
    solution = ready_engine(model, stop).probe(stop).solution or ()
    return tuple(model.rules[at] for at in redundant(model, solution, stop, progress))


@dataclass(frozen=True, repr=False)
class Count:
    """The exact number of `products` that have all requirements but those `given_up`.

    The rules in `not_enforced` were left out. `str` rounds a huge number for people to read, and
    `digits` has all of it.
    """

    products: int
    given_up: tuple[Requirement, ...] = ()
    not_enforced: tuple[str, ...] = ()

    @property
    def digits(self) -> str:
        return digits(self.products)

    def __int__(self) -> int:
        return self.products

    def __str__(self) -> str:
        return readable(self.products)

    def __repr__(self) -> str:
        return f"<Count {self}>"


def count(
    model: FeatureModel,
    wanted: Iterable[Requirement] = (),
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    cancel: Cancel = None,
) -> Count:
    """The number of products that have the requirements which the preferred diagnosis keeps.

    A product is a set of features, abstract ones included. `memory_limit` is in megabytes. Raises
    NotCountedError at a limit, and CounterMissingError where pyganak is not installed.
    """
    wanted = list(wanted)
    with _counting(time_limit, memory_limit, cancel) as stop:
        if _is_void(model, wanted, stop):
            return Count(0, (), model.not_enforced)
        kept, given_up = _kept_and_given_up(model, wanted, stop)
        return Count(count_products(model, kept, stop, memory_limit), given_up, model.not_enforced)


def share(
    model: FeatureModel,
    feature: str,
    wanted: Iterable[Requirement] = (),
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    cancel: Cancel = None,
) -> Fraction:
    """The share of the products that `count` counts which have the feature, from 0 to 1."""
    with _counting(time_limit, memory_limit, cancel) as stop:
        kept, _ = _kept_and_given_up(model, list(wanted), stop)
        for selected in True, False:  # None or all of them may have it, which needs no count.
            if _kept_and_given_up(model, [*kept, Requirement(feature, selected)], stop)[1]:
                return Fraction(not selected)
        whole = count_products(model, kept, stop, memory_limit)
        part = count_products(model, [*kept, Requirement(feature)], stop, memory_limit)
    return Fraction(part, whole)


@contextmanager
def _counting(time_limit: float | None, memory_limit: int, cancel: Cancel) -> Iterator[Stop]:
    """Checks that counting is possible, and says in plain words why it stopped."""
    if not memory_limit > 0:
        raise InputError(f"the memory limit must be more than 0 MB, not {memory_limit}")
    if cause := why_no_counter():
        raise CounterMissingError(cause)
    stop, start = Stop(time_limit, cancel), perf_counter()
    try:
        yield stop
    except StoppedError as error:
        waited = perf_counter() - start  # A Stop in `cancel` may have had less time.
        seconds = time_limit if time_limit and waited >= time_limit else round(waited, 1)
        endings = {"time limit": f" in {seconds:g} s", "memory limit": f" in {memory_limit:,} MB"}
        ending = endings.get(error.reason, f" ({error.reason})")
        raise NotCountedError(error.reason, f"not counted{ending}") from None


def _is_void(model: FeatureModel, wanted: list[Requirement], stop: Stop) -> bool:
    model.including(wanted).literals(wanted)  # Unknown names are refused in any case.
    return engine_of(model).probe(stop).solution is None


def _kept_and_given_up(
    model: FeatureModel, wanted: list[Requirement], stop: Stop
) -> tuple[list[Requirement], tuple[Requirement, ...]]:
    model = model.including(wanted)
    literals = model.literals(wanted)
    found = ordered(ready_engine(model, stop), literals, stop)
    lost = dict.fromkeys(found.positions if found else ())
    kept = [item for at, item in enumerate(wanted) if at not in lost]
    return kept, tuple(model.requirement(literals[at]) for at in lost)


def random_requirements(model: FeatureModel, count: int, seed: int) -> list[Requirement]:
    """Random values for `count` different features, or for all if there are fewer."""
    rng = random.Random(seed)
    features = rng.sample(model.choices, min(count, len(model.choices)))
    return [Requirement(feature.name, rng.random() < 0.5) for feature in features]


def random_conflict(
    model: FeatureModel,
    size: int,
    count: int,
    seed: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cancel: Cancel = None,
) -> list[Requirement]:
    """Up to `count` requirements whose preferred diagnosis has exactly `size` members.

    A seed gives the same list on every machine.
    """
    if not 0 < size <= count:
        raise InputError(f"a conflict of size {size} does not fit into {count} requirements")
    stop = Stop(time_limit, cancel)
    pool = [feature.number for feature in model.choices if not feature.abstract]
    pool = pool or [feature.number for feature in model.choices]
    with solver_for(model, stop) as solver:
        literals = planted_conflicts(solver, pool, size, count, random.Random(seed), stop)
    return list(map(model.requirement, literals))
