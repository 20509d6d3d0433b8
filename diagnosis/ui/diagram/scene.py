"""Works out one view of a diagram: the drawing, and the rules that are listed beneath it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from diagnosis.model import FeatureModel, Rule
from diagnosis.model.reasons import Reason
from diagnosis.model.wording import counted
from diagnosis.ui.diagram import legend
from diagnosis.ui.diagram.branches import Branches, Tree, tree_of
from diagnosis.ui.diagram.drawing import Drawing
from diagnosis.ui.diagram.problem import Link, Problem, links
from diagnosis.ui.diagram.view import View

CONSTRAINTS_A_PAGE = 30

# The first view may be this much wider than its room, as slightly smaller type is still legible.
_OVERSIZE = 1.15
# The first view has a path to each requirement if there are at most this many.
_FEW = 8
_LONGEST_PATH = 40
# A selected constraint is drawn to at most this many of its features.
_JOINED = 12


@dataclass(frozen=True)
class Scene:
    model: FeatureModel
    view: View
    problem: Problem

    @cached_property
    def tree(self) -> Tree:
        return tree_of(self.model)

    def numbers(self, names: Sequence[str]) -> list[int]:
        """Without the names that are no features, such as a budget's."""
        known = self.model.names.numbers
        return [known[name] for name in names if name in known]

    @cached_property
    def chosen(self) -> int:
        return self.view.chosen if self.view.chosen in self.tree.features else 0

    @cached_property
    def reason(self) -> Reason | None:
        why = self.view.why
        return self.problem.why(self.tree.name(why)) if why in self.tree.features else None

    @cached_property
    def in_conflict(self) -> list[int]:
        """The feature that the reason is about, and those of the requirements against it."""
        if not self.reason:
            return []
        against = [item.feature for item in self.reason.against[:_LONGEST_PATH]]
        return [self.view.why, *self.numbers(against)]

    @cached_property
    def path(self) -> list[Link]:
        """The reason's rules, or else the constraint that the user selected."""
        if self.reason:
            return links(self.tree, self.reason.rules[:_LONGEST_PATH], self.in_conflict)
        return self._link_of(self.view.constraint)

    @cached_property
    def on_path(self) -> set[int]:
        return {*self.in_conflict, *(feature for link in self.path for feature in link.features)}

    def _link_of(self, constraint: int) -> list[Link]:
        rules = self.tree.constraints[constraint : constraint + 1] if constraint >= 0 else []
        return links(
            self.tree, rules, [f for rule in rules for f in self.tree.named_by(rule)[:_JOINED]]
        )

    @cached_property
    def start(self) -> list[int]:
        """The features that the first view must have: those of the requirements, if they are few.

        The browser reports them back, so that a later pick does not rearrange the diagram.
        """
        if self.view.start:
            return [
                feature
                for feature in self.view.start
                if type(feature) is int and feature in self.tree
            ]
        problem = self.problem
        few = next((f for f in (problem.requirements, problem.given_up) if len(f) <= _FEW), ())
        return [self.tree.top, *self.numbers([item.feature for item in few])]

    def _first_view(self) -> Branches:
        """With a reason, that is the reason's path alone, unless the usual view has all of it."""
        branches = Branches(self.tree)
        branches.show(self.start)
        branches.unfold_within(_OVERSIZE * self.view.width)
        if self.reason:
            branches = branches if self.on_path <= branches.drawn else Branches(self.tree)
            branches.show(self.on_path)
        return branches

    def _branches(self) -> Branches:
        branches = self._first_view()
        for step in self.view.steps:
            match step:
                case ["constraint", int(position)]:
                    branches.show(f for link in self._link_of(position) for f in link.features)
                case [str(verb), int(feature), *rest] if feature in self.tree:
                    match verb, *rest:
                        case ["show"]:
                            branches.show([feature])
                        case "unfold", int(start):
                            branches.unfold(feature, start)
                        case ["unfold all"]:
                            branches.unfold_all(feature)
                        case ["fold"]:
                            branches.fold(feature)
        return branches

    @cached_property
    def drawing(self) -> Drawing:
        branches = self._branches()
        features = (self.tree.features[number] for number in sorted(branches.drawn) if number)
        numbers = {f.name: f.number for f in features if not self.model.kind.is_folder(f)}
        marks = self.problem.marks([*numbers])
        by_number = {number: marks[name] for name, number in numbers.items()}
        return Drawing(branches, by_number, self.path, self.on_path)

    @cached_property
    def constraints(self) -> Sequence[int]:
        """The positions of those to list: all if they are few, or else the chosen feature's."""
        count = len(self.tree.constraints)
        if self.chosen and count > CONSTRAINTS_A_PAGE:
            return self.tree.mentions.get(self.chosen, [])
        return range(count)

    @property
    def page(self) -> int:
        return max(0, min(self.view.page, (len(self.constraints) - 1) // CONSTRAINTS_A_PAGE))

    @property
    def listed(self) -> list[tuple[int, Rule]]:
        """The rules beneath the drawing, each with its position among the constraints, or -1."""
        if self.reason:
            return [(-1, rule) for rule in self.reason.rules[:_LONGEST_PATH]]
        page = self.constraints[self.page * CONSTRAINTS_A_PAGE :][:CONSTRAINTS_A_PAGE]
        return [(position, self.tree.constraints[position]) for position in page]

    @property
    def heading(self) -> str:
        """What the rules beneath the drawing are."""
        count = len(self.reason.rules if self.reason else self.constraints)
        if self.reason:
            name = self.tree.name(self.view.why)
            verdict = legend.MARKS[(self.problem.marks([name])[name] or ["given-up"])[-1]]
            refused = any(r.feature == name and not r.selected for r in self.problem.given_up)
            part = f" (the first {_LONGEST_PATH} of {count:,} rules)" * (count > _LONGEST_PATH)
            return f"Why {f'“not {name}”' if refused else name} is {verdict.lower()}{part}"
        words = counted(count, "constraint") if count else "No constraints"
        if count < len(self.tree.constraints):
            words += f" on {self.tree.label(self.chosen)}"
        if count > CONSTRAINTS_A_PAGE:
            first = self.page * CONSTRAINTS_A_PAGE
            return f"{first + 1:,} to {min(count, first + CONSTRAINTS_A_PAGE):,} of {words}"
        return words
