"""What each thread did and when: the data behind the timeline and the Perfetto export."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from diagnosis.tracing.record import Trace

Activity: TypeAlias = Literal["used", "wasted", "cancelled", "look-ahead", "waiting", "idle"]

COORDINATOR = "Coordinator"


@dataclass(frozen=True, slots=True)
class Span:
    activity: Activity
    start: float
    end: float
    check: int | None = None


def lane_name(trace: Trace, worker: int | None) -> str:
    return f"Worker {worker + 1}" if trace.parallel and worker is not None else COORDINATOR


def lanes(trace: Trace) -> dict[str, list[Span]]:
    """Each lane's spans in order. They cover the whole run, and none overlaps another.

    The coordinator's "idle" spans are the moments in which it runs the algorithm itself.
    """
    workers = range(trace.workers if trace.parallel else 0)
    busy: dict[str, list[Span]] = {lane_name(trace, worker): [] for worker in (None, *workers)}
    for number, check in enumerate(trace.checks):
        if check.started is not None:
            span = Span(check.fate, check.started, check.ended, number)
            busy[lane_name(trace, check.worker)].append(span)
    planned: dict[int, float] = {}
    for walk in trace.walks:
        busy[lane_name(trace, walk.worker)].append(Span("look-ahead", walk.started, walk.ended))
        if walk.worker is None:
            planned[walk.lookup] = walk.ended
    if trace.parallel:
        for number, lookup in enumerate(trace.lookups):
            start = min(planned.get(number, lookup.asked), lookup.answered)
            busy[COORDINATOR].append(Span("waiting", start, lookup.answered, lookup.check))
    return {name: _with_gaps(spans, trace.seconds) for name, spans in busy.items()}


def _with_gaps(spans: list[Span], end: float) -> list[Span]:
    filled, now = [], 0.0
    for span in sorted(spans, key=lambda span: (span.start, span.end)):
        if span.start > now:
            filled.append(Span("idle", now, span.start))
        filled.append(span)
        now = span.end
    return [*filled, Span("idle", now, end)] if end > now else filled
