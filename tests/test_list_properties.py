"""What holds for every list: it reads back as written, and damage or size ends in our own error."""

import base64
import csv
import io
import json
import random
from collections import Counter
from pathlib import Path

import pytest
import yaml

from diagnosis import (
    InputError,
    ListMapping,
    MappingError,
    Requirement,
    diagnose,
    load_model,
    load_requirements,
)
from diagnosis.formats import read_requirements
from diagnosis.formats.requirements.writers import writers
from tests import list_writers
from tests.list_writers import LAYOUTS
from tests.lists import BIKE, read, rewritten, workbook
from tests.test_damage import damaged
from tests.test_list_layouts import EVERY
from tests.test_requirements import flat

CASES = [
    case
    for name in ("list_dialects.json", "list_traps.json")
    for case in json.loads((Path(__file__).parent / name).read_text(encoding="utf-8"))
]
NAMES = [
    "GPS",
    "High Resolution",
    "Wi-Fi 6",
    "Größe",
    "R&D",
    "a_b",
    "C++",
    "Salt, fine",
    "3D",
    "温度",
]
MODEL = flat([*NAMES, "Other"])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["about"])
def test_small_cases(case, tmp_path):
    for name, text in case["files"].items():
        (tmp_path / name).write_bytes(text.encode())
    for name, text in case.get("base64", {}).items():
        (tmp_path / name).write_bytes(base64.b64decode(text))
    model = load_model(tmp_path / case["model"])
    try:
        wanted = load_requirements(tmp_path / case["requirements"], model)
    except InputError as error:
        assert case["error_mentions"] in error.cause
    else:
        lost = diagnose(model, wanted).diagnosis
        assert [[item.feature, item.selected] for item in lost] == case["diagnosis"]


def answered(case, model, **mapping):
    """Every list that some answers to the reader's questions give."""
    try:
        found = read_requirements(case.text.encode(), case.file, model, ListMapping(**mapping))
        yield [(item.feature, item.selected) for item in found.complete()]
    except MappingError as error:
        assert error.field not in mapping, case
        together = [error.candidates[:-1]] * (error.field == "unwanted")
        for answer in *error.candidates, *together:
            yield from answered(case, model, **mapping, **{error.field: answer})
    except InputError:
        pass


@pytest.mark.parametrize("layout", range(len(LAYOUTS)), ids=LAYOUTS)
def test_a_known_list_is_read_exactly_or_refused_and_a_plain_one_is_read(layout):
    outcomes = Counter()
    for seed in range(layout, 150 * len(LAYOUTS), len(LAYOUTS)):
        case = list_writers.case(seed)
        model = flat(case.features)
        try:
            found = read_requirements(case.text.encode(), case.file, model).complete()
        except InputError:
            assert not case.plain, case
            outcomes["answered" if case.expected in answered(case, model) else "refused"] += 1
        else:
            assert [(item.feature, item.selected) for item in found] == case.expected, case
            outcomes["read"] += 1
    assert outcomes["refused"] < 25, outcomes


def as_csv(rows, rng):
    dialect = {"delimiter": rng.choice(",;\t|"), "quoting": rng.choice([0, csv.QUOTE_ALL])}
    csv.writer(stream := io.StringIO(), **dialect).writerows(rows)
    return stream.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def as_markdown(rows, rng):
    heads, *rest = ("| " + " | ".join(map(str, row)) + " |" for row in rows)
    return "\n".join(["# List", "", heads, "|" + "---|" * len(rows[0]), *rest]).encode()


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def as_toml(rows, rng):
    fields = (
        "".join(f'"{key}" = {json.dumps(value)}\n' for key, value in record.items())
        for record in records(rows)
    )
    return "".join(f"[[wish]]\n{text}" for text in fields).encode()


FORMATS = {
    "csv": as_csv,
    "markdown": as_markdown,
    "toml": as_toml,
    "xlsx": lambda rows, rng: workbook(Notes=[["May"]], List=[[]] * rng.randrange(3) + rows),
    "json": lambda rows, rng: json.dumps(records(rows), indent=rng.choice([None, 2])).encode(),
    "yaml": lambda rows, rng: yaml.safe_dump(
        {"wishes": records(rows)}, default_flow_style=rng.choice([None, False])
    ).encode(),
}


@pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)
def test_a_table_reads_back_whatever_the_order_of_its_rows_and_columns(write):
    for seed in range(40):
        rng = random.Random(seed)
        wanted = [Requirement(name, rng.random() < 0.6) for name in rng.sample(NAMES, 1 + seed % 8)]
        no, yes = rng.choice([(False, True), (0, 1), ("no", "yes"), ("off", "on")])
        rows = [
            [item.feature, yes if item.selected else no, rank, rng.randrange(99), "not urgent"]
            for rank, item in enumerate(wanted, 1)
        ]
        rng.shuffle(rows)
        heads = [rng.choice(["Feature", "name"]), rng.choice(["Selected", "value", "Take"])]
        heads += rng.choice(["Priority", "rank"]), "Price", "Comment"
        columns = rng.sample(range(5), 5)
        data = write([[row[at] for at in columns] for row in (heads, *rows)], rng)
        assert read_requirements(data, "list", MODEL).complete() == wanted, seed


def test_downloads_with_bounds_read_back():
    names = ["sum(Price) <= 1500", "sum(Price, Frame) > -0.5", "Rack", "Gears", "Colour"]
    for seed in range(40):
        rng = random.Random(seed)
        wanted = [Requirement(name, rng.random() < 0.5) for name in rng.choices(names, k=seed % 5)]
        for writer in writers(BIKE).values():
            assert read(writer.write(BIKE, wanted)).complete() == wanted


def outcome(data, file="list"):
    try:
        return all(BIKE.accepts(item.feature) for item in read(data, file).requirements)
    except InputError as error:
        return bool(error.cause) and "refused"


def test_damaged_text_gives_a_list_or_our_own_error():
    files = "list", "list.md", "list.yaml", "list.toml"
    outcomes = {
        outcome(copy, files[number % 4])
        for text in EVERY
        for number, copy in enumerate(damaged(text.encode(), 16))
    }
    assert outcomes == {True, "refused"}


@pytest.mark.filterwarnings("ignore:.*invalid dependency definitions")
@pytest.mark.parametrize("part", ["sheet1", "workbook.xml", "styles"])
def test_a_damaged_workbook_gives_a_list_or_our_own_error(part):
    data, parts = workbook(Mine=[["Feature", "Wanted"], ["Rack", True], ["Bell", "=1"]]), []
    rewritten(data, part, lambda xml: parts.append(xml) or xml)
    copies = [rewritten(data, part, lambda _, xml=xml: xml) for xml in damaged(parts[0], 15)]
    outcomes = set(map(outcome, [*copies, *damaged(data, 10)]))
    assert "refused" in outcomes <= {True, "refused"}


def with_rows(rows):
    return rewritten(
        workbook(Mine=[["Rack"]]),
        "sheet1",
        lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"),
    )


LAUGHS = "a0: &a0 [Rack, Rack]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12)
)
HUGE = {
    "one line": lambda: "Rack,true," * 3_000_000,
    "one wide row": lambda: "Rack," * 120_000,
    "one cell": lambda: "Rack" * 1_000_000,
    "one conjunction": lambda: "Rack&" * 2_600_000,
    "one long row": lambda: "Rack,1\n" * 2_000 + "Rack,1" + ",z" * 2_000,
    "lines": lambda: "Rack\n" * 120_000,
    "JSON values": lambda: "[" + "[]," * 700_000 + "[]]",
    "YAML aliases": lambda: LAUGHS,
    "YAML nesting": lambda: "a: " + "[" * 5_000,
    "TOML values": lambda: "a = [" + "1," * 500_000 + "]",
    "Markdown items": lambda: "# a\n" + "- [x] Rack\n" * 120_000,
    "sheet cells": lambda: with_rows(b"<row>" + b"<c/>" * 2_000_000 + b"</row>"),
    "sheet bytes": lambda: with_rows(b" " * 2**26),
    "sheet corner": lambda: with_rows(b'<row r="999999999"><c r="XFD999999999"/></row>'),
}


@pytest.mark.parametrize("content", HUGE.values(), ids=HUGE)
def test_a_huge_list_is_refused_by_a_limit(content):
    with pytest.raises(InputError, match="limit"):
        read(content())
