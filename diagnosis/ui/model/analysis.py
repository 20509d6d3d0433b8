"""The Analysis tab: dead, false-optional and core features, and redundant constraints."""

from collections import Counter
from collections.abc import Callable
from html import escape
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from diagnosis import Anomalies, anomalies, explain, redundant_constraints
from diagnosis.configurator.answer import CLICK_SECONDS, NO_TIME
from diagnosis.configurator.findings import KINDS, Finding, findings, matching, write_findings
from diagnosis.configurator.jobs import Job
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.reasons import brief, reason_of
from diagnosis.model.wording import counted
from diagnosis.solving import Stop
from diagnosis.ui import look, session, visitor, widgets

T = TypeVar("T")

_SECONDS = 300
_FINDINGS_A_PAGE = 20
_ALL = "all"
_KINDS = {
    "dead": ("lost", "No product can have a dead feature."),
    "false-optional": (
        "warning",
        "A false-optional feature is drawn as a choice, yet always comes with its parent.",
    ),
    "redundant": (
        "cut",
        "The redundant constraints can all be deleted without allowing one more product.",
    ),
    "core": ("forced", "Every product has the core features."),
}


def show(loaded: LoadedModel) -> None:
    """Redundancy takes longest, so the other findings show while it is worked out."""
    with st.container(key="analysing"):
        if loaded.anomalies is None:
            if (found := _work_out(loaded, anomalies, "Analysing the features…")) is None:
                return
            loaded.anomalies = found
    beside = _list(loaded, loaded.anomalies)
    if loaded.redundant is None:
        with beside:
            redundant = _work_out(loaded, redundant_constraints, "Looking for redundancy…")
        if redundant is not None:
            loaded.redundant = redundant
            st.rerun()


def _work_out(loaded: LoadedModel, work: Callable[..., T], title: str) -> T | None:
    """Waits for the work with a progress bar, and gives None if it was stopped.

    The work ends when the visitor leaves the page or this tab.
    """
    jobs: dict[object, Job[Any]] = session.current().memo("analysis", loaded.key, dict)
    if work not in jobs or jobs[work].abandoned:
        model = loaded.model
        jobs[work] = Job(
            lambda progress, cancel: work(
                model, time_limit=_SECONDS, progress=progress, cancel=cancel
            )
        )
    try:
        found: T = widgets.wait_for(jobs[work], title, "Stop")
    except StoppedError as error:
        with st.container(horizontal=True, vertical_alignment="center"):
            look.note(f"{title.removesuffix('…')} was stopped ({error.reason}).", "warning")
            st.button("Try again", icon=":material/refresh:", on_click=jobs.clear)
        return None
    del jobs[work]
    return found


def _list(loaded: LoadedModel, about: Anomalies) -> DeltaGenerator:
    """Shows the findings. Gives a place where a progress bar does not move them as it appears."""
    model, redundant = loaded.model, loaded.redundant
    found = session.current().memo(
        "findings", (loaded.key, redundant is None), lambda: findings(model, about, redundant or ())
    )
    counts = Counter(finding.kind for finding in found)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        # The counts are not in these labels: Streamlit forgets the choice when a label changes.
        kind = st.segmented_control(
            "Kind of finding",
            (_ALL, *KINDS),
            default=_ALL,
            required=True,
            format_func=str.capitalize,
            label_visibility="collapsed",
            key="finding kind",
        )
        query = st.text_input(
            "Filter the findings",
            placeholder="Filter by name",
            icon=":material/search:",
            label_visibility="collapsed",
            live=True,
            width=250,
        )
        shown = matching(found, KINDS if kind == _ALL else [kind], query)
        file = f"{look.file_stem(model)}-findings.csv"
        widgets.download("Findings as CSV", file, lambda: write_findings(shown), "text/csv")
    known = [name for name in KINDS if name != "redundant" or redundant is not None]
    chips = "".join(look.chip(_KINDS[name][0], f"{counts[name]:,} {name}") for name in known)
    total = counted(len(found), "finding")
    total = total if len(shown) == len(found) else f"{len(shown):,} of {total}"
    with st.container(horizontal=True, vertical_alignment="center", key="tally"):
        st.html(f'<p class="chips tally"><b>{total}</b>{chips}</p>')
        beside = st.container(width=480)
    if kind != _ALL:
        look.small(_KINDS[kind][1])
    table = st.container(key="findings", gap=None)
    page = widgets.page_of(shown, _FINDINGS_A_PAGE, f"findings {loaded.key} {kind} {query}")
    with table:
        for index, finding in enumerate(page):
            _row(loaded, finding, index)
    return beside


def _row(loaded: LoadedModel, finding: Finding, index: int) -> None:
    state, asked = session.current(), (loaded.key, finding)
    unfolded = st.session_state.get("why") == asked
    places = [f"under {finding.parent}"] * bool(finding.parent)
    places += [f"line {finding.line:,}"] * bool(finding.line and not loaded.model.kind.generated)
    place = escape(", ".join(places))
    meaning, about = _KINDS[finding.kind]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(
            f'<div class="finding"><span title="{about}">{look.chip(meaning, finding.kind)}</span>'
            f"<p><b>{escape(finding.subject)}</b> <small>{place}</small></p></div>"
        )
        if finding.kind != "redundant":
            st.button(
                "Hide" if unfolded else "Why?",
                type="tertiary",
                key=f"why {index}",
                on_click=st.session_state.__setitem__,
                args=("why", None if unfolded else asked),
            )
    if unfolded:
        st.html(state.memo("finding's reason", asked, lambda: _reason(loaded.model, finding)))


def _reason(model: FeatureModel, finding: Finding) -> str:
    given = [Requirement(finding.parent)] if finding.kind == "false-optional" else []
    goal = Requirement(finding.subject, finding.kind == "dead")
    try:
        conflict = explain(model, goal, given, cancel=Stop(CLICK_SECONDS, visitor.left()))
        reason = brief(reason_of(conflict))
    except StoppedError:
        reason = NO_TIME
    steps = "".join(f"<li>{escape(step)}</li>" for step in reason.steps)
    return f'<div class="details"><p>{escape(reason.sentence)}</p><ol>{steps}</ol></div>'
