"""Follows Kconfig's rules back from an option, one cause at a time, and puts each into words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Protocol

from diagnosis.kconfig.expressions import (
    Expression,
    M,
    Y,
    both,
    is_probe,
    names,
    parts,
    spell,
)
from diagnosis.kconfig.reasons.facts import Fact, Link
from diagnosis.kconfig.tree import ARCH, MODULES, Definition, Option, Selector, Tree
from diagnosis.kconfig.values import spell_value
from diagnosis.model.wording import listing

_LONGEST_CHAIN = 12


class World(Protocol):
    """One configuration, or all those in which some goals hold."""

    hypothetical: bool

    def may(self, expression: Expression, level: int) -> bool:
        """Whether the expression can reach the level."""

    def end(self, fact: Fact) -> Link | None:
        """The last link, if the fact needs no cause."""

    def interest(self, name: str) -> int:
        """Of several causes, the most interesting is followed."""


class Causes:
    def __init__(self, tree: Tree, world: World) -> None:
        self._tree, self._world, self.may = tree, world, world.may

    def _must(self, expression: Expression, level: int) -> bool:
        return not self.may(["!", expression], M + Y - level)

    def chain(self, link: Link | None) -> list[Link]:
        """From a first link on. The last has a `cause` only if the trail was lost there."""
        links: list[Link] = []
        while link and link not in links and len(links) < _LONGEST_CHAIN:
            links.append(link)
            link = link.cause and (self._world.end(link.cause) or self.why(link.cause))
        return links

    def why(self, fact: Fact) -> Link | None:
        option = self._tree.options.get(fact.name)
        if option is None or not option.has_levels:
            return None
        return (self._held_up if fact.high else self._held_down)(option, fact.level)

    def _facts(self, expression: Expression, level: int, *, high: bool) -> Iterator[Fact]:
        """What keeps an expression at a level or above it, or else below it."""
        if isinstance(expression, int):
            return
        if self._must(expression, level) if high else not self.may(expression, level):
            if isinstance(expression, str):
                choice = self._tree.entries.get(expression)
                if choice and choice.role == "mode":
                    yield from self._facts(self._offered(choice), M, high=high)
                else:
                    yield Fact(expression, level, high)
            elif expression[0] == "!":
                yield from self._facts(expression[1], M + Y - level, high=not high)
            elif expression[0] in ("&&", "||"):
                for part in expression[1:]:
                    yield from self._facts(part, level, high=high)
            else:
                for name in names(expression):
                    if name in self._tree.options or name[0].isalpha():
                        yield self._state(name)

    def _state(self, name: str) -> Fact:
        if name in self._tree.kinds or name == ARCH or not self.may(name, M):
            return Fact(name, M, False)
        if self._must(name, Y):
            return Fact(name, Y, True)
        return Fact(name, M, True) if self.may(name, Y) else Fact(name, Y, False)

    def _offered(self, choice: Option) -> Expression:
        return choice.depends if self._tree.dialect.ranked_choices else choice.visible

    def _best(self, facts: Iterator[Fact] | Sequence[Fact]) -> Fact | None:
        return max(facts, key=lambda fact: self._world.interest(fact.name), default=None)

    def _conditions(self, expression: Expression) -> Iterator[Expression]:
        """The conjuncts, with a choice's own in place of the choice."""
        for part in parts(expression, "&&"):
            choice = self._tree.entries.get(part) if isinstance(part, str) else None
            if choice and choice.role == "mode":
                yield from self._conditions(self._offered(choice))
            elif not any(name.startswith("choice ") for name in names(part)):
                yield part

    def _blocked(
        self,
        option: Option,
        verb: str,
        cases: Sequence[tuple[Definition, Expression]],
        level: int,
        aside: str = "",
    ) -> Link | None:
        """If no case's expression can reach the level, the part that is most to blame."""
        if any(self.may(expression, level) for _, expression in cases):
            return None
        found = [
            (definition, part, self._best(self._facts(part, level, high=False)))
            for definition, expression in cases
            for part in self._conditions(expression)
            if not self.may(part, level)
        ]
        if not found:
            return None
        at, part, cause = max(found, key=lambda f: self._world.interest(f[2].name) if f[2] else -9)
        if part == M:
            return Link(option.name, "can only be a module", at)
        if cause and cause.level == Y and not cause.high and self.may(cause.name, M):
            return Link(option.name, f"cannot be y while {cause.name} is m", at, cause)
        return Link(option.name, f"{verb} {_phrase(part)}", at, cause, aside=aside)

    def hidden(self, option: Option, level: int = M) -> Link | None:
        """Why its dependencies or its prompt stay below the level."""
        cases = [(d, d.depends) for d in option.definitions]
        prompts = [
            (d, both(d.depends, d.prompt)) for d in option.definitions if d.prompt is not None
        ]
        return self._blocked(option, "needs", cases, level) or self._blocked(
            option, "has a prompt only with", prompts, level
        )

    def _held_down(self, option: Option, level: int) -> Link | None:
        name = option.name
        enough = level if option.kind == "tristate" and self.may(MODULES, M) else M
        if option.choice and self.may(option.visible, M):
            siblings = self._tree.entries[option.choice].members
            if rival := next((s for s in siblings if s != name and self._must(s, Y)), None):
                return Link(name, f"is in a choice with {rival}", option.main, Fact(rival, Y, True))
        hidden = self.hidden(option, enough)
        direct = hidden if option.settable or not option.selected_by else None
        links = [direct, self._no_default(option, enough), self._unselected(option, enough), hidden]
        ways = option.selected_by, option.implied_by, *(d.defaults for d in option.definitions)
        if not option.settable and not any(ways):
            words = f"has no prompt, and nothing in {self._tree.origin} selects it"
            return Link(name, words, option.main)
        if self._world.hypothetical and (self.may(option.visible, enough) or not any(links)):
            return self._selects_too_much(option, level)
        return max(filter(None, links), key=self._link_interest, default=None)

    def _unselected(self, option: Option, level: int) -> Link | None:
        selectors = [*option.selected_by, *option.implied_by]
        if not selectors or any(self.may(each.expression, level) for each in selectors):
            return None
        cause = self._best([f for each in selectors for f in self._selector_facts(each, level)])
        others = [each.name for each in selectors]
        first = [cause.name] if cause and cause.name in others else []
        who = listing([*dict.fromkeys(first + others)], "or", longest=4)
        how = "selected" if option.selected_by else "implied"
        words = f"is {'y' if level == Y else 'on'} only if {how} by {who}"
        return Link(option.name, words, option.main, cause, aside=_aside(option))

    def _selector_facts(self, selector: Selector, level: int) -> list[Fact]:
        """The selector itself if that is too low, and else its condition."""
        if not self.may(both(selector.name, selector.definition.depends), level):
            return [Fact(selector.name, level, False)]
        return [*self._facts(selector.expression, level, high=False)]

    def other_default(self, option: Option, wanted: str) -> Link | None:
        """Why a number or a string without a prompt does not take one of its defaults."""
        cases = [
            (definition, both(definition.depends, when))
            for definition in option.definitions
            for value, when in definition.defaults
            if str(value).removeprefix('"') == wanted and not option.settable
        ]
        verb = f"is {spell_value(option, wanted)} only with"
        return self._blocked(option, verb, cases, M, _aside(option))

    def _link_interest(self, link: Link) -> int:
        return max(0, self._world.interest(link.cause.name)) if link.cause else 0

    def _no_default(self, option: Option, level: int) -> Link | None:
        defaults = [(d, value, when) for d in option.definitions for value, when in d.defaults]
        for at, value, when in defaults:
            applies = both(at.depends, when)
            if when != Y and self._must(applies, M) and not self.may(value, level):
                cause = self._best(self._facts(when, M, high=True))
                words = f"defaults to {spell(value)} with {_phrase(when)}"
                return Link(option.name, words, at, cause)
        cases = [(d, both(d.depends, when, value)) for d, value, when in defaults if value != 0]
        verb = "is on by default only with" if option.settable else "needs"
        return self._blocked(option, verb, cases, level, _aside(option))

    def _selects_too_much(self, option: Option, level: int) -> Link | None:
        level = level if option.kind == "tristate" else Y
        for at in option.definitions:
            for target, when in at.selects:
                if target in self._tree.options and self.may(when, M):
                    for bound in range(M, level + 1):
                        if not self.may(target, bound):
                            cause = Fact(target, bound, False)
                            return Link(option.name, f"selects {target}", at, cause)
        return None

    def _held_up(self, option: Option, level: int) -> Link | None:
        name = option.name
        enough = level if option.kind == "tristate" else M
        if link := self._raised(option, "selected", option.selected_by, enough):
            return link
        if option.choice:
            others = [s for s in self._tree.entries[option.choice].members if s != name]
            if not any(self.may(self._tree.entries[s].visible, M) for s in others):
                return Link(name, "is all that its choice offers", option.main)
            if not any(self.may(other, M) for other in others):
                cause = self._best([Fact(other, M, False) for other in others])
                words = f"is what its choice falls back on without {listing(others, 'or', 3)}"
                return Link(name, words, option.main, cause if self._world.hypothetical else None)
        hidden = self.hidden(option) if option.settable else None
        if self._world.hypothetical and option.settable and not hidden:
            return None
        if link := self._raised(option, "implied", option.implied_by, enough):
            return link
        for at in option.definitions:
            for value, when in at.defaults:
                if self._must(whole := both(value, when, at.depends), enough):
                    cause = self._best(self._facts(whole, enough, high=True))
                    return self._by_default(option, at, value, cause, hidden)
        if level == Y and not self.may(MODULES, M):
            return Link(
                name, f"cannot be m without {MODULES}", option.main, Fact(MODULES, M, False)
            )
        return None

    def _by_default(
        self,
        option: Option,
        at: Definition,
        value: Expression,
        cause: Fact | None,
        hidden: Link | None,
    ) -> Link:
        interest = self._world.interest
        words = f"defaults to {spell(value)}"
        if hidden and (not cause or self._link_interest(hidden) >= interest(cause.name)):
            return replace(hidden, words=f"is on by default, and {hidden.words}")
        if cause and cause.name not in names(value):
            words += f" {'with' if cause.high else 'without'} {spell(cause.name)}"
        return Link(option.name, words, at, cause, aside=_aside(option))

    def _raised(
        self, option: Option, how: str, selectors: Sequence[Selector], level: int
    ) -> Link | None:
        active = [each for each in selectors if self._must(each.expression, level)]
        if not active:
            return None
        causes = [
            (f, each) for each in active for f in self._facts(each.expression, level, high=True)
        ]
        cause, first = max(causes, key=lambda pair: self._world.interest(pair[0].name))
        who = listing([*dict.fromkeys(each.name for each in (first, *active))], longest=4)
        if cause.name in names(first.condition):
            who += f" {'with' if cause.high else 'without'} {spell(cause.name)}"
        return Link(option.name, f"is {how} by {who}", first.definition, cause)


def _aside(option: Option) -> str:
    return "" if option.settable else "has no prompt, and"


def _phrase(expression: Expression) -> str:
    """In words where that is short, and otherwise as the file has it."""
    if isinstance(expression, list) and expression[0] == "!" and isinstance(expression[1], str):
        return f"{spell(expression[1])} off"
    if expression == 0:
        return "a condition that never holds for this architecture"
    choices = parts(expression, "||")
    if all(isinstance(part, str) and not is_probe(part) for part in choices):
        return listing([spell(part) for part in choices], "or", longest=5)
    return spell(expression)
