"""The traced run that Trace and Timing show, and the row of controls that chooses it."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import NamedTuple

import streamlit as st

from diagnosis.algorithms import registry
from diagnosis.algorithms.algorithm import Algorithm, Finds
from diagnosis.algorithms.setup import MAX_GCC, MAX_WORKERS
from diagnosis.api.diagnoses import measure, simulate
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.selection import Selection, Settings
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.wording import counted
from diagnosis.tracing import Trace
from diagnosis.ui import address, look, navigation, session, visitor, widgets

_SECONDS = 10.0
_RUNS = 15
_REPEATING_SECONDS = 0.6
_WORKERS = 2
# Small enough that the smartwatch shows both hits and misses.
_MAX_GCC = 4
_TIMES = {False: "Simulated", True: "Measured"}
# How many diagnoses an algorithm that finds them all may find. The first is the default.
LIMITS = ("25", "1", "2", "5", "100")


class Problem(NamedTuple):
    """What a run is about. Equal `key`s mean equal problems."""

    key: Hashable
    model: FeatureModel
    wanted: Sequence[Requirement]

    @classmethod
    def of(cls, loaded: LoadedModel, selection: Selection) -> "Problem":
        wanted = selection.known(loaded.model).ranked
        return cls((loaded.key, selection.items), loaded.model, wanted)


def algorithm_of(settings: Settings) -> Algorithm:
    return registry.algorithm(settings.algorithm or registry.DEFAULT.name)


def completed(chosen: Settings, max_gcc: int = _MAX_GCC) -> Settings:
    """With the settings that are left open filled in, and a look-ahead that applies."""
    algorithm = algorithm_of(chosen)
    lookahead = chosen.lookahead or ""
    if lookahead not in registry.lookaheads(algorithm):
        lookahead = registry.lookahead_to_teach(algorithm).name
    workers = chosen.workers or (_WORKERS if algorithm.sequential else 1)
    if not (algorithm.speculates and (algorithm.sequential or workers > 1)):
        return Settings(algorithm.name, lookahead, workers=1, max_gcc=1)
    return Settings(algorithm.name, lookahead, workers, chosen.max_gcc or max(max_gcc, workers))


def looks_ahead(settings: Settings) -> bool:
    """For settings that are `completed`."""
    return bool(algorithm_of(settings).sequential) or settings.workers != 1


def settings(finds: Finds | None = "diagnosis", max_gcc: int = _MAX_GCC) -> Settings:
    """The selection's, with the default algorithm in place of one that `finds` something else."""
    chosen = session.current().selection.settings
    if chosen.algorithm not in registry.algorithms(finds):
        chosen = replace(chosen, algorithm=None)
    return completed(chosen, max_gcc)


def view(name: str) -> str | None:
    """A setting of the page, which starts as the address has it. `address.show` puts it back."""
    value: str | None = st.session_state.setdefault(f"view {name}", address.parameter(name))
    return value


def set_view(name: str, value: str | None) -> None:
    st.session_state[f"view {name}"] = value


def is_measured(*all_settings: Settings) -> bool:
    """Whether the user asks for that, or one of the runs cannot be simulated."""
    needs = {algorithm_of(each).needs for each in all_settings}
    return view("times") == "measured" or needs != {"yes or no"}


def _limit(settings: Settings) -> int | None:
    if algorithm_of(settings).finds != "diagnoses":
        return None
    return int(view("limit") or "" if view("limit") in LIMITS else LIMITS[0])


def run(problem: Problem, settings: Settings, *, measured: bool) -> Trace:
    """The session remembers the last run of each algorithm and look-ahead."""
    name, limit = algorithm_of(settings).name, _limit(settings)
    way = (
        problem.model,
        problem.wanted,
        name,
        settings.lookahead,
        settings.workers,
        settings.max_gcc,
    )

    def simulation() -> Trace:
        with widgets.progress("Simulating the run…") as progress:
            return simulate(*way, limit=limit, progress=progress, cancel=visitor.left())

    @st.spinner("Running…")
    def measurement() -> Trace:
        """The fastest of a few, as the first ones share the cores with a browser that redraws."""
        once = partial(measure, *way, limit=limit, time_limit=_SECONDS, cancel=visitor.left())
        traces = [once()]
        # Building a solver for the first run does not count against the time for repeats.
        deadline = monotonic() + _REPEATING_SECONDS - traces[0].seconds
        while len(traces) < _RUNS and monotonic() < deadline:
            traces.append(once())
        return min(traces, key=lambda trace: (bool(trace.stopped), trace.seconds))

    memo = f"{_TIMES[measured]} {name} {settings.lookahead}"
    key = problem.key, settings, limit
    return session.current().memo(memo, key, measurement if measured else simulation)


