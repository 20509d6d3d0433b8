"""Puts rules into plain words."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from diagnosis.model.formula import Formula, Op, disjuncts, literals, negate, spell
from diagnosis.model.parts import Feature, Group

# Marks a phrase that starts with an ordinary word, which `finish` capitalises at the start of a
# sentence. A phrase that starts with a feature's name keeps its case.
OURS = "\0"

_SIGNS = {
    "not": "not ",
    "and": " and ",
    "or": " or ",
    "implies": " implies ",
    "iff": " exactly when ",
    "atmost1": "at most one of ",
    "true": "true",
    "false": "false",
}
_JOINTS = (", ", *(_SIGNS[kind] for kind in ("and", "or", "implies", "iff")))


def finish(phrase: str, *, opening: bool) -> str:
    if not phrase.startswith(OURS):
        return phrase
    return capitalised(phrase[1:]) if opening else phrase[1:]


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the names in the text as they are."""
    return text[:1].upper() + text[1:]


def listing(items: Sequence[str], joint: str = "and", longest: int = 8) -> str:
    """ "A, B and C", cut to "A, B and 5 more" beyond `longest` items."""
    if len(items) > longest:
        items = [*items[: longest - 1], f"{len(items) - longest + 1:,} more"]
    return "".join(items) if len(items) < 2 else f"{', '.join(items[:-1])} {joint} {items[-1]}"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


@dataclass(frozen=True)
class Speaker:
    """Words for rules, such as "Compass requires GPS". Lists stop after `longest` names."""

    features: Sequence[Feature]
    longest: int

    def name(self, number: int) -> str:
        return self.features[number - 1].name

    def names(self, numbers: Sequence[int], joint: str = "and") -> str:
        return listing([self.name(number) for number in numbers], joint, self.longest)

    def text(self, formula: Formula) -> str:
        pieces: list[str] = []
        for index, piece in enumerate(spell(formula, self.name, _SIGNS)):
            if index >= 3 * self.longest and piece in _JOINTS:
                return "".join(pieces[-6 * self.longest :]) + f"{piece}…"
            pieces.append(piece)
        return "".join(pieces)

    def edge(self, kind: str, formula: Formula) -> str:
        first, *others = literals(formula)
        if kind == "root":
            return f"{OURS}every product has {self.name(first)}"
        this, that = self.name(first), self.name(others[0])
        if kind == "mandatory":
            return f"{this} always comes with {that}"
        return f"{this} is part of {that}"

    def bound(self, group: Group, *, upper: bool) -> str:
        parent, members = self.name(group.parent), self.names(group.members)
        if upper:
            amount = {0: "none", 1: "only one"}.get(group.high, f"at most {group.high}")
            return f"{parent} allows {amount} of {members}"
        amount = "one" if group.low == 1 else str(group.low)
        return (
            f"{parent} needs {'' if group.low == group.high else 'at least '}{amount} of {members}"
        )

    def constraint(self, formula: Formula, description: str) -> str:
        parts = list(disjuncts(formula))
        clause = [part for part in parts if isinstance(part, int)]
        if len(clause) == len(parts):
            return self._clause(clause)
        match formula:
            case Op("implies", [int(feature), needed]) if feature > 0:
                opposite = negate(needed)
                if isinstance(needed, Op) and needed.kind == "not":
                    return f"{self.name(feature)} excludes {self.text(opposite)}"
                return f"{self.name(feature)} requires {self.text(needed)}"
            case Op("implies", [condition, needed]):
                return f"{OURS}if {self.text(condition)}, then {self.text(needed)}"
            case Op("iff", [int(left), int(right)]) if min(left, right) > 0:
                return f"{self.name(left)} and {self.name(right)} only come together"
        return f"{OURS}every product has {self.text(formula)}"

    def _clause(self, clause: Sequence[int]) -> str:
        given = list(dict.fromkeys(-literal for literal in clause if literal < 0))
        needed = list(dict.fromkeys(literal for literal in clause if literal > 0))
        if given and needed:
            verb = "requires" if len(given) == 1 else "together require"
            return f"{self.names(given)} {verb} {self.names(needed, 'or')}"
        if needed:
            return f"{OURS}every product has {self.names(needed, 'or')}"
        if not given:
            return f"{OURS}one rule can never hold"
        endings = {1: "is never available", 2: "exclude each other"}
        return f"{self.names(given)} {endings.get(len(given), 'cannot all be selected')}"


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """What a rule needs of its model to put itself into words."""

    features: Sequence[Feature] = field(repr=False)
    speaker: type[Speaker] = Speaker
