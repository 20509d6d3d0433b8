"""A study's runs as CSV, and their summary in the form of the paper's Table 3."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from itertools import zip_longest

import pandas as pd

from diagnosis.bench.study import MEASURED, SIMULATED, WARM, Run
from diagnosis.errors import InputError
from diagnosis.formats.decoding import decode
from diagnosis.formats.spreadsheets import to_csv, unguarded

# Version 1 has no column "solver", as all its runs were on warm solvers.
VERSION = 2

_COLUMNS = [field.name for field in fields(Run)]
_DELIMITER = re.compile(r'diagnosis_size"? *([,;\t])', re.IGNORECASE)


def write_runs(runs: Iterable[Run]) -> str:
    return to_csv([["version", *_COLUMNS], *([VERSION, *astuple(run)] for run in runs)])


def read_runs(data: bytes, file: str) -> list[Run]:
    """Reads a study as we write it, and as a spreadsheet saves it again."""
    text = decode(data, file)
    delimiter = found[1] if (found := _DELIMITER.search(text)) else ","
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = filter(any, ([cell.strip() for cell in cells] for cells in reader))
    try:
        folded = ([cell.casefold() for cell in cells] for cells in rows)
        heads = next((cells for cells in folded if "version" in cells), [])
        if missing := [c for c in ("version", *_COLUMNS) if c not in (*heads, "solver")]:
            raise ValueError(f'the column "{missing[0]}" of "fastdiagp bench" is missing')
        runs = [_run(dict(zip_longest(heads, cells, fillvalue=""))) for cells in rows]
    except (ValueError, csv.Error) as error:
        raise InputError(f"this is no study: {error}", file, reader.line_num) from error
    if not runs:
        raise InputError("the study has no runs", file)
    if len({(run.model, run.lookahead, run.solver) for run in runs}) > 1:
        cause = "the file mixes models, look-aheads or solvers; open one study at a time"
        raise InputError(cause, file)
    sequential = {(run.kind, run.problem) for run in runs if run.workers == 1}
    for run in runs:
        if (run.kind, run.problem) not in sequential:
            raise InputError(f'"{run.problem}" has no run with one worker to compare with', file)
    return runs


def _run(row: dict[str, str]) -> Run:
    def number(column: str) -> float:
        try:
            return float(row[column].replace(",", ".") if column == "seconds" else row[column])
        except ValueError:
            raise ValueError(f'"{row[column][:60]}" under "{column}" is no number') from None

    def whole(column: str) -> int:
        if not (value := number(column)).is_integer():
            raise ValueError(f'"{row[column][:60]}" under "{column}" is no whole number')
        return int(value)

    if (version := whole("version")) not in (1, VERSION):
        raise ValueError(f"format version {row['version']} is unknown; update FastDiagP")
    if version > 1 and not row.get("solver"):
        raise ValueError('the run names no "solver"')
    run = Run(
        unguarded(row["model"]),
        unguarded(row["problem"]),
        whole("diagnosis_size"),
        row["lookahead"],
        whole("workers"),
        whole("cores"),
        row["kind"].casefold(),
        whole("repeat"),
        whole("checks"),
        number("seconds"),
        unguarded(row["solver"]) if version > 1 else WARM,
    )
    if run.kind not in (MEASURED, SIMULATED):
        raise ValueError(f'"{run.kind}" is neither measured nor simulated')
    if not (0 < run.workers <= 1024 and math.isfinite(run.seconds) and run.seconds >= 0):
        raise ValueError("the number of workers or the time is out of range")
    if run.kind == MEASURED and run.workers > run.cores:
        raise ValueError(f"{run.workers} workers on {run.cores} cores are no measurement")
    return run


def summarise(runs: Sequence[Run]) -> pd.DataFrame:
    """One row for each kind, diagnosis size and number of workers.

    `seconds` is the mean over the problems of their median; `low` and `high` likewise from their
    fastest and slowest repeat. Efficiency is speed-up for each worker, which is the paper's
    S / (cores − 1), as one of its cores coordinates.
    """
    table = pd.DataFrame([astuple(run) for run in runs], columns=_COLUMNS)
    keys = ["kind", "diagnosis_size", "workers"]
    each = table.groupby([*keys, "problem"])["seconds"].agg(seconds="median", low="min", high="max")
    problems = each.reset_index()
    alone = problems[problems["workers"] == 1][["kind", "problem", "seconds"]]
    problems = problems.merge(
        alone.rename(columns={"seconds": "sequential"}), on=["kind", "problem"]
    )
    summary = problems.drop(columns="problem").groupby(keys).mean().reset_index()
    summary["speedup"] = summary["sequential"] / summary["seconds"]
    summary["efficiency"] = summary["speedup"] / summary["workers"]
    return summary


def for_people(summary: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Times": summary["kind"],
            "Diagnosis size": summary["diagnosis_size"],
            "Workers": summary["workers"],
            "Runtime (ms)": (1000 * summary["seconds"]).round(3),
            "Fastest (ms)": (1000 * summary["low"]).round(3),
            "Slowest (ms)": (1000 * summary["high"]).round(3),
            "Speed-up": summary["speedup"].round(2),
            "Efficiency": summary["efficiency"].round(2),
        }
    )
