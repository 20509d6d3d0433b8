"""What a change must achieve, most important first.

Guards come first: they keep the word size, and keep COMPILE_TEST and BROKEN off, unless the user
asks otherwise. Then come the protected options, and then the requirements.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Literal

from diagnosis.kconfig.dotconfig import PREFIX, value_of
from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import LETTERS, M, N, Value, Y, text
from diagnosis.kconfig.tree import Option
from diagnosis.kconfig.values import parse_value
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.changes import Setting
from diagnosis.model.wording import counted, listing

WORD_SIZE = "64BIT"
_LAST_RESORTS = ("COMPILE_TEST", "BROKEN")
_ASK_FOR_A_WORD_SIZE = frozenset(
    (WORD_SIZE, "32BIT", "X86_32", "X86_64", "PPC32", "PPC64", "ARCH_RV32I", "ARCH_RV64I")
)


@dataclass(frozen=True, eq=False)
class Goal:
    """The option must end with an `accepted` value. `line` is the value to write for it, if any."""

    name: str
    accepted: tuple[Value | None, ...]
    kind: Literal["guard", "protected", "requirement"]
    requirement: Requirement
    line: Value | None = None
    position: int = -1

    def __str__(self) -> str:
        if self.accepted == (None,):
            return f"{self.name} unset"
        base = None if self.asked else self.accepted[0]
        return f"{self.name}={value_of(self.requirement) if base is None else text(base)}"

    @property
    def asked(self) -> bool:
        return self.kind == "requirement"

    def holds(self, state: Evaluation) -> bool:
        return state.result(self.name) in self.accepted


@dataclass
class Goals:
    ranked: list[Goal] = field(default_factory=list)
    unknown: dict[str, Requirement] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    # The positions of the requirements that a later one contradicts.
    replaced: list[int] = field(default_factory=list)


def read_goals(
    model: FeatureModel,
    base: Evaluation,
    requirements: Sequence[Requirement],
    keep: Collection[str],
) -> Goals:
    options, goals = base.tree.options, Goals()
    latest: dict[str, tuple[int, Requirement]] = {}
    replaced: dict[str, None] = {}
    names = [_own_name(model, options, item.feature) for item in requirements]
    for position, (name, item) in enumerate(zip(names, requirements, strict=True)):
        if name in latest and value_of(latest.pop(name)[1]) != value_of(item):
            replaced[name] = None
        latest[name] = position, item
    goals.replaced = [
        position
        for position, name in enumerate(names)
        if name in replaced and value_of(requirements[position]) != value_of(latest[name][1])
    ]

    # Only a requirement for what the base lacks lifts a guard.
    asked = {n for n, (_, item) in latest.items() if item.selected != bool(base.values.get(n))}
    guarded = [name for name in _LAST_RESORTS if name not in asked and not base.values.get(name)]
    guarded += [WORD_SIZE] if _ASK_FOR_A_WORD_SIZE.isdisjoint(asked) else []
    protected = [_own_name(model, options, name) for name in sorted(keep)]
    kinds: dict[str, Literal["guard", "protected"]] = dict.fromkeys(guarded, "guard")
    for name in protected:
        kinds[name] = "protected"
    for name, kind in kinds.items():
        if name in options:
            value = base.result(name)
            requirement = Requirement(name, value not in (None, N))
            goals.ranked.append(Goal(name, (value,), kind, requirement))

    bare = []
    for name, (position, item) in latest.items():
        if option := options.get(name):
            accepted, line = _wanted(option, item, base)
            line = line if option.settable else None
            goals.ranked.append(Goal(name, accepted, "requirement", item, line, position))
            if option.kind == "string" and line is not None and not value_of(item).startswith('"'):
                bare.append(name)
        elif not (item.selected and name in model.names.numbers):  # A folder is always there.
            goals.unknown[name] = item
    if replaced:
        goals.warnings.append(
            f"The later requirement wins for {counted(len(replaced), 'option')} named with "
            f"different values: {listing([*replaced], longest=4)}."
        )
    if bare:
        goals.warnings.append(
            f"make ignores a string without quotes, so the fragment adds them: {listing(bare)}."
        )
    return goals


def _own_name(model: FeatureModel, options: Collection[str], name: str) -> str:
    if name in options:
        return name
    bare = name.removeprefix(PREFIX)
    return bare if bare in options or bare == bare.upper() else model.names.find(name) or bare


def _wanted(
    option: Option, item: Requirement, base: Evaluation
) -> tuple[tuple[Value | None, ...], Value | None]:
    """The results that meet a requirement (none, if its value has the wrong type), and its line."""
    spelling = value_of(item)
    exact = isinstance(item, Setting) and bool(item.value)
    if not option.has_levels and spelling == "n":
        return (None,), None
    if option.role == "transitional":
        return (), None
    if option.has_levels and item.selected and not exact:
        return (M, Y), base.values[option.name] or Y
    if option.has_levels and spelling not in tuple(LETTERS):
        return (), None
    value = parse_value(option, spelling) if exact or option.has_levels else None
    if value is None and option.kind == "string" and exact and spelling.isprintable():
        value = spelling
    return ((), None) if value is None else ((value,), value)
