"""What Learn works out, and what docs/teaching.md says of it."""

import random
import re
from urllib.parse import parse_qs, urlsplit

import pytest

from diagnosis import Requirement, diagnose, hsdag, load_model, random_conflict, simulate
from diagnosis.tracing.run_steps import steps_of
from diagnosis.ui.arrival import is_link
from diagnosis.ui.learn import lesson
from diagnosis.ui.learn.costs import costs
from diagnosis.ui.learn.lesson import Lesson
from diagnosis.ui.learn.page import CHAPTERS
from tests.oracles import parse
from tools.harness import ROOT

GUIDE = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")


def unit():
    """The minutes, the title and the path of each step."""
    steps = re.findall(r"^\| (\d+) \| \[(.+?)\]\(http://127\.0\.0\.1:8501(/.*?)\)", GUIDE, re.M)
    return [(int(minutes), title, path) for minutes, title, path in steps]


def test_the_unit_takes_90_minutes_and_each_link_leads_somewhere():
    assert sum(minutes for minutes, _, _ in unit()) == 90
    chapters = []
    for _, _, path in unit():
        page, query = urlsplit(path).path.strip("/"), parse_qs(urlsplit(path).query)
        assert (ROOT / "pages" / f"{page or 'configure'}.py").is_file()
        chapters += query.get("chapter", [])
        assert query.get("on") == (["own"] if page == "learn" else None)
        assert not is_link(query), "it would replace the teacher's own model"
    assert chapters == list(CHAPTERS) == re.findall(r"^\| `(\w+)` \|", GUIDE, re.M)


def test_released_chapters_keep_their_addresses():
    released = "conflict diagnosis preference fastdiag halving speculation payoff"
    assert set(released.split()) <= set(CHAPTERS)


def test_the_guides_model_has_every_kind_of_node():
    model = parse(re.search(r"```\n(features.*?)```", GUIDE, re.S)[1])
    trace = simulate(model, map(Requirement, ["Lamp", "Motor", "Trailer", "Carbon"]), "hsdag")
    labels = {call.label.words for call in steps_of(trace).calls}
    assert labels == {"new conflict", "reused conflict", "diagnosis", "closed", "shared"}


def test_a_lesson_says_why_it_cannot_be_used(watch, wanted, linux):
    assert Lesson("", watch, tuple(wanted)).obstacle() == ""
    everything = tuple(Requirement(feature.name) for feature in watch.features)
    ruled = parse("features\n\tA\n\t\toptional\n\t\t\tB\nconstraints\n" + "\tB => A\n" * 31)
    for model, requirements, words in (
        (linux, (), f"{len(linux.choices):,} features. Learn takes up to 50"),
        (ruled, (), "31 constraints. Learn takes up to 30"),
        (watch, everything, "12 requirements. Learn takes up to 8"),
        (watch, (), "no requirements"),
        (watch, wanted[1:3], "Nothing in your list conflicts"),
    ):
        assert words in Lesson("", model, tuple(requirements)).obstacle()
    assert "up to 50 features, 30 constraints and 8 requirements" in GUIDE


@pytest.mark.parametrize("seed", range(8))
def test_checks_counted_from_the_conflicts_are_those_of_real_runs(seed):
    model = load_model(["car", "pc"][seed % 2])
    wanted = random_conflict(model, 1 + seed // 2, lesson.MOST_REQUIREMENTS, seed)
    random.Random(seed).shuffle(wanted)
    every, first, *direct = costs(len(wanted), Lesson("", model, tuple(wanted)).conflicts)
    assert every.checks == hsdag(model, wanted).checks
    assert first.checks == hsdag(model, wanted, limit=1).checks
    assert direct[-1].algorithm.name == "fastdiag"
    for cost in direct:
        assert cost.checks == diagnose(model, wanted, cost.algorithm.name).checks
