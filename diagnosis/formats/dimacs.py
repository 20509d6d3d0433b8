"""DIMACS CNF, with `c <variable> <name>` comments where the file has them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.model import Constraint, FeatureModel, ModelBuilder, limits
from diagnosis.model.countable import countable_cnf
from diagnosis.model.formula import Op
from diagnosis.model.wording import listing

_COUNTS = re.compile(r"p\s+cnf\s+(\d{1,12})\s+(\d{1,12})")
_NAME = re.compile(r"c\s+(\d{1,12})(\$?)\s+(.+)")
_LITERAL = re.compile(r"-?[0-9]{1,12}")
# flamapy takes every comment for a name, and reads its first word. So our remarks follow a name.
_REMARK = re.compile(r"c (?:\d++ \S++ -- )?(not enforced|fastdiagp attribute): (.*)")
# A feature's number, and its attribute's value, name and unit. A tab stands before the unit.
_VALUE = re.compile(r"(\d{1,12}) (\S++) ([^\t]++)\t?(.*)")


class Dimacs(NamedTuple):
    """`names` maps variables to (name, line); `clauses` holds (literals, line).

    `values` holds the attributes that we exported, as (text, line).
    """

    variables: int | None
    names: dict[int, tuple[str, int]]
    clauses: list[tuple[list[int], int]]
    not_enforced: list[str]
    notes: list[str]
    values: Sequence[tuple[str, int]] = ()


def parse_dimacs(text: str, file: str, progress: Callable[[float], None] | None = None) -> Dimacs:
    variables = promised = None
    comments: list[tuple[int, str, int]] = []
    clauses: list[tuple[list[int], int]] = []
    not_enforced, notes, values = [], [], []
    clause: list[int] = []
    lines = text.split("\n")
    for number, line in enumerate(map(str.strip, lines), 1):
        if progress and not number % 50_000:
            progress(number / len(lines))
        if line.startswith("c"):
            if ": " in line and (match := _REMARK.fullmatch(line)):
                if match[1] == "not enforced":
                    not_enforced.append(match[2])
                else:
                    values.append((match[2], number))
            # "12$" marks a helper variable, which stays without a name.
            elif (match := _NAME.fullmatch(line)) and not match[2]:
                comments.append((int(match[1]), match[3], number))
        elif line.startswith("p"):
            if variables is not None or not (match := _COUNTS.fullmatch(line)):
                raise InputError('expected one line "p cnf <variables> <clauses>"', file, number)
            variables, promised = int(match[1]), int(match[2])
            if variables > limits.FEATURES:
                raise InputError(f"more than the limit of {limits.FEATURES:,} variables", file)
        elif line == "%":
            break
        else:
            for word in line.split():
                if not _LITERAL.fullmatch(word):
                    raise InputError(f'"{word[:40]}" is not a literal', file, number)
                if literal := int(word):
                    clause.append(literal)
                else:
                    clauses.append((clause, number))
                    clause = []
    if clause:
        raise InputError("the last clause has no closing 0; is the file cut off?", file, number)
    if promised is not None and promised != len(clauses):
        mismatch = f"the header promises {promised:,} clauses, and the file has {len(clauses):,}"
        if promised > len(clauses):
            raise InputError(f"{mismatch}; is it cut off?", file, number)
        notes.append(f"{mismatch.capitalize()}. All of them are used.")
    names = _names(comments, variables, file)
    return Dimacs(variables, names, clauses, not_enforced, notes, values)


def _names(
    comments: list[tuple[int, str, int]], variables: int | None, file: str
) -> dict[int, tuple[str, int]]:
    """Free text can start with a number too. Where two comments compete, a run of names wins."""
    places = {(variable, line) for variable, _, line in comments}

    def in_run(variable: int, line: int) -> bool:
        return (variable - 1, line - 1) in places or (variable + 1, line + 1) in places

    names: dict[int, tuple[str, int]] = {}
    for variable, name, line in comments:
        if not 0 < variable <= (variable if variables is None else variables):
            continue
        earlier, earlier_line = names.setdefault(variable, (name, line))
        if earlier != name and in_run(variable, line) == in_run(variable, earlier_line):
            cause = (
                f'variable {variable} is named "{name}" here, "{earlier}" on line {earlier_line}'
            )
            raise InputError(cause, file, line)
        if in_run(variable, line):
            names[variable] = name, line
    return names


def read_dimacs(text: str, file: str, progress: Callable[[float], None]) -> FeatureModel:
    parsed = parse_dimacs(text, file, progress)
    variables = parsed.variables or 0
    builder = ModelBuilder(file)
    builder.not_enforced, builder.notes = parsed.not_enforced, parsed.notes
    counts = Counter(name for name, _ in parsed.names.values())
    named = len(parsed.names) > 1
    for variable in range(1, variables + 1):
        given, line = parsed.names.get(variable, ("", 0))
        name = given or (f"helper {variable}" if named else str(variable))
        if counts[given] > 1 or (not given and name in counts):
            name += f" ({variable})"
        builder.add_feature(name, 0, line, auxiliary=named and not given)
        if counts[given] > 1:
            builder.aliases.append((given, name))
        elif not named:
            builder.aliases += (str(variable), name), (f"x{variable}", name)
    if repeated := [name for name, count in counts.items() if count > 1]:
        builder.notes.append(f"Repeated names carry their number in brackets: {listing(repeated)}.")
    for clause, line in parsed.clauses:
        if clause and (highest := max(map(abs, clause))) > variables:
            cause = f"variable {highest} is used, but the header declares only {variables}"
            raise InputError(cause, file, line)
        builder.constraints.append(Constraint(Op("or", clause), line))
    for remark, line in parsed.values:
        if not (value := _VALUE.fullmatch(remark)) or not 0 < int(value[1]) <= variables:
            raise InputError('an attribute has the form "variable value name"', file, line)
        builder.add_value(int(value[1]), value[3], value[2], value[4])
    return builder.build("DIMACS")


def write_dimacs(model: FeatureModel) -> str:
    """Helper variables have no names, and each product is exactly one solution."""
    variables, clauses = countable_cnf(model)
    lines = [f"c {feature.number} {feature.name}" for feature in model.choices]
    if lines and (remarks := list(_remarks(model))):
        # Some readers keep a variable's first name and some its last, so the name comes twice.
        start = " ".join(lines[0].split()[:3])
        lines = [lines[0], *(f"{start} -- {remark}" for remark in remarks), *lines]
    lines.append(f"p cnf {variables} {len(clauses)}")
    lines += [" ".join(map(str, (*clause, 0))) for clause in clauses]
    return "\n".join(lines) + "\n"


def _remarks(model: FeatureModel) -> Iterator[str]:
    for notice in model.not_enforced:
        yield f"not enforced: {' '.join(notice.split())}"
    for attribute in model.attributes:
        for number, value in attribute.values.items():
            text = f"{number} {value:zf} {attribute.name}\t{attribute.unit}"
            yield f"fastdiagp attribute: {text.rstrip()}"
