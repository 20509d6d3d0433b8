"""Direct diagnosis: the preferred diagnosis, FastDiag, and the checks that it saves."""

from collections.abc import Sequence
from html import escape
from random import Random

import streamlit as st

from diagnosis import alternatives
from diagnosis.algorithms import registry, sets
from diagnosis.algorithms.sets import Set
from diagnosis.bench import synthetic
from diagnosis.model.wording import counted
from diagnosis.tracing import Trace
from diagnosis.tracing.record import OUTCOMES
from diagnosis.ui import look
from diagnosis.ui.learn import slide
from diagnosis.ui.learn.costs import Cost, costs
from diagnosis.ui.learn.lesson import MOST_REQUIREMENTS, Lesson

_MOST_DIAGNOSES = 5
_LONG_LIST, _MOST_CONFLICTS = 32, 10


def preference(lesson: Lesson) -> None:
    text = (
        "Which diagnosis should the customer see? Rank the requirements, **scan** down the list, "
        "and keep each one that still fits. What is left over is the **preferred diagnosis**: it "
        "never gives up a requirement for the sake of less important ones."
    )
    with slide.beside_the_model(text) as place:
        first = slide.choose("Make this the most important", lesson, "first", [0], single=True)
        ranked = sorted(lesson.wanted, key=lambda requirement: requirement not in first)
        found = list(alternatives(lesson.model, ranked))
        slide.diagram(place, lesson, ranked, found[0])
        scan, order = st.columns(2, gap="xsmall")
        with scan:
            marks = {True: look.chip("lost", "give up"), False: look.chip("kept", "keep")}
            lines = [
                f"<span>{rank}. {escape(str(each))}</span>{marks[each in found[0]]}"
                for rank, each in enumerate(ranked, 1)
            ]
            slide.rows("Down the list", lines, MOST_REQUIREMENTS)
        with order:
            lines = [f"<span>{escape(slide.braces(lost))}</span>" for lost in found]
            lines[0] = f"<b>{lines[0]}</b>"
            slide.rows("All minimal diagnoses, the preferred first", lines, _MOST_DIAGNOSES)


def fastdiag(lesson: Lesson) -> None:
    slide.predict(
        lesson,
        registry.SEQUENTIAL,
        "**FastDiag** checks many requirements at once. If the set **C** fits beside those kept "
        "so far, **B**, it keeps all of it. If not, it halves C, and takes the more important "
        "half first. **ρ** (rho) is what B ∪ C lacks of the set that just failed. If ρ is empty, "
        "it is that same set, and the check is skipped.",
    )


def checks_counted(lesson: Lesson) -> None:
    text = (
        "Hitting sets pay for each conflict with a run of QuickXplain. Their first diagnosis is a "
        "smallest one, which need not be the preferred one. **Direct diagnosis** looks for no "
        "conflict at all, and goes straight to the preferred diagnosis, by a scan or by halves."
    )
    with slide.beside_the_model(text) as place:
        slide.ranking(place, lesson)
        slide.diagram(place, lesson, given_up=lesson.diagnoses[0])
        found = costs(len(lesson.wanted), lesson.conflicts)
        size = counted(len(lesson.wanted), "requirement")
        _bars(f"Checks for {size} with {counted(len(lesson.conflicts), 'conflict')}", found)
        indirect, direct = found[1], found[-1]
        text = (
            f"{direct.algorithm.title} has the preferred diagnosis after "
            f"{counted(direct.checks, 'check')}. {indirect.algorithm.title} has its first "
            f"diagnosis after {indirect.checks}."
        )
        if direct.checks < indirect.checks:
            look.note(text, "kept", title="Direct diagnosis wins.")
        else:
            look.note(f"{text} The next chapter has a longer list.", title="No gain on this list.")


def _bars(title: str, found: Sequence[Cost]) -> None:
    most = max(cost.checks for cost in found)
    lines = [
        f'<span><b>{escape(cost.algorithm.title)}</b>, {cost.goal}</span><span class="bar">'
        f'<i style="width: {100 * cost.checks / most:.1f}%"></i></span><b>{cost.checks:,}</b>'
        for cost in found
    ]
    with st.container(key="learn_bars"):
        slide.rows(title, lines, len(lines))


def _pairs(count: int) -> tuple[Set, ...]:
    """Conflicts between two neighbours each. A longer series starts with the same ones."""
    chance = Random(1).random
    places = sorted(range(0, _LONG_LIST, 2), key=lambda _: chance())
    return tuple(sets.of((at, at + 1)) for at in places[:count])


def halving() -> None:
    text, counts = st.columns(2, gap="medium")
    with text:
        st.markdown(
            "Halving bets that large parts of a list hold no conflict: one check then keeps a "
            "whole part. To give up *d* of *n* requirements, FD takes at most "
            "2*d* · log₂(*n*/*d*) + 2*d* checks, or about 22 for one in a thousand. Here is a "
            f"made-up list of {_LONG_LIST}, on no model, in which some neighbours conflict."
        )
        conflicts = _pairs(st.slider("Pairs that conflict", 1, _MOST_CONFLICTS, 1))
    with counts:
        _bars(f"Checks for {_LONG_LIST} requirements", costs(_LONG_LIST, conflicts))
    lost = sets.of(map(sets.last, conflicts))
    run = synthetic.run(_LONG_LIST, lost, lambda _: 1.0)
    _against_a_scan(len(run.checks))
    st.html(_halves(run))


def _against_a_scan(checks: int) -> None:
    difference = counted(abs(_LONG_LIST - checks), "check")
    scan = "the scan"
    if checks < _LONG_LIST:
        look.note(f"It takes {difference} fewer than {scan}.", "kept", title="Halving wins.")
    elif checks > _LONG_LIST:
        look.note(f"It takes {difference} more than {scan}.", "warning", title="Halving loses.")
    else:
        look.note(f"Halving takes just as many checks as {scan}.", title="A tie.")


def _halves(run: Trace) -> str:
    """As HTML: the list, and beneath it a block for each call, as wide as the call's C."""
    lost = sets.positions(run.diagnosis)
    cells = [
        f'<span class="rank{" lost" * (at in lost)}">{at + 1}</span>' for at in range(_LONG_LIST)
    ]
    for call in run.events.calls:
        size = sets.size(call.c)
        if size == _LONG_LIST and call.lookup is None:
            continue
        row = 1 + (_LONG_LIST // size).bit_length()
        place = f"grid-area: {row} / {sets.first(call.c) + 1} / auto / span {size}"
        meaning, text = "unchecked", ""
        if call.lookup is not None:
            meaning, text = OUTCOMES[run.checks[call.lookup].outcome], str(call.lookup + 1)
        cells.append(f'<span class="block {meaning}" style="{place}">{text}</span>')
    legend = (
        "<span>Each check of FastDiag stands beneath its C. Red requirements are given up.</span>"
        + look.chip("consistent", "consistent")
        + look.chip("inconsistent", "inconsistent")
        + look.chip("unchecked", "no check needed")
    )
    about = f"How FastDiag halves the list, in {counted(len(run.checks), 'check')}"
    return (
        f'<div class="halves" role="img" tabindex="0" aria-label="{about}" '
        f'style="--columns: {_LONG_LIST}">'
        f'{"".join(cells)}</div><div class="chips">{legend}</div>'
    )