def shown(loaded: LoadedModel, settings: Settings) -> Trace:
    """The run on the user's selection, with the kind of times that the controls show."""
    return (traced if is_measured(settings) else simulated)(loaded, settings)


def simulated(loaded: LoadedModel, settings: Settings) -> Trace:
    return run(Problem.of(loaded, session.current().selection), settings, measured=False)


def traced(loaded: LoadedModel, settings: Settings) -> Trace:
    return run(Problem.of(loaded, session.current().selection), settings, measured=True)


def run_again() -> None:
    memos = session.current().memos
    for name in [name for name in memos if name.startswith(_TIMES[True])]:
        del memos[name]


def lookahead_title(name: str) -> str:
    return f"{registry.lookahead(name).title} look-ahead"


def _choose_algorithm(name: str) -> None:
    """One that can do without workers starts without them, whatever the last one had."""
    state = session.current()
    chosen, algorithm = state.selection.settings, registry.algorithm(name)
    workers = None if algorithm.speculates and not algorithm.sequential else chosen.workers
    chosen = replace(chosen, algorithm=name, workers=workers)
    state.change(replace(state.selection, settings=chosen))


def controls(settings: Settings, finds: Finds | None = "diagnosis", *beside: Settings) -> None:
    """For a horizontal container. Each choice names itself, so that one low row holds them all.

    The runs `beside` this one have the same kind of times.
    """
    choose = partial(st.selectbox, label_visibility="collapsed")
    algorithm, algorithms = algorithm_of(settings), registry.algorithms(finds)
    choose(
        "Algorithm",
        algorithms,
        format_func=lambda name: algorithms[name].title,
        width=135,
        **widgets.controlled("setting_algorithm", algorithm.name, _choose_algorithm),
    )
    if looks_ahead(settings):
        choose(
            "Look-ahead",
            registry.lookaheads(algorithm),
            format_func=lookahead_title,
            width=204,
            **widgets.setting("lookahead", settings.lookahead),
        )
    if algorithm.speculates:
        choose(
            "Workers",
            range(1, MAX_WORKERS + 1),
            format_func=partial(counted, noun="worker"),
            width=116,
            **widgets.setting("workers", settings.workers),
        )
    if looks_ahead(settings):
        choose(
            "maxGCC",
            range(1, MAX_GCC + 1),
            format_func="maxGCC {}".format,
            width=124,
            **widgets.setting("max_gcc", settings.max_gcc),
        )
    if limit := _limit(settings):
        choose(
            "Most diagnoses",
            sorted(LIMITS, key=int),
            format_func=lambda most: f"Up to {counted(int(most), 'diagnosis', 'diagnoses')}",
            width=170,
            **widgets.controlled("limit", str(limit), partial(set_view, "limit")),
        )
    address.show(times=view("times"), limit=view("limit"))
    st.segmented_control(
        "Times",
        _TIMES,
        format_func=_TIMES.__getitem__,
        required=True,
        disabled=any(algorithm_of(each).needs != "yes or no" for each in (settings, *beside)),
        label_visibility="collapsed",
        **widgets.controlled(
            "times",
            is_measured(settings, *beside),
            lambda measured: set_view("times", "measured" if measured else None),
        ),
    )


def has_requirements() -> bool:
    if not (items := session.current().selection.items):
        look.empty(
            "There is no run to show yet", "Pick some requirements, ideally conflicting ones."
        )
        with st.container(horizontal=True, horizontal_alignment="center"):
            navigation.link("configure", "Go to Configure")
    return bool(items)
