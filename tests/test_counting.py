"""Counts against brute force and known answers, and the counter's process."""

import doctest
import json
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import psutil
import pytest

from diagnosis import Requirement, count, load_model, share
from diagnosis.cli import main
from diagnosis.counting import CounterMissingError, NotCountedError, process, sweep, worker
from diagnosis.model import countable
from diagnosis.model.sum_questions import given_by
from tests.conftest import need
from tests.oracles import linear_scan, matching, parse, problems
from tests.priced import random_shop


@pytest.fixture(autouse=True)
def counter():
    need(not process.why_no_counter(), process.why_no_counter())


def hard_text(size=150):
    """Random clauses of three: easy to satisfy, and hopeless to count."""
    rng = random.Random(1)
    rows = [
        [rng.choice((1, -1)) * n for n in rng.sample(range(1, size + 1), 3)] for _ in range(300)
    ]
    return f"p cnf {size} 300\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in rows)


def counters(parent=None):
    children = psutil.Process(parent).children()
    found = []
    for child in children:
        try:
            found += [child] * (worker.__file__ in child.cmdline())
        except psutil.Error:
            continue
    return found


def until(condition):
    end = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return value


def run(capsys, *arguments):
    status = main(["count", *map(str, arguments)])
    return status, capsys.readouterr().out


def test_counts_and_shares_are_those_of_brute_force():
    for model, valid, wanted in problems(40, longest=3):
        lost = linear_scan(valid, wanted)
        left = matching(valid, [item for item in wanted if item not in lost])
        found, name = count(model, wanted), model.features[-1].name
        assert (found.products, found.given_up) == (len(left), lost)
        assert share(model, name, wanted) == Fraction(sum(name in on for on in left), len(left))


@pytest.mark.parametrize("short", [0, 8])
def test_budgets_and_rules_on_sums_count(short, monkeypatch):
    monkeypatch.setattr(countable, "_SHORT_SUM", short)
    for seed in range(15):
        shop = random_shop(seed, rules=seed % 2)
        wanted = shop.wishes(seed % 2, 1)
        assert count(parse(shop.text), wanted).products == len(shop.matching(shop.scan(wanted)[0]))


def test_the_sweep_alone_is_exact(monkeypatch):
    monkeypatch.setattr(countable, "_SHORT_SUM", -1)
    for seed in range(200):
        shop = random_shop(seed, rules=seed % 3)
        model, kept = parse(shop.text), shop.scan(shop.wishes(seed % 2, 1 + seed % 3))[0]
        literals, bounds = given_by(model, kept)
        _, clauses, features, sums = countable.countable(model, bounds)
        clauses += [(literal,) for literal in literals]
        assert sweep.count(clauses, features, sums) == len(shop.matching(kept)), seed


def test_a_budget_and_its_opposite_share_out_all_products():
    pc = load_model("pc")
    within, beyond = (count(pc, [Requirement("sum(Price) <= 1700", on)]) for on in (True, False))
    assert 0 < within.products < within.products + beyond.products == count(pc).products


def test_helper_variables_add_no_products():
    clauses = "".join(f"1 {n} {n + 1} 0\n" for n in range(3, 14))
    assert count(parse(f"c 1 A\nc 2 B\np cnf 14 11\n{clauses}", "m.cnf")).products == 4


def test_the_known_answers(corpus):
    known = json.loads((corpus / "debugging/counts.json").read_text(encoding="utf-8"))
    for name, case in known.items():
        model = load_model(corpus / f"models/{name}.{'xml' if name == 'pc-richmond' else 'uvl'}")
        assert count(model).digits == case["products"]
        assert count(model, [Requirement(*r) for r in case["requirements"]]).digits == case["left"]


def test_more_digits_than_python_prints(tmp_path, capsys):
    (tmp_path / "free.cnf").write_text("p cnf 15000 1\n1 0\n")
    status, text = run(capsys, tmp_path / "free.cnf", "--json")
    digits = json.loads(text)["products"]
    assert (status, len(digits), int(digits[-9:])) == (0, 4516, pow(2, 14999, 10**9))
    assert run(capsys, tmp_path / "free.cnf")[1].startswith("About 1.41 × 10⁴⁵¹⁵ products.\n")


