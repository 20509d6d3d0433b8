"""The same run on cores that this machine does not have."""

from collections.abc import Callable
from itertools import count

import pandas as pd
import streamlit as st

from diagnosis.algorithms import registry
from diagnosis.api.diagnoses import SECONDS_A_CHECK
from diagnosis.bench import published, results, synthetic
from diagnosis.bench.simulations import MOST_QUESTIONS, by_workers, lookahead_titles
from diagnosis.tracing import Trace, replay
from diagnosis.tracing.replay import HANDOVER_SECONDS
from diagnosis.ui import look, session, widgets
from diagnosis.ui.figures.timeline import Timeline
from diagnosis.ui.timing import timelines
from diagnosis.ui.timing.studies import charts

_WORKERS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)

CHECK_TIMES = (
    "A check has no one time: it depends on the model and on what runs it. A warm solver is "
    "quickest, a new one must first read the model, and the paper's "
    f"{1000 * published.SECONDS_A_CHECK:g} ms include starting a Java solver. Timing measures "
    f"checks on this machine. A simulated run counts {1000 * SECONDS_A_CHECK:g} ms for each, or a "
    "time that you choose."
)
LEVELLING = (
    "Why it levels off: each further step of guessing doubles the checks that might be needed, so "
    "twice the cores see only about one step further. On long lists the paper's look-ahead levels "
    "off sooner. It waits until a check is missing from the table, and cannot see what FD's outer "
    "calls still have to do, so most added cores idle or run checks that FD never asks for."
)


def _summaries(
    trace: Trace, cost: float | None, progress: Callable[[float], None]
) -> dict[str, pd.DataFrame]:
    done, titles = count(1), lookahead_titles(trace.described)

    def advance() -> None:
        progress(next(done) / len(_WORKERS) / len(titles))

    return {
        title: results.summarise(by_workers(trace, lookahead, _WORKERS, cost, advance))
        for lookahead, title in titles.items()
    }


def _cost(trace: Trace) -> float | None:
    """None is for the costs that were measured."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        options = ["As measured", "Fixed"]
        # Where a check costs less than handing it over, the measured costs have little to teach.
        trivial = trace.seconds / len(trace.lookups) < 2 * HANDOVER_SECONDS
        if not trace.simulated:
            kind = st.segmented_control(
                "Cost of a check", options, default=options[trivial], required=True
            )
            if kind == options[0]:
                return None
        about = "The paper's runtimes work out at about 200 ms a check."
        usual = 1000 * published.SECONDS_A_CHECK
        label = "Milliseconds a check"
        return st.number_input(label, 0.01, 1e5, usual, 10.0, help=about, width=190) / 1000


def show(whole: Trace, lookahead: str) -> None:
    """The trace gives the checks and, unless it is simulated, their costs."""
    st.header("On 1 to 32 simulated cores")
    if whole.stopped or whole.described.needs != "yes or no" or not whole.lookups:
        look.small("Only a finished run whose checks say just yes or no can be replayed.")
        return
    if not whole.halves and len(whole.lookups) > MOST_QUESTIONS:
        look.small(f"This run is too long to replay: it has more than {MOST_QUESTIONS} checks.")
        return
    if lookahead not in lookahead_titles(whole.described):
        lookahead = registry.DEFAULT_LOOKAHEAD.name
    state = session.current()
    key = (whole.requirements, whole.algorithm, whole.answer, whole.seconds)
    trace = state.memo("excerpt", key, lambda: synthetic.excerpt(whole, MOST_QUESTIONS))
    text = "The real scheduler, replayed in virtual time. These times are not measurements."
    if trace is not whole:
        text += (
            f" To keep it quick, it covers the first {len(trace.requirements):,} of the "
            f"{len(whole.requirements):,} {whole.noun}s."
        )
    look.note(text, "simulated", title="Simulated.")
    cost = _cost(whole)
    own = (
        f" In this run a check took {look.duration(whole.seconds / len(whole.lookups))} on average."
    )
    look.small(CHECK_TIMES + own * (not whole.simulated and not whole.parallel))
    with widgets.progress("Simulating…") as progress:
        series = state.memo("scaling", (key, cost), lambda: _summaries(trace, cost, progress))
    charts(series, "simulated")
    look.small(LEVELLING)
    if cost:
        look.small("A fixed cost leaves out the time to start threads and to hand checks over.")
    lanes = st.expander("A simulated timeline", key="simulated_lanes", on_change="rerun")
    if lanes.open:
        with lanes:
            workers = st.slider("Simulated workers", 1, _WORKERS[-1], 4)
            many, one = (replay(trace, n, lookahead=lookahead, cost=cost) for n in (workers, 1))
            timelines.show(Timeline.of_run(many, one), "simulated_timeline", "A simulated timeline")
