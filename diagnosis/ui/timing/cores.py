"""Timing's first screen: what this machine's cores did, with new solvers and with warm ones."""

import threading
from collections.abc import Callable, Hashable
from time import monotonic
from typing import NamedTuple

import streamlit as st

from diagnosis import random_conflict
from diagnosis.algorithms import registry, sets
from diagnosis.bench.comparison import Comparison, Race, compare, workers_here
from diagnosis.configurator.jobs import Job
from diagnosis.configurator.loaded import LOADED, LoadedModel
from diagnosis.configurator.sources import ModelSource
from diagnosis.errors import FastDiagPError, StoppedError
from diagnosis.model import Requirement
from diagnosis.model.wording import counted
from diagnosis.solving import available_cores
from diagnosis.tracing.assessment import assess
from diagnosis.ui import look, session, widgets
from diagnosis.ui.figures.timeline import Timeline
from diagnosis.ui.timing import machine, timelines

EXAMPLE, OWN = "Linux example", "Your selection"

_LINUX = ModelSource("linux")
_EXAMPLE_LIST = {"size": 4, "count": 48, "seed": 1}
# Below these sizes a new solver is built in microseconds, or there is little to look ahead to.
_LEAST_CLAUSES, _LEAST_REQUIREMENTS = 2_000, 8
# Visitors share the example's measurement for this long.
_SHARED_SECONDS = 600.0
_UNDISTURBED = 0.85
_BUSY = (
    "The machine was busy: the solvers had a core for only {:.0%} of their time, so these figures "
    "say little. Measure again when it is quiet."
)
_shared: list[Comparison] = []


class _Problem(NamedTuple):
    loaded: LoadedModel
    wanted: tuple[Requirement, ...]


def show(loaded: LoadedModel) -> None:
    """Measures without being asked, and waits for the result."""
    state = session.current()
    own = _Problem(loaded, tuple(state.selection.known(loaded.model).ranked))
    large = len(loaded.model.cnf.clauses) >= _LEAST_CLAUSES
    suits = large and len(own.wanted) >= _LEAST_REQUIREMENTS
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header("What this machine's cores did", width="stretch")
        choice = st.segmented_control(
            "What to measure",
            [EXAMPLE, OWN],
            default=OWN if suits else EXAMPLE,
            required=True,
            disabled=not own.wanted,
            label_visibility="collapsed",
        )
        again = st.button("Measure again", icon=":material/refresh:")
    problem = own if choice == OWN and own.wanted else None
    key: Hashable = problem and (loaded.key, own.wanted)
    earlier, job = state.memos.get("cores", (None, None))
    if again or not job or job.abandoned or earlier != key:
        if job:
            job.cancel.set()
        job = _start(problem, monotonic() - (0 if again else _SHARED_SECONDS))
        state.memos["cores"] = key, job
    try:
        found: Comparison = widgets.wait_for(job, machine.MEASURING, "Stop measuring")
    except StoppedError as error:
        look.empty(f"The measurement was stopped ({error.reason})", "Measure again starts anew.")
        return
    except FastDiagPError as error:
        look.note(str(error), "error")
        return
    look.small(_what_ran(found, small=not (problem or suits)))
    _columns(found)


def _start(problem: _Problem | None, not_before: float) -> Job[Comparison]:
    def shared() -> Comparison | None:
        return next((found for found in _shared if not problem and found.ended > not_before), None)

    def measure(progress: Callable[[float], None], cancel: threading.Event) -> Comparison:
        if found := shared():
            return found
        model = (problem.loaded if problem else LOADED.get(_LINUX, cancel=cancel)).model
        machine.settle(cancel)
        with machine.turn(cancel):
            if problem:
                return compare(model, problem.wanted, progress, cancel)
            if not (found := shared()):
                wanted = random_conflict(model, **_EXAMPLE_LIST, cancel=cancel)
                _shared[:] = [found := compare(model, wanted, progress, cancel)]
            return found

    return Job(measure)


def _what_ran(found: Comparison, *, small: bool) -> str:
    alone, cores = found.fresh.alone, available_cores()
    listed = counted(found.listed, "requirement")
    if len(alone.requirements) < found.listed:
        listed = f"the first {len(alone.requirements):,} of {listed}"
    minutes = int((monotonic() - found.ended) // 60)
    when = f"{counted(minutes, 'minute')} ago" if minutes else "just now"
    text = (
        f"Measured {when} on {alone.model}: {listed}, {sets.size(alone.diagnosis):,} to give up, "
        f"{counted(len(alone.lookups), 'check')}. Each look-ahead has {workers_here()} workers, "
        f"on this machine's {counted(cores, 'core')}."
    )
    return text + " Your selection is too small to keep them busy." * small


def _columns(found: Comparison) -> None:
    fresh, warm = st.columns([0.58, 0.42], gap="large")
    with fresh:
        _race(found.fresh, "A new solver for each check", "new_solvers")
        race = found.fresh
        trace = race.parallel[race.winner]
        pays, why = assess(trace, race.speedup(race.winner), available_cores())
        if found.core_share and found.core_share < _UNDISTURBED:
            pays, why = False, _BUSY.format(found.core_share)
        look.note(why, "kept" if pays else "warning")
    with warm:
        _race(found.warm, "A warm solver, as on Configure", "warm_solvers")
        look.note(_why_warm_differs(found))


def _race(race: Race, title: str, key: str) -> None:
    took = f"{look.duration(race.seconds_a_check)} a check"
    fastest = f"the fastest of {race.rounds} runs" if race.rounds > 1 else "one run each"
    st.html(
        f'<div class="race"><h3>{title}</h3><b>{race.speedup(race.winner):.2f}×</b>'
        f"<span>{took}; {fastest}</span></div>"
    )
    runs = {
        f"Sequential {registry.SEQUENTIAL.title}: {look.duration(race.alone.seconds)}": race.alone
    }
    for name, trace in race.parallel.items():
        figures = f"{look.duration(trace.seconds)}, {race.speedup(name):.2f}×"
        runs[f"{registry.lookahead(name).title} look-ahead: {figures}"] = trace
    timelines.show(Timeline.of_runs(runs), key, f"{title}: the lanes of each run", 330)


def _why_warm_differs(found: Comparison) -> str:
    fresh, warm = found.fresh, found.warm
    if warm.speedup(warm.winner) < fresh.speedup(fresh.winner):
        cause = "so planning and handing them over eat more of the gain"
    else:
        cause = "which usually leaves less to gain, though not in this measurement"
    return f"A warm solver keeps the model loaded and its checks are short, {cause}."
