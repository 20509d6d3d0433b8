"""A model as a list of rules: the units in which conflicts are explained."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from diagnosis.model import wording
from diagnosis.model.formula import Formula, Op
from diagnosis.model.parts import Constraint, Group
from diagnosis.model.wording import Vocabulary

__all__ = ["Rule", "Vocabulary", "derive_rules"]


class Rule(NamedTuple):
    """A `formula` that must hold, or for `at least` and `at most` a bound on `group`.

    A rule of the kind `sum` gives a bound among the requirements its meaning.
    """

    kind: Literal["root", "child", "mandatory", "at least", "at most", "constraint", "sum"]
    vocabulary: Vocabulary
    formula: Formula = 0
    group: Group | None = None
    line: int = 0
    description: str = ""

    def words(self, *, opening: bool = True, longest: int = 8) -> str:
        """The rule in words, such as "Compass requires GPS".

        `opening` is for the start of a sentence. Lists stop after `longest` names.
        """
        return wording.finish(self.phrase(longest), opening=opening)

    def phrase(self, longest: int = 8) -> str:
        """The words before it is known whether they open a sentence. See `wording.OURS`."""
        if self.kind == "sum":
            return self.description
        speaker = self.vocabulary.speaker(self.vocabulary.features, longest)
        if self.group:
            return speaker.bound(self.group, upper=self.kind == "at most")
        if self.kind == "constraint":
            return speaker.constraint(self.formula, self.description)
        return speaker.edge(self.kind, self.formula)

    def __str__(self) -> str:
        return self.words()

    def __repr__(self) -> str:
        return f"<Rule {self}>"


def derive_rules(
    root: int, groups: Iterable[Group], constraints: Iterable[Constraint], vocabulary: Vocabulary
) -> Iterator[Rule]:
    if root:
        yield Rule("root", vocabulary, root)
    for group in groups:
        for member in group.members:
            yield Rule("child", vocabulary, Op("implies", (member, group.parent)))
            if group.kind == "mandatory":
                yield Rule("mandatory", vocabulary, Op("implies", (group.parent, member)))
        if group.kind != "mandatory" and group.low:
            yield Rule("at least", vocabulary, group=group)
        if group.high < len(group.members):
            yield Rule("at most", vocabulary, group=group)
    for formula, line, description in constraints:
        yield Rule("constraint", vocabulary, formula, None, line, description)
