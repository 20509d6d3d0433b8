"""The constraints that Kconfig's rules put on which options are on.

Each constraint's description is a tag, such as "selects". From that and the formula's shape,
`kconfig.wording` puts it into Kconfig's words.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import kconfiglib as k

from diagnosis.kconfig.convert.conditions import Conditions, every, opposite, parts, some
from diagnosis.kconfig.expressions import M, Y
from diagnosis.model import Constraint
from diagnosis.model.formula import FALSE, TRUE, Formula, Op, negate


def exclusive_members(choice: Any) -> list[Any]:
    """Those of which at most one is on. `select` can force on a member that is not visible."""
    members = dict.fromkeys(choice.syms)
    return [member for member in members if member.rev_dep is choice.kconfig.n]


def _rule(condition: Formula, consequence: Formula, tag: str) -> Iterator[Constraint]:
    if condition == TRUE and consequence != TRUE:
        yield Constraint(consequence, 0, tag)
    elif condition != FALSE and consequence != TRUE:
        yield Constraint(Op("implies", (condition, consequence)), 0, tag)


class Semantics:
    def __init__(self, kconfig: Any, numbers: Mapping[Any, int]) -> None:
        self._kconfig = kconfig
        self._numbers = numbers
        conditions = Conditions(kconfig, numbers)
        self._may, self._must, self._modules = conditions.may, conditions.must, conditions.modules
        self._selectors: dict[Any, list[Formula]] = defaultdict(list)
        self._impliers: dict[Any, list[Formula]] = defaultdict(list)
        for option, number in numbers.items():
            for node in option.nodes:
                for ways, targets in (
                    (self._selectors, node.selects),
                    (self._impliers, node.implies),
                ):
                    for target, condition in targets:
                        ways[target].append(every(number, self._may(self._own(condition, node))))

    def constraints(self) -> list[Constraint]:
        found: list[Constraint] = []
        for option in self._numbers:
            for rules in self._depends, self._selects, self._ways_on, self._defaults:
                found += rules(option)
        for choice in self._kconfig.unique_choices:
            found += self._choice(choice)
        return list(dict.fromkeys(found))

    def _own(self, condition: Any, node: Any) -> Any:
        """A property's condition without the dependencies that Kconfig adds to it."""
        inherited = k.split_expr(node.dep, k.AND)
        own = self._kconfig.y
        for part in k.split_expr(condition, k.AND):
            own = own if part in inherited else (k.AND, own, part)
        return own

    def _beyond_dependencies(self, condition: Any, option: Any) -> Any:
        return self._own(condition, option.nodes[0]) if len(option.nodes) == 1 else condition

    def _depends(self, option: Any) -> Iterator[Constraint]:
        """An option needs its dependencies, unless something selects it."""
        number, selected = self._numbers[option], some(*self._selectors[option])
        needed = self._may(option.direct_dep)
        if needed == FALSE:
            yield from self._only_with(number, selected, "prompt or")
            return
        unselected = number if selected == FALSE else Op("and", (number, negate(selected)))
        for part in parts(needed, "and"):
            yield from _rule(unselected, part, "depends")

    def _only_with(self, number: int, ways: Formula, tag: str) -> Iterator[Constraint]:
        return _rule(TRUE, -number, "unreachable") if ways == FALSE else _rule(number, ways, tag)

    def _selects(self, option: Any) -> Iterator[Constraint]:
        """A select works only while the selector's own dependencies hold."""
        for target, condition in option.selects:
            if target in self._numbers and not target.choice:
                if not self._selectors[option]:
                    condition = self._beyond_dependencies(condition, option)
                active = every(self._numbers[option], self._must(condition))
                yield from _rule(active, self._numbers[target], "selects")

    def _visible(self, option: Any) -> Formula:
        prompts = (node.prompt[1] for node in option.nodes if node.prompt)
        return some(*(self._may(self._beyond_dependencies(p, option)) for p in prompts))

    def _default_cases(self, option: Any, *, certain: bool) -> Iterator[Formula]:
        """When each default turns the option on. The first whose condition holds decides."""
        holds, overrides = (self._must, self._may) if certain else (self._may, self._must)
        earlier: list[Formula] = []
        for value, condition in option.defaults:
            condition = self._beyond_dependencies(condition, option)
            yield every(holds(value), holds(condition), *earlier)
            if self._must(value) != TRUE:
                earlier.append(opposite(overrides(condition)))

    def _ways_on(self, option: Any) -> Iterator[Constraint]:
        """Without a visible prompt, only a default, a select or an imply turns an option on."""
        visible = self._visible(option)
        defaults = self._default_cases(option, certain=False)
        ways = some(visible, *defaults, *self._selectors[option], *self._impliers[option])
        tag = "only through" if visible == FALSE else "prompt or"
        return self._only_with(self._numbers[option], ways, tag)

    def _defaults(self, option: Any) -> Iterator[Constraint]:
        """Without a visible prompt, nobody can turn off what a default or an imply turns on."""
        if not option.choice:
            unchangeable = every(opposite(self._visible(option)), self._must(option.direct_dep))
            implied = parts(self._must(option.weak_rev_dep), "or")
            for case in (*self._default_cases(option, certain=True), *implied):
                yield from _rule(every(case, unchangeable), self._numbers[option], "default")

    def _choice(self, choice: Any) -> Iterator[Constraint]:
        """The tree holds "at most one" of a bool choice; a tristate one allows several modules."""
        visible = (
            self._must(node.prompt[1], M if member.orig_type == k.BOOL else Y)
            for member in choice.syms
            for node in member.nodes
            if node.prompt
        )
        offered = self._must(choice, Y)
        given = set(parts(offered, "and"))
        own = (every(*(p for p in parts(formula, "and") if p not in given)) for formula in visible)
        members = some(*(self._numbers[member] for member in choice.syms))
        yield from _rule(every(offered, some(*own)), members, "choice")
        if choice.orig_type == k.TRISTATE:
            for pair in combinations(exclusive_members(choice), 2):
                yield from _rule(
                    every(*map(self._numbers.__getitem__, pair)), self._modules, "choice"
                )
