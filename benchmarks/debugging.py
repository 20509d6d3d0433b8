"""A model's whole repair, beside solving each of its tests once."""

import lzma

from benchmarks.common import report, side_by_side
from diagnosis import FeatureModel, debug
from diagnosis.debugging.encoding import encode_tests
from diagnosis.debugging.suite import Suite, read_tests
from diagnosis.formats import read_model
from diagnosis.solving import Stop, engine_of, release
from tools.harness import CORPUS

_CASES = {
    "automotive01": ("debugging/automotive01.xml.xz", "automotive01.tests"),
    "FM_1000_1": ("dialects/FM_1000_1.splx", "FM_1000_1_c500_0.testcases"),
}


def repairs() -> None:
    for name, (file, tests) in _CASES.items():
        data = (CORPUS / file).read_bytes()
        model = read_model({name: lzma.decompress(data) if file.endswith(".xz") else data})
        _compare(name, model, (CORPUS / "debugging" / tests).read_text(encoding="utf-8"))


def _compare(name: str, model: FeatureModel, text: str) -> None:
    """Both sides start from the same things, and must find the same failing tests."""
    suite = read_tests(text, "", model)

    def solve_each(tests: Suite) -> tuple[int, ...]:
        goals, stop = encode_tests(model, tests).goals, Stop()
        with engine_of(model).borrow(1, stop) as (solver,):
            return tuple(number for number, goal in goals.items() if not solver.solve(goal, stop))

    def tests_for(warm: bool) -> Suite:
        if warm:
            return suite
        release(model)
        return read_tests(text, "", model)

    for warm, start in (False, "from the tests' text"), (True, "tests read and solver built"):
        seconds = side_by_side(
            {
                "once": lambda warm: solve_each(tests_for(warm)),
                "debug": lambda warm: debug(model, tests_for(warm), reasons=0).failing,
            },
            [warm],
            repeats=15,
        )
        report(
            f"Repair of {name} against solving each test once, {start}",
            seconds["debug"] / seconds["once"],
            most=None if warm else 3,
            note=f"{1000 * seconds['debug']:.1f} ms and {1000 * seconds['once']:.1f} ms",
        )
