"""The paper's example and its published results."""

import json

import pytest

from diagnosis import alternatives, diagnose, explain, load_requirements, quickxplain, replay
from diagnosis.algorithms import registry, sets
from diagnosis.bench.authors import authors_setup
from diagnosis.tracing.recorder import published_look_ahead
from tests.oracles import wishes

SETTINGS = [
    {"algorithm": "fastdiag"},
    {"algorithm": "core"},
    {},
    *({"lookahead": name, "workers": n} for name in ("paper", "best-first") for n in (1, 2, 4)),
]


@pytest.fixture(scope="module")
def expected(corpus):
    answers = json.loads((corpus / "paper/expected.json").read_text())
    assert len(answers) == 50
    return answers


@pytest.fixture(scope="module")
def lists(corpus, expected, paper_model):
    return {name: load_requirements(corpus / "paper" / name, paper_model()) for name in expected}


def pairs(diagnosis):
    return [[requirement.feature, requirement.selected] for requirement in diagnosis]


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
def test_the_example(watch, wanted, settings):
    result = diagnose(watch, wanted, **settings)
    assert result.diagnosis == tuple(wishes("Analog -GPS"))
    assert (result.consistent, result.minimal, result.positions) == (False, True, (1, 3))
    assert result.checks == (3 if settings.get("algorithm") == "core" else 5)


def test_the_examples_four_diagnoses(watch, wanted):
    order = ["Analog -GPS", "Analog Compass", "Cellular -GPS", "Cellular Compass"]
    assert list(alternatives(watch, wanted)) == [tuple(wishes(text)) for text in order]


def test_the_examples_reason(watch, wanted):
    conflict = explain(watch, wanted[3], [wanted[0], wanted[2]])
    assert str(conflict) == "You want Compass, and Compass requires GPS."


def test_the_ten_look_ahead_nodes():
    calls = published_look_ahead(4, 10)
    new = {
        call.id: sets.pick(range(10, 14), call.b | call.c) for call in calls if call.effect == "new"
    }
    assert list(new.items()) == [
        ("1", [10, 11, 12, 13]), ("1.2", [10, 11]), ("1.2.1", [10, 11, 12]),
        ("1.2.1.2", [10, 11, 13]), ("1.2.2", [10]), ("1.2.2.1", [10, 12]),
        ("1.2.2.1.1", [10, 12, 13]), ("1.2.2.1.2", [10, 13]), ("1.2.2.2", [11]),
        ("1.2.2.2.1", [11, 12]),
    ]  # fmt: skip
    assert [call.id for call in calls if call.effect == "known"] == ["1.2.1.1"]
    assert {call.case for call in calls} == {"", "1.1", "1.2", "1.3", "2.1", "2.2", "2.3"}


@pytest.mark.parametrize("file", ["linux-2.6.33.3.xml", "linux.cnf"])
@pytest.mark.parametrize("settings", SETTINGS, ids=str)
def test_the_fifty_published_diagnoses(paper_model, lists, expected, file, settings):
    for name, answer in expected.items():
        result = diagnose(paper_model(file), lists[name], **settings)
        assert pairs(result.diagnosis) == answer["diagnosis"], name
        assert result.checks == answer["checks"] or settings.get("algorithm") == "core", name


def test_quickxplain_gains_from_the_same_scheduler(paper_model, lists):
    traces = [quickxplain(paper_model(), wanted, trace=True).trace for wanted in lists.values()]
    for lookahead in registry.lookaheads(registry.FOR_CONFLICTS):
        replays = [replay(t, 7, lookahead=lookahead, cost=1, record=False) for t in traces]
        assert sum(len(t.lookups) for t in traces) / sum(r.seconds for r in replays) >= 2.5


def test_the_authors_setup_makes_the_published_checks(paper_model, lists, expected):
    model, problems = authors_setup(paper_model("linux.cnf"), lists)
    for name, answer in expected.items():
        result = diagnose(model, problems[name], "fastdiag")
        assert pairs(result.diagnosis) == answer["diagnosis"], name
        assert result.checks == answer["published_checks"], name


@pytest.mark.parametrize(
    ("lookahead", "table"),
    [("paper", [1.36, 1.49, 1.78, 1.99, 2.23]), ("best-first", [1.67, 2.19, 3.39, 4.55, 5.72])],
)
def test_checks_a_round_at_equal_cost(paper_model, lists, lookahead, table):
    traces = [diagnose(paper_model(), w, "fastdiag", trace=True).trace for w in lists.values()]
    for workers, figure in zip((2, 3, 7, 15, 31), table, strict=True):
        replays = [replay(t, workers, lookahead=lookahead, cost=1, record=False) for t in traces]
        assert 2054 / sum(r.seconds for r in replays) == pytest.approx(figure, abs=0.02)
