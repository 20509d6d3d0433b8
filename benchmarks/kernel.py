"""A change to a kernel configuration, beside one `make olddefconfig`."""

from statistics import median
from time import perf_counter

from benchmarks.common import model_named, report
from diagnosis import change
from diagnosis.kconfig.dotconfig import read_config, setting
from tools.harness import CORPUS
from tools.kconfig.judge import corpus_cases
from tools.kconfig.kernel import is_available, kernel_at, merged, unpacked

_CASES_FOR_EACH_MAKE = 4


def changes() -> None:
    """Each of the corpus's cases once, with every reason. make takes turns with it."""
    if not is_available("6.1"):
        raise SystemExit("This part needs Debian's linux-source-6.1, flex and bison.")
    model, cases = model_named("linux"), corpus_cases(CORPUS)
    change(model, [], [])
    bases, first, warm, make = {}, list[float](), list[float](), list[float]()
    with kernel_at(unpacked("6.1")) as kernel:
        kernel.make("defconfig")  # It builds conf.
        for index, case in enumerate(cases):
            start = perf_counter()
            if is_new := case.base not in bases:
                bases[case.base] = read_config(case.base.encode(), "base")
            found = change(
                model, bases[case.base], [setting(*w) for w in case.requirements.items()]
            )
            for item in (*found.changes, *found.follows):
                found.reason(item)
            (first if is_new else warm).append(perf_counter() - start)
            if index % _CASES_FOR_EACH_MAKE == 0:
                text, start = merged(case.base, found.fragment), perf_counter()
                kernel.make("olddefconfig", text)
                make.append(perf_counter() - start)
    for what, seconds in (
        ("the median change", median(warm)),
        ("the slowest change", max(warm)),
        ("the slowest with a new base to read", max(first)),
    ):
        note = f"{1000 * seconds:.0f} ms against {1000 * median(make):.0f} ms"
        report(f"Linux, {what} ÷ `make olddefconfig`", seconds / median(make), most=0.5, note=note)
