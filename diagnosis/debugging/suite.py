"""A model's tests, and the reader of their text.

A test is one line. `GPS & ~Analog` says that some product must have that, and `never GPS & Analog`
that none may. The line is a UVL constraint, in which `~` also means "not".
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats.decoding import decode
from diagnosis.formats.files import read_bytes
from diagnosis.formats.recognition import model_format
from diagnosis.formats.uvl.expressions import Expressions, Term
from diagnosis.formats.uvl.lexer import split_lines, token_of
from diagnosis.model import Bound, Feature, FeatureModel, Requirement, limits
from diagnosis.model.comparisons import Case, Comparison
from diagnosis.model.formula import FALSE, TRUE, Formula, Op

MOST_TESTS = 100_000

_QUOTED = r'"(?:[^"]|"")*"'
_UNTIL_COMMENT = re.compile(rf"(?:{_QUOTED}|(?!//|(?<!\S)#).)*+")
_NEVER = re.compile(r'never(?:\s*:\s*|\s+(?![\s&|=<])|(?=[(~!"]))', re.IGNORECASE)
_BEYOND_AND = re.compile(r'[|=<>()"*~!]')
# DirectDebug's files start with the number of their tests.
_COUNT = re.compile("[0-9]{1,9}")
_STAND_IN = re.compile(r"quoted§(\d+)")
_SIGNS_HINT = "; a test joins names with & (and), | (or) and ~ (not)"


class ModelTest(NamedTuple):
    """Some product must satisfy `formula`, or with `never` none may.

    Tests are numbered from 1. `line` is 0 for a default test, which stands in no file.
    """

    number: int
    text: str
    formula: Formula
    never: bool = False
    line: int = 0

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Suite:
    """A model's tests. Each budget in them stands as one of the `helpers`: an auxiliary feature,
    numbered after the model's own, that is true when its entry in `comparisons` holds."""

    tests: tuple[ModelTest, ...]
    helpers: tuple[Feature, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    by_default: bool = False


def default_tests(model: FeatureModel) -> Suite:
    """The model has a product, and no feature is dead."""
    alive = (
        ModelTest(number, spell_name(feature.name), feature.number)
        for number, feature in enumerate(model.choices, 2)
    )
    return Suite((ModelTest(1, "The model has a product", TRUE), *alive), by_default=True)


def spell_name(name: str) -> str:
    """A feature's name as a test spells it."""
    return '"never"' if name.lower() == "never" else token_of(name.replace('"', '""'))


def as_test(model: FeatureModel, requirements: Iterable[Requirement]) -> str:
    """The test that some product has all these requirements.

    >>> from diagnosis import load_model
    >>> as_test(load_model("smartwatch"), [Requirement("Compass"), Requirement("GPS", False)])
    'Compass & ~GPS'
    """
    parts = []
    for item in requirements:
        if bound := model.bound(item.feature):
            parts.append(str(bound if item.selected else bound.opposite()))
        else:
            parts.append("~" * (not item.selected) + spell_name(item.feature))
    return " & ".join(parts)


def read_tests_file(path: Path, model: FeatureModel) -> Suite:
    """A file without a test is refused, as a CI job that runs none would always pass."""
    suite = read_tests(
        decode_tests(read_bytes(path, limits.REQUIREMENT_BYTES), str(path)), str(path), model
    )
    if not suite.tests:
        raise InputError("the file has no test; leave it out to run the default tests", str(path))
    return suite


def decode_tests(data: bytes, file: str) -> str:
    if kind := model_format(data):
        raise InputError(f"this is a model in {kind}, not a file of tests", file)
    return decode(data, file)


def read_tests(text: str, file: str, model: FeatureModel) -> Suite:
    """Raises InputError at the first line that is no test. A text without any has no tests."""
    suite, faults = read_leniently(text, file, model)
    if faults:
        raise faults[0]
    return suite


def read_leniently(
    text: str, file: str, model: FeatureModel, most_faults: int = 1
) -> tuple[Suite, list[InputError]]:
    """The tests that can be read, and the faults of the others. It stops at `most_faults`."""
    lines = [
        (number, content)
        for number, line in enumerate(text.split("\n"), 1)
        if (content := _without_comment(line))
    ]
    reader, tests, faults = _Reader(model), [], []
    if lines and _COUNT.fullmatch(lines[0][1]):
        (number, promised), *lines = lines
        if model.accepts(promised) and not file.endswith(".testcases"):
            cause = (
                f"{promised} may be the number of tests or a feature. Delete the number, or put "
                "the feature in double quotes"
            )
            faults.append(InputError(cause, file, number))
        elif int(promised) > len(lines):
            cause = f"this line promises {int(promised):,} tests, and the file has {len(lines):,}"
            faults.append(InputError(f"{cause}. Correct or delete the number", file, number))
    if len(lines) > MOST_TESTS:
        return Suite(()), [InputError(f"more than the limit of {MOST_TESTS:,} tests", file)]
    for count, (number, content) in enumerate(lines, 1):
        if len(faults) >= most_faults:
            break
        never = _NEVER.match(content)
        try:
            formula = reader.formula(content[never.end() :] if never else content)
        except InputError as error:
            faults.append(InputError(error.cause, file, number))
        else:
            tests.append(ModelTest(count, content, formula, bool(never), number))
    return Suite(tuple(tests), tuple(reader.helpers), tuple(reader.comparisons)), faults


def without_count(text: str) -> str:
    """The text without a number of tests at its start, so that lines can be added and deleted."""
    lines = text.split("\n")
    first = next((at for at, line in enumerate(lines) if _without_comment(line)), 0)
    if _COUNT.fullmatch(_without_comment(lines[first])):
        del lines[first]
    return "\n".join(lines)


def _without_comment(line: str) -> str:
    if ("#" in line or "//" in line) and (match := _UNTIL_COMMENT.match(line)):
        line = match[0]
    return line.strip()


class _Reader:
    def __init__(self, model: FeatureModel) -> None:
        self.helpers: list[Feature] = []
        self.comparisons: list[Comparison] = []
        self._model = model
        self._quoted: list[str] = []
        self._budgets: dict[Bound, int] = {}
        self._expressions = Expressions("", self._resolve, self._compare)

    def formula(self, text: str) -> Formula:
        return self._conjunction(text) or self._expression(text)

    def _conjunction(self, text: str) -> Formula | None:
        """Names joined by `&`, as most tests are. Here a name may hold spaces without quotes."""
        numbers = self._model.names.numbers
        literals = []
        for part in text.split("&"):
            name, sign = part.strip(), 1
            if name.startswith(("~", "!")):
                name, sign = name[1:].lstrip(), -1
            if name not in numbers and (name in ("", "true", "false") or _BEYOND_AND.search(name)):
                return None
            literals.append(sign * (numbers.get(name) or self._number(name)))
        return literals[0] if len(literals) == 1 else Op("and", literals)

    def _expression(self, text: str) -> Formula:
        """UVL cannot quote every name, so its reader gets a stand-in for each quoted one."""
        self._quoted = []
        text = re.sub(_QUOTED, self._stand_in, text).replace("~", "!")
        try:
            if not (lines := split_lines(text, "")):
                raise InputError("the test names no feature")
            return self._expressions.parse(lines[0])
        except InputError as error:
            cause = error.cause.replace("the constraint", "the test").replace(" on line 1", "")
            if cause.startswith("expected") and re.search(r"\w\s+\w", text):
                cause += "; here a name with spaces needs double quotes"
            raise InputError(self._restored(cause)) from None

    def _stand_in(self, quoted: re.Match[str]) -> str:
        self._quoted.append(quoted[0][1:-1].replace('""', '"'))
        return f" quoted§{len(self._quoted) - 1} "

    def _restored(self, text: str, quote: str = "") -> str:
        names = {str(index): f"{quote}{name}{quote}" for index, name in enumerate(self._quoted)}
        return _STAND_IN.sub(lambda match: names.get(match[1], match[0]), text)

    def _resolve(self, name: str, line: int) -> Formula:
        if name in ("true", "false") and name not in self._model.names.numbers:
            return TRUE if name == "true" else FALSE
        return self._number(self._restored(name))

    def _number(self, name: str) -> int:
        names = self._model.names
        if found := names.find(name):
            return names.numbers[found]
        several = len(name.split()) > 1 or "," in name or ";" in name
        raise InputError(f"{names.unknown(name)}{_SIGNS_HINT * several}")

    def _compare(self, comparison: Term, line: int) -> int:
        model, text = self._model, self._restored(str(comparison), '"')
        if not (bound := model.bound(text)):
            raise InputError(f'"{text[:80]}" is no budget, which has the form sum(Price) <= 1500')
        if bound not in self._budgets:
            number = self._budgets[bound] = len(model.features) + len(self.helpers) + 1
            within = (", ", model.names.numbers[bound.within]) if bound.within else ()
            end = f") {bound.operator} {bound.amount:zf}"
            spelling = (f"sum({token_of(bound.attribute)}", *within, end)
            self.helpers.append(Feature(number, str(bound), auxiliary=True))
            cases = (Case((), model.inequality(bound)),)
            self.comparisons.append(Comparison(number, cases, spelling))
        return self._budgets[bound]
