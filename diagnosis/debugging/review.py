"""What the editor marks in a model's text: its mistakes, each at its lines and with its reason."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Literal, NamedTuple, Protocol

from diagnosis.debugging.results import reason_against
from diagnosis.debugging.suite import read_leniently
from diagnosis.debugging.verdicts import Verdicts
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Rule
from diagnosis.model.formula import literals
from diagnosis.model.reasons import Reason
from diagnosis.model.wording import capitalised
from diagnosis.queries.clashing_rules import clashing_rules
from diagnosis.solving import Stop

MOST_MARKS = 500
_LONGEST_TEST = 60


class Mark(NamedTuple):
    """`title` says what is wrong. The first of the `lines` is the likeliest place to mend it."""

    meaning: Literal["error", "warning"]
    title: str
    lines: tuple[int, ...]
    reason: Reason = Reason("")


@dataclass(frozen=True)
class Review:
    """`more` counts the findings beyond the `marks`. Unless `complete`, the time ran out."""

    marks: tuple[Mark, ...]
    more: int
    void: bool
    complete: bool


class _Anomalies(Protocol):
    @property
    def dead(self) -> tuple[str, ...]: ...
    @property
    def false_optional(self) -> tuple[str, ...]: ...


class _Finding(NamedTuple):
    """A mark, and the slower way to the same mark with its reason."""

    mark: Mark
    explained: Callable[[], Mark] | None = None


def review(
    model: FeatureModel, tests: str, analyse: Callable[[], _Anomalies], stop: Stop
) -> Review:
    """`analyse` finds the dead and false-optional features. It is not called for a void model.

    Everything is found before anything is explained, so that a lack of time costs only reasons.
    """
    found = [
        _Finding(Mark("error", capitalised(cause), (line,))) for _, line, cause in model.mistakes
    ]
    void = complete = False
    with suppress(StoppedError):
        suite, faults = read_leniently(tests, "", model, MOST_MARKS)
        verdicts = Verdicts(model, suite, stop)
        if void := verdicts.void:
            found.insert(0, _void(verdicts, stop))
        else:
            for fault in faults:
                title = f"Line {fault.line} of the tests cannot be read"
                found.append(
                    _Finding(Mark("error", title, (), Reason(capitalised(fault.cause) + ".")))
                )
            found += _failing(verdicts, stop)
            found += _features(verdicts, analyse(), stop)
        complete = True
    marks = []
    for mark, explained in islice(found, MOST_MARKS):
        try:
            marks.append(explained() if explained else mark)
        except StoppedError:
            marks.append(mark._replace(reason=Reason("There was no time to find the reason.")))
    return Review(tuple(marks), len(found) - len(marks), void, complete)


def _void(verdicts: Verdicts, stop: Stop) -> _Finding:
    model = verdicts.model
    mark = Mark("error", "The model has no product", _lines_of(model, [model.root]))

    def explained() -> Mark:
        rules = clashing_rules(verdicts.encoding.cnf, (), stop)
        return mark._replace(lines=_suspects(model, rules), reason=reason_against(rules))

    return _Finding(mark, explained)


def _failing(verdicts: Verdicts, stop: Stop) -> Iterator[_Finding]:
    """A test is marked at the rules that refute it, or else at the first feature that it names."""
    model = verdicts.model

    def explained(mark: Mark, number: int) -> Mark:
        stop.check()
        failure = verdicts.reason(number, stop)
        lines = _suspects(model, failure.rules) or mark.lines
        return mark._replace(lines=lines, reason=failure.reason)

    for number in verdicts.failing:
        test = verdicts.tests[number]
        text = test.text[:_LONGEST_TEST] + "…" * (len(test.text) > _LONGEST_TEST)
        named = [n for n in map(abs, literals(test.formula)) if n <= len(model.features)]
        mark = Mark("error", f'Test {number} fails: "{text}"', _lines_of(model, named[:1]))
        yield _Finding(mark, partial(explained, mark, number))


def _features(verdicts: Verdicts, anomalies: _Anomalies, stop: Stop) -> Iterator[_Finding]:
    model = verdicts.model

    def explained(mark: Mark, *impossible: int) -> Mark:
        stop.check()
        rules = clashing_rules(verdicts.encoding.cnf, impossible, stop)
        return mark._replace(reason=reason_against(rules))

    dead = {model.names.numbers[name] for name in anomalies.dead}
    below_dead = []
    for feature in map(model.feature, sorted(dead)):
        mark = Mark("error", f"{feature.name} is dead", (feature.line,))
        if feature.parent in dead:
            cause = Reason(f"So is its parent, {model.feature(feature.parent).name}.")
            below_dead.append(_Finding(mark._replace(reason=cause)))
        else:
            yield _Finding(mark, partial(explained, mark, feature.number))
    for name in anomalies.false_optional:
        feature = model.feature(model.names.numbers[name])
        mark = Mark("warning", f"{name} is false-optional", (feature.line,))
        yield _Finding(mark, partial(explained, mark, feature.parent, -feature.number))
    yield from below_dead


def _suspects(model: FeatureModel, rules: Iterable[Rule]) -> tuple[int, ...]:
    """The lines of the constraints among the rules, last first, or without any, of the others."""
    rules = list(rules)
    lines = {rule.line for rule in rules if rule.kind == "constraint"}
    if not lines:
        bounded = [rule.group.parent for rule in rules if rule.group]
        edges = [rule for rule in rules if not rule.group]
        lines = set(_lines_of(model, bounded or [max(literals(rule.formula)) for rule in edges]))
    return tuple(sorted(lines, reverse=True))


def _lines_of(model: FeatureModel, features: Iterable[int]) -> tuple[int, ...]:
    return tuple(model.feature(number).line for number in features if number)
