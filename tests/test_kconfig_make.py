"""A seeded sample of what tools.kconfig.judge does at length, with the kernel's own make."""

import random
import shutil
from itertools import islice

import pytest

from diagnosis.kconfig.convert import convert
from diagnosis.kconfig.storage import tree_of
from tests.conftest import need
from tests.kconfig_trees import RandomTree, changed, conf, holds
from tools.kconfig import judge
from tools.kconfig.kernel import (
    VERSIONS,
    is_available,
    kernel_at,
    lines,
    merged,
    settings,
    unpacked,
)


@pytest.fixture(scope="module", params=VERSIONS)
def version(request):
    need(
        is_available(request.param), f"needs Debian's linux-source-{request.param}, flex and bison"
    )
    return request.param


@pytest.fixture(scope="module")
def kernel(version):
    with kernel_at(unpacked(version)) as found:
        yield found


@pytest.fixture(scope="module")
def defconfig(kernel):
    return kernel.make("defconfig")


@pytest.fixture(scope="module")
def model(kernel, defconfig, linux):
    """The bundled one, as long as Debian's source is the version that it was made from."""
    is_bundled = f"# Linux/x86_64 {tree_of(linux).origin.version} " in defconfig
    return linux if is_bundled else convert(kernel.tree, "x86_64").model


@pytest.fixture(scope="module")
def allmodconfig(kernel):
    return kernel.make("allmodconfig", judge.NO_COMPILE_TEST)


@pytest.mark.parametrize("seed", [101, 102])
def test_the_evaluation_equals_make(model, kernel, allmodconfig, seed):
    assert judge.evaluation_errors(model, kernel, allmodconfig, seed) == {}


def test_requirements_stick(model, kernel, defconfig, allmodconfig, corpus):
    known = [case.requirements for case in judge.corpus_cases(corpus)[:10]]
    cases = [
        judge.Case(defconfig, random.Random(1).choice(known)),
        *islice(judge.random_cases(model, [defconfig], [allmodconfig], seed=101), 2),
    ]
    for case in cases:
        verdict = judge.judge(model, kernel, case, thorough=case is cases[0])
        assert verdict.extra
        assert (verdict.lost, verdict.spare, verdict.mispredicted) == ([], [], {})


@pytest.mark.usefixtures("defconfig")  # It builds conf.
def test_small_random_trees_agree_with_conf(version, kernel, tmp_path):
    """They hold the corners that the kernel's own files seldom reach."""
    shutil.copytree(kernel.tree / "scripts/kconfig", tmp_path / "scripts/kconfig")

    def run(text):
        return conf(kernel.build / "scripts/kconfig/conf", tmp_path, text)

    given_up = 0
    for seed in range(25):
        tree = RandomTree(seed, tristate_choices=version == "6.1")
        (tmp_path / "Kconfig").write_text(tree.text)
        model = convert(tmp_path).model
        starts = [lines(tree.some_lines()) for _ in range(5)]
        reachable = [*map(run, starts)]
        for start, base in zip(starts, reachable, strict=True):
            ours = changed(model, start, {}).product
            assert judge.differences(ours, settings(base), tree.kinds) == {}, (seed, start)
            requirements, kept = tree.some_lines(0.25), {}
            found = changed(model, base, requirements)
            for position, (name, value) in enumerate(requirements.items()):
                if position in found.positions:
                    assert not any(holds(kept | {name: value}, text) for text in reachable), seed
                else:
                    kept[name] = value
            assert holds(kept, run(merged(base, found.fragment))), (seed, requirements)
            for item in (*found.diagnosis, *found.changes, *found.follows):
                assert "(Kconfig:" in found.reason(item).sentence
            given_up += len(found.diagnosis)
    assert given_up > 25
