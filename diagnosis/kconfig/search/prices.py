"""What makes one fragment better than another: less taken away, then fewer lines."""

from collections import Counter

from diagnosis.kconfig.base import Base
from diagnosis.kconfig.evaluation import Evaluation
from diagnosis.kconfig.expressions import M, N, Y
from diagnosis.kconfig.search.encoding import Encoding
from diagnosis.kconfig.tree import MODULES, Option

_LINE = 200
# For switching on an option only because it happens to select what is needed, for its being in
# another file than that, and for each option that it selects.
_DETOUR, _ELSEWHERE, _BAGGAGE = 260, 40, 10
_BUILT_IN = 20
_NUMBER = 600
_DEMOTED = 1_000
_LOST = 2_000
_UNMET = 20_000
_NO_MODULES = 10_000_000
# Other things being equal, an earlier member of a choice is the plainer one.
_LATER_MEMBERS = 9


def prices(encoding: Encoding, base: Base, start: Evaluation) -> Counter[int]:
    """What it costs to break each literal. `start` has the requirements' lines alone.

    To move an option on the frontier costs a little more than a line would. That is an estimate,
    which its rule replaces if a solution relies on it.
    """
    options, found = encoding.tree.options, Counter[int]()
    for (name, value), chosen in encoding.fragments.extras.items():
        option = options[name]
        if not option.has_levels:
            found[-chosen] += _NUMBER
        elif value != N and (not start.values[name] or value == Y != start.values[name]):
            found[-chosen] += _switching_on(encoding, option)
            found[-chosen] += _BUILT_IN * (value == Y and option.kind == "tristate")
        else:
            found[-chosen] += _LINE
    for name, (on, built_in) in encoding.levels.items():
        if name not in options:
            continue
        option, now = options[name], start.values[name]
        if name in encoding.frontier:
            if now == N:
                found[-on] += _switching_on(encoding, option) + 1
                found[-built_in] += _BUILT_IN * (option.kind == "tristate")
            else:
                found[on] += _LINE + 1
                if now == M:
                    found[-built_in] += _switching_on(encoding, option) + _BUILT_IN + 1
                elif on != built_in:
                    found[built_in] += _LINE + 1
        if (had := min(now, base.state.values[name])) >= M:
            found[on] += _NO_MODULES if name == MODULES else _LOST * _loss(base, option)
            if had == Y and option.kind == "tristate" and option.settable:
                found[built_in] += _DEMOTED
    for name, unmet in encoding.unmet.items():
        if not base.state.values[name] or base.state.level(options[name].depends):
            found[-unmet] += _UNMET
    return +found


def _loss(base: Base, option: Option) -> int:
    return option.settable + base.dependents(option.name)


def _switching_on(encoding: Encoding, option: Option) -> int:
    line = _LINE
    if option.choice:
        line += min(encoding.tree.entries[option.choice].members.index(option.name), _LATER_MEMBERS)
    if option.name in encoding.needed:
        return line
    options, selects = encoding.tree.options, option.main.selects
    near = any(options[name].file == option.file for name, _ in selects if name in encoding.unmet)
    return line + _DETOUR + _ELSEWHERE * (not near) + _BAGGAGE * min(len(selects), 8)
