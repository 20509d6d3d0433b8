"""Kconfig's words, such as "selects", for the rules of a tree's on-or-off model."""

from diagnosis.model.formula import Formula, Op, literals, negate
from diagnosis.model.parts import Group
from diagnosis.model.wording import OURS, Speaker


class KconfigSpeaker(Speaker):
    def edge(self, kind: str, formula: Formula) -> str:
        if kind not in ("root", "mandatory"):
            option, parent, *_ = literals(formula)
            if not self.features[parent - 1].abstract:
                return f"{self.name(option)} depends on {self.name(parent)}"
        return super().edge(kind, formula)

    def bound(self, group: Group, *, upper: bool) -> str:
        if upper and group.high == 1:
            return f"{OURS}a choice allows only one of {self.names(group.members)}"
        return super().bound(group, upper=upper)

    def constraint(self, formula: Formula, description: str) -> str:
        """The shapes, and the tags in `description`, are those that `convert.semantics` writes."""
        match description, formula:
            case "depends", Op("implies", [int(option), needed]):
                return f"{self.text(option)} depends on {self.text(needed)}"
            case "depends", Op("implies", [Op("and", [int(option), unselected]), needed]):
                return (
                    f"{self.text(option)} depends on {self.text(needed)}, "
                    f"unless selected by {self.text(negate(unselected))}"
                )
            case "selects", Op("implies", [int(option), int(target)]):
                return f"{self.text(option)} selects {self.text(target)}"
            case "selects", Op("implies", [Op("and", [int(option), *conditions]), int(target)]):
                condition = self.text(Op("and", conditions))
                return f"{self.text(option)} selects {self.text(target)} if {condition}"
            case "only through", Op("implies", [int(option), ways]):
                return f"{self.text(option)} has no prompt and is on only through {self.text(ways)}"
            case "prompt or", Op("implies", [int(option), ways]):
                return f"{self.text(option)} can be on only with {self.text(ways)}"
            case "default", Op("implies", [condition, int(option)]):
                return (
                    f"{self.text(option)} defaults to on, with no prompt to change it, "
                    f"if {self.text(condition)}"
                )
            case "default", int(option):
                return f"{self.text(option)} defaults to on and has no prompt"
            case "unreachable", int(option) if option < 0:
                return f"{OURS}nothing on this architecture can turn {self.name(-option)} on"
            case "choice", Op("implies", [condition, members]):
                return f"{OURS}with {self.text(condition)}, a choice needs {self.text(members)}"
            case "choice", _:
                return f"{OURS}a choice needs {self.text(formula)}"
        return super().constraint(formula, description)
