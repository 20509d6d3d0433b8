"""The chapters on FastDiagP: how it looks ahead, and when that pays."""

from functools import cache

import streamlit as st

from diagnosis import simulate
from diagnosis.algorithms import registry, sets
from diagnosis.bench.published import SECONDS_A_CHECK
from diagnosis.bench.simulations import payoff
from diagnosis.model import FeatureModel, Requirement
from diagnosis.tracing.replay import HANDOVER_SECONDS, THREADS_SECONDS
from diagnosis.tracing.run_steps import steps_of
from diagnosis.ui import look, widgets
from diagnosis.ui.figures.scaling import payoff_figure
from diagnosis.ui.figures.timeline import timeline_figure
from diagnosis.ui.inspector.component import Pane, mount

_COSTS = (1e-5, 2e-5, 5e-5, 1e-4, 2e-4, 5e-4, 1e-3, 5e-3, 2e-2, SECONDS_A_CHECK)
_CORES = (2, 3, 4, 8, 16, 32)
_REQUIREMENTS = 64
_DIAGNOSIS = sets.of((9, 22, 41, 58))
_CLEARLY = 1.1


def _titles() -> dict[str, str]:
    return {name: each.title for name, each in registry.lookaheads(registry.DEFAULT).items()}


def _lookahead() -> str:
    return st.segmented_control(
        "Look-ahead",
        _titles(),
        default=registry.PUBLISHED_LOOKAHEAD.name,
        format_func=_titles().__getitem__,
        required=True,
    )


def looking_ahead(model: FeatureModel, wanted: list[Requirement]) -> None:
    st.markdown(
        "FastDiag waits for each answer before it asks again. But a check has only two outcomes, "
        "so **FastDiagP** works out the next question for both, and has other cores answer those "
        "too. The answers wait in the **LookUp table**; **maxGCC** limits how many are started."
    )
    settings, about = st.columns([0.42, 0.58], vertical_alignment="center")
    with settings, st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        lookahead = _lookahead()
        workers = st.slider("Workers, and maxGCC", 2, 10, 4, width=170)
    chosen = registry.lookahead(lookahead)
    about.markdown(f"**{chosen.title} look-ahead** {chosen.about}.")
    trace = simulate(model, wanted, "fastdiagp", lookahead, workers, workers)
    panes: tuple[Pane, ...] = "tree", "table", "lanes"
    # It opens where the first look-ahead has made its tree.
    step = next(n for n, step in enumerate(steps_of(trace).all, 1) if step.kind == "take")
    mount(trace, "learn_lookahead", height=540, panes=panes, tree="lookahead", step=step)


@cache
def _speedups(lookahead: str, cores: int) -> dict[float, float]:
    return {
        cost: payoff(_REQUIREMENTS, _DIAGNOSIS, cost, lookahead, cores).speedup for cost in _COSTS
    }


def _milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:g} ms"


def when_it_pays(model: FeatureModel, wanted: list[Requirement]) -> None:
    st.markdown(
        "Speculation is not free. Threads must start, and each check must be planned and handed "
        "over, wanted or not. It pays only when **a check costs far more than its handover**. And "
        "each level of guesses doubles their number, so more cores gain less and less."
    )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        lookahead = _lookahead()
        cost = st.select_slider("Cost of a check", _COSTS, 2e-5, _milliseconds, width=300)
        cores = st.select_slider("Cores for checks", _CORES, 4, width=220)
    found = payoff(_REQUIREMENTS, _DIAGNOSIS, cost, lookahead, cores, record=True)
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
    curves, lanes = st.columns([0.4, 0.6], gap="medium")
    with curves:
        series = {title: _speedups(name, cores) for name, title in _titles().items()}
        widgets.chart(payoff_figure(series, cost), "learn_payoff", "Simulated speed-up by cost")
    with lanes:
        figure = timeline_figure(found.parallel, found.alone)
        widgets.chart(figure, "learn_timeline", "A simulated timeline")
    look.small(
        f"Simulated: {_REQUIREMENTS} requirements with a diagnosis of {_DIAGNOSIS.bit_count()}, "
        f"{_milliseconds(THREADS_SECONDS)} to start the threads, and "
        f"{_milliseconds(HANDOVER_SECONDS)} to hand a check over."
    )
    st.markdown(
        "**Real cores do worse than this.** Checks slow each other down side by side, so a wrong "
        "guess also delays the right ones. A check takes about 0.01 ms on the smartwatch and 1 ms "
        "on Linux. In our benchmark on two cores, best-first gains on Linux, while the paper's "
        "look-ahead loses to one core on every model tried. It needs slow checks, as in the "
        "paper, whose runtimes work out at about 200 ms a check. Timing measures your own run."
    )
