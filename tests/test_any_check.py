"""diagnose_with: any items, any check, any executor."""

import os
import random
import re
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest

from diagnosis import InputError, WorkerError, diagnose, diagnose_with, read_trace, write_trace
from diagnosis.algorithms import registry
from diagnosis.tracing.lanes import lanes

LOOKAHEADS = list(registry.lookaheads(registry.DEFAULT))
PRICES = [60, 50, 30, 20, 5, 70, 4, 3]
TOO_DEAR = (50, 20, 70, 3)


def affordable(prices):
    return sum(prices) <= 100


def scan(consistent, items):
    kept, lost = [], []
    for position, item in enumerate(items):
        if consistent((*kept, item)):
            kept.append(item)
        else:
            lost.append(position)
    return tuple(lost)


def random_problem(seed):
    rng = random.Random(seed)
    items = rng.sample(range(100), seed % 20)
    conflicts = [set(rng.choices(items, k=rng.randint(1, 4))) for _ in items[::4]]
    return items, lambda some: not any(conflict <= set(some) for conflict in conflicts)


def needed_by_fd(consistent, items):
    needed = set()
    diagnose_with(lambda some: needed.add(some) or consistent(some), items)
    return needed


class AtOnce(Executor):
    def submit(self, fn):
        future = Future()
        future.set_result(fn())
        return future


@pytest.fixture
def released():
    """What hanging checks wait for."""
    event = threading.Event()
    yield event
    event.set()


@pytest.mark.parametrize("lookahead", LOOKAHEADS)
def test_the_diagnosis_is_that_of_the_scan(lookahead):
    with ThreadPoolExecutor(5) as pool:
        for seed in range(120):
            items, consistent = random_problem(seed)
            seen = []
            result = diagnose_with(
                lambda some: seen.append(some) or consistent(some),  # noqa: B023
                iter(items),
                executor=(pool, None, AtOnce())[seed % 3],
                workers=(None, 1, 2, 7)[seed % 4],
                max_gcc=(None, None, None, 1, 12)[seed % 5],
                lookahead=lookahead,
            )
            assert result.positions == scan(consistent, items), seed
            assert result.diagnosis == tuple(items[at] for at in result.positions)
            assert (result.consistent, result.minimal) == (not result.positions, True)
            assert all(list(some) == sorted(some, key=items.index) for some in list(seen))


def test_it_asks_what_fastdiag_asks_on_a_model(watch, wanted):
    result = diagnose_with(lambda some: diagnose(watch, some).consistent, wanted, workers=3)
    plain = diagnose(watch, wanted, "fastdiag")
    assert (result.diagnosis, result.checks) == (plain.diagnosis, plain.checks)


def test_items_may_repeat_and_be_unhashable_and_numpy_may_answer():
    result = diagnose_with(lambda rows: np.sum(rows) < 5, [[2], [2], [2], [0]])
    assert (result.positions, result.diagnosis) == ((2,), ([2],))


def test_checks_really_run_at_the_same_time():
    meeting, calls = threading.Barrier(3, timeout=20), iter(range(1000))

    def check(prices):
        if next(calls) < 3:
            meeting.wait()
        return affordable(prices)

    with ThreadPoolExecutor(3) as pool:
        result = diagnose_with(check, PRICES, executor=pool)
    assert (result.diagnosis, result.workers) == (TOO_DEAR, 3)


@pytest.mark.parametrize("lookahead", LOOKAHEADS)
@pytest.mark.parametrize("fault", ["raises", "hangs"])
def test_speculative_checks_may_all_go_wrong(lookahead, fault, released):
    wrong = []
    for seed in range(40):
        items, consistent = random_problem(seed)
        needed = needed_by_fd(consistent, items)

        def check(some, needed=needed, consistent=consistent):
            if some not in needed:
                wrong.append(some)
                if fault == "hangs":
                    released.wait()
                raise OSError("no licence")
            return consistent(some)

        result = diagnose_with(check, items, workers=4, lookahead=lookahead, trace=True)
        assert (result.positions, result.stopped) == (scan(consistent, items), "")
        assert read_trace(write_trace(result.trace).encode()).diagnosis == result.trace.diagnosis
    assert len(wrong) > 40