def test_the_command(tmp_path, capsys):
    (tmp_path / "m.uvl").write_text("features\n\tR\n\t\tor\n\t\t\tA\n\t\t\tInteger B\n")
    (tmp_path / "void.uvl").write_text("features\n\tR\nconstraints\n\t!R\n")
    (tmp_path / "list.txt").write_text("A\nnot R\n")
    model, wanted = tmp_path / "m.uvl", tmp_path / "list.txt"
    assert run(capsys, model, wanted, "--share", "B")[1].splitlines() == [
        "2 products with 1 kept requirement.",
        "Given up: not R.",
        "Of these products, 50% have B.",
        "This count ignores what is not enforced, so the true number may differ.",
        "Not enforced: The values of B: each is only on or off here.",
    ]
    answer = json.loads(run(capsys, model, "--json", wanted)[1])
    assert (answer["products"], len(answer["diagnosis"]), len(answer["not_enforced"])) == (
        "2",
        1,
        1,
    )
    assert run(capsys, tmp_path / "void.uvl", "--json") == (0, '{"products": "0"}\n')
    assert run(capsys, model, "--share", "C") == (2, "")


def test_a_limit_gives_no_number_and_leaves_no_process(tmp_path, capsys):
    (path := tmp_path / "hard.cnf").write_text(hard_text())
    assert run(capsys, path, "--time-limit", 0.3) == (
        3,
        "The products were not counted in 0.3 s.\n",
    )
    status, text = run(capsys, path, "--memory-limit", 12, "--json")
    assert (status, json.loads(text)) == (3, {"products": None, "stopped": "memory limit"})
    assert not counters()


def test_hopeless_counts_take_turns_and_hold_up_no_easy_one(watch, monkeypatch):
    monkeypatch.setattr(process, "_LONG_PLACES", threading.Semaphore(1))
    monkeypatch.setattr(process, "_QUICK_CLAUSES", 299)
    monkeypatch.setattr(process, "_QUICK_SECONDS", 60)
    hard, cancel = parse(hard_text(), "hard.cnf"), threading.Event()
    with ThreadPoolExecutor(3) as visitors:
        waiting = [visitors.submit(count, hard, cancel=cancel) for _ in range(3)]
        try:
            until(counters)
            assert count(watch, [Requirement("GPS")]).products > 0
            assert len(counters()) == 1
        finally:
            cancel.set()
    assert [str(future.exception()) for future in waiting] == ["not counted (cancelled)"] * 3
    assert not counters()


def test_a_quick_count_that_proves_long_gives_up_its_place(monkeypatch):
    quick, long = threading.Semaphore(1), threading.Semaphore(0)
    monkeypatch.setattr(process, "_QUICK_PLACES", quick)
    monkeypatch.setattr(process, "_LONG_PLACES", long)
    monkeypatch.setattr(process, "_QUICK_SECONDS", 0.0)
    with pytest.raises(NotCountedError, match=r"not counted in 0\.3 s"):
        count(parse(hard_text(), "hard.cnf"), time_limit=0.3)
    long.release()
    assert count(load_model("pc"), [Requirement("sum(Price) <= 546")]).products > 0
    assert [places.acquire(blocking=False) for places in (quick, quick, long, long)] == [1, 0, 1, 0]


def test_the_counter_ends_when_its_parent_is_killed(tmp_path):
    (path := tmp_path / "hard.cnf").write_text(hard_text())
    with subprocess.Popen([sys.executable, "-m", "diagnosis", "count", path]) as parent:
        try:
            (child,) = until(lambda: counters(parent.pid))
        finally:
            parent.kill()

    def ended():
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert until(ended)


def test_without_the_counter_the_cause_is_named(watch, monkeypatch):
    monkeypatch.setattr(process, "_counter_folder", lambda: "")
    with pytest.raises(CounterMissingError, match="needs the package pyganak"):
        count(watch)


def test_the_manuals_example():
    result = doctest.testfile("../docs/counting.md", encoding="utf-8")
    assert (result.failed, result.attempted) == (0, 5)
