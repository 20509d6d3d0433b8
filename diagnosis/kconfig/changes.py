"""What to change in a .config, so that some requirements survive `make olddefconfig`."""

from collections.abc import Collection, Sequence

from diagnosis.kconfig.base import Base, written
from diagnosis.kconfig.cautions import cautions
from diagnosis.kconfig.dotconfig import config_line, setting, value_of
from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import N
from diagnosis.kconfig.goals import Goals, read_goals
from diagnosis.kconfig.reasons import Reasons
from diagnosis.kconfig.rival import reconcile
from diagnosis.kconfig.search import Search
from diagnosis.kconfig.values import spell_value
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.changes import Change, Changes
from diagnosis.model.wording import counted, listing
from diagnosis.solving import Stop


def change(
    start: Base,
    model: FeatureModel,
    requirements: Sequence[Requirement],
    keep: Collection[str],
    stop: Stop,
) -> Changes:
    """Requirements rank in their order, but of two for one option the later counts.

    A `Setting` asks for exactly its value, and a plain requirement for on (m or y) or off. The
    options in `keep` stay as the base has them. Every requirement that is neither in `diagnosis`
    nor in `unknown` holds in the evaluated result.
    """
    goals = read_goals(model, start.state, requirements, keep)
    search = Search(start, goals.ranked, stop).run()
    doubts = reconcile(search, start.rival, stop) if start.rival else []
    state, options = search.state, start.state.tree.options

    def moved(name: str) -> Change:
        now, before = (_spelling(s, name) for s in (state, start.state))
        return Change(name, now not in ("n", ""), now, before)

    def rank(name: str) -> tuple[bool, bool, str]:
        return state.result(name) not in (N, None), not options[name].settable, name

    touched = [name for name in state.touched if name in options]
    differing = {name for name in touched if state.result(name) != start.state.result(name)}
    lines = [name for name in state.fragment if name in differing or name in search.extras]
    follows = (name for name in differing.difference(lines) if options[name].role == "option")
    product = start.product | {name: written(options[name], state) for name in touched}
    passed = start.unknown | {n: setting(n, value_of(item)) for n, item in goals.unknown.items()}
    warnings = [*start.warnings, *goals.warnings, *cautions(start, state, search.kept), *doubts]
    if goals.unknown:
        count = counted(len(goals.unknown), "requirement names", "requirements name")
        warnings.append(
            f"{count} no option of {state.tree.origin}, and cannot be checked: "
            f"{listing([*goals.unknown], longest=4)}."
        )
    return Changes(
        diagnosis=tuple(goal.requirement for goal in search.dropped),
        positions=tuple(goal.position for goal in search.dropped),
        changes=tuple(map(moved, lines)),
        follows=tuple(map(moved, sorted(follows, key=rank))),
        product=(*filter(None, product.values()), *passed.values()),
        reason=Reasons(search),
        fragment=_fragment(search, goals),
        unknown=tuple(item.feature for item in goals.unknown.values()),
        warnings=tuple(warnings),
        replaced=tuple(goals.replaced),
    )


def _spelling(state: Evaluation, name: str) -> str:
    """Empty for a number or a string that has no value, since those cannot be n."""
    value = state.result(name)
    return "" if value is None else spell_value(state.tree.options[name], value)


def _fragment(search: Search, goals: Goals) -> str:
    """A requirement that no line can set stays in sight as a comment."""
    state, options = search.state, search.state.tree.options
    lines = [config_line(n, spell_value(options[n], value)) for n, value in state.fragment.items()]
    for goal in search.kept:
        if goal.asked and goal.line is None:
            value = _spelling(state, goal.name)
            lines.append(f"# {goal.name}{'=' + value if value else ' unset'} needs no line")
    unknown = [config_line(name, value_of(item)) for name, item in goals.unknown.items()]
    if unknown := [line for line in unknown if line.isprintable()]:
        lines += f"# Unknown to {state.tree.origin}, and not checked:", *unknown
    return "".join(f"{line}\n" for line in lines)
