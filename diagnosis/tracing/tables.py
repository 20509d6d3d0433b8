"""A trace's statistics as pandas tables."""

from collections import Counter, defaultdict

import pandas as pd

from diagnosis.tracing.lanes import lane_name, lanes
from diagnosis.tracing.record import OUTCOMES, Trace, ranges

__all__ = ["OUTCOMES", "check_table", "worker_table"]


def _marked(table: pd.DataFrame, trace: Trace) -> pd.DataFrame:
    return table.assign(Times="simulated") if trace.simulated else table


def check_table(trace: Trace) -> pd.DataFrame:
    rows = [
        (
            number,
            ranges(check.members, ".."),
            trace.spell(check.members),
            OUTCOMES[check.outcome],
            check.fate,
            "" if check.worker is None else lane_name(trace, check.worker),
            1000 * check.queued,
            None if check.started is None else 1000 * check.started,
            1000 * check.ended,
        )
        for number, check in enumerate(trace.checks, 1)
    ]
    columns = ["Check", "Priorities", "Requirements", "Outcome", "Fate", "Ran on"]
    columns += "Queued (ms)", "Started (ms)", "Ended (ms)"
    return _marked(pd.DataFrame(rows, columns=columns), trace)


def worker_table(trace: Trace) -> pd.DataFrame:
    """One row a lane. Busy is solving or looking ahead, as a share of the run."""
    rows = []
    for name, spans in lanes(trace).items():
        counts = Counter(span.activity for span in spans)
        ms: dict[str, float] = defaultdict(float)
        for span in spans:
            ms[span.activity] += 1000 * (span.end - span.start)
        lost = ms["wasted"] + ms["cancelled"]
        busy = ms["used"] + lost + ms["look-ahead"]
        rows.append(
            (
                name,
                *(counts["used"], counts["wasted"], counts["cancelled"]),
                *(ms["used"], lost, ms["look-ahead"], ms["waiting"] + ms["idle"]),
                busy / (1000 * trace.seconds) if trace.seconds else 0.0,
            )
        )
    columns = ["Lane", "Used", "Wasted", "Interrupted", "Used (ms)", "Wasted (ms)"]
    columns += "Look-ahead (ms)", "Waiting or idle (ms)", "Busy"
    return _marked(pd.DataFrame(rows, columns=columns), trace)
