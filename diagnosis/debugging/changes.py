"""The rules that a repair may drop: their names, and the model that is left without them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from diagnosis.debugging.suite import ModelTest, Suite
from diagnosis.errors import InputError
from diagnosis.model import Constraint, FeatureModel, Group, Rule
from diagnosis.model.formula import literals, negate
from diagnosis.model.names import Names
from diagnosis.model.parts import GroupKind

WHOLE_TREE = "tree"
_FORMS = f"a constraint's number, mandatory:CHILD, at-least:PARENT, at-most:PARENT or {WHOLE_TREE}"


@dataclass(frozen=True)
class Drop:
    """A rule that a repair gives up.

    `position` is its index in the model's `rules`, and `name` is what `keep` takes to protect it.
    `constraint` counts the model's constraints from 1. It is 0 for a rule of the tree, for which
    `change` says what the tree becomes.
    """

    rule: Rule
    position: int
    name: str
    constraint: int = 0
    change: str = ""


def droppable(model: FeatureModel) -> list[int]:
    """The positions in `model.rules` of the rules that a repair may drop, most important first.

    A product always has the root, and a child its parent. The tree's other rules rank as their
    parent features stand in the file, whatever order the format's reader found them in.
    """
    rules, end = model.rules, first_constraint(model)
    parents = {
        at: rule.group.parent if rule.group else next(literals(rule.formula))
        for at, rule in enumerate(rules[:end])
        if rule.kind not in ("root", "child")
    }
    return [*sorted(parents, key=parents.__getitem__), *range(end, len(rules))]


def first_constraint(model: FeatureModel) -> int:
    """The position in `model.rules` at which the tree ends."""
    return len(model.rules) - len(model.constraints)


def mandatory_child(rule: Rule) -> int:
    return list(literals(rule.formula))[1]


def name_of(model: FeatureModel, position: int) -> str:
    """Such as "7" or "at-most:Screen". A parent's second group is "at-most:Screen:2"."""
    rule = model.rules[position]
    if rule.kind == "constraint":
        return str(position - first_constraint(model) + 1)
    if not (group := rule.group):
        return f"mandatory:{model.feature(mandatory_child(rule)).name}"
    bounded = [g for g in model.groups_of[group.parent] if g.kind not in ("mandatory", "optional")]
    name = f"{rule.kind.replace(' ', '-')}:{model.feature(group.parent).name}"
    return name if bounded[0] == group else f"{name}:{bounded.index(group) + 1}"


def find_rules(model: FeatureModel, wanted: Iterable[Rule | int | str]) -> set[int]:
    """The positions of rules that are given as such, or by their names."""
    if not (wanted := list(wanted)):
        return set()
    names = Names({name_of(model, at): at for at in droppable(model)})
    found: set[int] = set()
    for item in wanted:
        if isinstance(item, Rule):
            same = [at for at, rule in enumerate(model.rules) if rule is item]
            same = same or [at for at, rule in enumerate(model.rules) if _alike(rule, item)]
            if not same:
                raise InputError(f'"{item}" is no rule of this model')
            found.update(same)
        elif item == WHOLE_TREE:
            found.update(range(first_constraint(model)))
        elif name := names.find(str(item)):
            found.add(names.numbers[name])
        elif str(item).isdigit():
            raise InputError(
                f"there is no constraint {item}; the model has {len(model.constraints)}"
            )
        else:
            nearest = names.unknown(str(item)).nearest
            hint = f'did you mean "{nearest[0]}"?' if nearest else f"name {_FORMS}"
            raise InputError(f'there is no rule "{item}" to protect; {hint}')
    return found


def _alike(rule: Rule, other: Rule) -> bool:
    """A model that comes from the cache has two copies of its rules."""
    return rule._replace(vocabulary=other.vocabulary) == other


def describe(model: FeatureModel, positions: Sequence[int]) -> tuple[Drop, ...]:
    drops, rules = [], [model.rules[at] for at in positions]
    lifted = Counter(rule.group for rule in rules)
    for at, rule in zip(positions, rules, strict=True):
        constraint, change = max(0, at - first_constraint(model) + 1), ""
        if rule.kind == "mandatory":
            change = f"{model.feature(mandatory_child(rule)).name} becomes optional"
        elif group := rule.group:
            after = _lifted(group, {"at least", "at most"} if lifted[group] > 1 else {rule.kind})
            change = f'the group changes from "{group.label}" to "{after.label}"'
        drops.append(Drop(rule, at, name_of(model, at), constraint, change))
    return tuple(drops)


def weakened(drops: Iterable[Drop]) -> tuple[set[int], dict[Group, set[str]]]:
    """The mandatory features that become optional, and the bounds that each group loses."""
    freed: set[int] = set()
    lifted: dict[Group, set[str]] = {}
    for drop in drops:
        if drop.rule.kind == "mandatory":
            freed.add(mandatory_child(drop.rule))
        elif drop.rule.group:
            lifted.setdefault(drop.rule.group, set()).add(drop.rule.kind)
    return freed, lifted


def repaired(
    model: FeatureModel, drops: Sequence[Drop], suite: Suite, added: Sequence[ModelTest]
) -> FeatureModel:
    """The model without these rules, and with the constraints of these `never` tests."""
    freed, lifted = weakened(drops)
    gone = {drop.constraint for drop in drops}
    kept = [each for number, each in enumerate(model.constraints, 1) if number not in gone]
    bans = [Constraint(negate(test.formula)) for test in added]
    budgets = any(abs(lit) > len(model.features) for ban in bans for lit in literals(ban.formula))
    return replace(
        model,
        features=model.features + (suite.helpers if budgets else ()),
        comparisons=model.comparisons + (suite.comparisons if budgets else ()),
        groups=tuple(new for old in model.groups for new in _regrouped(old, freed, lifted)),
        constraints=(*kept, *bans),
    )


def _regrouped(group: Group, freed: set[int], lifted: dict[Group, set[str]]) -> Iterator[Group]:
    """A mandatory group is split where it must be, so that the features keep their order."""
    if group.kind != "mandatory":
        yield _lifted(group, lifted[group]) if group in lifted else group
        return
    for optional, run in groupby(group.members, freed.__contains__):
        members = tuple(run)
        kind: GroupKind = "optional" if optional else "mandatory"
        yield Group(group.parent, kind, members, 0 if optional else len(members), len(members))


def _lifted(group: Group, bounds: set[str]) -> Group:
    low = 0 if "at least" in bounds else group.low
    high = len(group.members) if "at most" in bounds else group.high
    kind: GroupKind = "cardinality"
    if high == len(group.members) and low <= 1:
        kind = "or" if low else "optional"
    return Group(group.parent, kind, group.members, low, high)
