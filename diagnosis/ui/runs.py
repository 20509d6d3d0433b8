"""The traced run that Trace and Timing show: of the user's selection, or from a file."""

from dataclasses import replace
from functools import partial
from time import monotonic

import streamlit as st

from diagnosis import diagnose, simulate
from diagnosis.api.settings import ALGORITHMS, MAX_GCC, MAX_WORKERS
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.selection import Settings
from diagnosis.formats.spreadsheets import to_csv
from diagnosis.model.wording import counted
from diagnosis.tracing import Trace, export, read_trace, tables, write_trace
from diagnosis.tracing.record import HALVING, TITLES
from diagnosis.ui import address, inspector, look, navigation, session, visitor, widgets

_SECONDS = 10.0
_RUNS = 15
_REPEATING_SECONDS = 0.6
_WORKERS = 2
# Small enough that the smartwatch shows both hits and misses.
_MAX_GCC = 4
_LOOKAHEADS = {"paper": "The paper's look-ahead", "best-first": "Best-first look-ahead"}
_TIMES = {False: "Simulated", True: "Measured"}


def settings() -> Settings:
    """The selection's settings, with those that it leaves open filled in."""
    chosen = session.current().selection.settings
    workers = chosen.workers or _WORKERS
    max_gcc = chosen.max_gcc or max(_MAX_GCC, workers)
    return Settings(chosen.algorithm or "fastdiagp", chosen.lookahead or "paper", workers, max_gcc)


def why(trace: Trace) -> str:
    """How the run differs from what Configure does, if it does."""
    selection = session.current().selection
    reasons = []
    if selection.settings.algorithm is None:
        reasons.append(
            "Configure picks its own algorithm. FastDiagP has the same result, in steps."
        )
    elif selection.settings.algorithm != trace.algorithm:
        reasons.append("The ordered solve met too many conflicts, and handed over to this one.")
    if selection.base:
        reasons.append("The run covers your requirements, without the base configuration.")
    if left_out := len(selection.wishes) - len(trace.requirements):
        reasons.append(f"It leaves out {counted(left_out, 'requirement')} that the model lacks.")
    return " ".join(reasons)


def switch(name: str, value: str) -> bool:
    """A view setting that the address keeps as `name=value` while it is on. Call it once a run."""
    on = _is_on(name, value)
    address.show(**{name: value if on else None})
    return on


def _is_on(name: str, value: str) -> bool:
    return bool(st.session_state.setdefault(f"switch {name}", address.parameter(name) == value))


def set_switch(name: str, on: bool) -> None:
    st.session_state[f"switch {name}"] = on


def _is_measured(settings: Settings) -> bool:
    return _is_on("times", "measured") or settings.algorithm not in HALVING


def shown(loaded: LoadedModel, settings: Settings) -> Trace:
    """The run on Trace and Timing: simulated, unless the user asks or it has no replay."""
    return (traced if _is_measured(settings) else simulated)(loaded, settings)


def simulated(loaded: LoadedModel, settings: Settings) -> Trace:
    selection = session.current().selection
    algorithm, lookahead = settings.algorithm or "fastdiagp", settings.lookahead or "paper"
    arguments = algorithm, lookahead, settings.workers or _WORKERS, settings.max_gcc

    def run() -> Trace:
        with widgets.progress("Simulating the run…") as progress:
            wanted = selection.known(loaded.model).ranked
            return simulate(
                loaded.model, wanted, *arguments, progress=progress, cancel=visitor.left()
            )

    name = f"simulated {algorithm} {lookahead}"
    return session.current().memo(name, (loaded.key, selection.wishes, settings), run)


def traced(loaded: LoadedModel, settings: Settings) -> Trace:
    """A measured run."""
    selection = session.current().selection
    lookahead = settings.lookahead or "best-first"
    arguments = settings.algorithm or "fastdiagp", lookahead, settings.workers, settings.max_gcc

    @st.spinner("Running…")
    def run() -> Trace:
        """The fastest of a few, as the first ones share the cores with a browser that redraws."""
        wanted = selection.known(loaded.model).ranked
        once = partial(
            diagnose, loaded.model, wanted, *arguments, trace=True, cancel=visitor.left()
        )
        results = [once(time_limit=_SECONDS)]
        # Building a solver for the first run does not count against the time for repeats.
        deadline = monotonic() + _REPEATING_SECONDS - results[0].seconds
        while len(results) < _RUNS and monotonic() < deadline:
            results.append(once(time_limit=_SECONDS))
        trace = min(results, key=lambda result: (bool(result.stopped), result.seconds)).trace
        assert trace
        return trace

    name = f"trace {settings.algorithm} {lookahead}"
    return session.current().memo(name, (loaded.key, selection.wishes, settings), run)


