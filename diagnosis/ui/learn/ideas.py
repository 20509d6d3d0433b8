"""The first three chapters: conflict, diagnosis and preference."""

import streamlit as st

from diagnosis import alternatives, diagnose, explain
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.wording import listing
from diagnosis.ui import browser, look
from diagnosis.ui.diagram import component

WIDTH = 840


def _chosen(label: str, wanted: list[Requirement], key: str, *, all_on: bool) -> list[Requirement]:
    names = [str(requirement) for requirement in wanted]
    default = names if all_on else None
    on = st.pills(label, names, selection_mode="multi", default=default, key=key, wrap=True)
    return [requirement for requirement in wanted if str(requirement) in on]


def _conflicts(model: FeatureModel, wanted: list[Requirement]) -> bool:
    """Shows a minimal conflict for each requirement that has to go, if any has."""
    lost = diagnose(model, wanted).diagnosis
    for requirement in lost:
        found = explain(model, requirement, [r for r in wanted if r not in lost])
        members = ", ".join(map(str, (*found.against, requirement)))
        look.note(
            f"{listing([str(rule) for rule in found.rules])}.",
            "lost",
            title=f"Conflict: {{{members}}}.",
        )
    return bool(lost)


def conflict(model: FeatureModel, wanted: list[Requirement]) -> None:
    st.markdown(
        "A **feature model** says which products exist. This one describes smartwatches: a tree "
        "of features, and three constraints across it."
    )
    component.mount(model, key="smartwatch", height=440, width=min(WIDTH, browser.content_width()))
    st.markdown(
        "A customer asks for four things. Requirements that no product meets together are a "
        "**conflict**, and a solver can tell in one *consistency check*."
    )
    chosen = _chosen("Switch requirements off and on", wanted, "asked", all_on=True)
    if not _conflicts(model, chosen):
        look.note("Some smartwatch meets all of these.", "kept", title="Consistent.")


def diagnosis(model: FeatureModel, wanted: list[Requirement]) -> None:
    st.markdown(
        "A **diagnosis** is a set of requirements whose removal ends every conflict. It is "
        "**minimal** if nothing in it is given up needlessly. Can you find one?"
    )
    lost = _chosen("Give up", wanted, "given_up", all_on=False)
    if _conflicts(model, [requirement for requirement in wanted if requirement not in lost]):
        return
    minimal = list(alternatives(model, wanted))
    if tuple(lost) in minimal:
        text = f"It takes one requirement from each conflict. There are {len(minimal)} of these."
        look.note(text, "kept", title="A minimal diagnosis.")
    else:
        look.note(
            "You could keep one of them after all.",
            "warning",
            title="A diagnosis, but not minimal.",
        )


def preference(model: FeatureModel, wanted: list[Requirement]) -> None:
    st.markdown(
        "Which diagnosis should the customer see? Rank the requirements, go down the list, and "
        "keep each one that still fits. What is left over is the **preferred diagnosis**: it never "
        "gives up a requirement for the sake of less important ones."
    )
    names = {str(requirement): requirement for requirement in wanted}
    first = st.segmented_control(
        "Make this the most important", names, default=str(wanted[0]), required=True, wrap=True
    )
    ranked = sorted(wanted, key=lambda requirement: requirement != names[first])
    found = list(alternatives(model, ranked))
    scan, order = st.columns(2, border=True)
    rows = [look.decision(f"{n}. {r}", lost=r in found[0]) for n, r in enumerate(ranked, 1)]
    scan.html(f'<div class="rows"><b>Down the list</b>{"".join(rows)}</div>')
    rows = [
        f"<div><span>{rank}. {', '.join(map(str, lost))}</span>"
        f"{look.chip('info', 'preferred') * (rank == 1)}</div>"
        for rank, lost in enumerate(found, 1)
    ]
    order.html(f'<div class="rows"><b>All minimal diagnoses, best first</b>{"".join(rows)}</div>')
    st.markdown(
        "That scan needs one check a requirement. With thousands of them, one can do better."
    )
