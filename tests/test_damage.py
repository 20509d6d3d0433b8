"""Damaged input of every kind gives our own error, never a traceback."""

import gzip
import random
from pathlib import Path

import pytest

from diagnosis import InputError, diagnose, read_trace, replay
from diagnosis.bench.results import read_runs, summarise
from diagnosis.configurator.saving import read_selection
from diagnosis.formats import read_model, read_requirements
from diagnosis.paths import MODELS
from diagnosis.tracing import export, steps, tables
from tests import test_model_formats as formats
from tests.test_requirements import FORMS
from tests.test_uvl import HEAD

SAMPLES = Path(__file__).parent / "samples"
SPLINTERS = [bytes([byte]) for byte in b"\0\t\n \"'()[]{}<>&|!=,.;:/*-019\xe9\xff"]
SPLINTERS += [b"99999999999999999999", b"null", b"true", b"\xc2\xb2", b"&#0;", b"1e999"]


def damaged(data, count):
    for seed in range(count):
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


@pytest.mark.parametrize(
    "data",
    [
        (MODELS / "smartwatch.uvl").read_bytes(),
        (
            HEAD + "\t\t\tInteger N cardinality [1..*] {a {b 1, constraint A}, constraints [B]}\n"
            "constraints\n\tA => (sum(a) + -2 * N.a >= 1.5) | !(N == 'x')\n"
        ).encode(),
        formats.featureide(
            f"<imp><not><var>A</var></not><disj>{formats.ABC}</disj></imp>"
        ).encode(),
        formats.SXFM.encode(),
        formats.DIMACS.encode(),
        formats.zipped({"m.xml": formats.SXFM}),
        gzip.compress(formats.DIMACS.encode(), mtime=0),
    ],
    ids=["uvl", "arithmetic", "featureide", "sxfm", "dimacs", "zip", "gz"],
)
def test_models(data):
    survives(lambda copy: diagnose(read_model({"m": copy}), []), data, 1200)


@pytest.mark.parametrize("text", [*FORMS, 'CONFIG_GPS=y\n# CONFIG_Wifi is not set\nCONFIG_A="b"\n'])
def test_requirements(watch, text):
    survives(lambda copy: read_requirements(copy, "list", watch).complete(), text.encode(), 150)


def test_traces():
    def use(copy):
        trace = read_trace(copy)
        steps.steps_of(trace), export.dot(trace), export.chrome_events(trace)
        tables.worker_table(trace), replay(trace, 3)

    survives(use, (SAMPLES / "trace-1.json").read_bytes(), 800)


def test_saved_selections():
    data = (SAMPLES / "selection-1.json").read_bytes()
    survives(lambda copy: read_selection(copy, "saved"), data, 800)


def test_studies():
    data = (SAMPLES / "study-1.csv").read_bytes()
    survives(lambda copy: summarise(read_runs(copy, "study")), data, 300)