def run_again() -> None:
    memos = session.current().memos
    for name in [name for name in memos if name.startswith("trace ")]:
        del memos[name]


def controls(settings: Settings) -> None:
    """For a horizontal container. Each choice names itself, so that one low row holds them all."""
    choose = partial(st.selectbox, label_visibility="collapsed")
    algorithm = widgets.setting("algorithm", settings.algorithm)
    choose("Algorithm", ALGORITHMS, format_func=TITLES.__getitem__, width=135, **algorithm)
    if settings.algorithm == "fastdiagp":
        choose(
            "Look-ahead",
            _LOOKAHEADS,
            format_func=_LOOKAHEADS.__getitem__,
            width=192,
            **widgets.setting("lookahead", settings.lookahead),
        )
        choose(
            "Workers",
            range(1, MAX_WORKERS + 1),
            format_func=partial(counted, noun="worker"),
            width=116,
            **widgets.setting("workers", settings.workers),
        )
        choose(
            "maxGCC",
            range(1, MAX_GCC + 1),
            format_func="maxGCC {}".format,
            width=124,
            **widgets.setting("max_gcc", settings.max_gcc),
        )
    switch("times", "measured")
    st.segmented_control(
        "Times",
        _TIMES,
        format_func=_TIMES.__getitem__,
        required=True,
        disabled=settings.algorithm not in HALVING,
        label_visibility="collapsed",
        **widgets.controlled("times", _is_measured(settings), partial(set_switch, "times")),
    )


def has_requirements() -> bool:
    if not (wishes := session.current().selection.wishes):
        look.empty(
            "There is no run to show yet", "Pick some requirements, ideally conflicting ones."
        )
        with st.container(horizontal=True, horizontal_alignment="center"):
            navigation.link("configure", "Go to Configure")
    return bool(wishes)


def _open_upload(key: str) -> None:
    if file := st.session_state[key]:
        with session.reporting():
            st.session_state["opened"] = file.name, read_trace(file.getvalue(), file.name)
            session.current().dismiss()
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1


def opened(*, with_files: bool = False) -> Trace | None:
    """The trace from a file, if one is open. Says so, and offers the way back."""
    if "opened" not in st.session_state:
        return None
    file: tuple[str, Trace] = st.session_state["opened"]
    name, trace = file
    with st.container(key="opened", horizontal=True, vertical_alignment="center", gap="xsmall"):
        look.note(f"Showing {name}: a run on {trace.model} ({trace.method}).")
        st.button("Back to my selection", on_click=st.session_state.pop, args=("opened", None))
        if with_files:
            files_menu(trace)
    look.not_enforced(trace.not_enforced)
    return trace


def files_menu(trace: Trace | None) -> None:
    """An upload closes the menu by replacing it with a new one.

    Setting its state would not do: a message from the browser that is still under way says
    that the menu is open, and so opens it again.
    """
    number = st.session_state.get("uploads", 0)
    key = f"trace_file_{number}"
    menu = st.popover(
        "Files", icon=":material/folder_open:", key=f"files_{number}", on_change="rerun"
    )
    with menu, st.container(width=320):
        if trace:
            _downloads(trace)
        st.file_uploader("Open a trace", key=key, on_change=_open_upload, args=(key,))


def _downloads(trace: Trace) -> None:
    def sheet(which: str) -> str:
        table = tables.check_table(trace) if which == "checks" else tables.worker_table(trace)
        if trace.not_enforced:
            table = table.assign(**{"Not enforced": " ".join(trace.not_enforced)})
        return to_csv([table.columns, *table.astype(object).fillna("").itertuples(index=False)])

    stem = look.file_stem(trace.model)
    widgets.download("Inspector (HTML)", f"{stem}.html", lambda: inspector.page(trace), "text/html")
    widgets.download("Trace (JSON)", f"{stem}.trace.json", lambda: write_trace(trace))
    widgets.download(
        "Events for Perfetto", f"{stem}.events.json", lambda: export.chrome_events(trace)
    )
    widgets.download("Checks (CSV)", f"{stem}-checks.csv", lambda: sheet("checks"), "text/csv")
    widgets.download("Workers (CSV)", f"{stem}-workers.csv", lambda: sheet("workers"), "text/csv")
    widgets.download("Trees (DOT)", f"{stem}.dot", lambda: export.dot(trace))


def paper_example() -> None:
    """With two workers, the LookUp table passes through the state of the paper's Table 2."""
    example = Settings("fastdiagp", "paper", workers=2, max_gcc=10)
    session.current().take_example(replace(session.smartwatch(), settings=example))
    set_switch("times", False)
