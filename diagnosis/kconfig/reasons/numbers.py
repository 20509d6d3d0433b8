"""Why a number or a string has its value, or cannot have another."""

from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import names, operand, text
from diagnosis.kconfig.reasons.facts import Link, shown
from diagnosis.kconfig.tree import Option


def out_of_range(option: Option, state: Evaluation, value: str | None) -> Link | None:
    if value is None or not state.visibility(option) or state.in_range(option, value) == value:
        return None
    low, high = (text(operand(bound, state.values)) for bound in state.bounds(option) or ())
    return Link(option.name, f"must be from {low} to {high} here", option.main)


def new_default(option: Option, now: Evaluation, before: Evaluation) -> Link:
    """Names an option that the default reads and that changed, preferably one switched on."""
    read = (name for expression in option.conditions() for name in names(expression))
    changed = [n for n in read if n in now.tree.options and now.values[n] != before.values[n]]
    words = f"defaults to {shown(now, option.name)}"
    if now.written[option.name] is None:
        words = "has no default that applies"
    if name := max(changed, key=lambda name: bool(now.values[name]), default=None):
        words += f" now that {name} is {shown(now, name)}"
    return Link(option.name, words, option.main)
