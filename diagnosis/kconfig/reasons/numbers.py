"""Why a number or a string has its value, or cannot have another."""

from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import names, operand, text
from diagnosis.kconfig.reasons.facts import Link, shown
from diagnosis.kconfig.tree import Option


def out_of_range(option: Option, state: Evaluation, value: str | None) -> Link | None:
    bounds = state.bounds(option)
    if bounds and value is not None and state.visibility(option):
        limits = [operand(bound, state.values) for bound in bounds]
        for bound, limit, side in zip(bounds, limits, (-1, 1), strict=True):
            if state.tree.is_beyond(option, value, side, bound, limit):
                words = f"must be from {text(limits[0])} to {text(limits[1])} here"
                return Link(option.name, words, option.main)
    return None


def new_default(option: Option, now: Evaluation, before: Evaluation) -> Link:
    """It follows an input that changed, and if possible one that was switched on."""
    read = (name for expression in option.conditions() for name in names(expression))
    changed = [n for n in read if n in now.tree.options and now.values[n] != before.values[n]]
    words = f"defaults to {shown(now, option.name)}"
    if now.written[option.name] is None:
        words = "has no default that applies"
    if name := max(changed, key=lambda name: bool(now.values[name]), default=None):
        words += f" now that {name} is {shown(now, name)}"
    return Link(option.name, words, option.main)
