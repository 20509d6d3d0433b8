"""How the cost of reading a list grows with its length, and what it costs to refuse one."""

import io
import json
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator
from time import process_time

import openpyxl

from benchmarks.common import report
from benchmarks.large_models import WRITERS
from benchmarks.reading import diagnose_files
from diagnosis import FeatureModel
from diagnosis.formats import read_model, read_requirements

_USUAL = 5_000

Rows = list[tuple[str, str, int]]


def _workbook(rows: Rows) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [("Feature", "Selected", "Priority"), *rows]:
        sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _text(head: str, line: str) -> Callable[[Rows], bytes]:
    return lambda rows: (head + "".join(line.format(*row) for row in rows)).encode()


_FORMATS: dict[str, Callable[[Rows], bytes]] = {
    "CSV": _text("Feature,Selected,Priority\n", "{},{},{}\n"),
    "typed lines": _text("", "c{2}: {0} = {1}\n"),
    "Markdown": _text("| Feature | Selected | Priority |\n|-|-|-|\n", "| {} | {} | {} |\n"),
    "YAML": _text("", "- feature: {}\n  selected: {}\n  priority: {}\n"),
    "TOML": _text("", '[[wish]]\nfeature = "{}"\nselected = {}\npriority = {}\n'),
    "JSON": lambda rows: json.dumps(
        [{"name": n, "value": v, "rank": r} for n, v, r in rows]
    ).encode(),
    "Excel": _workbook,
}


def _seconds(data: bytes, model: FeatureModel, count: int) -> float:
    start = process_time()
    if len(read_requirements(data, "list", model).complete()) != count:
        raise AssertionError("the list lost requirements")
    return process_time() - start


def _bytes(data: bytes, model: FeatureModel) -> int:
    tracemalloc.start()
    read_requirements(data, "list", model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth() -> None:
    """A ranked list of 5,000 requirements and one of 50,000, in each format. Tracing memory is
    slow, so that is measured at a tenth of these sizes."""
    model = read_model({"model": WRITERS["UVL"](10 * _USUAL + 1, 1).encode()})

    def rows(count: int) -> Rows:
        return [
            (f"F{n + 1}", "true" if n % 3 else "false", n * 7 % count + 1) for n in range(count)
        ]

    times, memory = {}, {}
    for name, write in _FORMATS.items():
        usual, large = write(rows(_USUAL)), write(rows(10 * _USUAL))
        quickest = min(_seconds(usual, model, _USUAL) for _ in range(2))
        times[name] = quickest, _seconds(large, model, 10 * _USUAL)
        small, big = (_bytes(write(rows(count)), model) for count in (_USUAL // 10, _USUAL))
        memory[name] = big / small
    worst = max(times, key=lambda name: times[name][1] / times[name][0])
    each = ", ".join(f"{name} {large:.1f} s" for name, (_, large) in times.items())
    ratio = times[worst][1] / times[worst][0]
    report("10× the list: time", ratio, most=15, note=f"worst for {worst}; 50,000 rows: {each}")
    worst = max(memory, key=memory.__getitem__)
    report("10× the list: memory", memory[worst], most=13, note=f"worst for {worst}")


def _with_rows(rows: bytes) -> bytes:
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(_workbook([]))) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</sheetData>", rows + b"</sheetData>"))
    return stream.getvalue()


def _huge() -> Iterator[tuple[str, bytes]]:
    yield "30 MB of CSV on one line", b"F1,true," * 4_000_000
    yield "30 MB in one cell", b"F1" * 15_000_000
    yield "a conjunction of 2,000,000", b"F1 & " * 2_000_000
    yield "1,000,000 lines", b"F1,true\n" * 999_999
    yield "30 MB of JSON", b"[" + b"[]," * 10_000_000 + b"[]]"
    yield "1,000,000 names in JSON", json.dumps(["F1"] * 1_000_000).encode()
    yield "900,000 names in YAML", b"list:\n" + b"- F1\n" * 900_000
    aliases = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(20))
    yield "YAML aliases", f"a0: &a0 [F1]\n{aliases}".encode()
    yield "300,000 names in TOML", b"list = [" + b'"F1",' * 300_000 + b"]"
    yield "900,000 tasks in Markdown", b"# List\n" + b"- [x] F1\n" * 900_000
    yield (
        "a sheet of 10,000,000 cells",
        _with_rows((b"<row>" + b"<c/>" * 100 + b"</row>") * 100_000),
    )
    yield "a sheet that unpacks to 300 MB", _with_rows(b" " * 300 * 2**20)
    yield "a sheet with far cells", _with_rows(b'<row><c r="XFD2"><v>1</v></c></row>' * 100_000)


def refusals() -> None:
    model = WRITERS["UVL"](10, 1).encode()
    costs = {what: diagnose_files(model, data) for what, data in _huge()}
    for what, cost in costs.items():
        if "limit" not in cost.error or "Traceback" in cost.error:
            raise AssertionError(f"{what} is not refused by a limit: {cost.error[-500:]}")
    slowest = max(costs, key=lambda what: costs[what].seconds)
    largest = max(costs, key=lambda what: costs[what].megabytes)
    seconds, megabytes = costs[slowest].seconds, costs[largest].megabytes
    report(f"slowest of {len(costs)} refused lists", seconds, "s", most=10, note=slowest)
    report("most memory for a refused list", megabytes, "MB", most=1500, note=largest)
