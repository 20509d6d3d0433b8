"""What a diagram shows on top of its model: requirements, forced features and one reason."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from diagnosis import explain
from diagnosis.configurator.answer import Answer
from diagnosis.errors import InputError
from diagnosis.model import FeatureModel, Requirement, Rule
from diagnosis.model.formula import Op, disjuncts
from diagnosis.model.reasons import Reason, brief, reason_of
from diagnosis.solving import Stop
from diagnosis.ui.diagram.branches import Tree

# A rule that names more features than this is drawn only to those that the reason turns on.
_FEATURES_A_RULE = 4
_SHORT_CONFLICT = 5


@dataclass(frozen=True)
class Problem:
    """The requirements, most important first, and those of them that are `given_up`.

    `forced` tells which of some features are forced on (True) or off (False); it is asked only
    about those that are drawn. `changed` is the same for what changes in a base. `why` gives the
    reason for a feature that is given up, forced or changed, or None.
    """

    requirements: Sequence[Requirement] = ()
    given_up: Sequence[Requirement] = ()
    forced: Callable[[Sequence[str]], Mapping[str, bool]] = lambda _: {}
    changed: Mapping[str, bool] = field(default_factory=dict)
    why: Callable[[str], Reason | None] = lambda _: None

    def marks(self, names: Sequence[str]) -> dict[str, list[str]]:
        """For each of these features, keys of `legend.MARKS`."""
        asked = {item.feature: item.selected for item in reversed(self.requirements)}
        lost = {item.feature: item.selected for item in self.given_up}
        forced, found = self.forced(names), {}
        for name in names:
            marks = []
            if (selected := lost.get(name, asked.get(name))) is not None:
                marks += ["wanted" if selected else "not-wanted", *["given-up"] * (name in lost)]
            elif name in forced:
                marks.append("forced-on" if forced[name] else "forced-off")
            elif name in self.changed:
                marks.append("changed-on" if self.changed[name] else "changed-off")
            found[name] = marks
        return found


def problem_of(model: FeatureModel, answer: Answer, stop: Stop) -> Problem:
    """The problem on Configure. The answer remembers what is worked out for it, within `stop`."""
    requirements = answer.selection.requirements
    lost = {requirements[index].feature: index for index in answer.given_up}

    def forced(names: Sequence[str]) -> Mapping[str, bool]:
        if answer.changes or answer.failure or not requirements:
            return {}
        work = partial(answer.forced, model, names, stop)
        return answer.remember(("forced", hash(tuple(names))), stop, work) or {}

    def why(name: str) -> Reason | None:
        if name in lost:
            return _why_given_up(model, answer, lost[name], stop)
        if name in answer.changed:
            return answer.why_changed(answer.changed[name], stop)
        if (on := forced([name]).get(name)) is not None:
            return answer.why_forced(model, Requirement(name, on), stop)
        return None

    given_up = [requirements[index] for index in answer.given_up]
    changed = {name: change.selected for name, change in answer.changed.items()}
    return Problem(requirements, given_up, forced, changed, why)


def _why_given_up(model: FeatureModel, answer: Answer, index: int, stop: Stop) -> Reason | None:
    """A reason from a base may name no rules. A short conflict that needs no base is drawn then."""
    if not answer.result.minimal:
        return None
    (reason,) = answer.reasons(model, [index], stop)
    if reason.rules or not answer.changes:
        return reason

    def conflict() -> Reason:
        items, above = answer.selection.items, answer.order[: answer.order.index(index)]
        kept = [items[at].plain for at in sorted(set(above).difference(answer.given_up))]
        known = [item for item in kept if model.accepts(item.feature)]
        try:
            found = explain(model, items[index].plain, known, cancel=stop)
        except InputError:
            return reason
        return brief(reason_of(found)) if len(found.rules) <= _SHORT_CONFLICT else reason

    return answer.remember(("conflict", index), stop, conflict) or reason


@dataclass(frozen=True)
class Link:
    """One rule of a reason, as the features that it ties together.

    For a rule of the tree, `ends` are children, and their edges are meant. For a constraint, a
    line goes from `start` to each of the `ends`, and `kind` is a key of `shapes.ARROWHEADS`.
    """

    kind: str
    start: int
    ends: Sequence[int]

    @property
    def features(self) -> list[int]:
        return [self.start, *self.ends]


def links(tree: Tree, rules: Sequence[Rule], asked: Sequence[int]) -> list[Link]:
    """The rules as a path. `asked` are the features of the requirements in conflict."""
    named = [
        [rule.group.parent, *rule.group.members] if rule.group else tree.named_by(rule)
        for rule in rules
    ]
    uses = Counter([*asked, *(feature for features in named for feature in features)])
    found = []
    for rule, features in zip(rules, named, strict=True):
        first, *others = [feature for feature in features if feature in tree.features] or [tree.top]
        if rule.kind == "at most" or len(features) > _FEATURES_A_RULE:
            others = [other for other in others if uses[other] > 1] or others[:_FEATURES_A_RULE]
        if rule.kind == "constraint":
            found.append(_constraint(rule, first, others))
        elif rule.kind == "child":
            found.append(Link("tree", tree.features[first].parent, [first]))
        else:
            found.append(Link("tree", first, others))
    return found


def _constraint(rule: Rule, first: int, others: list[int]) -> Link:
    """Arrows show "A requires B and/or C", "A and B require C" and "A excludes B"."""
    parts, features = list(disjuncts(rule.formula)), [first, *others]
    clause = [part for part in parts if isinstance(part, int)]
    if len(clause) == len(parts):
        given = [-part for part in clause if part < 0]
        needed = [part for part in clause if part > 0]
        if len(given) == len(clause) == 2:
            return Link("excludes", first, others)
        for kind, single in ("requires", given), ("required", needed):
            if given and needed and len(single) == 1 and single[0] in features:
                return Link(kind, single[0], [one for one in features if one != single[0]])
    match rule.formula:
        case Op("implies", [int(feature), Op("and", both)]) if feature == first:
            if all(isinstance(part, int) and part > 0 for part in both):
                return Link("requires", first, others)
    return Link("ties", first, others)
