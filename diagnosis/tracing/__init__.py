"""The record of a run, its statistics, its replay on simulated cores, and its export."""

from diagnosis.tracing.events import Call
from diagnosis.tracing.record import Check, LookAheadCall, Lookup, Trace, Walk
from diagnosis.tracing.replay import replay
from diagnosis.tracing.storage import read_trace, write_trace

__all__ = [
    "Call",
    "Check",
    "LookAheadCall",
    "Lookup",
    "Trace",
    "Walk",
    "read_trace",
    "replay",
    "write_trace",
]
