"""What Python hands to the inspector: sets, layouts, landmarks and the offline file."""

import random
import re
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from itertools import combinations
from operator import or_

import pytest

from diagnosis import InputError, Requirement, diagnose, random_requirements, read_trace, simulate
from diagnosis.algorithms import sets
from diagnosis.algorithms.registry import ALGORITHMS
from diagnosis.api.diagnoses import measure
from diagnosis.configurator.exercises import Exercise
from diagnosis.ui import inspector
from diagnosis.ui.inspector.data import describe
from diagnosis.ui.inspector.set_table import SetTable
from diagnosis.ui.layout import centres
from tests.test_configurator import SAMPLES


def decoded(entries, number):
    base, cut, *edges = entries[number]
    members = decoded(entries, base) & ((1 << cut) - 1) if base >= 0 else 0
    for edge in edges:
        members ^= -1 << edge
    return members


def test_any_set_comes_back_from_the_table():
    rng = random.Random(1)
    kept = rng.getrandbits(600)
    wanted = [0, kept, 1, (1 << 600) - 1]
    for _ in range(200):
        cut = rng.randrange(600)
        wanted.append(kept & ((1 << cut) - 1) | rng.getrandbits(rng.randrange(1, 200)) << cut)
        wanted.append(wanted[-1] ^ 1 << rng.randrange(600))
    table = SetTable(kept)
    numbers = [table.number(members) for members in wanted]
    assert [decoded(table.entries, number) for number in numbers] == wanted


@pytest.mark.parametrize("algorithm", ["fastdiag", "core"])
def test_a_long_run_has_all_its_sets_in_a_few_numbers_each(linux, algorithm):
    trace = diagnose(linux, random_requirements(linux, 400, 1), algorithm, trace=True).trace
    data = describe(trace)
    members = [decoded(data["sets"], number) for number in data["checks"]["members"]]
    assert members == [check.members for check in trace.checks]
    assert sum(map(len, data["sets"])) < (10 if algorithm == "fastdiag" else 70) * len(data["sets"])


@pytest.mark.parametrize("seed", range(20))
def test_no_cards_overlap_and_siblings_keep_their_sides(seed):
    rng = random.Random(seed)
    parents, sides, depths, free = [-1], [0], [0], [(0, 0), (0, 1)]
    for node in range(1, 60):
        parent, side = free.pop(rng.randrange(len(free)))
        parents.append(parent), sides.append(side), depths.append(depths[parent] + 1)
        free += (node, 0), (node, 1)
    widths = [rng.randrange(30, 250) for _ in parents]
    x = centres(tuple(parents), tuple(sides), tuple(widths))
    for a, b in combinations(range(len(x)), 2):
        if depths[a] == depths[b]:
            assert abs(x[a] - x[b]) > (widths[a] + widths[b]) / 2
        if parents[a] == parents[b]:
            assert (x[a] < x[b]) == (sides[a] < sides[b])


def test_only_the_papers_example_has_the_papers_figures(watch, wanted):
    def found(wanted, *way):
        return [mark["name"] for mark in describe(simulate(watch, wanted, *way))["landmarks"]]

    assert found(wanted, "fastdiagp", "paper", 2, 10) == ["Figure 1", "Figure 2", "Table 2"]
    assert found(wanted, "fastdiagp", "best-first", 2, 10) == ["Figure 1"]
    assert found(wanted[::-1], "fastdiagp", "paper", 2, 10) == []


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_quiz_has_true_answers_and_asks_before_the_step_that_shows_them(name):
    model, wanted, conflicts = Exercise(3, 3).problem()
    simulated = ALGORITHMS[name].needs == "yes or no"
    data = describe((simulate if simulated else measure)(model, wanted, name), model)
    quiz, checks = data["quiz"], data["checks"]

    def named(text):
        numbers = re.search("⟦(.*?)⟧", text)[1].split("+")
        return reduce(or_, (decoded(data["sets"], int(number)) for number in numbers))

    members = [decoded(data["sets"], number) for number in checks["members"]]
    assert quiz["step"] == sorted(quiz["step"])
    assert quiz["step"] or ALGORITHMS[name].needs == "an ordered solve"
    fields = (quiz[field] for field in ("step", "prompt", "choices", "right", "cause"))
    for step, prompt, choices, right, cause in zip(*fields, strict=True):
        if prompt.startswith("Is "):
            asked = set(sets.pick(wanted, named(prompt)))
            broken = [conflict for conflict in conflicts if conflict <= asked]
            assert choices[right] == ("Inconsistent" if broken else "Consistent")
            assert (named(prompt), step) in zip(members, checks["ended"], strict=True)
            assert not broken or any(all(f"“{r}”" in cause for r in each) for each in broken)
        elif prompt.startswith("Which set"):
            waits = zip(data["waits"]["shown"], data["waits"]["check"], strict=True)
            assert named(choices[right]) == next(members[n] for at, n in waits if at >= step)


def test_the_file_has_no_name_as_markup(watch, wanted):
    name = "</script></title><img src=x>"
    trace = replace(simulate(watch, wanted), model=name, requirements=(Requirement(name),) * 4)
    text = inspector.page(trace)
    assert (text.count("</script>"), text.count("</title>"), text.count("<img")) == (
        inspector.page(simulate(watch, wanted)).count("</script>"),
        1,
        0,
    )


def test_a_trace_that_opens_can_be_described_however_its_numbers_were_changed():
    sample, rng, opened = (SAMPLES / "trace-1.json").read_bytes(), random.Random(2), 0
    digits = [n for n, byte in enumerate(sample) if chr(byte).isdigit()]
    for _ in range(400):
        copy = bytearray(sample)
        for place in rng.sample(digits, 3):
            copy[place] = rng.choice(b"0123456789")
        with suppress(InputError):
            data = describe(read_trace(bytes(copy)))
            assert max(data["checks"]["judged"]) < len(data["steps"]["kind"])
            opened += 1
    assert opened > 50
