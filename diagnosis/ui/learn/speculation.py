"""The chapters on FastDiagP: how it looks ahead, and when that pays."""

from functools import cache

import streamlit as st

from diagnosis.algorithms import registry, sets
from diagnosis.bench.published import SECONDS_A_CHECK
from diagnosis.bench.simulations import Payoff, lookahead_titles, payoff
from diagnosis.tracing.replay import HANDOVER_SECONDS, THREADS_SECONDS
from diagnosis.tracing.run_steps import steps_of
from diagnosis.ui import look, navigation, widgets
from diagnosis.ui.figures.scaling import payoff_figure
from diagnosis.ui.figures.timeline import Timeline
from diagnosis.ui.inspector.component import mount
from diagnosis.ui.learn import slide
from diagnosis.ui.learn.lesson import Lesson
from diagnosis.ui.timing import timelines
from diagnosis.ui.timing.simulated import CHECK_TIMES

_COSTS = (1e-5, 2e-5, 5e-5, 1e-4, 2e-4, 5e-4, 1e-3, 5e-3, 2e-2, SECONDS_A_CHECK)
_CORES = (2, 3, 4, 8, 16, 32)
_REQUIREMENTS = 64
_DIAGNOSIS = sets.of((9, 22, 41, 58))
_CLEARLY = 1.1
_FIGURE_HEIGHT, _TYPE_SIZE, _MOST_LANES = 270, 16, 7


def _lookahead() -> str:
    titles = lookahead_titles(registry.DEFAULT)
    return st.segmented_control(
        "Look-ahead",
        titles,
        default=registry.PUBLISHED_LOOKAHEAD.name,
        format_func=titles.__getitem__,
        required=True,
    )


def looking_ahead(lesson: Lesson) -> None:
    text = (
        "A check has only two outcomes, so **FastDiagP** works out the next question for both, "
        "and has other cores answer those too. The answers wait in the **LookUp table**. "
        "**maxGCC** limits how many are started, and **φ** lists the halves still to do."
    )
    with slide.beside_the_model(text) as place:
        with place.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            chosen = registry.lookahead(_lookahead())
            workers = st.slider("Workers, and maxGCC", 2, 10, 4, width=190)
        place.markdown(f"**{chosen.title} look-ahead** {chosen.about}.")
        slide.ranking(place, lesson)
        slide.diagram(place, lesson)
        run = slide.trace(lesson, registry.DEFAULT, chosen.name, workers)
        # It opens where the first look-ahead has made its tree.
        step = next(n for n, step in enumerate(steps_of(run).all, 1) if step.kind == "take")
        mount(
            run,
            "learn_lookahead",
            model=lesson.model,
            panes=("tree", "table"),
            tree="lookahead",
            step=step,
            scale=slide.SCALE,
        )


@cache
def _speedups(lookahead: str, cores: int) -> dict[float, float]:
    return {
        cost: payoff(_REQUIREMENTS, _DIAGNOSIS, cost, lookahead, cores).speedup for cost in _COSTS
    }


def _milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:g} ms"


def when_it_pays() -> None:
    text, settings = st.columns([0.4, 0.6], gap="medium", vertical_alignment="center")
    text.markdown(
        "Speculation pays only when **a check costs far more than handing it to a worker**. "
        "Each level of guesses doubles their number, so more cores gain less and less."
    )
    with settings, st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        lookahead = _lookahead()
        cost = st.select_slider("Cost of a check", _COSTS, 2e-5, _milliseconds)
        cores = st.select_slider("Cores for checks", _CORES, 4)
    found = payoff(_REQUIREMENTS, _DIAGNOSIS, cost, lookahead, cores, record=True)
    _verdict(found)
    curves, lanes = st.columns([0.42, 0.58], gap="medium")
    with curves:
        _curves(cost, cores)
    with lanes:
        *rows, alone = Timeline.of_run(found.parallel, found.alone).rows
        timeline = Timeline([*rows[:_MOST_LANES], alone])
        about = "A simulated timeline"
        timelines.show(timeline, "learn_timeline", about, _FIGURE_HEIGHT, type_size=_TYPE_SIZE)
    st.markdown(
        f"{CHECK_TIMES} Real cores do worse than this simulation, as checks that run side by side "
        "slow each other down."
    )
    look.small(
        f"Simulated on no model: {_REQUIREMENTS} requirements with a diagnosis of "
        f"{_DIAGNOSIS.bit_count()}, {_milliseconds(THREADS_SECONDS)} to start the threads, and "
        f"{_milliseconds(HANDOVER_SECONDS)} to hand a check over."
        + f" The timeline has the first {_MOST_LANES - 1} workers."
        * (len(rows) > _MOST_LANES)
    )
    with st.container(horizontal=True):
        navigation.link("timing", "Measure this machine")
        navigation.link("trace", "Step through a real run")
        navigation.link("configure", "Try your own requirements")


def _verdict(found: Payoff) -> None:
    text = (
        f"A simulated {found.speedup:.2f}×: FastDiagP takes {look.duration(found.parallel.seconds)}"
        f" where FastDiag takes {look.duration(found.alone.seconds)}, and starts "
        f"{sum(check.started is not None for check in found.parallel.checks)} checks for the "
        f"{len(found.alone.checks)} that it needs."
    )
    if found.speedup >= _CLEARLY:
        look.note(text, "kept", title="It pays.")
    else:
        loses = found.speedup < 1 / _CLEARLY
        look.note(text, "warning", title="It loses." if loses else "It makes little difference.")


def _curves(cost: float, cores: int) -> None:
    titles = lookahead_titles(registry.DEFAULT)
    figure = payoff_figure({title: _speedups(name, cores) for name, title in titles.items()}, cost)
    font = {"size": _TYPE_SIZE}
    axis = {"tickfont": font, "title": {"font": font}}
    figure.update_layout(height=_FIGURE_HEIGHT + 30, legend={"font": font}, xaxis=axis, yaxis=axis)
    widgets.chart(figure, "learn_payoff", "Simulated speed-up by cost")
