"""Kconfig's three-valued expressions as Boolean formulas over "is on".

A formula cannot tell m from y, nor know the compiler. So each expression has two bounds: `may`
holds whenever the expression could be true, and `must` only if it certainly is. A rule uses
whichever bound makes it accept more.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import kconfiglib as k

from diagnosis.kconfig.convert.source import HOST, is_option
from diagnosis.kconfig.expressions import M, Y
from diagnosis.model.formula import FALSE, TRUE, Formula, Op, Operator


def parts(formula: Formula, kind: Operator) -> tuple[Formula, ...]:
    return tuple(formula.args) if isinstance(formula, Op) and formula.kind == kind else (formula,)


def _join(kind: Operator, formulas: Iterable[Formula], absorbing: Op) -> Formula:
    flat = dict.fromkeys(part for formula in formulas for part in parts(formula, kind))
    if absorbing in flat or any(isinstance(part, int) and -part in flat for part in flat):
        return absorbing
    return next(iter(flat)) if len(flat) == 1 else Op(kind, tuple(flat))


def every(*formulas: Formula) -> Formula:
    return _join("and", formulas, FALSE)


def some(*formulas: Formula) -> Formula:
    return _join("or", formulas, TRUE)


def opposite(formula: Formula) -> Formula:
    if isinstance(formula, int):
        return -formula
    return (some if formula.kind == "and" else every)(*map(opposite, formula.args))


class Conditions:
    def __init__(self, kconfig: Any, numbers: Mapping[Any, int]) -> None:
        self._kconfig = kconfig
        self._numbers = numbers
        self.modules: Formula = numbers.get(kconfig.modules, FALSE)

    def may(self, expression: Any, level: int = M) -> Formula:
        return self._bound(expression, level, upper=True)

    def must(self, expression: Any, level: int = M) -> Formula:
        return self._bound(expression, level, upper=False)

    def _bound(self, expression: Any, level: int, *, upper: bool) -> Formula:
        """A bound on "the expression is at least `level`"."""
        if not isinstance(expression, tuple):
            return self._item(expression, level, upper=upper)
        operator, *operands = expression
        if operator == k.NOT:
            return opposite(self._bound(operands[0], M + Y - level, upper=not upper))
        if operator in (k.AND, k.OR):
            bounds = (self._bound(operand, level, upper=upper) for operand in operands)
            return every(*bounds) if operator == k.AND else some(*bounds)
        if not any(item.nodes or HOST in item.name for item in operands):
            return TRUE if k.expr_value(expression) else FALSE
        if operator not in (k.EQUAL, k.UNEQUAL) or not all(map(self._is_tristate, operands)):
            return TRUE if upper else FALSE
        if operator == k.UNEQUAL:
            return opposite(self._bound((k.EQUAL, *operands), level, upper=not upper))
        values = [self._values(operand, upper=upper) for operand in operands]
        return some(*map(every, *values))

    def _is_tristate(self, item: Any) -> bool:
        return is_option(item) or item in (self._kconfig.n, self._kconfig.m, self._kconfig.y)

    def _values(self, item: Any, *, upper: bool) -> list[Formula]:
        """Bounds on "is n", "is m" and "is y"."""
        on, built_in = (self._item(item, level, upper=upper) for level in (M, Y))
        below_y = opposite(self._item(item, Y, upper=not upper))
        as_module = some(*(every(on, part) for part in parts(below_y, "or")))
        return [opposite(on), as_module, built_in]

    def _item(self, item: Any, level: int, *, upper: bool) -> Formula:
        if isinstance(item, k.Choice):
            prompts = (node.prompt[1] for node in item.nodes if node.prompt)
            on = some(*(self._bound(prompt, M, upper=upper) for prompt in prompts))
            on = FALSE if item.is_optional and not upper else on
        elif is_option(item):
            on = self._numbers[item]
        elif HOST in item.name:
            return TRUE if upper else FALSE
        else:
            return TRUE if item.is_constant and item.tri_value >= level else FALSE
        certain = upper or level == M or item.orig_type == k.BOOL
        return on if certain else every(on, opposite(self.modules))