@pytest.mark.parametrize("workers", [1, 4])
def test_each_needed_check_that_raises_fails_the_run(workers):
    for bad in needed_by_fd(affordable, PRICES):
        with pytest.raises(WorkerError, match=f"{bad[-1]}\\) failed: ZeroDivisionError") as caught:
            diagnose_with(lambda p: 1 / 0 if p == bad else affordable(p), PRICES, workers=workers)  # noqa: B023
        assert isinstance(caught.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize("answer", [None, 0, 1, "unsat"])
def test_only_a_boolean_is_an_answer(answer):
    with pytest.raises(WorkerError, match="must return True or False"):
        diagnose_with(lambda some: answer, PRICES)


@pytest.mark.parametrize("workers", [1, 4])
def test_a_needed_check_that_hangs_leaves_a_valid_repair(workers, released):
    for bad in needed_by_fd(affordable, PRICES):
        cancel = threading.Event()

        def check(prices, bad=bad, cancel=cancel):
            if prices == bad:
                cancel.set()
                released.wait()
            return affordable(prices)

        result = diagnose_with(check, PRICES, workers=workers, cancel=cancel, trace=True)
        assert (result.stopped, result.minimal) == ("cancelled", False)
        assert affordable([price for price in PRICES if price not in result.diagnosis])
        assert read_trace(write_trace(result.trace).encode()).stopped == "cancelled"


def test_the_time_limit_ends_a_run_whose_checks_all_hang(released):
    result = diagnose_with(lambda some: released.wait(), PRICES, workers=2, time_limit=0.05)
    assert (result.stopped, result.consistent) == ("time limit", None)
    assert result.diagnosis == tuple(PRICES)


def test_the_trace_has_a_lane_for_each_worker():
    trace = diagnose_with(affordable, PRICES, workers=3, trace=True).trace
    trace = read_trace(write_trace(trace).encode())
    assert [name for name in lanes(trace) if name != "Coordinator"] == [
        f"Worker {number}" for number in (1, 2, 3)
    ]
    assert {check.worker for check in trace.checks} >= {0, 1, 2}
    assert [str(item) for item in trace.requirements] == list(map(str, PRICES))


def test_a_trace_can_name_any_item():
    trace = diagnose_with(lambda some: len(some) < 2, ["", None, "caf\udce9"], trace=True).trace
    names = map(str, read_trace(write_trace(trace).encode()).requirements)
    assert list(names) == ["", "None", "caf\\udce9"]


def test_bad_arguments_are_refused():
    closed = ThreadPoolExecutor(1)
    closed.shutdown()
    with pytest.raises(WorkerError, match="after shutdown"):
        diagnose_with(affordable, PRICES, executor=closed)
    with pytest.raises(InputError, match="even without any item"):
        diagnose_with(lambda some: False, PRICES)
    with pytest.raises(InputError, match="must be a function"):
        diagnose_with(PRICES, affordable)
    for bad in {"executor": 4}, {"workers": 0}, {"lookahead": "x"}, {"time_limit": 0}:
        with pytest.raises(InputError):
            diagnose_with(affordable, PRICES, **bad)


def test_a_process_pool_serves_and_its_death_is_an_error():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert diagnose_with(affordable, PRICES, executor=pool).diagnosis == TOO_DEAR
        with pytest.raises(WorkerError, match="BrokenProcessPool"):
            diagnose_with(partial(dies_once, None), PRICES, executor=pool)


def dies_once(marker, prices):
    """The first check, which FD needs, ends its worker's process. Without a marker, all do."""
    if marker is None or (len(prices) == len(PRICES) and not marker.exists()):
        if marker:
            marker.write_text(str(os.getpid()))
        os._exit(1)
    return affordable(prices)


def test_a_dask_cluster_serves_and_survives_the_death_of_a_worker(tmp_path):
    from distributed import Client, LocalCluster

    marker = tmp_path / "killed"
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_port=0, **options) as cluster,
        Client(cluster) as client,
    ):
        processes = client.run(os.getpid).values()
        with pytest.raises(InputError, match="get_executor"):
            diagnose_with(affordable, PRICES, executor=client)
        result = diagnose_with(partial(dies_once, marker), PRICES, executor=client.get_executor())
    assert int(marker.read_text()) in processes
    assert (result.diagnosis, result.minimal, result.workers) == (TOO_DEAR, True, 2)


def reads_the_limit(file, prices):
    return sum(prices) <= int(file.read_text())


def test_two_runs_never_share_a_dask_task(tmp_path):
    from distributed import Client

    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with Client(processes=False, local_directory=str(tmp_path), **options) as client:
        submit, tasks = client.submit, []

        def remembered(*arguments, **settings):
            """Dask keeps a task's answer for as long as somebody has its future."""
            tasks.append(submit(*arguments, **settings))
            return tasks[-1]

        client.submit = remembered
        executor, file = client.get_executor(), tmp_path / "limit"
        for limit, too_dear in (100, TOO_DEAR), (1000, ()):
            file.write_text(str(limit))
            result = diagnose_with(partial(reads_the_limit, file), PRICES, executor=executor)
            assert result.diagnosis == too_dear
        assert len({task.key for task in tasks}) == len(tasks)


def test_the_examples_in_the_docs_print_what_they_say(capsys):
    page = (Path(__file__).parents[1] / "docs/any-check.md").read_text(encoding="utf-8")
    (printed,) = re.findall(r"```text\n(.*?)```", page, re.DOTALL)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, names)
        assert capsys.readouterr().out == printed
        assert names["result"].positions == scan(names["fits"], names["WANTED"])
