"""The runs behind Timing and Learn."""

import re

import pytest

from diagnosis import Requirement, diagnose, load_requirements, replay
from diagnosis.algorithms import sets
from diagnosis.bench import published, simulations, synthetic
from diagnosis.bench.authors import authors_setup
from diagnosis.tracing.assessment import assess
from diagnosis.ui.figures.timeline import Timeline
from tests import oracles
from tests.conftest import need


def questions(trace):
    return [(trace.checks[q.check].members, trace.checks[q.check].outcome) for q in trace.lookups]


def test_a_run_without_a_model_asks_what_the_real_one_does():
    for model, _, wanted in oracles.problems(80):
        real = diagnose(model, wanted, "fastdiag", trace=True).trace
        assert questions(synthetic.run(len(wanted), real.diagnosis, lambda _: 1)) == questions(real)


def test_a_long_run_is_replayed_and_drawn_within_bounds():
    whole = synthetic.run(6000, sets.of(range(1, 6000, 2)), lambda consistent: 1 + consistent)
    part = synthetic.excerpt(whole, 300)
    assert 200 < len(part.lookups) <= 300
    assert part.diagnosis == whole.diagnosis & sets.everything(len(part.requirements))
    assert {(check.outcome, check.seconds) for check in part.checks} == {(False, 1), (True, 2)}
    figure = Timeline.of_run(whole).figure()
    assert sum(len(bars.x) for bars in figure.data) <= 1500
    assert sum(sum(bars.x) for bars in figure.data) == pytest.approx(whole.seconds)


def test_one_impossible_requirement_is_a_conflict(watch):
    def verdict(selected):
        trace = diagnose(watch, [Requirement("Screen", selected)], workers=2, trace=True).trace
        return assess(trace, 0.1, 2)[1]

    assert "cannot hold" in verdict(False)
    assert "Nothing conflicts" in verdict(True)


@pytest.mark.parametrize("lookahead", ["paper", "best-first"])
def test_speculation_pays_only_on_costly_checks(lookahead):
    def speedup(cost):
        return simulations.payoff(64, sets.of((9, 22, 41)), cost, lookahead, 4).speedup

    assert speedup(1e-5) < 0.5 and speedup(0.2) > 1.3


def test_the_tables_are_the_papers(corpus):
    source = corpus.parent / "paper.tex"
    need(source.is_file(), "no paper.tex beside the corpus")
    tables = re.findall(r"(?s)begin{tabular}(.*?)end{tabular}", source.read_text(encoding="utf-8"))
    third, fourth = (table.split(r"\\") for table in tables[-2:])

    def cells(rows, mark=""):
        found = (re.findall(r"\d+\.\d\d", row) for row in rows if mark in row)
        return [[float(cell) for cell in row] for row in found if row]

    for table, rows, mark in (
        (published.TABLE_3, third, "$R$"),
        (published.SPEEDUP, third, "$S$"),
        (published.EFFICIENCY, third, "$E$"),
        (published.TABLE_4, fourth, ""),
    ):
        assert table.to_numpy().tolist() == cells(rows, mark)
        assert list(table.index) == [1, 2, 4, 8, 16]
        cores = [int(count) for count in re.findall(r"\d+(?= *(?:&|$))", rows[1])]
        assert list(table.columns) == cores[mark in ("$S$", "$E$") :]


def test_runs_shaped_like_the_papers_gain_what_its_own_sets_do(corpus, paper_model):
    model = paper_model("linux.cnf")
    sets_of_4 = {p.name: load_requirements(p, model) for p in corpus.glob("paper/prod_4_*.cnf")}
    assert round(sum(map(len, sets_of_4.values())) / 10) == published.REQUIREMENTS[4]
    model, problems = authors_setup(model, sets_of_4)
    real = [
        synthetic.run(len(wanted), sets.of(diagnose(model, wanted).positions), lambda _: 1)
        for wanted in problems.values()
    ]
    assert replay(real[0], 1, cost=1, record=False).seconds == len(real[0].lookups)
    for lookahead in "paper", "best-first":
        shaped = simulations.ideal_speedup(simulations.like_the_papers(4), lookahead, 8)
        assert shaped == pytest.approx(simulations.ideal_speedup(real, lookahead, 8), rel=0.2)
