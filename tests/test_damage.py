"""Damaged input of every kind gives our own error, never a traceback.

FASTDIAGP_FUZZ=100 makes the run a hundred times as long.
"""

import gzip
import json
import os
import random
from pathlib import Path

import pytest

from diagnosis import InputError, diagnose, read_trace, replay, write_dimacs, write_uvl
from diagnosis.bench.results import read_runs, summarise
from diagnosis.configurator.saved_file import read_selection
from diagnosis.formats import read_model, read_requirements
from diagnosis.paths import MODELS
from diagnosis.tracing import export, run_steps, tables
from tests import test_model_dialects as dialects
from tests import test_model_formats as formats
from tests.test_requirements import FORMS
from tests.test_uvl import HEAD

SAMPLES = Path(__file__).parent / "samples"
SPLINTERS = [bytes([byte]) for byte in b"\0\t\n \"'()[]{}<>&|!=,.;:/*-019\xe9\xff"]
SPLINTERS += [b"99999999999999999999", b"null", b"true", b"\xc2\xb2", b"&#0;", b"1e999"]


def damaged(data, count):
    for seed in range(count * int(os.environ.get("FASTDIAGP_FUZZ", "1"))):
        rng, copy = random.Random(seed), data
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(copy) + 1)
            end, other = start + rng.choice((0, 1, 1, 5, 40)), rng.randrange(len(data))
            copy = (
                copy[:start] + rng.choice([b"", data[other : other + 12], *SPLINTERS]) + copy[end:]
            )
        yield copy[: rng.randrange(len(copy) + 1)] if seed % 10 == 0 else copy


def survives(use, data, count):
    refused = 0
    for copy in damaged(data, count):
        try:
            use(copy)
        except InputError as error:
            refused += 1
            assert error.cause
    assert refused


MODEL_FILES = {
    "uvl": (MODELS / "smartwatch.uvl").read_bytes(),
    "arithmetic": (
        HEAD + "\t\t\tInteger N cardinality [1..*] {a {b 1, constraint A}, constraints [B]}\n"
        "\t\t\tP {p 2.5}\n\t\t\tQ {p -1}\nconstraints\n\tavg(p) < 2 * P.p / 3\n"
        "\tA => (sum(p) + -2 * N.a >= 1.5) | !(N == 'x')\n"
    ).encode(),
    "featureide": formats.featureide(
        f"<imp><not><var>A</var></not><disj>{formats.ABC}</disj></imp>"
    ).encode(),
    "sxfm": formats.SXFM.encode(),
    "fama": dialects.FAMA.encode(),
    "afm": dialects.AFM.encode(),
    "afm attributes": dialects.ATTRIBUTED.encode(),
    "glencoe": dialects.GLENCOE.encode(),
    "flamapy": dialects.flamapy(
        dialects.term("IMPLIES", "Lamp", dialects.term("LOWER", dialects.term("SUM", "a"), "1"))
    ).encode(),
    "dimacs": formats.DIMACS.encode(),
    "our dimacs": write_dimacs(read_model({"m": dialects.ATTRIBUTED.encode()})).encode(),
    "zip": formats.zipped({"m.xml": formats.SXFM}),
    "gz": gzip.compress(formats.DIMACS.encode(), mtime=0),
}


def use_model(data):
    """Whatever opens can be solved and exported."""
    model = read_model({"m": data})
    write_uvl(model).encode(), write_dimacs(model).encode(), diagnose(model, [])


@pytest.mark.parametrize("name", MODEL_FILES)
def test_models(name):
    survives(use_model, MODEL_FILES[name], 700)


def replaced(node):
    """Copies of parsed JSON, each with one value of another kind."""
    yield from (None, True, -1, 1.5, "", "\ud800", [], [[]], {}, {"type": "OR", "operands": [1]})
    for key in node if isinstance(node, dict) else range(len(node) if type(node) is list else 0):
        for other in replaced(node[key]):
            (copy := node.copy())[key] = other
            yield copy


@pytest.mark.parametrize("name", ["glencoe", "flamapy"])
def test_json_models_with_any_value_anywhere(name):
    refused = 0
    for document in replaced(json.loads(MODEL_FILES[name])):
        try:
            use_model(json.dumps(document).encode())
        except InputError as error:
            refused += bool(error.cause)
    assert refused > 500


@pytest.mark.parametrize("text", [*FORMS, 'CONFIG_GPS=y\n# CONFIG_Wifi is not set\nCONFIG_A="b"\n'])
def test_requirements(watch, text):
    survives(lambda copy: read_requirements(copy, "list", watch).complete(), text.encode(), 150)


def test_traces():
    def use(copy):
        trace = read_trace(copy)
        run_steps.steps_of(trace), export.dot(trace), export.chrome_events(trace)
        tables.worker_table(trace), replay(trace, 3)

    survives(use, (SAMPLES / "trace-1.json").read_bytes(), 800)


def test_saved_selections():
    data = (SAMPLES / "selection-1.json").read_bytes()
    survives(lambda copy: read_selection(copy, "saved"), data, 800)


def test_studies():
    data = (SAMPLES / "study-1.csv").read_bytes()
    survives(lambda copy: summarise(read_runs(copy, "study")), data, 300)
