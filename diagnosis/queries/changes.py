"""Finds the product nearest to a base, and which of its differences someone has to choose.

`complete` turns a base into a literal for every feature. `changes_to` ranks the requirements above
those literals, and takes the preferred diagnosis of the whole list.
"""

from collections.abc import Sequence
from typing import NamedTuple

from diagnosis.algorithms.ordered import Preferred, ordered
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.change_reasons import ChangeReasons, Explain
from diagnosis.model.changes import Change, Changes, Configuration
from diagnosis.model.wording import counted, listing
from diagnosis.queries.propagation import entailed
from diagnosis.solving import Engine, Stop, engine_of

# How many of the choices made are each tried another way, to find a way with fewer changes.
_SECOND_THOUGHTS = 8


class Start(NamedTuple):
    """A base as a literal for each feature, in the model's order, and what is amiss with it."""

    literals: list[int]
    warnings: list[str]


def complete(model: FeatureModel, engine: Engine, base: Configuration, stop: Stop) -> Start:
    """A feature that the base does not mention is off, unless the rest of the base needs it."""
    numbers, stated, strange = model.names.numbers, {}, []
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

    every = [feature.number for feature in model.choices]
    if silent := [number for number in every if number not in stated]:
        needed = _implied(engine, _ranked(list(stated.values())), silent, stop)
        stated |= {number: number if number in needed else -number for number in silent}
    literals = [stated[number] for number in every]
    with engine.borrow(1, stop) as (solver,):
        if not solver.solve(literals, stop):
            warnings.append("The base is not a valid product, so some changes only make it one.")
    return Start(literals, warnings)


def changes_to(
    start: Start,
    explain: Explain,
    model: FeatureModel,
    requirements: Sequence[Requirement],
    keep: Sequence[str],
    stop: Stop,
) -> Changes:
    """The model must have a valid product. Raises InputError for a faulty bound."""
    base = start.literals
    known = [bool(model.names.find(r.feature) or model.bound(r.feature)) for r in requirements]
    places = [at for at, is_known in enumerate(known) if is_known]
    unknown = tuple(r.feature for at, r in enumerate(requirements) if not known[at])
    warnings = [*start.warnings, *filter(None, [model.kind.labels.change_warning])]
    if unknown:
        count = counted(len(unknown), "requirement names", "requirements name")
        warnings.append(f"{count} no feature of the model: {listing(unknown, longest=4)}.")

    model = model.including(requirements[at] for at in places)
    engine = engine_of(model)
    named = set(model.literals(map(Requirement, keep)))
    protected = [literal for literal in base if abs(literal) in named]
    asked = [*protected, *model.literals(requirements[at] for at in places)]
    first = _preferred(engine, [*asked, *_ranked(base)], stop)
    lost = {at for at in first.positions if at < len(asked)}
    kept = list(dict.fromkeys(literal for at, literal in enumerate(asked) if at not in lost))
    if freed := [model.feature(abs(lit)).name for at, lit in enumerate(protected) if at in lost]:
        warnings.append(f"The model does not allow {listing(freed)} to stay as in the base.")
    changed, chosen = _fewest_changes(engine, kept, base, _differences(base, first.solution), stop)

    def change(literal: int) -> Change:
        return Change(model.feature(abs(literal)).name, literal > 0)

    moved = set(changed)
    to_set = dict.fromkeys([*(literal for literal in kept if literal in moved), *chosen])
    follows = sorted((lit for lit in changed if lit not in to_set), key=lambda lit: lit > 0)
    product = [-literal if -literal in moved else literal for literal in base]
    positions = tuple(at for rank, at in enumerate(places, len(protected)) if rank in lost)
    unchanged = [literal for literal in base if -literal not in moved]
    return Changes(
        diagnosis=tuple(requirements[at] for at in positions),
        positions=positions,
        changes=tuple(map(change, to_set)),
        follows=tuple(map(change, follows)),
        product=tuple(map(model.requirement, product)),
        reason=ChangeReasons(model, explain, asked, kept, protected, chosen, unchanged),
        unknown=unknown,
        warnings=tuple(warnings),
    )


def _preferred(engine: Engine, literals: Sequence[int], stop: Stop) -> Preferred:
    found = ordered(engine, literals, stop)
    assert found is not None  # The model has a product.
    return found


def _ranked(base: Sequence[int]) -> list[int]:
    """What the base has ranks above what it lacks, so adding is preferred to taking away.

    What it lacks goes backwards, so that of several things to add the model's first is taken.
    """
    return [lit for lit in base if lit > 0] + [lit for lit in reversed(base) if lit < 0]


def _differences(base: Sequence[int], solution: Sequence[int]) -> list[int]:
    """The solution's literals that the base does not have, in the base's order."""
    return [-literal for literal in base if solution[abs(literal) - 1] != literal]


def _implied(engine: Engine, stated: list[int], features: list[int], stop: Stop) -> set[int]:
    """Those of the features that every product has, if it has as much of `stated` as can hold."""
    solution = _preferred(engine, [*stated, *(-feature for feature in features)], stop).solution
    holding = [literal for literal in stated if solution[abs(literal) - 1] == literal]
    claims = [(feature,) for feature in features if solution[feature - 1] > 0]
    with engine.borrow(1, stop) as (solver,):
        return {feature for (feature,) in entailed(solver, holding, claims, stop)}


def _choices(engine: Engine, kept: list[int], changed: list[int], stop: Stop) -> list[int]:
    """Those of `changed` from which, with `kept`, the rest follows. None follows from the others.

    A choice is a feature to switch on wherever that is possible, and a child rather than its
    parent, which comes earlier in `changed`.
    """
    with engine.borrow(1, stop) as (solver,):
        certain = set(entailed(solver, kept, [(literal,) for literal in changed], stop))
        left = [literal for literal in changed if (literal,) not in certain]
        chosen = dict.fromkeys(left)
        for literal in sorted(left, key=lambda literal: literal > 0):
            del chosen[literal]
            if solver.solve([-literal, *kept, *chosen], stop):
                chosen[literal] = None
    return [literal for literal in left if literal in chosen]


def _fewest_changes(
    engine: Engine, kept: list[int], base: list[int], changed: list[int], stop: Stop
) -> tuple[list[int], list[int]]:
    """The changes to make, and the choices among them.

    They are `changed`, unless undoing one of its choices takes less away or changes less. In each
    way tried, no change can be left out.
    """

    def cost(way: list[int]) -> tuple[int, int]:
        return sum(literal < 0 for literal in way), len(way)

    chosen, order = _choices(engine, kept, changed, stop), _ranked(base)
    others = (
        _differences(base, _preferred(engine, [*kept, -literal, *order], stop).solution)
        for literal in chosen[:_SECOND_THOUGHTS]
    )
    best = min([changed, *others], key=cost)
    return best, chosen if best == changed else _choices(engine, kept, best, stop)
