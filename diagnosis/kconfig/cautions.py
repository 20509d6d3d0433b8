"""Warnings on a fragment: what rests on the toolchain, unmet dependencies, and how to merge."""

from collections.abc import Iterator, Sequence

from diagnosis.kconfig import toolchain
from diagnosis.kconfig.base import Base
from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import N, Y, spell
from diagnosis.kconfig.goals import Goal
from diagnosis.model.wording import listing


def cautions(base: Base, state: Evaluation, kept: Sequence[Goal]) -> Iterator[str]:
    yield from _toolchain(base, state, [goal for goal in kept if goal.asked])
    tree = state.tree
    moved = (name for name in state.touched if state.values[name] != base.state.values[name])
    near = {place for name in moved for place in tree.readers.get(name, ())}
    selected = (tree.order[place] for place in sorted(near) if tree.order[place].selected_by)
    unmet = [
        option.name
        for option in selected
        if state.values[option.name] and not state.level(option.depends)
        if base.state.level(option.depends) or not base.state.values[option.name]
    ]
    if unmet:
        yield f"make will warn of unmet dependencies for {listing(unmet, longest=4)}."
    if not tree.dialect.ranked_choices:
        members = (tree.options[name] for name in state.fragment)
        order = [
            member.name
            for member in members
            if member.choice and not state.survives_appending(tree.entries[member.choice])
        ]
        if order:
            yield (
                "Merge with merge_config.sh, and do not just append the fragment: the base's "
                f"lines for the choice of {listing(order, longest=4)} must go."
            )


def _toolchain(base: Base, state: Evaluation, asked: Sequence[Goal]) -> Iterator[str]:
    """Each answer of the toolchain is reversed in turn, to see which requirements would fail."""
    if not asked:
        return
    trial, tree = state.copy(), state.tree
    about = {goal.name: goal for goal in asked}
    resting: dict[bool, tuple[dict[str, None], dict[str, None]]] = {}
    for probe in tree.probes:
        answer = state.values[probe]
        trial.touched.clear()
        trial.answer({probe: "0" if toolchain.is_textual(probe) else Y if answer == N else N})
        if failing := [n for n in trial.touched if n in about and not about[n].holds(trial)]:
            first = tree.options.get(next(iter(trial.touched)))
            options, probes = resting.setdefault(probe in base.recorded, ({}, {}))
            options.update(dict.fromkeys(failing))
            probes[first.name if first and not first.settable else spell(probe)] = None
        for name in trial.touched:
            trial.values[name], trial.written[name] = state.values[name], state.written[name]
        trial.values[probe] = answer
    for recorded, (options, probes) in sorted(resting.items()):
        verb = "rests" if len(options) == 1 else "rest"
        start = f"{listing([*options], longest=4)} {verb} on your {toolchain.called(tree)}"
        which = listing([*probes], longest=3)
        if recorded:
            yield f"{start}, as the base records it: {which}."
        else:
            yield f"{start}: the base does not record {which}, so {toolchain.assumption(tree)}."
